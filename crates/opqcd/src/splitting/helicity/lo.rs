//! One loop: Altarelli and Parisi, Nucl. Phys. B126 (1977) 298. Read from APFEL++.

use crate::Kernel;
use crate::constants::{CA, CF, TR};
use crate::splitting::unpolarized::lo as unpolarized;
use crate::splitting::{Singlet, Splitting};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        singlet: Some(Singlet {
            pure: None,
            qg: quarks_from_gluon(nf),
            gq: Kernel::of(|at| 2.0 * CF * (2.0 - at.z)),
            gg: unpolarized::gluon(nf).with_regular(|at| 4.0 * CA * (at.zbar - at.z)),
        }),
        ..unpolarized::kernels(nf)
    }
}

pub fn quarks_from_gluon(nf: f64) -> Kernel {
    Kernel::new(|at, nf| 4.0 * TR * nf * (at.z - at.zbar), nf)
}

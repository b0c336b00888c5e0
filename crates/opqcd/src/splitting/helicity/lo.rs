//! One loop: Altarelli and Parisi, Nucl. Phys. B126 (1977) 298. Read from APFEL++.

use crate::constants::{CA, CF, TR};
use crate::splitting::unpolarized::lo as unpolarized;
use crate::{Kernel, Singlet, Splitting};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        singlet: Some(Singlet {
            pure: None,
            qg: Kernel::new(|at, nf| 4.0 * TR * nf * (at.z - at.zbar), nf),
            gq: Kernel::new(|at, _| 2.0 * CF * (2.0 - at.z), nf),
            gg: unpolarized::gluon(nf).with_regular(|at| 4.0 * CA * (at.zbar - at.z)),
        }),
        ..unpolarized::kernels(nf)
    }
}

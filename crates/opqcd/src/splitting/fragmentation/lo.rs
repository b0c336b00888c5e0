//! One loop: the space-like kernels transposed (Gribov and Lipatov). Read from APFEL++.

use crate::constants::{CF, TR};
use crate::splitting::unpolarized::lo::{self as space_like, p_gq, p_qg};
use crate::{Kernel, Singlet, Splitting};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        singlet: Some(Singlet {
            pure: None,
            qg: Kernel::new(|at, nf| 4.0 * CF * nf * p_gq(at.z), nf),
            gq: Kernel::new(|at, _| 2.0 * TR * p_qg(at.z), nf),
            gg: space_like::gluon(nf),
        }),
        ..space_like::kernels(nf)
    }
}

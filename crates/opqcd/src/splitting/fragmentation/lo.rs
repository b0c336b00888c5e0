//! One loop: the space-like kernels transposed (Gribov and Lipatov). Read from APFEL++.

use crate::Kernel;
use crate::constants::{CF, TR};
use crate::splitting::unpolarized::lo::{self as space_like, p_gq, p_qg};
use crate::splitting::{Singlet, Splitting};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        singlet: Some(Singlet {
            pure: None,
            qg: Kernel::new(|at, nf| 4.0 * CF * nf * p_gq(at.z), nf),
            gq: Kernel::of(|at| 2.0 * TR * p_qg(at.z)),
            gg: space_like::gluon(nf),
        }),
        ..space_like::kernels(nf)
    }
}

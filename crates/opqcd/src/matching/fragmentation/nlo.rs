//! One loop: Cacciari, Nason and Oleari, hep-ph/0504192, Eq. (15).
//!
//! The paper's kernel is what h and hbar gain each. APFEL++ 4.8.0 and EKO 0.15.8 give that much to
//! their sum, and then the result depends on where the threshold is put.

use crate::Kernel;
use crate::matching::Matching;
use crate::matching::intrinsic::gluon_from_heavy;

pub fn kernels() -> Matching {
    Matching {
        hg: Some(Kernel::of(|at| 2.0 * gluon_from_heavy(at, 0.0))),
        ..Matching::default()
    }
}

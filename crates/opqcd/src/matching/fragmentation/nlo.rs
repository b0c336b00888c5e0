//! One loop: Cacciari, Nason and Oleari, hep-ph/0504192, Eq. (15). Read from APFEL++.

use crate::constants::CF;
use crate::splitting::unpolarized::lo::p_gq;
use crate::{Fraction, HeavyGluonMatching, Kernel, Matching};

pub fn kernels(_: HeavyGluonMatching) -> Matching {
    Matching {
        power: 1,
        non_singlet: None,
        gq: None,
        gg: None,
        hq: None,
        hg: Some(Kernel::of(hg)),
    }
}

/// Normalized as in APFEL++ 4.8.0 and EKO 0.15.8, which give this much to `h + hbar`.
///
/// The logarithm that accompanies it away from `mu_F = m` is half of what `h + hbar` gains by
/// evolution, which suggests that this is the share of `h` alone.
fn hg(&Fraction { z, l0, .. }: &Fraction) -> f64 {
    -2.0 * CF * p_gq(z) * (1.0 + 2.0 * l0)
}

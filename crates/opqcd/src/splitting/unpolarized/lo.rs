//! One loop: Altarelli and Parisi, Nucl. Phys. B126 (1977) 298. Read from APFEL++.

use crate::constants::{CA, CF, TR};
use crate::splitting::{Singlet, Splitting};
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Splitting {
    let quark = non_singlet(CF);
    Splitting {
        plus: quark.clone(),
        minus: quark,
        valence_sea: None,
        singlet: Some(Singlet {
            pure: None,
            qg: quarks_from_gluon(nf),
            gq: Kernel::of(|at| 2.0 * CF * p_gq(at.z)),
            gg: gluon(nf),
        }),
    }
}

/// For a quark whose squared charge, of color or electric, is `charge`.
pub fn non_singlet(charge: f64) -> Kernel {
    Kernel::of(move |at| -2.0 * charge * (1.0 + at.z))
        .with_plus([4.0 * charge])
        .with_delta(3.0 * charge)
}

pub fn quarks_from_gluon(nf: f64) -> Kernel {
    Kernel::new(|at, nf| 4.0 * TR * nf * p_qg(at.z), nf)
}

pub fn gluon(nf: f64) -> Kernel {
    Kernel::of(|at| 4.0 * CA * p_gg_regular(at.z))
        .with_plus([4.0 * CA])
        .with_delta((11.0 * CA - 4.0 * TR * nf) / 3.0)
}

// The one-loop shapes recur at higher orders, also at -z.

/// `p_qq(z) ln z` with `p_qq = (1 + z^2) / (1 - z)`.
pub fn p_qq_log(at: &Fraction) -> f64 {
    (1.0 + at.z * at.z) * at.l0_over_zbar
}

pub fn p_qg(z: f64) -> f64 {
    1.0 - 2.0 * z * (1.0 - z)
}

pub fn p_gq(z: f64) -> f64 {
    2.0 / z - 2.0 + z
}

/// `p_gg(z)` without its pole `1 / (1 - z)`.
pub fn p_gg_regular(z: f64) -> f64 {
    1.0 / z - 2.0 + z * (1.0 - z)
}

/// `p_gg(z) ln z`.
pub fn p_gg_log(at: &Fraction) -> f64 {
    at.l0_over_zbar + at.l0 * p_gg_regular(at.z)
}

/// `p_gg(-z)`.
pub fn p_gg_crossed(z: f64) -> f64 {
    1.0 / (1.0 + z) + p_gg_regular(-z)
}

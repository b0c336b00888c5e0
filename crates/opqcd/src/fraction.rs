//! A momentum fraction with the transcendental functions of it that kernels share.

use libm::{log, log1p};

use crate::constants::ZETA2;
use crate::polylog::Polylogs;

/// A momentum fraction 0 < z < 1 with its logarithms and polylogarithms.
///
/// Make one for each quadrature point and pass it to every kernel.
#[derive(Clone, Copy, Debug)]
pub struct Fraction {
    pub(crate) z: f64,
    /// 1 - z
    pub(crate) zbar: f64,
    /// 1 / z
    pub(crate) inverse: f64,
    /// ln z
    pub(crate) l0: f64,
    /// ln(1 - z)
    pub(crate) l1: f64,
    /// ln(1 + z)
    pub(crate) lp: f64,
    /// ln z / (1 - z), in which form kernels stay finite at z = 1.
    pub(crate) l0_over_zbar: f64,
    /// `S2(z) = ∫ dy/y ln((1-y)/y)` from z/(1+z) to 1/(1+z), of the two-loop crossed ladders.
    pub(crate) s2: f64,
    /// Polylogarithms of 1 - z.
    pub(crate) of_zbar: Polylogs,
    /// Polylogarithms of -z.
    pub(crate) of_minus_z: Polylogs,
}

impl Fraction {
    /// Takes `1 - z` beside `z` and relies on the smaller, so `z` may have rounded to 1.
    pub fn new(z: f64, one_minus_z: f64) -> Self {
        let zbar = one_minus_z;
        let (l0, l1) = if z < zbar {
            (log(z), log1p(-z))
        } else {
            (log1p(-zbar), log(zbar))
        };
        let lp = log1p(z);
        let of_minus_z = Polylogs::series(lp);
        Self {
            z,
            zbar,
            inverse: 1.0 / z,
            l0,
            l1,
            lp,
            l0_over_zbar: l0 / zbar,
            s2: l0 * (0.5 * l0 - 2.0 * lp) - 2.0 * of_minus_z.li2 - ZETA2,
            of_zbar: Polylogs::new(l1, l0),
            of_minus_z,
        }
    }
}

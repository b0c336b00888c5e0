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
    /// Powers of z, 1 - z, ln z and ln(1 - z), each from its `LOWEST_POWER` on.
    powers: [[f64; POWERS]; 4],
}

const POWERS: usize = 16;
const LOWEST_POWER: [i8; 4] = [-1, -1, 0, 0];

/// Where a [`Fraction`] keeps the factors of `z^a (1-z)^b ln^m(z) ln^n(1-z)`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Exponents([u8; 4]);

impl Exponents {
    /// From `[a, b, m, n]`.
    pub fn new(exponents: [i8; 4]) -> Self {
        let places = std::array::from_fn(|i| (exponents[i] - LOWEST_POWER[i]).cast_unsigned());
        assert!(
            places.iter().all(|&place| usize::from(place) < POWERS),
            "a table has the exponents {exponents:?}, which are not kept"
        );
        Self(places)
    }
}

/// `lowest`, `next`, `next x`, `next x^2` and so on.
fn progression(lowest: f64, next: f64, x: f64) -> [f64; POWERS] {
    let mut powers = [next; POWERS];
    powers[0] = lowest;
    for k in 2..POWERS {
        powers[k] = powers[k - 1] * x;
    }
    powers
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
            powers: [
                progression(1.0 / z, 1.0, z),
                progression(1.0 / zbar, 1.0, zbar),
                progression(1.0, l0, l0),
                progression(1.0, l1, l1),
            ],
        }
    }

    #[inline]
    pub(crate) fn monomial(&self, Exponents(places): Exponents) -> f64 {
        // The remainder changes nothing, but spares a bounds check.
        let factor = |i: usize| self.powers[i][usize::from(places[i]) % POWERS];
        (factor(0) * factor(1)) * (factor(2) * factor(3))
    }
}

//! The step of the strong coupling at a flavor threshold: Chetyrkin, Kniehl and Steinhauser,
//! hep-ph/9706430. Checked against HOPPET and EKO.

use std::f64::consts::LN_2;

use crate::constants::{ZETA2, ZETA3};
use crate::polynomial::poly;
use crate::{MassScheme, Order};

/// The coupling with `nl + 1` flavors from that with `nl`, both at `l = ln(mu^2 / m^2)`.
pub fn step_coupling_up(a: f64, l: f64, nl: u8, order: Order, mass_scheme: MassScheme) -> f64 {
    step(a, upward(l, nl, mass_scheme), order)
}

/// The inverse of [`step_coupling_up`] expanded to the same order, as in HOPPET.
pub fn step_coupling_down(a: f64, l: f64, nl: u8, order: Order, mass_scheme: MassScheme) -> f64 {
    step(a, downward_step_coefficients(l, nl, mass_scheme), order)
}

/// The coefficients of `a^2`, `a^3` and `a^4` in [`step_coupling_down`].
pub fn downward_step_coefficients(l: f64, nl: u8, mass_scheme: MassScheme) -> [f64; 3] {
    let [c1, c2, c3] = upward(l, nl, mass_scheme);
    [-c1, 2.0 * c1 * c1 - c2, 5.0 * c1 * (c2 - c1 * c1) - c3]
}

/// The coefficients of `a^2`, `a^3` and `a^4`. Their logarithms follow from the beta function.
fn upward(l: f64, nl: u8, mass_scheme: MassScheme) -> [f64; 3] {
    let nl = f64::from(nl);
    let (two_loops, three_loops) = match mass_scheme {
        MassScheme::Pole => (
            14.0 / 3.0,
            [
                58933.0 / 1944.0 + 128.0 / 9.0 * (3.0 + LN_2) * ZETA2 + 80507.0 / 432.0 * ZETA3,
                -2479.0 / 486.0 - 64.0 / 9.0 * ZETA2,
            ],
        ),
        MassScheme::MsBar => (
            -22.0 / 9.0,
            [82043.0 / 432.0 * ZETA3 - 564731.0 / 1944.0, 2633.0 / 486.0],
        ),
    };
    let single_log = (7387.0 - 325.0 * nl) / 27.0 + (37.0 - 2.0 * nl) / 3.0 * two_loops;
    [
        2.0 / 3.0 * l,
        poly(l, [two_loops, 38.0 / 3.0, 4.0 / 9.0]),
        poly(
            l,
            [poly(nl, three_loops), single_log, 511.0 / 9.0, 8.0 / 27.0],
        ),
    ]
}

fn step(a: f64, mut coefficients: [f64; 3], order: Order) -> f64 {
    coefficients[order.loops() - 1..].fill(0.0);
    a + a * a * poly(a, coefficients)
}

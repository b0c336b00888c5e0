//! The beta function of QCD: van Ritbergen, Vermaseren and Larin, hep-ph/9701390. Checked against
//! HOPPET.

use crate::Order;
use crate::constants::ZETA3;
use crate::polynomial::poly;

/// The `order.loops()` coefficients of `d a / d ln mu^2 = -Σ beta_j a^(j+2)`.
pub fn beta(nf: u8, order: Order) -> Vec<f64> {
    let nf = f64::from(nf);
    let four_loops = [
        149753.0 / 6.0 + 3564.0 * ZETA3,
        -1078361.0 / 162.0 - 6508.0 / 27.0 * ZETA3,
        50065.0 / 162.0 + 6472.0 / 81.0 * ZETA3,
        1093.0 / 729.0,
    ];
    let all = [
        beta0(nf),
        poly(nf, [102.0, -38.0 / 3.0]),
        poly(nf, [2857.0 / 2.0, -5033.0 / 18.0, 325.0 / 54.0]),
        poly(nf, four_loops),
    ];
    all[..order.loops()].to_vec()
}

pub fn beta0(nf: f64) -> f64 {
    poly(nf, [11.0, -2.0 / 3.0])
}

/// `beta0`, and `b_j = beta_j / beta0` from j = 1 on.
pub fn beta_ratios(nf: u8, order: Order) -> (f64, Vec<f64>) {
    let mut ratios = beta(nf, order);
    let beta0 = ratios.remove(0);
    ratios.iter_mut().for_each(|ratio| *ratio /= beta0);
    (beta0, ratios)
}

/// Whether `a` can be the value of a coupling.
pub fn is_coupling(a: &f64) -> bool {
    *a > 0.0 && a.is_finite()
}

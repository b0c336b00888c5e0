//! The strong coupling expanded about its one-loop running.

use libm::{log, log1p};

use super::beta::{beta_ratios, is_coupling};
use crate::Order;
use crate::polynomial::poly;

/// Like [`run_coupling`](crate::run_coupling), but right only to `a^loops` at fixed `a ln_ratio`.
///
/// Up to NNLO these are the forms of EKO. Its four-loop term is no such expansion: it has `b_j`
/// where `beta_j` belongs, and repeats a term that the three-loop form holds. Both are mended here.
///
/// Returns `None` at or beyond the one-loop Landau pole, and unless `a` and the result are positive
/// and finite. Running in two steps differs from running in one.
pub fn run_coupling_expanded(a: f64, ln_ratio: f64, nf: u8, order: Order) -> Option<f64> {
    let (beta0, mut ratios) = beta_ratios(nf, order);
    ratios.resize(3, 0.0);
    let (b1, b2, b3) = (ratios[0], ratios[1], ratios[2]);
    let x = beta0 * a * ln_ratio;
    if !is_coupling(&a) || x <= -1.0 {
        return None;
    }
    let (lo, l) = (a / (1.0 + x), -log1p(x));
    let nlo = lo * (1.0 + b1 * lo * l);
    let nnlo = || lo * (1.0 + lo * (lo - a) * (b2 - b1 * b1) + b1 * nlo * log(nlo / a));
    let fourth_power = || {
        let cube = b1 * b1 * b1;
        let rational = x * (b1 * b2 - b3 - 0.5 * x * (cube - 2.0 * b1 * b2 + b3));
        let single_log = b1 * b2 + 2.0 * x * (cube - b1 * b2);
        (lo * lo) * (lo * lo) * poly(l, [rational, single_log, 2.0 * cube, cube])
    };
    let result = match order {
        Order::Lo => lo,
        Order::Nlo => nlo,
        Order::Nnlo => nnlo(),
        Order::N3lo => nnlo() + fourth_power(),
    };
    Some(result).filter(is_coupling)
}

/// The coupling expanded in `1 / ln_ratio`, with `ln_ratio = ln(Q^2 / Lambda^2)`.
///
/// It has the one-loop term alone at LO and the two-loop term too otherwise. Returns `None`
/// unless `ln_ratio` is positive and finite.
pub fn lambda_coupling(ln_ratio: f64, nf: u8, order: Order) -> Option<f64> {
    let (beta0, ratios) = beta_ratios(nf, order);
    let b1 = ratios.first().unwrap_or(&0.0);
    let one_loop = 1.0 / (beta0 * ln_ratio);
    let a = one_loop * (1.0 - b1 * one_loop * log(ln_ratio));
    (ln_ratio > 0.0 && a.is_finite()).then_some(a)
}

//! The strong and the electromagnetic coupling running together: Surguladze, hep-ph/9803211.
//! Checked against EKO.

use super::beta::{beta, is_coupling};
use crate::charges::Charges;
use crate::constants::{CF, COLORS, TR};
use crate::polynomial::poly;
use crate::{Order, QedOrder};

/// In GeV. Three leptons take part in the running above it, and two below.
pub const TAU_MASS: f64 = 1.777;

/// What QED adds to the equations of the couplings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QedBeta {
    /// `d a / d ln mu^2` gains `-a^2 c` times this.
    pub strong_mixed: f64,
    /// The coefficient of `c^2` in `d c / d ln mu^2`.
    pub c2: f64,
    /// That of `c^2 a`.
    pub c2_a: f64,
    /// That of `c^3`.
    pub c3: f64,
}

impl QedBeta {
    /// With an alpha that does not run, but still acts on alpha_s.
    pub fn frozen(self) -> Self {
        Self {
            c2: 0.0,
            c2_a: 0.0,
            c3: 0.0,
            ..self
        }
    }
}

/// The coefficients for `nf` quarks and this many charged leptons.
pub fn qed_beta(qed: QedOrder, nf: u8, leptons: u8) -> QedBeta {
    let (squares, fourths) = (Charges::squared(nf).sum(), Charges::fourth(nf).sum());
    let leptons = f64::from(leptons);
    QedBeta {
        strong_mixed: -4.0 * TR * squares,
        c2: 4.0 / 3.0 * (leptons + COLORS * squares),
        c2_a: 4.0 * CF * COLORS * squares,
        c3: match qed {
            QedOrder::Lo => 0.0,
            QedOrder::Nlo => 4.0 * (leptons + COLORS * fourths),
        },
    }
}

/// With this many terms a Taylor step covers a fifth of the distance to the Landau pole.
const TERMS: usize = 24;
/// Only a path that ends in a pole takes this many steps.
const MAX_STEPS: usize = 200;

type Series = [f64; TERMS];

/// `(a, c)` after running by `ln_ratio = ln(mu^2 / mu0^2)`, exact to rounding.
///
/// Returns `None` near or beyond a Landau pole, and unless both couplings are positive and
/// everything finite.
pub fn run_couplings(
    (mut a, mut c): (f64, f64),
    ln_ratio: f64,
    nf: u8,
    order: Order,
    qed: &QedBeta,
) -> Option<(f64, f64)> {
    let beta = beta(nf, order);
    let mut remaining = ln_ratio;
    for _ in 0..MAX_STEPS {
        if !(is_coupling(&a) && is_coupling(&c) && remaining.is_finite()) {
            return None;
        }
        if remaining == 0.0 {
            return Some((a, c));
        }
        let (of_a, of_c) = taylor_series(a, c, &beta, qed);
        let step = remaining
            .abs()
            .min(reach(&of_a))
            .min(reach(&of_c))
            .copysign(remaining);
        (a, c) = (poly(step, of_a), poly(step, of_c));
        remaining -= step;
    }
    None
}

/// The series of both couplings in `ln mu^2`: each term of a derivative gives the next one.
fn taylor_series(a0: f64, c0: f64, beta: &[f64], qed: &QedBeta) -> (Series, Series) {
    let [mut a, mut c, mut c_squared, mut c_rate] = [[0.0; TERMS]; 4];
    // From a^2 on.
    let mut powers = vec![[0.0; TERMS]; beta.len()];
    (a[0], c[0], c_rate[0]) = (a0, c0, qed.c2);
    for n in 0..TERMS - 1 {
        let (mut lower, mut a_slope) = (&a, 0.0);
        for (power, beta) in powers.iter_mut().zip(beta) {
            power[n] = product_term(lower, &a, n);
            a_slope -= beta * power[n];
            lower = power;
        }
        a_slope -= qed.strong_mixed * product_term(&powers[0], &c, n);
        c_squared[n] = product_term(&c, &c, n);
        c_rate[n] += qed.c2_a * a[n] + qed.c3 * c[n];
        a[n + 1] = a_slope / (n + 1) as f64;
        c[n + 1] = product_term(&c_squared, &c_rate, n) / (n + 1) as f64;
    }
    (a, c)
}

/// Term `n` of the product of two series.
fn product_term(left: &Series, right: &Series, n: usize) -> f64 {
    left[..=n]
        .iter()
        .zip(right[..=n].iter().rev())
        .map(|(l, r)| l * r)
        .sum()
}

/// The step within which the last two terms of the series are lost in rounding.
fn reach(series: &Series) -> f64 {
    let negligible = 0.25 * f64::EPSILON * series[0];
    let of_term = |n: usize| libm::pow(negligible / series[n].abs(), 1.0 / n as f64);
    of_term(TERMS - 1).min(of_term(TERMS - 2))
}

//! Mellin moments by quadrature, and kernels by name.

#![allow(dead_code, reason = "each test file uses a part")]

use opqcd::{
    Fraction, HeavyGluonMatching, Kernel, Kind, Matching, Order, Singlet, Splitting, matching,
    splitting,
};

pub const ORDERS: [Order; 3] = [Order::Lo, Order::Nlo, Order::Nnlo];
pub const CA: f64 = 3.0;
pub const CF: f64 = 4.0 / 3.0;

/// `∫ z^(n-1) K(z) dz` by the tanh-sinh rule, which is blind to the logarithms at both ends.
pub fn moment(kernel: &Kernel, n: i32) -> f64 {
    const STEP: f64 = 1.0 / 32.0;
    let integrand = |t: f64| {
        let odds = (3.0 * t.sinh()).exp();
        let (z, zbar) = (odds / (1.0 + odds), 1.0 / (1.0 + odds));
        let subtracted: f64 = (0..n - 1).map(|k| -z.powi(k)).sum();
        let value = z.powi(n - 1) * kernel.regular(&Fraction::new(z, zbar))
            + subtracted * kernel.plus.iter().rfold(0.0, |sum, c| sum * zbar.ln() + c);
        value * 3.0 * t.cosh() * z * zbar
    };
    kernel.delta
        + STEP
            * (-128..=128)
                .map(|i| integrand(STEP * f64::from(i)))
                .sum::<f64>()
}

/// `Σ term(j)` for j from 1 to n.
pub fn sum_to(n: i32, term: impl Fn(f64) -> f64) -> f64 {
    (1..=n).map(f64::from).map(term).sum()
}

/// The harmonic sum `S_k(n)`.
pub fn harmonic(k: i32, n: i32) -> f64 {
    sum_to(n, |j| j.powi(-k))
}

/// Relative to the expected value, or absolute where that is below 1.
#[track_caller]
pub fn assert_close(value: f64, expected: f64, tolerance: f64) {
    let error = (value - expected).abs() / expected.abs().max(1.0);
    assert!(
        error <= tolerance,
        "{value} is not {expected}: off by {error:.1e}"
    );
}

/// The highest term of the splitting functions at this order.
pub fn term(kind: Kind, order: Order, nf: u8) -> Splitting {
    splitting(kind, order, nf).expect("an order that exists")[order.loops() - 1].clone()
}

/// The highest term of the matching at this order.
pub fn step(kind: Kind, order: Order, variant: HeavyGluonMatching) -> Matching {
    matching(kind, order, variant)
        .expect("an order that exists")
        .pop()
        .expect("a step")
}

pub fn splitting_kernels(term: Splitting) -> Vec<(&'static str, Kernel)> {
    let mut kernels = vec![("plus", term.plus), ("minus", term.minus)];
    kernels.extend(term.valence_sea.map(|kernel| ("valence_sea", kernel)));
    if let Some(Singlet { pure, qg, gq, gg }) = term.singlet {
        kernels.extend(pure.map(|kernel| ("pure", kernel)));
        kernels.extend([("qg", qg), ("gq", gq), ("gg", gg)]);
    }
    kernels
}

pub fn matching_kernels(step: Matching) -> Vec<(&'static str, Kernel)> {
    let Matching {
        non_singlet,
        gq,
        gg,
        hq,
        hg,
        ..
    } = step;
    [
        ("non_singlet", non_singlet),
        ("gq", gq),
        ("gg", gg),
        ("hq", hq),
        ("hg", hg),
    ]
    .into_iter()
    .filter_map(|(name, kernel)| Some((name, kernel?)))
    .collect()
}

//! Mellin moments by quadrature, and tables of references.

pub mod flavors;

use opqcd::{Fraction, Kernel};

pub const CA: f64 = 3.0;
pub const CF: f64 = 4.0 / 3.0;

/// `∫ z^(n-1) K(z) dz` by the tanh-sinh rule, which is blind to the logarithms at both ends.
pub fn moment(kernel: &Kernel, n: i32) -> f64 {
    real_moment(kernel, f64::from(n))
}

/// The same between the integers.
pub fn real_moment(kernel: &Kernel, n: f64) -> f64 {
    const STEP: f64 = 1.0 / 32.0;
    let integrand = |t: f64| {
        let odds = (3.0 * t.sinh()).exp();
        let (z, zbar) = (odds / (1.0 + odds), 1.0 / (1.0 + odds));
        let exponent = -(n - 1.0) * odds.recip().ln_1p();
        let singular = kernel.plus.iter().rfold(0.0, |sum, c| sum * zbar.ln() + c) / zbar;
        let value =
            exponent.exp() * kernel.regular(&Fraction::new(z, zbar)) + exponent.exp_m1() * singular;
        value * 3.0 * t.cosh() * z * zbar
    };
    let samples = (-128..=128).map(|i| integrand(STEP * f64::from(i)));
    kernel.delta + STEP * samples.sum::<f64>()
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

/// The rows of a table that start with `label`, as nf and the values beside it.
pub fn rows(table: &str, label: &str) -> Vec<(u8, Vec<f64>)> {
    let prefix = format!("{label},");
    let parse = |row: &str| {
        let (nf, values) = row.split_once(',').expect("a row");
        let values = values
            .split(',')
            .map(|value| value.parse().expect("a number"));
        (nf.parse().expect("a number of flavors"), values.collect())
    };
    let rows: Vec<_> = table
        .lines()
        .filter_map(|line| line.strip_prefix(&prefix))
        .map(parse)
        .collect();
    assert!(!rows.is_empty(), "no row is labelled {label}");
    rows
}

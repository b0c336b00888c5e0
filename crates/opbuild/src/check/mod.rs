//! Tests of an operator on a user's own input, which need no reference solution.

mod residual;
mod sum_rules;

pub(crate) use residual::{Residual, residuals};
pub(crate) use sum_rules::sum_rules;

/// A named combination of the 13 flavors.
pub(crate) type Combination = (&'static str, [f64; 13]);

pub(crate) const SINGLET: Combination = (
    "singlet",
    [1., 1., 1., 1., 1., 1., 0., 1., 1., 1., 1., 1., 1.],
);
pub(crate) const GLUON: Combination = (
    "gluon",
    [0., 0., 0., 0., 0., 0., 1., 0., 0., 0., 0., 0., 0.],
);
pub(crate) const U_VALENCE: Combination = (
    "u-ubar",
    [0., 0., 0., 0., -1., 0., 0., 0., 1., 0., 0., 0., 0.],
);
pub(crate) const D_VALENCE: Combination = (
    "d-dbar",
    [0., 0., 0., 0., 0., -1., 0., 1., 0., 0., 0., 0., 0.],
);
const TRIPLET: Combination = (
    "triplet",
    [0., 0., 0., 0., 1., -1., 0., -1., 1., 0., 0., 0., 0.],
);
const OCTET: Combination = (
    "octet",
    [0., 0., 0., -2., 1., 1., 0., 1., 1., -2., 0., 0., 0.],
);

pub(crate) fn combine(weights: &[f64; 13], flavors: [f64; 13]) -> f64 {
    weights
        .iter()
        .zip(flavors)
        .fold(0.0, |sum, (weight, value)| sum + weight * value)
}

/// `count + 1` values from `x_low` to `x_high`, evenly spaced in ln(x / (1 - x)).
pub(crate) fn spread(x_low: f64, x_high: f64, count: usize) -> Vec<f64> {
    let (low, high) = ((x_low / (1.0 - x_low)).ln(), (x_high / (1.0 - x_high)).ln());
    let x = |step: usize| 1.0 / (1.0 + (-low - (high - low) * step as f64 / count as f64).exp());
    (0..=count).map(|step| x(step).max(x_low)).collect()
}

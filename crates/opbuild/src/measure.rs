//! What `accuracy` means, for x_min <= x <= 0.9.
//!
//! The error of a flavor is relative to its largest absolute value nearby, or to a small share of
//! the largest flavor there if that is more. For a prediction, that floor is a share of the sum of
//! its quarks' absolute contributions in the parton model.

use std::ops::Range;

pub(crate) const X_MAX: f64 = 0.9;
/// "Nearby" is within this distance in ln(x / (1 - x)),
pub(crate) const WINDOW: f64 = 0.15;
/// which holds this many samples on each side.
const SAMPLES_PER_WINDOW: usize = 2;
pub(crate) const NEGLIGIBLE_FLAVOR: f64 = 1e-6;
pub(crate) const NEGLIGIBLE_PREDICTION: f64 = 1e-2;

pub(crate) fn logit(x: f64) -> f64 {
    libm::log(x / (1.0 - x))
}

fn logistic(logit: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-logit))
}

/// The ends of what is near `x`.
pub(crate) fn window(x: f64, x_min: f64) -> [f64; 2] {
    [-WINDOW, WINDOW].map(|offset| logistic(logit(x) + offset).max(x_min))
}

/// `steps + 1` values from `x_low` to `x_high`, evenly spaced in ln(x / (1 - x)).
pub(crate) fn spread(x_low: f64, x_high: f64, steps: usize) -> Vec<f64> {
    let extent = logit(x_high) - logit(x_low);
    let x = |step: usize| logistic(logit(x_low) + extent * step as f64 / steps as f64);
    (0..=steps).map(|step| x(step).max(x_low)).collect()
}

/// The x at which flavors are read.
pub(crate) fn samples(x_min: f64) -> Vec<f64> {
    let extent = logit(X_MAX) - logit(x_min);
    let steps = libm::ceil(extent / WINDOW * SAMPLES_PER_WINDOW as f64) as usize;
    spread(x_min, X_MAX, steps)
}

/// Those of `count` samples that are near `sample`.
pub(crate) fn nearby(sample: usize, count: usize) -> Range<usize> {
    sample.saturating_sub(SAMPLES_PER_WINDOW)..count.min(sample + SAMPLES_PER_WINDOW + 1)
}

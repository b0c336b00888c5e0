//! The exact running of the strong coupling, at any number of loops.
//!
//! `y = 1/a` is finite at the Landau pole, and obeys `d y / d ln mu^2 = beta0 B(y) / y^n` with
//! `B = y^n + b1 y^(n-1) + ... + bn`. Partial fractions give `ln mu^2` as a function of y, with one
//! logarithm for each root of B, and Newton's method inverts that.

use libm::{atan2, log, log1p};
use num_complex::Complex64;

use super::beta::{beta_ratios, is_coupling};
use crate::Order;

/// Enough for bisection alone to exhaust a double; Newton's method takes about four.
const MAX_ITERATIONS: usize = 200;

/// A quadratically converging iteration is exact after a relative step this small.
const LAST_STEP: f64 = 1e-9;

struct Running {
    beta0: f64,
    /// From b1 on.
    ratios: Vec<f64>,
    /// The roots of B, each with its residue in `y^n / B(y)`.
    poles: Vec<(Complex64, Complex64)>,
}

impl Running {
    fn new(nf: u8, order: Order) -> Self {
        let (beta0, ratios) = beta_ratios(nf, order);
        let roots = roots(&ratios);
        let pole = |(index, &root): (usize, &Complex64)| {
            let power: Complex64 = roots.iter().map(|_| root).product();
            (root, power / differences(&roots, index))
        };
        let poles = roots.iter().enumerate().map(pole).collect();
        Self {
            beta0,
            ratios,
            poles,
        }
    }

    fn slope(&self, y: f64) -> f64 {
        self.beta0 * (1.0 + self.ratios.iter().rfold(0.0, |sum, b| (sum + b) / y))
    }

    /// The first infrared zero of the beta function, which six flavors have at NNLO.
    fn fixed_point(&self) -> Option<f64> {
        let roots = self.poles.iter().map(|(root, _)| root);
        let positive = roots.filter(|root| root.im.abs() < LAST_STEP * root.re);
        positive.map(|root| root.re).reduce(f64::max)
    }

    /// The `ln mu^2` from `y` to `y + dy`, written so that a small `dy` keeps its precision.
    fn distance(&self, y: f64, dy: f64) -> f64 {
        let logarithm = |&(root, residue): &(Complex64, Complex64)| {
            (residue * complex_log1p(dy / (y - root))).re
        };
        (dy + self.poles.iter().map(logarithm).sum::<f64>()) / self.beta0
    }

    /// Inverts `distance` by Newton's method, bisecting when a step leaves the bracket.
    fn solve(&self, start: f64, ln_ratio: f64) -> Option<f64> {
        let end = match self.fixed_point() {
            Some(fixed) => (start > fixed).then_some(fixed)?,
            None => (ln_ratio > 0.0 || ln_ratio > self.distance(start, -start)).then_some(0.0)?,
        };
        let (mut low, mut high) = (end, f64::INFINITY);
        let (mut y, mut excess) = (start, -ln_ratio);
        for _ in 0..MAX_ITERATIONS {
            // Within rounding of a fixed point the excess is NaN, and y too low.
            if excess > 0.0 {
                high = y;
            } else {
                low = y;
            }
            let newton = y - excess * self.slope(y);
            if (newton - y).abs() <= LAST_STEP * (y - end) {
                return Some(newton);
            }
            if high - low <= f64::EPSILON * y {
                return Some(y);
            }
            y = if low < newton && newton < high {
                newton
            } else {
                0.5 * (low + high)
            };
            excess = self.distance(start, y - start) - ln_ratio;
        }
        None
    }
}

/// The roots of `y^n + c[0] y^(n-1) + ... + c[n-1]`, by the iteration of Durand and Kerner.
fn roots(coefficients: &[f64]) -> Vec<Complex64> {
    // Any start serves that is not symmetric about the real axis. The roots are of order 10.
    let turn = Complex64::new(-0.4, 0.9);
    let spiral = std::iter::successors(Some(10.0 * turn), |point| Some(point * turn));
    let mut roots: Vec<_> = spiral.take(coefficients.len()).collect();
    for _ in 0..MAX_ITERATIONS {
        let mut is_exact = true;
        for index in 0..roots.len() {
            let root = roots[index];
            let value = coefficients
                .iter()
                .fold(Complex64::ONE, |sum, c| sum * root + c);
            let step = value / differences(&roots, index);
            roots[index] -= step;
            is_exact &= step.l1_norm() <= LAST_STEP * root.l1_norm();
        }
        if is_exact {
            break;
        }
    }
    roots
}

/// The product of the differences between one root and the others.
fn differences(roots: &[Complex64], index: usize) -> Complex64 {
    let others = roots[..index].iter().chain(&roots[index + 1..]);
    others.map(|other| roots[index] - other).product()
}

/// `ln(1 + w)`, precise near both `w = 0` and `w = -1`.
fn complex_log1p(w: Complex64) -> Complex64 {
    let sum = 1.0 + w;
    let ln_norm_squared = if w.re > -0.5 {
        log1p(2.0 * w.re + w.norm_sqr())
    } else {
        log(sum.norm_sqr())
    };
    Complex64::new(0.5 * ln_norm_squared, atan2(sum.im, sum.re))
}

/// The coupling after running from `a` by `ln_ratio = ln(mu^2 / mu0^2)` with `nf` flavors.
///
/// The equation with `order.loops()` terms is solved exactly. Returns `None` at or beyond the
/// Landau pole, and unless `a` is positive and everything finite. Six flavors at NNLO have no
/// pole: the coupling tends to a fixed point near `a = 1`, and must start below it.
pub fn run_coupling(a: f64, ln_ratio: f64, nf: u8, order: Order) -> Option<f64> {
    if !is_coupling(&a) || !ln_ratio.is_finite() {
        return None;
    }
    if ln_ratio == 0.0 {
        return Some(a);
    }
    let y = Running::new(nf, order).solve(1.0 / a, ln_ratio)?;
    Some(1.0 / y).filter(is_coupling)
}

/// The `ln(mu^2 / mu0^2)` over which `a0` runs to `a1`: the inverse of [`run_coupling`].
pub fn coupling_distance(a0: f64, a1: f64, nf: u8, order: Order) -> f64 {
    Running::new(nf, order).distance(1.0 / a0, (a0 - a1) / (a0 * a1))
}

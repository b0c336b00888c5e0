//! The running of `a = alpha_s / (4 pi)` and its steps at flavor thresholds.

use libm::{atan, atanh, log, log1p};

use crate::Order;
use crate::polynomial::poly;

/// Enough for bisection alone to exhaust a double; Newton's method takes about five.
const MAX_ITERATIONS: usize = 200;

/// The coefficients of `d a / d ln mu^2 = -Σ beta_j a^(j+2)`, checked against HOPPET.
pub fn beta(nf: u8) -> [f64; 3] {
    let nf = f64::from(nf);
    [
        poly(nf, [11.0, -2.0 / 3.0]),
        poly(nf, [102.0, -38.0 / 3.0]),
        poly(nf, [2857.0 / 2.0, -5033.0 / 18.0, 325.0 / 54.0]),
    ]
}

/// The equation for `y = 1/a`, which is finite at the Landau pole:
/// `d y / d ln mu^2 = beta0 (y^2 + b1 y + b2) / y^2`.
struct Running {
    order: Order,
    beta0: f64,
    b1: f64,
    b2: f64,
}

impl Running {
    fn new(nf: u8, order: Order) -> Self {
        let mut beta = beta(nf);
        beta[order.loops()..].fill(0.0);
        Self {
            order,
            beta0: beta[0],
            b1: beta[1] / beta[0],
            b2: beta[2] / beta[0],
        }
    }

    fn quadratic(&self, y: f64) -> f64 {
        poly(y, [self.b2, self.b1, 1.0])
    }

    fn discriminant(&self) -> f64 {
        self.b1 * self.b1 - 4.0 * self.b2
    }

    fn slope(&self, y: f64) -> f64 {
        self.beta0 * (1.0 + (self.b1 + self.b2 / y) / y)
    }

    /// The infrared zero of the beta function, which six flavors have at NNLO.
    fn fixed_point(&self) -> Option<f64> {
        let root = 0.5 * (self.discriminant().sqrt() - self.b1);
        (root > 0.0).then_some(root)
    }

    /// The `ln mu^2` from `y` to `y + dy`, written so that a small `dy` keeps its precision.
    fn distance(&self, y: f64, dy: f64) -> f64 {
        let Self { b1, b2, .. } = *self;
        let higher_loops = match self.order {
            Order::Lo => 0.0,
            Order::Nlo => b1 * log1p(dy / (y + b1)),
            Order::Nnlo | Order::N3lo => {
                0.5 * b1 * log1p(dy * (2.0 * y + dy + b1) / self.quadratic(y))
                    + (b2 - 0.5 * b1 * b1) * self.integral_of_inverse_quadratic(y, dy)
            }
        };
        (dy - higher_loops) / self.beta0
    }

    fn integral_of_inverse_quadratic(&self, y: f64, dy: f64) -> f64 {
        let discriminant = self.discriminant();
        let root = discriminant.abs().sqrt();
        let tangent = root * dy / (2.0 * self.quadratic(y) + dy * (2.0 * y + self.b1));
        2.0 / root
            * if discriminant < 0.0 {
                atan(tangent)
            } else {
                atanh(tangent)
            }
    }

    /// Inverts `distance` by Newton's method, bisecting when a step leaves the bracket.
    fn solve(&self, start: f64, ln_ratio: f64) -> Option<f64> {
        let mut low = match self.fixed_point() {
            Some(fixed) => (start > fixed).then_some(fixed)?,
            None => (ln_ratio > self.distance(start, -start)).then_some(0.0)?,
        };
        let mut high = f64::INFINITY;
        let mut y = start;
        for _ in 0..MAX_ITERATIONS {
            let excess = self.distance(start, y - start) - ln_ratio;
            // Within rounding of a fixed point the excess is NaN, and y too low.
            if excess > 0.0 {
                high = y;
            } else {
                low = y;
            }
            let newton = y - excess * self.slope(y);
            if (newton - y).abs() <= f64::EPSILON * y || high - low <= f64::EPSILON * y {
                return Some(y);
            }
            y = if low < newton && newton < high {
                newton
            } else {
                0.5 * (low + high)
            };
        }
        None
    }
}

/// The coupling after running from `a` by `ln_ratio = ln(mu^2 / mu0^2)` with `nf` flavors.
///
/// The equation with `order.loops()` terms is solved exactly. Returns `None` at or beyond the
/// Landau pole, and unless `a` is positive and everything finite. Six flavors at NNLO have no
/// pole: the coupling tends to a fixed point near `a = 1`, and must start below it.
pub fn run_coupling(a: f64, ln_ratio: f64, nf: u8, order: Order) -> Option<f64> {
    let is_coupling = |a: &f64| *a > 0.0 && a.is_finite();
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

/// The coupling with one flavor more, at `mu_F = m` (pole mass) and `l = ln(mu_R^2 / mu_F^2)`.
pub fn step_coupling_up(a: f64, l: f64, order: Order) -> f64 {
    step(a, step_coefficients(l), order)
}

/// The inverse of [`step_coupling_up`] expanded to the same order, as in HOPPET.
pub fn step_coupling_down(a: f64, l: f64, order: Order) -> f64 {
    let [first, second] = step_coefficients(l);
    step(a, [-first, 2.0 * first * first - second], order)
}

fn step_coefficients(l: f64) -> [f64; 2] {
    [2.0 / 3.0 * l, poly(l, [14.0 / 3.0, 38.0 / 3.0, 4.0 / 9.0])]
}

fn step(a: f64, mut coefficients: [f64; 2], order: Order) -> f64 {
    coefficients[order.loops() - 1..].fill(0.0);
    a + a * a * poly(a, coefficients)
}

/// The coupling expanded in `1 / ln_ratio`, with `ln_ratio = ln(Q^2 / Lambda^2)`.
///
/// It has the one-loop term alone at LO and the two-loop term too otherwise. Returns `None`
/// unless `ln_ratio` is positive and finite.
pub fn lambda_coupling(ln_ratio: f64, nf: u8, order: Order) -> Option<f64> {
    let Running { beta0, b1, .. } = Running::new(nf, order);
    let one_loop = 1.0 / (beta0 * ln_ratio);
    let a = one_loop * (1.0 - b1 * one_loop * log(ln_ratio));
    (ln_ratio > 0.0 && a.is_finite()).then_some(a)
}

//! LHAPDF's interpolation along one axis, and the choice between the two sides of a threshold.

use std::ops::Range;

/// Relative differences that come from printing knots with six digits.
pub const PRINTED_KNOT: f64 = 5e-6;
/// How far `QMin` and `QMax` can be from the knots, being printed with three digits.
const PRINTED_RANGE: f64 = 5e-3;

/// Which block to take at a repeated Q knot, that is, on a flavor threshold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The block that ends there, with fewer flavors.
    Below,
    /// The block that starts there, as LHAPDF does.
    Above,
}

pub fn same_knot(a: f64, b: f64) -> bool {
    (a - b).abs() <= PRINTED_KNOT * a.min(b)
}

/// Whether knots are far enough apart that their logarithms differ.
pub fn ascend(a: f64, b: f64) -> bool {
    a >= 0.0 && libm::log(a) < libm::log(b) && b.is_finite()
}

/// Cuts ascending knots into pieces wherever one is repeated.
pub fn pieces(knots: &[f64]) -> impl Iterator<Item = Range<usize>> {
    knots
        .chunk_by(|&a, &b| ascend(a, b))
        .scan(0, |start, piece| {
            *start += piece.len();
            Some(*start - piece.len()..*start)
        })
}

/// Moves `q` onto the end of the knots if it is beyond them only as far as the declared range is.
pub fn onto_knots(
    q: f64,
    (first, last): (f64, f64),
    q_min: Option<f64>,
    q_max: Option<f64>,
) -> f64 {
    let lowest = q_min
        .filter(|&min| min >= first * (1.0 - PRINTED_RANGE))
        .unwrap_or(first);
    let highest = q_max
        .filter(|&max| max <= last * (1.0 + PRINTED_RANGE))
        .unwrap_or(last);
    let declared = lowest * (1.0 - PRINTED_KNOT)..=highest * (1.0 + PRINTED_KNOT);
    if declared.contains(&q) {
        q.max(first).min(last)
    } else {
        q
    }
}

/// Among ascending pieces, the one that holds `q`, with the weights of its knots there.
pub fn locate<'a, T>(
    pieces: impl Iterator<Item = (T, &'a [f64])>,
    q: f64,
    side: Side,
    rule: Rule,
) -> Option<(T, Weights)> {
    let mut holding = pieces.filter_map(|(piece, knots)| {
        let (&first, &last) = (knots.first()?, knots.last()?);
        // Snapping to the end keeps a heavy flavor exactly zero on its threshold.
        let q = [first, last]
            .into_iter()
            .find(|&end| same_knot(end, q))
            .unwrap_or(q);
        (first..=last)
            .contains(&q)
            .then(|| (piece, rule.weights_in_q(knots, q)))
    });
    match side {
        Side::Below => holding.next(),
        Side::Above => holding.last(),
    }
}

/// One of LHAPDF's four interpolators.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rule {
    /// In ln x and ln Q², or else in x and Q².
    is_logarithmic: bool,
    is_cubic: bool,
}

impl Rule {
    /// LHAPDF's default.
    pub const LOG_CUBIC: Self = Self::new(true, true);
    pub(super) const NAMES: [(&str, Self); 4] = [
        ("logcubic", Self::LOG_CUBIC),
        ("log", Self::new(true, false)),
        ("cubic", Self::new(false, true)),
        ("linear", Self::new(false, false)),
    ];

    const fn new(is_logarithmic: bool, is_cubic: bool) -> Self {
        Self {
            is_logarithmic,
            is_cubic,
        }
    }

    /// The rule for a block of this many Q knots: with two, `logcubic` is linear in x as well.
    pub(super) fn for_block(self, q_knots: usize) -> Self {
        let falls_back = self.is_logarithmic && q_knots == 2;
        Self::new(self.is_logarithmic, self.is_cubic && !falls_back)
    }

    /// Whether a knot at x = 0 bounds an interval.
    pub(super) fn reaches_zero(self) -> bool {
        !self.is_logarithmic
    }

    /// The weights at `x`, which is clamped to the ascending knots. There must be a knot.
    pub fn weights_in_x(self, knots: &[f64], x: f64) -> Weights {
        self.weights(knots, x, |x| x)
    }

    /// The same for knots in Q.
    pub fn weights_in_q(self, knots: &[f64], q: f64) -> Weights {
        self.weights(knots, q, |q| q * q)
    }

    /// The straight line, or Hermite's cubic whose slope at a knot is the mean of the slopes of
    /// the intervals on either side.
    fn weights(self, knots: &[f64], at: f64, linear_variable: fn(f64) -> f64) -> Weights {
        let Some(last_interval) = knots.len().checked_sub(2) else {
            return Weights([(0, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)]);
        };
        let variable = if self.is_logarithmic {
            libm::log
        } else {
            linear_variable
        };
        let width = |low: usize| variable(knots[low + 1]) - variable(knots[low]);
        let above = knots.partition_point(|&knot| knot <= at);
        let low = above.saturating_sub(1).min(last_interval);
        let t = ((variable(at) - variable(knots[low])) / width(low)).clamp(0.0, 1.0);
        let (before, after) = (low.saturating_sub(1), (low + 2).min(knots.len() - 1));
        // The cubic is the straight line, plus terms for how far each end's slope departs from it.
        let (start_shape, end_shape) = (0.5 * t * (1.0 - t) * (1.0 - t), -0.5 * t * t * (1.0 - t));
        let mut weights = [0.0, 1.0 - t, t, 0.0];
        if self.is_cubic && before < low {
            let ratio = width(low) / width(before);
            weights[0] -= start_shape * ratio;
            weights[1] += start_shape * (ratio + 1.0);
            weights[2] -= start_shape;
        }
        if self.is_cubic && after > low + 1 {
            let ratio = width(low) / width(low + 1);
            weights[1] += end_shape;
            weights[2] -= end_shape * (ratio + 1.0);
            weights[3] += end_shape * ratio;
        }
        Weights([
            (before, weights[0]),
            (low, weights[1]),
            (low + 1, weights[2]),
            (after, weights[3]),
        ])
    }
}

/// The indices of four knots, each with its share in an interpolated value.
#[derive(Clone, Copy, Debug)]
pub struct Weights(pub [(usize, f64); 4]);

impl Weights {
    /// The interpolated value. A knot without a share is not looked at, and may be undefined.
    pub fn apply(&self, value_at_knot: impl Fn(usize) -> f64) -> f64 {
        let shares = self.0.iter().filter(|(_, weight)| *weight != 0.0);
        shares.fold(0.0, |sum, &(knot, weight)| {
            sum + weight * value_at_knot(knot)
        })
    }
}

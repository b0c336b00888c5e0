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
    a > 0.0 && a.ln() < b.ln() && b.is_finite()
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
            .then(|| (piece, Weights::cubic(knots, q)))
    });
    match side {
        Side::Below => holding.next(),
        Side::Above => holding.last(),
    }
}

/// The share of up to four knots in an interpolated value.
pub struct Weights([(usize, f64); 4]);

impl Weights {
    /// Hermite's cubic in the logarithm. Its slope at a knot is the mean of the slopes of the
    /// intervals on either side. `at` is clamped to the knots, of which there is at least one.
    pub fn cubic(knots: &[f64], at: f64) -> Self {
        let Some(interval) = Interval::around(knots, at) else {
            return Self([(0, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)]);
        };
        let Interval { low, width, t } = interval;
        let (before, after) = (low.saturating_sub(1), (low + 2).min(knots.len() - 1));
        // The cubic is the straight line, plus terms for how far each end's slope departs from it.
        let (start_shape, end_shape) = (0.5 * t * (1.0 - t) * (1.0 - t), -0.5 * t * t * (1.0 - t));
        let mut weights = [0.0, 1.0 - t, t, 0.0];
        if before < low {
            let ratio = width / (knots[low].ln() - knots[before].ln());
            weights[0] -= start_shape * ratio;
            weights[1] += start_shape * (ratio + 1.0);
            weights[2] -= start_shape;
        }
        if after > low + 1 {
            let ratio = width / (knots[after].ln() - knots[low + 1].ln());
            weights[1] += end_shape;
            weights[2] -= end_shape * (ratio + 1.0);
            weights[3] += end_shape * ratio;
        }
        Self([
            (before, weights[0]),
            (low, weights[1]),
            (low + 1, weights[2]),
            (after, weights[3]),
        ])
    }

    /// The straight line in the logarithm.
    pub fn linear(knots: &[f64], at: f64) -> Self {
        match Interval::around(knots, at) {
            Some(Interval { low, t, .. }) => {
                Self([(low, 1.0 - t), (low + 1, t), (low, 0.0), (low, 0.0)])
            }
            None => Self::cubic(knots, at),
        }
    }

    pub fn apply(&self, value_at_knot: impl Fn(usize) -> f64) -> f64 {
        self.0.iter().fold(0.0, |sum, &(knot, weight)| {
            sum + weight * value_at_knot(knot)
        })
    }
}

struct Interval {
    /// The index of the knot at its lower end.
    low: usize,
    /// Its logarithmic width.
    width: f64,
    /// The position within it, from 0 to 1.
    t: f64,
}

impl Interval {
    fn around(knots: &[f64], at: f64) -> Option<Self> {
        let low = knots
            .partition_point(|&knot| knot <= at)
            .saturating_sub(1)
            .min(knots.len().checked_sub(2)?);
        let width = knots[low + 1].ln() - knots[low].ln();
        Some(Self {
            low,
            width,
            t: ((at.ln() - knots[low].ln()) / width).clamp(0.0, 1.0),
        })
    }
}

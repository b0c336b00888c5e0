//! Knots along one axis, whose steps shrink where they are found too wide.
//!
//! LHAPDF's slope at a knot is right only between equal steps, so steps change slowly.

/// What cubic interpolation needs.
const MIN_INTERVALS: usize = 3;
/// Refining aims this far below the allowed error, since it also moves the knots.
const AIM: f64 = 0.75;
/// A large error may come from a coarse neighbor, so a step shrinks no further at a time.
const MIN_SHRINK: f64 = 0.5;

/// All positions are logarithms, of x or of Q².
pub(super) struct Axis {
    /// The most that a step may exceed the one beside it, as a share of that.
    growth: f64,
    /// Ascending positions, with the step wanted at each. In between, the step is linear.
    knots: Vec<(f64, f64)>,
}

impl Axis {
    pub fn new((low, high): (f64, f64), growth: f64, step: impl Fn(f64) -> f64) -> Self {
        let positions = std::iter::successors(Some(low), |&at| Some(at + step(at)));
        let positions = positions.take_while(|&at| at < high).chain([high]);
        let knots = positions.map(|at| (at, step(at))).collect();
        Self { growth, knots }.placed()
    }

    /// The knots themselves, between ends that are kept to the last bit.
    pub fn values(&self, (low, high): (f64, f64)) -> Vec<f64> {
        let inner = self.knots[1..self.knots.len() - 1].iter();
        let inner = inner.map(|&(position, _)| libm::exp(position));
        [low].into_iter().chain(inner).chain([high]).collect()
    }

    /// The axis for these errors of its intervals, in units of what is allowed.
    pub fn refined(&self, errors: &[f64]) -> Self {
        let mut knots = self.knots.clone();
        if errors.iter().all(|&error| error <= 1.0) {
            return Self { knots, ..*self };
        }
        for (knot, (_, step)) in knots.iter_mut().enumerate() {
            let beside = &errors[knot.saturating_sub(1)..errors.len().min(knot + 1)];
            // The error goes with the cube of the step.
            *step *= libm::cbrt(AIM / beside.iter().copied().fold(AIM, f64::max)).max(MIN_SHRINK);
        }
        Self { knots, ..*self }.placed()
    }

    /// Limits the growth of the steps, and moves the knots to where they have those steps.
    fn placed(mut self) -> Self {
        let knots = &mut self.knots;
        let upward = (1..knots.len()).map(|knot| (knot - 1, knot));
        for (from, to) in upward
            .clone()
            .chain(upward.rev().map(|(low, high)| (high, low)))
        {
            let reach = knots[from].1 + self.growth * (knots[to].0 - knots[from].0).abs();
            knots[to].1 = knots[to].1.min(reach);
        }
        // Where the step h has the slope s, the number of steps up to a point is ln(h / h0) / s.
        let slope_and_steps = |pair: &[(f64, f64)]| {
            let slope = ((pair[1].1 - pair[0].1) / (pair[1].0 - pair[0].0)).clamp(-1.0, 1.0);
            let slope = slope.abs().max(1e-9).copysign(slope);
            (
                slope,
                libm::log1p(slope * (pair[1].0 - pair[0].0) / pair[0].1) / slope,
            )
        };
        let total: f64 = knots.windows(2).map(|pair| slope_and_steps(pair).1).sum();
        let intervals = (total.ceil() as usize).max(MIN_INTERVALS);
        let share = total / intervals as f64;
        let (mut placed, mut passed) = (Vec::new(), 0.0);
        for pair in knots.windows(2) {
            let ((start, step), (slope, steps)) = (pair[0], slope_and_steps(pair));
            while placed.len() < intervals && share * placed.len() as f64 <= passed + steps {
                let rise = step * libm::expm1(slope * (share * placed.len() as f64 - passed));
                placed.push((start + rise / slope, share * (step + rise)));
            }
            passed += steps;
        }
        placed.extend(knots.last().map(|&(end, step)| (end, share * step)));
        Self {
            knots: placed,
            ..self
        }
    }
}

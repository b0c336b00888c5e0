//! Knots on which LHAPDF's log-bicubic interpolation keeps a relative error below 1e-4 for x <= 0.7.
//!
//! LHAPDF estimates slopes from neighboring knots, and from one side only at the ends of a block.
//! So the steps change slowly, and shrink toward those ends.

use crate::Error;
use crate::builder::span::SpanPlan;
use crate::physics::{Coupling, Site, ln_a_per_t};

/// Knots for each unit of ln x, and for each unit of x.
const LOG_DENSITY: f64 = 6.5;
const LINEAR_DENSITY: f64 = 30.0;
/// High powers of 1 - x are hardest at the end of the promise. So there is a Lorentzian peak of
/// further knots for each unit of x, with this place, half width and height.
const PEAK_X: f64 = 0.7;
const PEAK_WIDTH: f64 = 0.19;
const PEAK_DENSITY: f64 = 290.0;
/// Knots for each unit of ln alpha_s.
const Q_DENSITY: f64 = 42.0;
/// The ratio of neighboring steps near an end.
const GROWTH: f64 = 1.23;

/// Positions from 0 to 1, about `1 / count` apart, closing in on each end to `first_steps` of that.
fn graded(count: f64, first_steps: [f64; 2]) -> Vec<f64> {
    let ramp = |first: f64| {
        std::iter::successors(Some(first), |step| Some(step * GROWTH))
            .take_while(|&step| step < 1.0)
            .collect::<Vec<_>>()
    };
    let (start, end) = (ramp(first_steps[0]), ramp(first_steps[1]));
    let even = (count - start.iter().chain(&end).sum::<f64>())
        .max(1.0)
        .ceil() as usize;
    let mut positions = vec![0.0];
    for step in start
        .into_iter()
        .chain(std::iter::repeat_n(1.0, even))
        .chain(end.into_iter().rev())
    {
        positions.push(positions[positions.len() - 1] + step);
    }
    positions
        .iter()
        .map(|position| position / positions[positions.len() - 1])
        .collect()
}

/// From `x_min` to 1.
pub(super) fn x(x_min: f64) -> Vec<f64> {
    let count = |x: f64| {
        let peak = PEAK_DENSITY * PEAK_WIDTH * libm::atan((x - PEAK_X) / PEAK_WIDTH);
        LOG_DENSITY * libm::log(x) + LINEAR_DENSITY * x + peak
    };
    let total = count(1.0) - count(x_min);
    let knot = |position: f64| {
        let halve = |(low, high): (f64, f64), _| match (low * high).sqrt() {
            middle if count(middle) < count(x_min) + position * total => (middle, high),
            middle => (low, middle),
        };
        if position == 0.0 {
            x_min
        } else if position == 1.0 {
            1.0
        } else {
            (0..60).fold((x_min, 1.0), halve).0
        }
    };
    graded(total, [0.1, 1.0]).into_iter().map(knot).collect()
}

/// From `low` to `q2_high`, at the nf of `low`.
pub(super) fn scales(coupling: &Coupling, low: Site, q2_high: f64) -> Result<Vec<Site>, Error> {
    let span = SpanPlan::new(coupling, low, Site { q2: q2_high, ..low })?;
    let ln_a = -ln_a_per_t(low.nf) * coupling.t(low, q2_high)?;
    // A flavor that starts from zero at the lower end needs the finest steps.
    Ok(graded(Q_DENSITY * ln_a, [0.025, 0.2])
        .into_iter()
        .map(|share| span.site_within(share))
        .collect())
}

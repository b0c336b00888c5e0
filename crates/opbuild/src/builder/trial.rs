//! One grid on trial: its error against a finer one, and the degree that each span then needs.

use super::checkpoints::{Checkpoint, Probed};
use super::error_measure::Yardstick;
use super::span::SpanPlan;
use crate::numerics::slab::magnitude;
use crate::numerics::{Solver, State};
use crate::{Error, Setup};

/// Where a span is probed. Heavy flavors are smallest near its start, and so hardest to get right.
const SHARES: [f64; 18] = [
    0.004, 0.5, 0.02, 0.05, 0.0, 0.1, 0.17, 0.25, 0.33, 0.41, 0.58, 0.66, 0.74, 0.82, 0.89, 0.95,
    0.985, 1.0,
];
/// The checkpoints whose readings are in memory together.
const AT_ONCE: usize = 32;
/// How closely a range follows the solution on its grid when the card states no accuracy to share:
/// on the cubic grid, and when it asks for exactly T^(n).
pub(super) const FAITHFUL: f64 = 1e-9;

fn checkpoints(span: &SpanPlan) -> [Checkpoint; SHARES.len()] {
    SHARES.map(|share| Checkpoint::Flavors(span.site_within(share)))
}

pub(super) struct Trial<'a> {
    probed: Probed<'a>,
    /// The largest error that the grid leaves in each of its pieces.
    pub errors: Vec<f64>,
    /// The largest error outside the range.
    error_outside: f64,
    /// Each span, with the right values at its `SHARES`.
    spans: Vec<(SpanPlan, Vec<Yardstick>)>,
}

impl<'a> Trial<'a> {
    /// Evolves the probes with both solvers, to the spans and to the checkpoints `outside` them.
    pub fn new(
        setup: &'a Setup,
        [solver, finer]: [Solver<'a>; 2],
        spans: &[SpanPlan],
        outside: &[Checkpoint],
    ) -> Result<Self, Error> {
        let (mut probed, mut reference) = (Probed::new(setup, solver)?, Probed::new(setup, finer)?);
        let grid = &solver.model.grid;
        let mut compare = |checkpoints: &[Checkpoint], errors: &mut [f64]| {
            let (found, expected): (Result<Vec<_>, Error>, Result<Vec<_>, Error>) = rayon::join(
                || checkpoints.iter().map(|at| probed.read(at)).collect(),
                || {
                    checkpoints
                        .iter()
                        .map(|at| reference.yardstick(at))
                        .collect()
                },
            );
            let yardsticks = expected?;
            for (found, yardstick) in found?.iter().zip(&yardsticks) {
                for (&x, error) in yardstick.x.iter().zip(yardstick.errors(found)) {
                    errors[grid.piece_at(x)] = errors[grid.piece_at(x)].max(error);
                }
            }
            Ok::<_, Error>(yardsticks)
        };
        let mut errors = vec![0.0; grid.pieces().len()];
        for checkpoints in outside.chunks(AT_ONCE) {
            compare(checkpoints, &mut errors)?;
        }
        let error_outside = magnitude(&errors);
        let spans = spans
            .iter()
            .map(|span| Ok((*span, compare(&checkpoints(span), &mut errors)?)));
        Ok(Self {
            spans: spans.collect::<Result<_, Error>>()?,
            probed,
            errors,
            error_outside,
        })
    }

    /// The lowest degree of each span, from `least` on, that keeps its error within `goal`, and the
    /// largest error that the artifact then has. Without a goal, spans are `FAITHFUL` to the grid.
    pub fn degrees(
        &mut self,
        least: &[usize],
        goal: Option<f64>,
    ) -> Result<(Vec<usize>, f64), Error> {
        let (mut degrees, mut accuracy) = (least.to_vec(), self.error_outside);
        for ((span, truth), degree) in self.spans.iter().zip(&mut degrees) {
            let on_grid = goal.is_none().then(|| {
                checkpoints(span)
                    .iter()
                    .map(|at| self.probed.yardstick(at))
                    .collect::<Result<Vec<_>, _>>()
            });
            let on_grid = on_grid.transpose()?;
            let (aim, tolerance) = (on_grid.as_ref().unwrap_or(truth), goal.unwrap_or(FAITHFUL));
            let mut error = span_error(&mut self.probed, span, *degree, aim, tolerance)?;
            while error > tolerance && span.has_width() && *degree < opload::limits::DEGREE {
                *degree += 1;
                error = span_error(&mut self.probed, span, *degree, aim, tolerance)?;
            }
            if error > tolerance || goal.is_none() {
                error = span_error(&mut self.probed, span, *degree, truth, f64::INFINITY)?;
            }
            accuracy = accuracy.max(error);
        }
        Ok((degrees, accuracy))
    }
}

/// The largest error at `SHARES` of a span's polynomial, or the first one found above `enough`.
fn span_error(
    probed: &mut Probed<'_>,
    span: &SpanPlan,
    degree: usize,
    yardsticks: &[Yardstick],
    enough: f64,
) -> Result<f64, Error> {
    let knots = span.knots(degree);
    let states = knots.iter().map(|&u| probed.solution.result(span.site(u)));
    let states = states.collect::<Result<Vec<_>, _>>()?;
    let mut worst: f64 = 0.0;
    for (&share, yardstick) in SHARES.iter().zip(yardsticks) {
        let (site, mut sum) = (span.site_within(share), State::zero(states[0].classes));
        for (weight, state) in span.weights(&knots, site)?.into_iter().zip(&states) {
            sum.add(weight, state);
        }
        worst = worst.max(yardstick.error(&probed.read_rows(&sum.rows(), site.nf)));
        if worst > enough {
            break;
        }
    }
    Ok(worst)
}

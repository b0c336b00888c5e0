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
/// How closely a range follows the solution on its grid when the card states no accuracy to share:
/// on the cubic grid, and when it asks for exactly T^(n).
pub(super) const FAITHFUL: f64 = 1e-9;

/// What the trials of one grid have found.
pub(super) struct Findings {
    /// The largest error that the grid leaves in each of its pieces.
    pub errors: Vec<f64>,
    /// The degree of each span. These mean nothing if the grid alone has missed the goal.
    pub degrees: Vec<usize>,
    /// The largest error of the artifact with those degrees.
    pub accuracy: f64,
}

impl Findings {
    pub fn new(pieces: usize, spans: &[SpanPlan]) -> Self {
        Self {
            errors: vec![0.0; pieces],
            degrees: spans.iter().map(|span| span.has_width().into()).collect(),
            accuracy: 0.0,
        }
    }

    pub fn grid_error(&self) -> f64 {
        magnitude(&self.errors)
    }
}

/// The probes with one coupling, on the grid and on a finer one.
pub(super) struct Trial<'a> {
    solver: Solver<'a>,
    probed: Probed<'a>,
    reference: Probed<'a>,
}

impl<'a> Trial<'a> {
    pub fn new(setup: &'a Setup, solver: Solver<'a>, finer: Solver<'a>) -> Result<Self, Error> {
        Ok(Self {
            solver,
            probed: Probed::new(setup, solver)?,
            reference: Probed::new(setup, finer)?,
        })
    }

    /// Adds the grid's errors at `checkpoint` to `findings`, and returns the right values there.
    pub fn compare(
        &mut self,
        checkpoint: &Checkpoint,
        findings: &mut Findings,
    ) -> Result<Yardstick, Error> {
        let (found, yardstick) = rayon::join(
            || self.probed.read(checkpoint),
            || self.reference.yardstick(checkpoint),
        );
        let yardstick = yardstick?;
        for (&x, error) in yardstick.x.iter().zip(yardstick.errors(&found?)) {
            let in_piece = &mut findings.errors[self.solver.model.grid.piece_at(x)];
            *in_piece = in_piece.max(error);
            findings.accuracy = findings.accuracy.max(error);
        }
        Ok(yardstick)
    }

    /// Compares within the span with this `index`, and raises its degree until its error is within
    /// `goal`. Without a goal, it is made `FAITHFUL` to the grid.
    pub fn fit(
        &mut self,
        (index, span): (usize, &SpanPlan),
        goal: Option<f64>,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        let checkpoints = SHARES.map(|share| Checkpoint::Flavors(span.site_within(share)));
        let truth = checkpoints.iter().map(|at| self.compare(at, findings));
        let truth = truth.collect::<Result<Vec<_>, _>>()?;
        let on_grid: Vec<Yardstick>;
        let (aim, tolerance) = match goal {
            Some(goal) if findings.grid_error() > goal => return Ok(()),
            Some(goal) => (&truth, goal),
            None => {
                on_grid = checkpoints
                    .iter()
                    .map(|at| self.probed.yardstick(at))
                    .collect::<Result<_, _>>()?;
                (&on_grid, FAITHFUL)
            }
        };
        let degree = &mut findings.degrees[index];
        let mut error = self.span_error(span, *degree, aim, tolerance)?;
        while error > tolerance && span.has_width() && *degree < opload::limits::DEGREE {
            *degree += 1;
            error = self.span_error(span, *degree, aim, tolerance)?;
        }
        if error > tolerance || goal.is_none() {
            error = self.span_error(span, *degree, &truth, f64::INFINITY)?;
        }
        findings.accuracy = findings.accuracy.max(error);
        Ok(())
    }

    /// The largest error at `SHARES` of a span's polynomial, or the first one found above `enough`.
    fn span_error(
        &mut self,
        span: &SpanPlan,
        degree: usize,
        yardsticks: &[Yardstick],
        enough: f64,
    ) -> Result<f64, Error> {
        let knots = span.knots(degree);
        let states = knots
            .iter()
            .map(|&u| self.probed.solution.result(span.site(u)));
        let states = states.collect::<Result<Vec<_>, _>>()?;
        let mut worst: f64 = 0.0;
        for (&share, yardstick) in SHARES.iter().zip(yardsticks) {
            let (site, mut sum) = (span.site_within(share), State::zero(states[0].classes));
            let weights = span.weights(&knots, site)?;
            sum.add_all(self.solver.model.simd, weights.into_iter().zip(&states));
            worst = worst.max(yardstick.error(&self.probed.read_rows(&sum.rows(), site.nf)));
            if worst > enough {
                break;
            }
        }
        Ok(worst)
    }
}

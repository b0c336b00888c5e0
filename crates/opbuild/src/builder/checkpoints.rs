//! The results on which the builder measures its error, and the probes evolved to them.

use opqcd::{Measurement, Sign};

use super::error_measure::{Reading, Samples, Yardstick};
use super::probes;
use crate::measure::{self, NEGLIGIBLE_PREDICTION, X_MAX};
use crate::numerics::convolution::interpolation;
use crate::numerics::slab::{Lanes, Slab};
use crate::numerics::{Channel, Dressing, Readout, Solution, Solver, State};
use crate::physics::Site;
use crate::{Error, Setup};
use opload::internal::ROWS;

/// At most about this many scales of observable points are probed.
const POINT_SCALES: usize = 48;

#[derive(Clone, Debug)]
pub(super) enum Checkpoint {
    /// All flavors at one scale.
    Flavors(Site),
    /// The predictions for some points, all taken at one Q².
    Points(f64, Vec<Measurement>),
}

impl Checkpoint {
    /// Those that cover the setup's points up to `X_MAX`. Where these have too many scales, each is
    /// probed at the furthest from the start among its neighbors of equal nf.
    pub fn of_points(setup: &Setup) -> Vec<Self> {
        let mut points = setup.observables.points.clone();
        points.retain(|point| point.x <= X_MAX);
        points.sort_by(|a, b| a.q2.total_cmp(&b.q2));
        let scales: Vec<&[Measurement]> = points.chunk_by(|a, b| a.q2 == b.q2).collect();
        let site = |same_scale: &[Measurement]| setup.site_of_point(same_scale[0].q2);
        let checkpoint = |neighbors: &[&[Measurement]]| {
            let is_below = site(neighbors[0]) < setup.start;
            let furthest = neighbors[if is_below { 0 } else { neighbors.len() - 1 }];
            Self::Points(furthest[0].q2, neighbors.concat())
        };
        let regions = scales.chunk_by(|a, b| site(a).nf == site(b).nf);
        (regions.flat_map(|region| region.chunks(1 + scales.len() / POINT_SCALES)))
            .map(checkpoint)
            .collect()
    }
}

/// The probes evolved on one grid with one coupling.
pub(super) struct Probed<'a> {
    setup: &'a Setup,
    solver: Solver<'a>,
    pub solution: Solution<'a>,
    samples: Samples,
}

impl<'a> Probed<'a> {
    pub fn new(setup: &'a Setup, solver: Solver<'a>) -> Result<Self, Error> {
        let (grid, start) = (&solver.model.grid, setup.start);
        let initial = State::from_rows(&probes::rows(&setup.theory, start.nf, grid.x()));
        Ok(Self {
            setup,
            solver,
            solution: solver.solve(start, initial),
            samples: Samples::new(grid, solver.model.simd)?,
        })
    }

    /// The reading of distributions that have `nf` flavors.
    pub fn read_rows(&self, rows: &[Slab; ROWS], nf: u8) -> Reading {
        self.samples.read(rows, &self.setup.theory, nf)
    }

    pub fn read(&mut self, checkpoint: &Checkpoint) -> Result<Reading, Error> {
        match checkpoint {
            Checkpoint::Flavors(site) => {
                let state = self.solution.result(*site)?;
                Ok(self.read_rows(&state.rows(), site.nf))
            }
            Checkpoint::Points(q2, points) => Ok(self
                .predict(*q2, points)?
                .into_iter()
                .map(|(value, _)| value)
                .collect()),
        }
    }

    /// Its own reading as the standard for others.
    pub fn yardstick(&mut self, checkpoint: &Checkpoint) -> Result<Yardstick, Error> {
        let Checkpoint::Points(q2, points) = checkpoint else {
            let expected = self.read(checkpoint)?;
            return Ok(self.samples.yardstick(&expected));
        };
        let mut yardstick = Yardstick::default();
        for (point, (value, size)) in points.iter().zip(self.predict(*q2, points)?) {
            yardstick.push(value, &size);
            yardstick.x.push(point.x);
        }
        Ok(yardstick)
    }

    /// Each point's value, and the size that its error is relative to.
    fn predict(&mut self, q2: f64, points: &[Measurement]) -> Result<Vec<(Lanes, Lanes)>, Error> {
        let (observables, grid) = (&self.setup.observables, &self.solver.model.grid);
        let dressing = Dressing::new(self.solver, observables, q2, points)?;
        let state = self.solution.result(dressing.site)?;
        let dressed = dressing.dress(state.clone());
        let predict = |point: &Measurement| {
            let mut readout = Readout::new(grid, observables, point, dressing.site.nf)?;
            let (value, mut size) = (readout.shared(&dressed), Lanes::default());
            for (id, weight) in readout
                .weights
                .iter()
                .flat_map(|(.., weights)| (1..).zip(weights))
            {
                let quark = readout.stencil.of(&state[Channel::Shared(Sign::Plus, id)]);
                size.add(
                    NEGLIGIBLE_PREDICTION,
                    &Lanes::from_fn(|lane| (weight * quark[lane]).abs()),
                );
            }
            size.raise_to(&value);
            for x in measure::window(point.x, self.setup.x_min) {
                readout.stencil = interpolation(grid, x)?;
                size.raise_to(&readout.shared(&dressed));
            }
            Ok((value, size))
        };
        points.iter().map(predict).collect()
    }
}

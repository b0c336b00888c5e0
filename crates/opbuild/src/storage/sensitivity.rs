//! The relative error that an absolute one makes in the probes, as [`crate::measure`] defines it.

use opload::internal::Grid;

use super::probes::{Each, Probes, add, dot, raise};
use crate::Error;
use crate::measure::{NEGLIGIBLE_FLAVOR, NEGLIGIBLE_PREDICTION, nearby, samples};

/// The relative error that an error of 1 makes in the prediction of one `row`. For some input the
/// flavors will cancel in it, so it is relative to the floor of the measure.
pub(super) fn of_prediction(row: &[f64], probes: &Probes) -> Each {
    let mut size = Each::default();
    for (weights, values) in row
        .chunks(row.len() / probes.rows().len())
        .zip(probes.rows())
    {
        let part = dot(weights, values);
        raise(&mut size, |probe| NEGLIGIBLE_PREDICTION * part[probe]);
    }
    size.map(inverse)
}

/// A probe that gives exactly nothing, such as a gluon in transversity, sets no limit.
fn inverse(size: f64) -> f64 {
    if size.is_normal() { 1.0 / size } else { 0.0 }
}

/// The probes at one scale, at the x where accuracy is measured.
pub(super) struct Reading {
    /// By row, then x.
    values: Vec<Each>,
    /// What the error of each is relative to.
    sizes: Vec<Each>,
    /// The least size at each x.
    floors: Vec<Each>,
}

/// The x at which the accuracy of flavors is measured.
pub(super) struct Samples {
    nodes: usize,
    /// For each x, its first node and the weights from there on.
    stencils: Vec<(usize, Vec<f64>)>,
}

impl Samples {
    pub fn new(grid: &Grid) -> Result<Self, Error> {
        let mut buffer = [0.0; opload::limits::DEGREE + 1];
        let stencil = |x| {
            grid.weights(x, &mut buffer)
                .map(|(first, weights)| (first, weights.to_vec()))
        };
        let stencils = samples(grid.x()[0]).into_iter().map(stencil);
        Ok(Self {
            nodes: grid.x().len(),
            stencils: stencils.collect::<Result<_, _>>()?,
        })
    }

    /// For each row and node, a factor that turns errors there into a bound on the relative error
    /// at any reading: that is at most the largest error times its factor.
    ///
    /// `course` holds the probes at successive scales, each with the multiple of the errors that it
    /// suffers.
    pub fn sensitivity(&self, course: &[(f64, &Reading)]) -> Vec<Each> {
        let count = self.stencils.len();
        let mut worst = vec![Each::default(); course[0].1.values.len()];
        for (multiple, reading) in course {
            for (worst, size) in worst.iter_mut().zip(&reading.sizes) {
                raise(worst, |probe| multiple * inverse(size[probe]));
            }
        }
        // A heavy quark may start negative, and then passes through zero at many x at once.
        for ((_, before), (multiple, after)) in course.iter().zip(&course[1..]) {
            for (index, worst) in worst.iter_mut().enumerate() {
                raise(worst, |probe| {
                    multiple * inverse(self.size_at_zero([before, after], index, probe))
                });
            }
        }
        worst
            .chunks(count)
            .flat_map(|row| self.on_nodes(row))
            .collect()
    }

    /// The size of a value where it changes sign between two scales; 0 if it does not.
    fn size_at_zero(&self, [before, after]: [&Reading; 2], index: usize, probe: usize) -> f64 {
        let ends = |index: usize| (before.values[index][probe], after.values[index][probe]);
        let (first, last) = ends(index);
        if first * last >= 0.0 {
            return 0.0;
        }
        let (share, reading) = (first / (first - last), index % self.stencils.len());
        let neighbors =
            nearby(reading, self.stencils.len()).map(|other| ends(index - reading + other));
        let at_zero = neighbors.map(|(first, last)| (first + share * (last - first)).abs());
        at_zero.fold(after.floors[reading][probe], f64::max)
    }

    pub fn read(&self, probes: &Probes) -> Reading {
        let count = self.stencils.len();
        let mut values = Vec::new();
        for row in probes.rows() {
            values.extend(
                self.stencils
                    .iter()
                    .map(|(first, weights)| dot(weights, &row[*first..])),
            );
        }
        let mut floors = vec![Each::default(); count];
        for (index, values) in values.iter().enumerate() {
            raise(&mut floors[index % count], |probe| {
                NEGLIGIBLE_FLAVOR * values[probe]
            });
        }
        let mut sizes = floors.repeat(probes.rows().len());
        for (sizes, row) in sizes.chunks_mut(count).zip(values.chunks(count)) {
            for (reading, size) in sizes.iter_mut().enumerate() {
                for values in &row[nearby(reading, count)] {
                    raise(size, |probe| values[probe]);
                }
            }
        }
        Reading {
            values,
            sizes,
            floors,
        }
    }

    /// Interpolation spreads a node's error over its piece, where a flavor may be far smaller.
    fn on_nodes(&self, at_readings: &[Each]) -> Vec<Each> {
        let readings = || self.stencils.iter().zip(at_readings);
        let mut alone = vec![Each::default(); self.nodes];
        for ((first, weights), sensitivity) in readings() {
            for (alone, weight) in alone[*first..].iter_mut().zip(weights) {
                raise(alone, |probe| weight * sensitivity[probe]);
            }
        }
        // The nodes of a piece may all err at once.
        let (allowed, mut together): (Vec<Each>, _) = (
            alone.iter().map(|each| each.map(inverse)).collect(),
            alone.clone(),
        );
        for ((first, weights), sensitivity) in readings() {
            let mut error = Each::default();
            weights
                .iter()
                .zip(&allowed[*first..])
                .for_each(|(weight, allowed)| add(&mut error, weight.abs(), allowed));
            for node in *first..first + weights.len() {
                raise(&mut together[node], |probe| {
                    alone[node][probe] * error[probe] * sensitivity[probe]
                });
            }
        }
        // Nodes beyond the last reading still feed it at later scales.
        let read = self
            .stencils
            .last()
            .map_or(0, |(first, weights)| first + weights.len());
        let last = together[read - 1];
        together[read..].fill(last);
        together
    }
}

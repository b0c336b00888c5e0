//! Typical inputs on their way through the maps.

use std::array::from_fn;

use opload::internal::{GLUON, PHOTON};

use super::{Combination, DenseMap};

const PROBES: usize = 16;
/// How much of an input stays with its q - qbar, so that a tiny difference sets no limit.
const SUM_IN_DIFFERENCE: f64 = 1e-2;

/// One value of each probe.
pub(super) type Each = [f64; PROBES];

pub(super) fn add(sum: &mut Each, factor: f64, values: &Each) {
    *sum = from_fn(|probe| sum[probe] + factor * values[probe]);
}

/// Raises each of `largest` to the absolute value of its `candidate`.
pub(super) fn raise(largest: &mut Each, candidate: impl Fn(usize) -> f64) {
    for (probe, largest) in largest.iter_mut().enumerate() {
        let size = candidate(probe).abs();
        *largest = if size > *largest { size } else { *largest };
    }
}

pub(super) fn dot(weights: &[f64], values: &[Each]) -> Each {
    let mut sum = Each::default();
    let terms = weights
        .iter()
        .zip(values)
        .skip_while(|&(&weight, _)| weight == 0.0);
    terms.for_each(|(&weight, values)| add(&mut sum, weight, values));
    sum
}

/// The probes at one scale.
#[derive(Clone)]
pub(super) struct Probes {
    nodes: usize,
    /// By row, then node.
    values: Vec<Each>,
}

impl Probes {
    /// `inputs` as they are, and then cut down to the gluon, to the valence quarks, or nearly to
    /// q - qbar. With those parts, no block can hide its errors behind what the others give.
    pub fn new(inputs: &[Vec<f64>], nodes: usize) -> Self {
        let value = |index: usize, probe: usize| {
            let (input, row) = (&inputs[probe % inputs.len()], index / nodes);
            let difference = match row {
                PHOTON => 0.0,
                _ => input[index] - input[(2 * GLUON - row) * nodes + index % nodes],
            };
            match probe % 3 {
                _ if probe < inputs.len() => input[index],
                0 if row == GLUON => input[index],
                1 if row > GLUON => difference,
                2 => difference + SUM_IN_DIFFERENCE * input[index],
                _ => 0.0,
            }
        };
        let values = (0..inputs[0].len()).map(|index| from_fn(|probe| value(index, probe)));
        Self {
            nodes,
            values: values.collect(),
        }
    }

    pub fn rows(&self) -> std::slice::Chunks<'_, Each> {
        self.values.chunks(self.nodes)
    }

    pub fn combination(&self, weights: &Combination) -> Vec<Each> {
        let mut sum = vec![Each::default(); self.nodes];
        for (row, &weight) in self
            .rows()
            .zip(weights)
            .filter(|&(_, &weight)| weight != 0.0)
        {
            sum.iter_mut()
                .zip(row)
                .for_each(|(sum, values)| add(sum, weight, values));
        }
        sum
    }

    pub fn mapped(&self, map: &DenseMap) -> Self {
        let mut result = self.clone();
        for (row, passes) in result.values.chunks_mut(self.nodes).zip(map.passes) {
            if !passes {
                row.fill(Each::default());
            }
        }
        for block in &map.blocks {
            for (input, output) in &block.uses {
                let input = self.combination(input);
                let product = block.matrix.chunks(self.nodes).map(|row| dot(row, &input));
                let product: Vec<Each> = product.collect();
                let rows = result.values.chunks_mut(self.nodes).zip(output);
                for (row, &weight) in rows.filter(|&(_, &weight)| weight != 0.0) {
                    row.iter_mut()
                        .zip(&product)
                        .for_each(|(sum, values)| add(sum, weight, values));
                }
            }
        }
        result
    }
}

//! What the errors of a map are judged by: the probes that it acts on, and what they may suffer.

use opload::internal::ROWS;

use super::blocks::StoredBlock;
use super::probes::{Each, Probes, raise};

pub(super) struct Gauge {
    pub inputs: Probes,
    /// For each output and row of a block, the relative error that an error of 1 makes.
    pub sensitivity: Vec<Each>,
    pub tolerance: f64,
    /// How many of each block's matrices, from the first on, stay as they are.
    pub exact_matrices: usize,
}

/// The probes in one use of a block.
pub(super) struct GaugedUse {
    /// For each column.
    pub input: Vec<Each>,
    /// For each row, the relative error that an error of 1 in the product makes.
    pub sensitivity: Vec<Each>,
}

impl Gauge {
    /// Those of a block with `height` rows.
    pub fn uses(&self, block: &StoredBlock, height: usize) -> Vec<GaugedUse> {
        // Uses that add to one output may err together.
        let overlap = (0..ROWS).map(|row| block.uses_into(row)).max();
        let overlap = overlap.unwrap_or(0) as f64;
        let gauged = |(input, output): &(_, super::Combination)| {
            let mut sensitivity = vec![Each::default(); height];
            let outputs = self.sensitivity.chunks(height).zip(output);
            for (of_output, weight) in outputs.filter(|&(_, &weight)| weight != 0.0) {
                for (worst, each) in sensitivity.iter_mut().zip(of_output) {
                    raise(worst, |probe| overlap * weight * each[probe]);
                }
            }
            GaugedUse {
                input: self.inputs.combination(input),
                sensitivity,
            }
        };
        block.uses.iter().map(gauged).collect()
    }
}

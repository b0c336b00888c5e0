//! Shares out the error that a panel of a map may have among the cuts that would save work.

use std::array::from_fn;

use opload::internal::{PANEL, ROWS};

use super::blocks::{StoredBlock, intern};

/// Something that could be left out of a block.
pub(super) struct Cut<T> {
    pub what: T,
    pub block: usize,
    /// What it adds to the error of each row, in units of what is allowed.
    costs: [f64; PANEL],
    cost_per_gain: f64,
}

impl<T> Cut<T> {
    pub fn new(what: T, block: usize, costs: [f64; PANEL], gain: f64) -> Self {
        Self {
            what,
            block,
            costs,
            cost_per_gain: costs.into_iter().fold(0.0, f64::max) / gain,
        }
    }
}

/// For each block, the sums of errors that it adds to. Outputs of the same blocks share one.
pub(super) struct Budgets(Vec<Vec<usize>>);

impl Budgets {
    pub fn of(blocks: &[StoredBlock]) -> Self {
        let mut distinct: Vec<Vec<bool>> = Vec::new();
        for row in 0..ROWS {
            let adds_to_row = blocks.iter().map(|block| block.uses_into(row) > 0);
            intern(&mut distinct, adds_to_row.collect());
        }
        let of_block = |block: usize| {
            (0..distinct.len())
                .filter(|&budget| distinct[budget][block])
                .collect()
        };
        Self((0..blocks.len()).map(of_block).collect())
    }

    /// Offers `make` each cut, the cheapest first, that keeps all sums of costs within 1. It says
    /// whether it has made the cut.
    pub fn spend<T>(&self, mut cuts: Vec<Cut<T>>, mut make: impl FnMut(&Cut<T>) -> bool) {
        cuts.retain(|cut| cut.costs.iter().all(|&cost| cost <= 1.0));
        cuts.sort_by(|a, b| a.cost_per_gain.total_cmp(&b.cost_per_gain));
        let mut sums = [[0.0; PANEL]; ROWS];
        for cut in cuts {
            let after = |sums: [f64; PANEL]| from_fn(|row| sums[row] + cut.costs[row]);
            let fits = |&budget: &usize| after(sums[budget]).iter().all(|&sum| sum <= 1.0);
            if self.0[cut.block].iter().all(fits) && make(&cut) {
                for &budget in &self.0[cut.block] {
                    sums[budget] = after(sums[budget]);
                }
            }
        }
    }
}

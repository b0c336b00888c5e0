//! Chooses the width of the numbers in each tile of a map, or drops the tile.
//!
//! An error in an entry changes its row by that error times the input in its column. Only the size
//! of the input is used, and for each entry that of the probe which suffers most. So nothing relies
//! on a cancellation that another input would not have. The entries of dropped tiles may all err
//! one way, and add up as absolute values. Rounding errors have random signs, and add in quadrature.

use std::array::from_fn;

use opload::internal::numbers::{WIDTHS, rounded};
use opload::internal::{PANEL, ROWS};

use super::blocks::{StoredBlock, intern};
use super::probes::{Each, Probes, raise};

/// The columns of a tile. Its rows are those of a panel.
pub(super) const TILE_COLUMNS: usize = 4;
/// The share of the tolerance that goes to dropped tiles, and not to rounding.
const DROPPING_SHARE: f64 = 0.3;
/// The bytes that are spent to spare the loader one strip.
const STRIP_BYTES: usize = 64;

/// What the errors of a map are judged by.
pub(super) struct Gauge {
    pub inputs: Probes,
    /// For each output and row of a block, the relative error that an error of 1 makes.
    pub sensitivity: Vec<Each>,
    pub tolerance: f64,
    /// How many of each block's matrices, from the first on, stay as they are.
    pub exact_matrices: usize,
}

/// The bytes of each number: by block, then matrix, then panel, then tile.
pub(super) struct Widths {
    tiles: usize,
    panels: usize,
    matrices: usize,
    widths: Vec<u8>,
}

/// The same rows of a matrix and of the weights of its entries.
struct PanelOfBlock<'a> {
    entries: &'a [f64],
    weights: &'a [f64],
    /// The largest factor with which the loader takes the matrix.
    factor: f64,
    /// The position of its first tile among the widths.
    first_tile: usize,
    /// The sums of errors that it adds to.
    budgets: &'a [usize],
}

/// A narrower width for a tile.
struct Saving<'a> {
    tile: usize,
    /// The width before and after.
    step: (u8, u8),
    budgets: &'a [usize],
    /// What it adds to the sum of each row, in units of what is allowed.
    costs: [f64; PANEL],
    cost_per_byte: f64,
}

impl<'a> PanelOfBlock<'a> {
    /// The savings of a `step` in each tile. `cost` is that of one relative error.
    fn savings(
        &self,
        nodes: usize,
        step: (u8, u8),
        cost: impl Fn(f64) -> f64,
    ) -> impl Iterator<Item = Saving<'a>> {
        (0..nodes)
            .step_by(TILE_COLUMNS)
            .zip(self.first_tile..)
            .map(move |(first, tile)| {
                let mut costs = [0.0; PANEL];
                for (sum, row) in costs.iter_mut().zip((0..self.entries.len()).step_by(nodes)) {
                    for index in row + first..row + nodes.min(first + TILE_COLUMNS) {
                        let entry = self.entries[index];
                        *sum += cost(
                            self.factor * self.weights[index] * (entry - rounded(entry, step.1)),
                        );
                    }
                }
                let cost_per_byte =
                    costs.into_iter().fold(0.0, f64::max) / f64::from(step.0 - step.1);
                Saving {
                    tile,
                    step,
                    budgets: self.budgets,
                    costs,
                    cost_per_byte,
                }
            })
    }
}

impl Widths {
    /// All in `f64`.
    pub fn full(blocks: &[StoredBlock], height: usize, nodes: usize) -> Self {
        let (tiles, panels) = (nodes.div_ceil(TILE_COLUMNS), height.div_ceil(PANEL));
        let matrices = blocks
            .iter()
            .map(|block| block.matrices.len())
            .max()
            .unwrap_or(0);
        Self {
            tiles,
            panels,
            matrices,
            widths: vec![8; blocks.len() * matrices * panels * tiles],
        }
    }

    fn start(&self, block: usize, matrix: usize, panel: usize) -> usize {
        ((block * self.matrices + matrix) * self.panels + panel) * self.tiles
    }

    pub fn of_panel(&self, block: usize, matrix: usize, panel: usize) -> &[u8] {
        &self.widths[self.start(block, matrix, panel)..][..self.tiles]
    }

    /// Makes the cheapest savings that the gauge allows. `factor` gives the largest weight of each
    /// of a block's matrices.
    pub fn reduce(
        &mut self,
        blocks: &[StoredBlock],
        (height, nodes): (usize, usize),
        gauge: &Gauge,
        factor: impl Fn(usize) -> f64,
    ) {
        let weights: Vec<Vec<f64>> = blocks
            .iter()
            .map(|block| gauge.entry_weights(block, height, nodes))
            .collect();
        let budgets = budgets(blocks);
        let per_dropped = 1.0 / (DROPPING_SHARE * gauge.tolerance);
        let per_rounded = 1.0 / ((1.0 - DROPPING_SHARE) * gauge.tolerance);
        let squared = |error: f64| (per_rounded * error) * (per_rounded * error);
        for panel in 0..self.panels {
            let rows = panel * PANEL * nodes..height.min((panel + 1) * PANEL) * nodes;
            let (mut drops, mut roundings) = (Vec::new(), Vec::new());
            for (index, block) in blocks.iter().enumerate() {
                for (number, matrix) in block.matrices.iter().enumerate().skip(gauge.exact_matrices)
                {
                    let part = PanelOfBlock {
                        entries: &matrix[rows.clone()],
                        weights: &weights[index][rows.clone()],
                        factor: factor(number),
                        first_tile: self.start(index, number, panel),
                        budgets: &budgets[index],
                    };
                    drops.extend(part.savings(nodes, (8, 0), |error| per_dropped * error.abs()));
                    for step in WIDTHS.windows(2) {
                        roundings.extend(part.savings(nodes, (step[0], step[1]), squared));
                    }
                }
            }
            self.save(drops);
            self.save(roundings);
        }
        self.widths
            .chunks_mut(self.tiles)
            .for_each(join_short_strips);
    }

    /// Takes savings, the cheapest first, while all sums of their costs stay within 1.
    fn save(&mut self, mut savings: Vec<Saving<'_>>) {
        savings.retain(|saving| {
            self.widths[saving.tile] > 0 && saving.costs.iter().all(|&cost| cost <= 1.0)
        });
        savings.sort_by(|a, b| a.cost_per_byte.total_cmp(&b.cost_per_byte));
        let mut sums = [[0.0; PANEL]; ROWS];
        for Saving {
            tile,
            step,
            budgets,
            costs,
            ..
        } in savings
        {
            let after = |sums: [f64; PANEL]| from_fn(|row| sums[row] + costs[row]);
            let fits = |&budget: &usize| after(sums[budget]).iter().all(|&sum| sum <= 1.0);
            if self.widths[tile] == step.0 && budgets.iter().all(fits) {
                self.widths[tile] = step.1;
                budgets
                    .iter()
                    .for_each(|&budget| sums[budget] = after(sums[budget]));
            }
        }
    }
}

/// Widens a run of tiles to join a neighbor wherever that costs less than a strip of its own.
fn join_short_strips(widths: &mut [u8]) {
    loop {
        let (mut best, mut end) = (None::<(usize, _, _)>, 0);
        for run in widths.chunk_by(u8::eq) {
            let (start, own) = (end, run[0]);
            end += run.len();
            let sides = [widths[..start].last(), widths.get(end)];
            for &wider in sides.into_iter().flatten().filter(|&&side| side > own) {
                let joined = sides.iter().filter(|&&side| side == Some(&wider)).count()
                    - usize::from(own == 0);
                let bytes = run.len() * TILE_COLUMNS * PANEL * usize::from(wider - own);
                let gain = (joined * STRIP_BYTES).saturating_sub(bytes);
                if gain > best.as_ref().map_or(0, |(gain, ..)| *gain) {
                    best = Some((gain, start..end, wider));
                }
            }
        }
        let Some((_, run, wider)) = best else { return };
        widths[run].fill(wider);
    }
}

/// For each block, the sums of errors that it adds to. Outputs of the same blocks share one.
fn budgets(blocks: &[StoredBlock]) -> Vec<Vec<usize>> {
    let mut distinct: Vec<Vec<bool>> = Vec::new();
    for row in 0..ROWS {
        intern(
            &mut distinct,
            blocks
                .iter()
                .map(|block| uses_into(block, row) > 0)
                .collect(),
        );
    }
    let of_block = |block: usize| {
        (0..distinct.len())
            .filter(|&budget| distinct[budget][block])
            .collect()
    };
    (0..blocks.len()).map(of_block).collect()
}

fn uses_into(block: &StoredBlock, row: usize) -> usize {
    block
        .uses
        .iter()
        .filter(|(_, output)| output[row] != 0.0)
        .count()
}

impl Gauge {
    /// For each entry of a block, the largest relative error that an error of 1 in it can make.
    fn entry_weights(&self, block: &StoredBlock, height: usize, nodes: usize) -> Vec<f64> {
        if block.matrices.is_empty() {
            return Vec::new();
        }
        let inputs: Vec<Vec<Each>> = block
            .uses
            .iter()
            .map(|(input, _)| self.inputs.combination(input))
            .collect();
        let mut weights = Vec::with_capacity(height * nodes);
        let mut worst = vec![Each::default(); nodes];
        // Uses that add to one output may err together.
        let overlap = (0..ROWS)
            .map(|row| uses_into(block, row))
            .max()
            .unwrap_or(0) as f64;
        for row in 0..height {
            worst.fill(Each::default());
            for (input, (_, output)) in inputs.iter().zip(&block.uses) {
                let mut sensitivity = Each::default();
                for (of_output, weight) in self.sensitivity.chunks(height).zip(output) {
                    raise(&mut sensitivity, |probe| {
                        overlap * weight * of_output[row][probe]
                    });
                }
                for (worst, input) in worst.iter_mut().zip(input) {
                    raise(worst, |probe| sensitivity[probe] * input[probe]);
                }
            }
            weights.extend(
                worst
                    .iter()
                    .map(|each| each.iter().copied().fold(0.0, f64::max)),
            );
        }
        weights
    }
}

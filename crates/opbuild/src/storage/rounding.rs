//! Chooses the width of the numbers in each tile of a map, or drops the tile.
//!
//! An error in an entry changes its row by that error times the input in its column. Only the size
//! of the input is used, and for each entry that of the probe which suffers most. So nothing relies
//! on a cancellation that another input would not have. The entries of dropped tiles may all err
//! one way, and add up as absolute values. Rounding errors have random signs, and add in quadrature.

use opload::internal::numbers::{WIDTHS, rounded};
use opload::internal::{PANEL, TILE};

use super::blocks::StoredBlock;
use super::budget::{Budgets, Cut};
use super::gauge::Gauge;
use super::probes::{Each, raise};

/// The share of the tolerance that goes to dropped tiles. Rounding gets the rest, in quadrature.
const DROPPING_SHARE: f64 = 0.7;

/// The bits of each number: by block, then matrix, then panel, then tile.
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
    block: usize,
}

/// A narrower width for a tile.
struct Narrowing {
    tile: usize,
    /// The width before and after.
    step: (u8, u8),
}

impl PanelOfBlock<'_> {
    /// A `step` in each tile that is still at least that wide. `cost` is that of one relative error.
    fn narrowings(
        &self,
        (nodes, widths): (usize, &[u8]),
        step: (u8, u8),
        cost: impl Fn(f64) -> f64,
    ) -> impl Iterator<Item = Cut<Narrowing>> {
        let tiles = (0..nodes).step_by(TILE).zip(self.first_tile..);
        // Only a whole tile can be narrow.
        let is_possible = move |first: usize| step.1 == 0 || first + TILE <= nodes;
        let tiles =
            tiles.filter(move |&(first, tile)| widths[tile] >= step.0 && is_possible(first));
        tiles.map(move |(first, tile)| {
            let mut costs = [0.0; PANEL];
            for (sum, row) in costs.iter_mut().zip((0..self.entries.len()).step_by(nodes)) {
                for index in row + first..row + nodes.min(first + TILE) {
                    let entry = self.entries[index];
                    *sum +=
                        cost(self.factor * self.weights[index] * (entry - rounded(entry, step.1)));
                }
            }
            let gain = f64::from(step.0 - step.1);
            Cut::new(Narrowing { tile, step }, self.block, costs, gain)
        })
    }
}

impl Widths {
    /// All in `f64`.
    pub fn full(blocks: &[StoredBlock], height: usize, nodes: usize) -> Self {
        let (tiles, panels) = (nodes.div_ceil(TILE), height.div_ceil(PANEL));
        let matrices = blocks
            .iter()
            .map(|block| block.matrices.len())
            .max()
            .unwrap_or(0);
        Self {
            tiles,
            panels,
            matrices,
            widths: vec![64; blocks.len() * matrices * panels * tiles],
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
            .map(|block| entry_weights(gauge, block, height, nodes))
            .collect();
        let budgets = Budgets::of(blocks);
        let per_dropped = 1.0 / (DROPPING_SHARE * gauge.tolerance);
        let per_rounded = 1.0 / ((1.0 - DROPPING_SHARE * DROPPING_SHARE).sqrt() * gauge.tolerance);
        let squared = |error: f64| (per_rounded * error) * (per_rounded * error);
        for panel in 0..self.panels {
            let rows = panel * PANEL * nodes..height.min((panel + 1) * PANEL) * nodes;
            let mut parts = Vec::new();
            for (index, block) in blocks.iter().enumerate() {
                let matrices = block.matrices.iter().enumerate().skip(gauge.exact_matrices);
                parts.extend(matrices.map(|(number, matrix)| PanelOfBlock {
                    entries: &matrix[rows.clone()],
                    weights: &weights[index][rows.clone()],
                    factor: factor(number),
                    first_tile: self.start(index, number, panel),
                    block: index,
                }));
            }
            let drops = parts.iter().flat_map(|part| {
                part.narrowings((nodes, &self.widths), (64, 0), |error| {
                    per_dropped * error.abs()
                })
            });
            budgets.spend(drops.collect(), |cut| self.narrow(&cut.what));
            let mut roundings = Vec::new();
            for part in &parts {
                for step in WIDTHS.windows(2) {
                    roundings.extend(part.narrowings(
                        (nodes, &self.widths),
                        (step[0], step[1]),
                        squared,
                    ));
                }
            }
            budgets.spend(roundings, |cut| self.narrow(&cut.what));
        }
    }

    /// Takes the step, if the tile has got as far as its start.
    fn narrow(&mut self, &Narrowing { tile, step }: &Narrowing) -> bool {
        let is_next = self.widths[tile] == step.0;
        if is_next {
            self.widths[tile] = step.1;
        }
        is_next
    }
}

/// For each entry of a block, the largest relative error that an error of 1 in it can make.
fn entry_weights(gauge: &Gauge, block: &StoredBlock, height: usize, nodes: usize) -> Vec<f64> {
    if block.matrices.is_empty() {
        return Vec::new();
    }
    let uses = gauge.uses(block, height);
    let weight = |index: usize| {
        let (row, column, mut worst) = (index / nodes, index % nodes, Each::default());
        for used in &uses {
            let (sensitivity, input) = (&used.sensitivity[row], &used.input[column]);
            raise(&mut worst, |probe| sensitivity[probe] * input[probe]);
        }
        worst.into_iter().fold(0.0, f64::max)
    };
    (0..height * nodes).map(weight).collect()
}

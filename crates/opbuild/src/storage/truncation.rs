//! Ends a span's series early for each block and panel where its last terms do not matter.
//!
//! The degree of a span is set by large x, where distributions change fastest. At small x, whose
//! rows are the longest, most blocks need fewer terms. As with the degree itself, a term is judged
//! by what it adds to the probes: its entries cancel on any input that the grid can follow.

use opload::internal::PANEL;

use super::blocks::StoredBlock;
use super::budget::{Budgets, Cut};
use super::gauge::Gauge;
use super::probes::{Each, dot, raise};

/// Sets panels of the blocks' matrices to zero, within `tolerance`. `factor` gives the largest weight
/// of each matrix.
pub(super) fn truncate(
    blocks: &mut [StoredBlock],
    nodes: usize,
    (gauge, tolerance): (&Gauge, f64),
    factor: impl Fn(usize) -> f64,
) {
    let budgets = Budgets::of(blocks);
    let sizes: Vec<Vec<Vec<f64>>> = blocks
        .iter()
        .map(|block| relative_sizes(block, gauge, nodes))
        .collect();
    for first in (0..nodes).step_by(PANEL) {
        let rows = first..nodes.min(first + PANEL);
        let mut cuts = Vec::new();
        for (block, sizes) in sizes.iter().enumerate() {
            for (matrix, sizes) in sizes.iter().enumerate() {
                let mut costs = [0.0; PANEL];
                for (cost, size) in costs.iter_mut().zip(&sizes[rows.clone()]) {
                    *cost = factor(matrix) * size / tolerance;
                }
                // A column costs about as much to load as to multiply once.
                let gain = 1.0 + blocks[block].uses.len() as f64;
                cuts.push(Cut::new(matrix, block, costs, gain));
            }
        }
        budgets.spend(cuts, |cut| {
            blocks[cut.block].matrices[cut.what][rows.start * nodes..rows.end * nodes].fill(0.0);
            true
        });
    }
}

/// For each matrix and row of a block, the largest share that it has in a flavor of any probe.
fn relative_sizes(block: &StoredBlock, gauge: &Gauge, nodes: usize) -> Vec<Vec<f64>> {
    let uses = gauge.uses(block, nodes);
    let of_row = |(row, entries): (usize, &[f64])| {
        let mut worst = Each::default();
        for used in &uses {
            let product = dot(entries, &used.input);
            raise(&mut worst, |probe| {
                used.sensitivity[row][probe] * product[probe]
            });
        }
        worst.into_iter().fold(0.0, f64::max)
    };
    let of_matrix = |matrix: &Vec<f64>| matrix.chunks(nodes).enumerate().map(of_row).collect();
    block.matrices.iter().map(of_matrix).collect()
}

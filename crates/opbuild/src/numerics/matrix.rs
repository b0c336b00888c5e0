//! A convolution as a matrix on the nodes.

use super::slab::{Lanes, Slab, add_lanes};

/// The rows that are multiplied together.
const TILE: usize = 4;

pub(crate) struct Matrix {
    nodes: usize,
    /// By tile of rows, then column.
    entries: Vec<[f64; TILE]>,
    /// For each tile, the first column that is not zero.
    starts: Vec<usize>,
}

impl Matrix {
    pub fn from_rows<'a>(rows: impl ExactSizeIterator<Item = &'a [f64]>) -> Self {
        let nodes = rows.len();
        let mut entries = vec![[0.0; TILE]; nodes * nodes.div_ceil(TILE)];
        for (row, values) in rows.enumerate() {
            for (entry, &value) in entries[row / TILE * nodes..].iter_mut().zip(values) {
                entry[row % TILE] = value;
            }
        }
        let start = |tile: &[[f64; TILE]]| {
            tile.iter()
                .take_while(|&&column| column == [0.0; TILE])
                .count()
        };
        Self {
            nodes,
            starts: entries.chunks(nodes).map(start).collect(),
            entries,
        }
    }

    /// `sum += self * slab`. The slab must reach as far as the nodes that it influences.
    #[inline(always)]
    pub fn multiply_add(&self, slab: &[Lanes], sum: &mut Slab) {
        let len = slab.len();
        if sum.len() < len {
            sum.resize(len, Lanes::default());
        }
        for ((sums, tile), &start) in sum[..len]
            .chunks_mut(TILE)
            .zip(self.entries.chunks(self.nodes))
            .zip(&self.starts)
        {
            let mut products = [Lanes::default(); TILE];
            for (column, values) in tile[start..].iter().zip(&slab[start.min(len)..]) {
                for row in 0..TILE {
                    add_lanes(&mut products[row], column[row], values);
                }
            }
            for (sum, product) in sums.iter_mut().zip(products) {
                add_lanes(sum, 1.0, &product);
            }
        }
    }
}

//! From the blocks of one section to its strips and bytes.

use std::array::from_fn;
use std::ops::Range;

use opload::internal::numbers::encode;
use opload::internal::{PANEL, TILE, header};

use super::blocks::StoredBlock;
use super::rounding::Widths;
use crate::Error;

/// The numbers of a section, and where they belong.
#[derive(Default)]
pub(super) struct Packed {
    pub strips: Vec<header::Strip>,
    pub bytes: Vec<u8>,
}

impl Packed {
    /// Packs matrix `index` of each block.
    pub fn new(
        blocks: &[StoredBlock],
        widths: &Widths,
        index: usize,
        nodes: usize,
    ) -> Result<Self, Error> {
        let mut packed = Self::default();
        for (number, block) in blocks.iter().enumerate() {
            if block.matrices.is_empty() && index == 0 {
                packed
                    .strips
                    .extend(header::Strip::unit_matrix(number as u16, nodes));
            }
            let matrix = block.matrices.get(index).map_or(&[][..], Vec::as_slice);
            if !matrix.iter().all(|entry| entry.is_finite()) {
                return Err(Error::Diverged("a matrix entry is not finite"));
            }
            for (panel, rows) in matrix.chunks(PANEL * nodes).enumerate() {
                let mut end = 0;
                for tiles in widths.of_panel(number, index, panel).chunk_by(u8::eq) {
                    let start = end;
                    end = nodes.min(start + tiles.len() * TILE);
                    if tiles[0] > 0 {
                        packed.push((number, panel), (rows, nodes), start..end, tiles[0]);
                    }
                }
            }
        }
        Ok(packed)
    }

    /// Adds some `columns` of a panel's `rows`, but for the zeros that they begin with.
    fn push(
        &mut self,
        (block, panel): (usize, usize),
        (rows, nodes): (&[f64], usize),
        columns: Range<usize>,
        bits: u8,
    ) {
        let column = |column: usize| {
            from_fn(|row| rows.get(row * nodes + column).map_or(0.0, |&entry| entry))
        };
        let is_used = |&index: &usize| column(index) != [0.0; PANEL];
        let Some(first) = columns.clone().find(is_used) else {
            return;
        };
        let first = first - first % TILE;
        self.strips.push(header::Strip {
            first_block: block as u16,
            blocks: 1,
            panel: panel as u16,
            first_column: first as u16,
            columns: (columns.end - first) as u16,
            bits,
        });
        let entries: Vec<[f64; PANEL]> = (first..columns.end).map(column).collect();
        encode(&entries, bits, &mut self.bytes);
    }
}

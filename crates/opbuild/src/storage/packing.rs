//! From the blocks of one section to its strips and bytes.

use opload::internal::{PANEL, header};

use super::blocks::StoredBlock;
use crate::Error;

/// The numbers of a section, and where they belong.
#[derive(Default)]
pub(super) struct Packed {
    pub strips: Vec<header::Strip>,
    pub bytes: Vec<u8>,
}

/// Packs matrix `index` of each block.
pub(super) fn pack(blocks: &[StoredBlock], index: usize, nodes: usize) -> Result<Packed, Error> {
    let mut packed = Packed::default();
    for (block, number) in blocks.iter().zip(0..) {
        if block.unit && index == 0 {
            packed
                .strips
                .extend(header::Strip::unit_matrix(number, nodes));
        }
        let matrix = block.matrices.get(index).map_or(&[][..], Vec::as_slice);
        if !matrix.iter().all(|entry| entry.is_finite()) {
            return Err(Error::Diverged("a matrix entry is not finite"));
        }
        for (rows, panel) in matrix.chunks(PANEL * nodes).zip(0..) {
            let entry = |row: usize, column: usize| {
                rows.get(row * nodes + column).map_or(0.0, |&entry| entry)
            };
            let Some(first) =
                (0..nodes).find(|&column| (0..PANEL).any(|row| entry(row, column) != 0.0))
            else {
                continue;
            };
            packed.strips.push(header::Strip {
                first_block: number,
                blocks: 1,
                panel,
                first_column: first as u16,
                columns: (nodes - first) as u16,
                width: 8,
            });
            for column in first..nodes {
                packed
                    .bytes
                    .extend((0..PANEL).flat_map(|row| entry(row, column).to_le_bytes()));
            }
        }
    }
    Ok(packed)
}

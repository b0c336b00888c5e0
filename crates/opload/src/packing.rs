//! Which entries of a map's blocks a section holds, where, and with how many bits.

use std::ops::Range;

use crate::Error;
use crate::format::{PANEL, TILE, header, limits, require};
use crate::loops::Line;

/// Consecutive columns of one panel of one block. It is small, since there are thousands to read.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    panel: u16,
    first_column: u16,
    columns: u16,
    /// How many blocks take turns in its numbers: 1, except in `f64`.
    stride: u8,
    /// The lines of a tile, from 1 for numbers of 16 bits to 4 for `f64`; 0 for the unit matrix.
    tile_lines: u8,
    /// The line of the section that holds its first column.
    first_line: u32,
}

impl Strip {
    #[inline(always)]
    pub fn panel(&self) -> usize {
        self.panel.into()
    }

    #[inline(always)]
    pub fn columns(&self) -> Range<usize> {
        let first = usize::from(self.first_column);
        first..first + usize::from(self.columns)
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride.into()
    }

    #[inline(always)]
    pub fn tile_lines(&self) -> u8 {
        self.tile_lines
    }

    #[inline(always)]
    pub fn first_line(&self) -> usize {
        self.first_line as usize
    }

    /// Takes in the columns of `other`, and any between.
    fn widen_to(&mut self, other: &Self) {
        if self.columns == 0 {
            self.first_column = other.first_column;
        }
        let end = (self.first_column + self.columns).max(other.first_column + other.columns);
        self.first_column = self.first_column.min(other.first_column);
        self.columns = end - self.first_column;
    }
}

/// A checked list of [`header::Strip`]s.
///
/// The inner loops rely on it for their safety: no strip reaches beyond [`lines`](Self::lines) of
/// its section, or beyond [`nodes`](Self::nodes) columns, and only those in `f64` end within a tile.
#[derive(Clone, Default)]
pub(crate) struct Packing {
    /// By block, then panel.
    strips: Vec<Strip>,
    /// Where the strips of each block start, and lastly where they end.
    starts: Vec<usize>,
    lines: usize,
    nodes: usize,
    panels: usize,
}

impl Packing {
    pub fn new(wire: &[header::Strip], nodes: usize) -> Result<Self, Error> {
        let (mut strips, mut lines) = (Vec::new(), 0);
        for strip in wire {
            require(is_valid(strip, nodes), "a strip is invalid")?;
            let first_line = lines as u32;
            lines += strip.bytes() / size_of::<Line>() as u64;
            require(lines <= u32::MAX.into(), "a section is too large")?;
            strips.extend((0..strip.blocks).map(|turn| {
                let own = Strip {
                    panel: strip.panel,
                    first_column: strip.first_column,
                    columns: strip.columns,
                    stride: strip.blocks,
                    tile_lines: strip.bits / 16,
                    first_line: first_line + u32::from(turn),
                };
                (usize::from(strip.first_block) + usize::from(turn), own)
            }));
        }
        strips.sort_by_key(|&(block, strip)| (block, strip.panel));
        let blocks = strips.last().map_or(0, |&(block, _)| block + 1);
        let start = |block| strips.partition_point(|&(own, _)| own < block);
        Ok(Self {
            starts: (0..=blocks).map(start).collect(),
            panels: strips
                .iter()
                .map(|(_, strip)| strip.panel() + 1)
                .max()
                .unwrap_or(0),
            strips: strips.into_iter().map(|(_, strip)| strip).collect(),
            lines: lines as usize,
            nodes,
        })
    }

    /// Becomes a packing in `f64` that covers all `parts`, with one strip for each panel of each block.
    pub fn cover<'a>(&mut self, parts: impl Iterator<Item = &'a Self> + Clone) {
        let most = |size: fn(&Self) -> usize| parts.clone().map(size).max().unwrap_or(0);
        (self.lines, self.nodes, self.panels) = (0, most(Self::nodes), most(Self::panels));
        self.strips.clear();
        self.starts.clear();
        self.starts.push(0);
        for block in 0..most(Self::blocks) {
            let first = self.strips.len();
            let empty = |panel| Strip {
                panel,
                first_column: 0,
                columns: 0,
                stride: 1,
                tile_lines: TILE as u8,
                first_line: 0,
            };
            self.strips.extend((0..self.panels as u16).map(empty));
            for strip in parts.clone().flat_map(|part| part.strips(block)) {
                self.strips[first + strip.panel()].widen_to(strip);
            }
            for strip in &mut self.strips[first..] {
                strip.first_line = self.lines as u32;
                self.lines += strip.columns().len();
            }
            self.starts.push(self.strips.len());
        }
    }

    /// The size of its section.
    pub fn lines(&self) -> usize {
        self.lines
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn panels(&self) -> usize {
        self.panels
    }

    /// The blocks from here on are zero.
    pub fn blocks(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    /// Whether some of it is the unit matrix.
    pub fn has_unit(&self) -> bool {
        self.strips.iter().any(|strip| strip.tile_lines == 0)
    }

    /// The strips of a block, by panel.
    #[inline(always)]
    pub fn strips(&self, block: usize) -> &[Strip] {
        match self.starts.get(block..block + 2) {
            Some(&[start, end]) => &self.strips[start..end],
            _ => &[],
        }
    }
}

fn is_valid(strip: &header::Strip, nodes: usize) -> bool {
    let [first_block, panel, first_column, columns] = [
        strip.first_block,
        strip.panel,
        strip.first_column,
        strip.columns,
    ]
    .map(usize::from);
    let is_diagonal =
        first_column == panel * PANEL && columns == PANEL.min(nodes.saturating_sub(first_column));
    let has_its_shape = match (strip.bits, strip.blocks) {
        (64, 1..=4) => true,
        (48 | 32 | 16, 1) => columns.is_multiple_of(TILE),
        (0, 1) => is_diagonal,
        _ => false,
    };
    has_its_shape
        && first_block + usize::from(strip.blocks) <= limits::BLOCKS
        && panel < limits::HEIGHT / PANEL
        && columns > 0
        && first_column + columns <= nodes
}

/// One section of a map with its weight. What is applied is always a sum of these.
#[derive(Clone, Copy)]
pub(crate) struct Weighted<'a> {
    pub packing: &'a Packing,
    pub section: &'a [Line],
    pub weight: f64,
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_blocks_in_f64_take_turns() {
        let strip = |blocks, bits| header::Strip {
            first_block: 0,
            blocks,
            panel: 0,
            first_column: 0,
            columns: 4,
            bits,
        };
        let valid =
            [(1, 32), (2, 64), (2, 32)].map(|(blocks, bits)| is_valid(&strip(blocks, bits), 4));
        assert_eq!(valid, [true, true, false]);
    }
}

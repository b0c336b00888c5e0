//! Which entries of a map's blocks a section holds, where, and in what type of number.

use crate::Error;
use crate::format::{PANEL, header, limits, require};
use crate::loops::Line;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Number {
    /// The diagonal of the panel is 1, and takes no bytes.
    Unit,
    F32,
    F64,
}

/// Consecutive columns of one panel of one block.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    pub panel: usize,
    pub first_column: usize,
    pub columns: usize,
    pub number: Number,
    /// Where the numbers start in the section.
    pub first_line: usize,
    /// How many blocks take turns there, and which of them this is.
    pub stride: usize,
    pub turn: usize,
}

impl Strip {
    /// Takes in the columns of `other`, and any between.
    pub fn widen_to(&mut self, other: &Self) {
        if self.columns == 0 {
            self.first_column = other.first_column;
        }
        let end = (self.first_column + self.columns).max(other.first_column + other.columns);
        self.first_column = self.first_column.min(other.first_column);
        self.columns = end - self.first_column;
    }
}

/// A checked list of [`header::Strip`]s, sorted by block.
#[derive(Clone, Default)]
pub(crate) struct Packing {
    pub strips: Vec<Strip>,
    /// For each block, the end of its strips.
    pub ends: Vec<usize>,
    pub section_bytes: u64,
    pub panels: usize,
}

impl Packing {
    pub fn new(wire: &[header::Strip], nodes: usize) -> Result<Self, Error> {
        let (mut strips, mut section_bytes) = (Vec::new(), 0);
        for strip in wire {
            let [first_block, panel, first_column, columns] = [
                strip.first_block,
                strip.panel,
                strip.first_column,
                strip.columns,
            ]
            .map(usize::from);
            let stride = usize::from(strip.blocks);
            let is_diagonal = first_column == panel * PANEL
                && columns == PANEL.min(nodes.saturating_sub(first_column));
            let number = match strip.width {
                0 if is_diagonal && stride == 1 => Some(Number::Unit),
                4 => Some(Number::F32),
                8 => Some(Number::F64),
                _ => None,
            };
            let valid = (1..=4).contains(&stride)
                && first_block + stride <= limits::BLOCKS
                && columns > 0
                && first_column + columns <= nodes;
            let number = number.filter(|_| valid).ok_or(Error::Malformed {
                reason: "a strip is invalid",
            })?;
            strips.extend((0..stride).map(|turn| {
                let strip = Strip {
                    panel,
                    first_column,
                    columns,
                    number,
                    first_line: (section_bytes / size_of::<Line>() as u64) as usize,
                    stride,
                    turn,
                };
                (first_block + turn, strip)
            }));
            section_bytes += strip.bytes();
        }
        require(section_bytes <= limits::FILE_BYTES, "the file is too large")?;
        strips.sort_by_key(|&(block, _)| block);
        let blocks = strips.last().map_or(0, |&(block, _)| block + 1);
        let end = |block| strips.partition_point(|&(own, _)| own <= block);
        Ok(Self {
            ends: (0..blocks).map(end).collect(),
            panels: wire
                .iter()
                .map(|strip| usize::from(strip.panel) + 1)
                .max()
                .unwrap_or(0),
            strips: strips.into_iter().map(|(_, strip)| strip).collect(),
            section_bytes,
        })
    }

    /// The strips of a block; none if it is zero.
    #[inline]
    pub fn block(&self, block: usize) -> &[Strip] {
        let Some(&end) = self.ends.get(block) else {
            return &[];
        };
        &self.strips[self.ends[..block].last().map_or(0, |&start| start)..end]
    }
}

/// One section of a map with its weight. What is applied is always a sum of these.
#[derive(Clone, Copy)]
pub(crate) struct Weighted<'a> {
    pub packing: &'a Packing,
    pub section: &'a [u8],
    pub weight: f64,
}

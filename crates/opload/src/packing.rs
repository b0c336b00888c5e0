//! Which entries of a map's blocks a section holds, where, and in what type of number.

use std::ops::Range;

use crate::Error;
use crate::format::{PANEL, header, limits, require};
use crate::loops::Line;

/// The types of number, in the order in which a block's strips are kept.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Number {
    F64,
    /// The upper three quarters of an `f64`.
    F48,
    F32,
    /// The upper half of an `f32`.
    Bf16,
    /// The diagonal of the panel is 1, and takes no bytes.
    Unit,
}

const NUMBERS: usize = Number::Unit as usize + 1;

/// Consecutive columns of one panel of one block. It is small, since there are thousands to read.
#[derive(Clone, Copy)]
pub(crate) struct Strip {
    panel: u16,
    first_column: u16,
    columns: u16,
    /// How many blocks take turns in its numbers: 1, except in `f64`.
    stride: u16,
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
/// its section, or beyond [`nodes`](Self::nodes) columns.
#[derive(Clone, Default)]
pub(crate) struct Packing {
    /// By block, then type of number.
    strips: Vec<Strip>,
    /// Where the strips of each block and type start, and lastly where they end.
    starts: Vec<usize>,
    lines: usize,
    nodes: usize,
    panels: usize,
}

impl Packing {
    pub fn new(wire: &[header::Strip], nodes: usize) -> Result<Self, Error> {
        let (mut strips, mut lines) = (Vec::new(), 0);
        for strip in wire {
            let number = number_of(strip, nodes).ok_or(Error::Malformed {
                reason: "a strip is invalid",
            })?;
            let first_line = lines as u32;
            lines += strip.bytes() / size_of::<Line>() as u64;
            require(lines <= u32::MAX.into(), "a section is too large")?;
            strips.extend((0..strip.blocks).map(|turn| {
                let own = Strip {
                    panel: strip.panel,
                    first_column: strip.first_column,
                    columns: strip.columns,
                    stride: strip.blocks.into(),
                    first_line: first_line + u32::from(turn),
                };
                let block = usize::from(strip.first_block) + usize::from(turn);
                (block * NUMBERS + number as usize, own)
            }));
        }
        strips.sort_by_key(|&(kind, _)| kind);
        let kinds = strips
            .last()
            .map_or(0, |&(kind, _)| (kind + 1).next_multiple_of(NUMBERS));
        let start = |kind| strips.partition_point(|&(own, _)| own < kind);
        Ok(Self {
            starts: (0..=kinds).map(start).collect(),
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
                first_line: 0,
            };
            self.strips.extend((0..self.panels as u16).map(empty));
            for strip in parts
                .clone()
                .flat_map(|part| part.between(block * NUMBERS, NUMBERS))
            {
                self.strips[first + strip.panel()].widen_to(strip);
            }
            for strip in &mut self.strips[first..] {
                strip.first_line = self.lines as u32;
                self.lines += strip.columns().len();
            }
            self.starts.extend([self.strips.len(); NUMBERS]);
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
        self.starts.len() / NUMBERS
    }

    /// The strips of a block that have one type of number.
    #[inline(always)]
    pub fn strips(&self, block: usize, number: Number) -> &[Strip] {
        self.between(block * NUMBERS + number as usize, 1)
    }

    #[inline(always)]
    fn between(&self, first_kind: usize, kinds: usize) -> &[Strip] {
        match self.starts.get(first_kind..=first_kind + kinds) {
            Some(&[start, .., end]) => &self.strips[start..end],
            _ => &[],
        }
    }
}

/// The type of a strip's numbers, if it keeps the rules.
fn number_of(strip: &header::Strip, nodes: usize) -> Option<Number> {
    let [first_block, panel, first_column, columns] = [
        strip.first_block,
        strip.panel,
        strip.first_column,
        strip.columns,
    ]
    .map(usize::from);
    let is_diagonal =
        first_column == panel * PANEL && columns == PANEL.min(nodes.saturating_sub(first_column));
    let number = match (strip.width, strip.blocks) {
        (8, 1..=4) => Number::F64,
        (6, 1) => Number::F48,
        (4, 1) => Number::F32,
        (2, 1) => Number::Bf16,
        (0, 1) if is_diagonal => Number::Unit,
        _ => return None,
    };
    let fits = first_block + usize::from(strip.blocks) <= limits::BLOCKS
        && panel < limits::HEIGHT / PANEL
        && columns > 0
        && first_column + columns <= nodes;
    fits.then_some(number)
}

/// One section of a map with its weight. What is applied is always a sum of these.
#[derive(Clone, Copy)]
pub(crate) struct Weighted<'a> {
    pub packing: &'a Packing,
    pub section: &'a [Line],
    pub weight: f64,
}

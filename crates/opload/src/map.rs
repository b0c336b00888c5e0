//! The structured linear map that every section holds, and its transpose.
//!
//! Flavors are combined into input channels, each stored block multiplies all the channels that
//! share it, and the resulting channels are combined into the output rows.

use crate::flavor::FLAVOR_COUNT;
use crate::format::header::{self, Term};
use crate::format::{PANEL, limits, require};
use crate::kernel::{self, Combine, Kernel, Line, MAX_BLOCKS, Product, TILE, TransposedProduct};
use crate::{Error, Simd};

const MAX_INPUTS: usize = 16;
const MAX_CHANNELS: usize = 64;

/// A checked [`header::Layout`].
pub(crate) struct Layout {
    wire: header::Layout,
    columns: usize,
    channels: usize,
    /// The lines that one channel takes in the scratch memory.
    channel_lines: usize,
    /// The lines of one block.
    block_lines: usize,
    /// For each group, whether an earlier one has written to its channels.
    adds: Vec<bool>,
    transposed_inputs: Vec<Vec<Term>>,
    transposed_outputs: Vec<Vec<Term>>,
}

fn transpose(combinations: &[Vec<Term>], sources: usize) -> Result<Vec<Vec<Term>>, Error> {
    let mut transposed = vec![Vec::new(); sources];
    for (row, terms) in combinations.iter().enumerate() {
        require(terms.len() <= sources, "a combination has too many terms")?;
        for &Term { index, weight } in terms {
            require(
                usize::from(index) < sources && weight.is_finite(),
                "a term is invalid",
            )?;
            transposed[usize::from(index)].push(Term {
                index: row as u8,
                weight,
            });
        }
    }
    Ok(transposed)
}

impl Layout {
    pub fn new(wire: header::Layout, columns: usize) -> Result<Self, Error> {
        let (rows, inputs) = (wire.rows as usize, wire.inputs.len());
        require(
            (1..=limits::NODES).contains(&rows),
            "a layout has too many rows, or none",
        )?;
        require(
            wire.panel_starts.len() == rows.div_ceil(PANEL),
            "a layout lacks panels",
        )?;
        let holds_diagonal =
            |(panel, &start): (usize, &u32)| start as usize <= columns.min(panel * PANEL);
        require(
            wire.panel_starts.iter().enumerate().all(holds_diagonal),
            "a panel starts too late",
        )?;
        require(inputs <= MAX_INPUTS, "a layout has too many inputs")?;
        require(
            wire.outputs.len() <= FLAVOR_COUNT,
            "a layout has too many outputs",
        )?;
        require(
            wire.groups.len() <= MAX_CHANNELS,
            "a layout has too many groups",
        )?;

        let mut channels = inputs;
        let mut adds = Vec::new();
        for group in &wire.groups {
            let (first, blocks) = (usize::from(group.first_channel), usize::from(group.blocks));
            let valid = (1..=MAX_BLOCKS).contains(&blocks)
                && (1..=MAX_INPUTS).contains(&group.inputs.len())
                && group
                    .inputs
                    .iter()
                    .all(|&input| usize::from(input) < inputs);
            require(valid, "a group is invalid")?;
            let end = first + blocks * group.inputs.len();
            let written = inputs <= first && end <= channels;
            require(
                written || first == channels && end <= MAX_CHANNELS,
                "a group's channels are invalid",
            )?;
            adds.push(written);
            channels = channels.max(end);
        }
        let transposed_outputs = transpose(&wire.outputs, channels)?;
        let passes_inputs = transposed_outputs[..inputs]
            .iter()
            .any(|uses| !uses.is_empty());
        require(
            rows == columns || !passes_inputs,
            "an output mixes channels of two lengths",
        )?;
        Ok(Self {
            columns,
            channels,
            channel_lines: rows.max(columns).div_ceil(PANEL),
            block_lines: wire
                .panel_starts
                .iter()
                .map(|&start| columns - start as usize)
                .sum(),
            adds,
            transposed_inputs: transpose(&wire.inputs, FLAVOR_COUNT)?,
            transposed_outputs,
            wire,
        })
    }

    pub fn section_bytes(&self) -> u64 {
        self.wire.section_bytes(self.columns)
    }

    /// The number of values that the map gives.
    pub fn output_len(&self) -> usize {
        self.wire.outputs.len() * self.wire.rows as usize
    }

    /// Whether the output has the form of the input.
    pub fn is_square(&self) -> bool {
        self.wire.outputs.len() == FLAVOR_COUNT && self.wire.rows as usize == self.columns
    }

    /// The multiplications in one application.
    pub fn work(&self) -> usize {
        let products = self
            .wire
            .groups
            .iter()
            .map(|group| usize::from(group.blocks) * group.inputs.len());
        products.sum::<usize>() * self.block_lines * PANEL
    }

    /// The scratch memory that a single input needs, in either direction.
    pub fn scratch_lines(&self) -> usize {
        2 * self.channels * self.channel_lines + self.columns
    }

    fn groups<'a>(
        &'a self,
        mut section: &'a [Line],
    ) -> impl Iterator<Item = (&'a header::Group, &'a [Line])> {
        self.wire.groups.iter().map(move |group| {
            let matrix;
            (matrix, section) = section.split_at(self.block_lines * usize::from(group.blocks));
            (group, matrix)
        })
    }

    /// Sets `gradient` to the transposed map of `weights`, plus `base`. `weights` may end early.
    pub fn apply_transposed(
        &self,
        (simd, scratch): (Simd, &mut Vec<Line>),
        section: &[Line],
        weights: &[f64],
        base: Option<&[f64]>,
        gradient: &mut [f64],
    ) {
        let (lines, rows) = (self.channel_lines, self.wire.rows as usize);
        let padded_lines = self.output_len().div_ceil(PANEL);
        let scratch = kernel::reserve(scratch, self.channels * lines + padded_lines + self.columns);
        let (channels, scratch) = scratch.split_at_mut(self.channels * lines);
        let (padded, partial_sums) = scratch.split_at_mut(padded_lines);
        let weights = if weights.len() < self.output_len() {
            padded.fill(Line::default());
            kernel::values_mut(padded)[..weights.len()].copy_from_slice(weights);
            kernel::values(padded)
        } else {
            weights
        };
        // Whole lines are read below, so what lies beyond the last row must not be stale.
        channels.fill(Line::default());
        Combine {
            combinations: &self.transposed_outputs,
            row_len: rows,
            source: weights,
            source_stride: rows,
            base: None,
            target: kernel::values_mut(channels),
            target_stride: lines * PANEL,
        }
        .dispatch(simd);

        let first_product = self.wire.inputs.len();
        let (inputs, products) = channels.split_at_mut(first_product * lines);
        for (group, matrix) in self.groups(section) {
            let blocks = usize::from(group.blocks);
            for (i, &input) in group.inputs.iter().enumerate() {
                let product = usize::from(group.first_channel) - first_product + i * blocks;
                TransposedProduct {
                    matrix,
                    blocks,
                    panel_starts: &self.wire.panel_starts,
                    inputs: &products[product * lines..],
                    block_stride: lines,
                    output: &mut kernel::values_mut(&mut inputs[usize::from(input) * lines..])
                        [..self.columns],
                    partial_sums,
                }
                .dispatch(simd);
            }
        }
        Combine {
            combinations: &self.transposed_inputs,
            row_len: self.columns,
            source: kernel::values(inputs),
            source_stride: lines * PANEL,
            base,
            target: gradient,
            target_stride: self.columns,
        }
        .dispatch(simd);
    }
}

/// The channels of up to [`TILE`] inputs on their way through maps of one layout.
pub(crate) struct Channels<'a> {
    layout: &'a Layout,
    simd: Simd,
    members: usize,
    /// By channel, then member.
    lines: &'a mut [Line],
}

impl<'a> Channels<'a> {
    /// Forms the input channels of each member.
    pub fn load<'b>(
        layout: &'a Layout,
        (simd, scratch): (Simd, &'a mut Vec<Line>),
        members: impl ExactSizeIterator<Item = &'b [f64]>,
    ) -> Self {
        let count = members.len();
        let stride = count * layout.channel_lines;
        let lines = kernel::reserve(scratch, layout.channels.max(1) * stride);
        for (member, xf) in members.enumerate() {
            Combine {
                combinations: &layout.wire.inputs,
                row_len: layout.columns,
                source: xf,
                source_stride: layout.columns,
                base: None,
                target: kernel::values_mut(&mut lines[member * layout.channel_lines..]),
                target_stride: stride * PANEL,
            }
            .dispatch(simd);
        }
        Self {
            layout,
            simd,
            members: count,
            lines,
        }
    }

    /// Applies a section's blocks. The input channels stay, ready for another section.
    pub fn multiply(&mut self, section: &[Line]) {
        let layout = self.layout;
        let (lines, first_product) = (layout.channel_lines, layout.wire.inputs.len());
        let stride = self.members * lines;
        let (inputs, products) = self.lines.split_at_mut(first_product * stride);
        let mut vectors = [(0, 0); TILE];
        for ((group, matrix), &adds) in layout.groups(section).zip(&layout.adds) {
            let blocks = usize::from(group.blocks);
            let (mut waiting, mut left) = (0, group.inputs.len() * self.members);
            for (i, &input) in group.inputs.iter().enumerate() {
                let product = usize::from(group.first_channel) - first_product + i * blocks;
                for offset in (0..self.members).map(|member| member * lines) {
                    vectors[waiting] = (
                        (usize::from(input) * stride + offset) * PANEL,
                        product * stride + offset,
                    );
                    (waiting, left) = (waiting + 1, left - 1);
                    if waiting == TILE || left == 0 {
                        Product {
                            matrix,
                            blocks,
                            panel_starts: &layout.wire.panel_starts,
                            columns: layout.columns,
                            vectors: &vectors[..std::mem::take(&mut waiting)],
                            inputs: kernel::values(inputs),
                            outputs: products,
                            block_stride: stride,
                            adds,
                        }
                        .dispatch(self.simd);
                    }
                }
            }
        }
    }

    /// Sets `output` to one member's result, plus `base`. `output` may end early.
    pub fn store(&self, member: usize, base: Option<&[f64]>, output: &mut [f64]) {
        let (lines, rows) = (self.layout.channel_lines, self.layout.wire.rows as usize);
        Combine {
            combinations: &self.layout.wire.outputs,
            row_len: rows,
            source: kernel::values(&self.lines[member * lines..]),
            source_stride: self.members * lines * PANEL,
            base,
            target: output,
            target_stride: rows,
        }
        .dispatch(self.simd);
    }
}

//! Applying a map, or its transpose.
//!
//! Flavors are combined into inputs, each block multiplies all the inputs that share it, and the
//! products are combined into the outputs. Inputs and products are the map's channels. Since they
//! are copies, a result may overwrite the distributions that it is made from.

use std::ops::Range;

use crate::Simd;
use crate::format::PANEL;
use crate::layout::Layout;
use crate::loops::{
    self, Combine, Line, Product, TransposedProduct, Upcoming, VectorLoop, Vectors,
};
use crate::packing::Weighted;

/// What a thread keeps for its channels between calls.
#[derive(Default)]
pub(crate) struct ChannelMemory {
    pub lines: Vec<Line>,
    pub upcoming: Upcoming,
}

/// The channels of a few members of a batch, on their way through maps of one layout.
pub(crate) struct Channels<'a> {
    layout: &'a Layout,
    simd: Simd,
    members: usize,
    /// Both by member, then channel.
    inputs: &'a mut [Line],
    products: &'a mut [Line],
    /// A line for each node.
    spare: &'a mut [Line],
    upcoming: &'a mut Upcoming,
}

impl<'a> Channels<'a> {
    fn new(layout: &'a Layout, simd: Simd, scratch: &'a mut ChannelMemory, members: usize) -> Self {
        let lines = loops::reserve(
            &mut scratch.lines,
            members * layout.channel_lines() + layout.nodes,
        );
        let (spare, lines) = lines.split_at_mut(layout.nodes);
        let (inputs, products) =
            lines.split_at_mut(members * layout.inputs.len() * layout.input_lines());
        Self {
            layout,
            simd,
            members,
            inputs,
            products,
            spare,
            upcoming: &mut scratch.upcoming,
        }
    }

    /// Forms the inputs of each member.
    pub fn load<'b>(
        layout: &'a Layout,
        (simd, scratch): (Simd, &'a mut ChannelMemory),
        members: impl ExactSizeIterator<Item = &'b [f64]>,
    ) -> Self {
        let channels = Self::new(layout, simd, scratch, members.len());
        let lines = layout.input_lines();
        for (member, xf) in members.enumerate() {
            Combine {
                combinations: &layout.inputs,
                row_len: layout.nodes,
                source: xf,
                source_stride: layout.nodes,
                adds: false,
                target: loops::values_mut(
                    &mut channels.inputs[member * layout.inputs.len() * lines..],
                ),
                target_stride: lines * PANEL,
            }
            .dispatch(simd);
        }
        channels
    }

    /// Sets the products to those of a sum of sections. The inputs stay, ready for another map.
    pub fn multiply<'b>(&mut self, mut sum: impl Iterator<Item = Weighted<'b>>) {
        let first = sum.next();
        if first.is_none() || self.layout.has_idle_product {
            self.products.fill(Line::default());
        }
        if let Some(part) = first {
            self.products_of(part, 0..self.members, false);
        }
        sum.for_each(|part| self.products_of(part, 0..self.members, true));
    }

    /// For two members, a value and its derivative, completes the product rule: adds the map's
    /// `derivative` times the first member to the products of the second.
    pub fn add_derivative<'b>(&mut self, derivative: impl Iterator<Item = Weighted<'b>>) {
        derivative.for_each(|part| self.products_of(part, 1..2, true));
    }

    /// Sets the products of some `members`, or adds to them. It takes the inputs of as many
    /// members from the first on.
    fn products_of(&mut self, numbers: Weighted<'_>, members: Range<usize>, adds: bool) {
        let layout = self.layout;
        let member_stride = layout.products() * layout.panels();
        Product {
            blocks: &layout.blocks,
            numbers,
            upcoming: self.upcoming,
            members: members.len(),
            adds,
            inputs: Vectors {
                lines: self.inputs,
                channel_stride: layout.input_lines(),
                member_stride: layout.inputs.len() * layout.input_lines(),
            },
            products: Vectors {
                lines: &mut self.products[members.start * member_stride..],
                channel_stride: layout.panels(),
                member_stride,
            },
        }
        .dispatch(self.simd);
    }

    /// Sets `output` to one member's result, or adds that to it.
    pub fn store(&self, member: usize, adds: bool, output: &mut [f64]) {
        let layout = self.layout;
        Combine {
            combinations: &layout.outputs,
            row_len: layout.height,
            source: loops::values(&self.products[member * layout.products() * layout.panels()..]),
            source_stride: layout.panels() * PANEL,
            adds,
            target: output,
            target_stride: layout.height,
        }
        .dispatch(self.simd);
    }
}

/// The channels of one set of weights on its way backward through maps of one layout.
pub(crate) struct TransposedChannels<'a>(Channels<'a>);

impl<'a> TransposedChannels<'a> {
    pub fn new(layout: &'a Layout, (simd, scratch): (Simd, &'a mut ChannelMemory)) -> Self {
        let channels = Channels::new(layout, simd, scratch, 1);
        channels.inputs.fill(Line::default());
        // Whole lines are read, so what lies beyond a block's last row must not be stale.
        channels.products.fill(Line::default());
        Self(channels)
    }

    /// Adds the transpose of a sum of sections, applied to `weights` for the outputs.
    pub fn add<'b>(&mut self, sum: impl Iterator<Item = Weighted<'b>>, weights: &[f64]) {
        let Channels {
            layout,
            simd,
            inputs,
            products,
            spare,
            ..
        } = &mut self.0;
        Combine {
            combinations: &layout.transposed_outputs,
            row_len: layout.height,
            source: weights,
            source_stride: layout.height,
            adds: false,
            target: loops::values_mut(products),
            target_stride: layout.panels() * PANEL,
        }
        .dispatch(*simd);
        for part in sum {
            for (input, lines) in inputs.chunks_mut(layout.input_lines()).enumerate() {
                TransposedProduct {
                    numbers: part,
                    summands: &layout.readers[input],
                    vectors: products,
                    vector_stride: layout.panels(),
                    output: &mut loops::values_mut(lines)[..layout.nodes],
                    partial_sums: spare,
                }
                .dispatch(simd.for_stores());
            }
        }
    }

    /// Sets `gradient` to the result, or adds that to it.
    pub fn store(&self, adds: bool, gradient: &mut [f64]) {
        let layout = self.0.layout;
        Combine {
            combinations: &layout.transposed_inputs,
            row_len: layout.nodes,
            source: loops::values(self.0.inputs),
            source_stride: layout.input_lines() * PANEL,
            adds,
            target: gradient,
            target_stride: layout.nodes,
        }
        .dispatch(self.0.simd);
    }
}

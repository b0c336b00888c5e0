//! Packed blocks times vectors.
#![allow(
    clippy::needless_range_loop,
    reason = "constant ranges, unrolled into registers"
)]

use pulp::Simd;

use super::column::{Column, Columns, for_each_type};
use super::prefetch::{Upcoming, prefetch};
use super::{Line, VectorLoop, accumulate, load, store, values};
use crate::format::PANEL;
use crate::format::header::Use;
use crate::packing::{Number, Weighted};

/// The most vectors that share one load of a column.
const VECTORS: usize = 6;
/// The columns in one round of the innermost loop.
const UNROLLED: usize = 4;

/// The inputs or the products of several members: by member, then channel.
pub(crate) struct Vectors<Lines> {
    pub lines: Lines,
    /// The lines of one channel, and of one member.
    pub channel_stride: usize,
    pub member_stride: usize,
}

/// Adds, for each use of each block and for each member, the block times an input to a product.
pub(crate) struct Product<'a> {
    pub blocks: &'a [Vec<Use>],
    pub numbers: Weighted<'a>,
    pub members: usize,
    pub upcoming: &'a mut Upcoming,
    pub inputs: Vectors<&'a [Line]>,
    pub products: Vectors<&'a mut [Line]>,
}

impl VectorLoop for Product<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(mut self, simd: S) {
        let packing = self.numbers.packing;
        // The loops below rely on this.
        assert!(packing.nodes() <= self.inputs.channel_stride * PANEL);
        for block in 0..packing.blocks() {
            // With few vectors, each addition would wait for the one before. The choice must not
            // depend on the batch, since it decides the order of the sums.
            match self.blocks[block].len() {
                ..4 => self.block::<S, W, 2>(simd, block),
                _ => self.block::<S, W, 1>(simd, block),
            }
        }
    }
}

/// How many vectors have room for `U` sums each, with a quarter of the registers left for operands.
const fn capacity<S: Simd, const W: usize, const U: usize>() -> usize {
    let capacity = S::REGISTER_COUNT * 3 / 4 / W / U;
    if capacity < VECTORS {
        capacity
    } else {
        VECTORS
    }
}

impl Product<'_> {
    /// Takes the vectors as many at a time as fit. Each has `U` sums, which take turns by column.
    #[inline(always)]
    fn block<S: Simd, const W: usize, const U: usize>(&mut self, simd: S, block: usize) {
        let (mut vectors, mut waiting) = ([(0, 0); VECTORS], 0);
        // Uses may add to one product, so a member's are cut in the same way in any batch.
        for uses in self.blocks[block].chunks(capacity::<S, W, U>()) {
            for member in 0..self.members {
                let (inputs, products) = (&self.inputs, &self.products);
                for used in uses {
                    vectors[waiting] = (
                        member * inputs.member_stride
                            + usize::from(used.input) * inputs.channel_stride,
                        member * products.member_stride
                            + usize::from(used.product) * products.channel_stride,
                    );
                    waiting += 1;
                }
                if waiting + uses.len() <= capacity::<S, W, U>() && member + 1 < self.members {
                    continue;
                }
                macro_rules! select {
                    ($($v:literal)*) => {
                        match std::mem::take(&mut waiting) {
                            // The constant test keeps loops that cannot occur out of the binary.
                            $($v => if const { $v <= capacity::<S, W, U>() } {
                                self.vectors::<S, W, U, $v>(simd, block, &vectors);
                            })*
                            _ => unreachable!("at most VECTORS wait"),
                        }
                    };
                }
                select!(1 2 3 4 5 6);
            }
        }
    }

    /// A block times `V` vectors, each given by the first line of its input and of its product.
    #[inline(always)]
    fn vectors<S: Simd, const W: usize, const U: usize, const V: usize>(
        &mut self,
        simd: S,
        block: usize,
        vectors: &[(usize, usize); VECTORS],
    ) {
        // A plain loop, since `array::from_fn` is not inlined here.
        let (mut inputs, mut products): ([&[Line]; V], _) = ([&[]; V], [0; V]);
        for v in 0..V {
            inputs[v] = &self.inputs.lines[vectors[v].0..][..self.inputs.channel_stride];
            products[v] = vectors[v].1;
        }
        for_each_type!(T => self.strips::<S, W, U, V, T>(simd, block, &inputs, &products));
        for strip in self.numbers.packing.strips(block, Number::Unit) {
            for v in 0..V {
                let line = load::<S, W>(&inputs[v][strip.panel()].0);
                self.add::<S, W, 1>(simd, products[v] + strip.panel(), &[line]);
            }
        }
    }

    /// The strips with numbers of type `T`. Along each, the sums stay in registers.
    #[inline(always)]
    fn strips<S: Simd, const W: usize, const U: usize, const V: usize, T: Column>(
        &mut self,
        simd: S,
        block: usize,
        inputs: &[&[Line]; V],
        products: &[usize; V],
    ) {
        for columns in Columns::<T>::all(&self.numbers, block) {
            let (range, mut sums) = (columns.strip.columns(), [[[simd.splat_f64s(0.0); W]; U]; V]);
            // A macro, since a closure would not be compiled for the instruction set.
            macro_rules! add_column {
                ($index:expr, $turn:expr) => {
                    // SAFETY: both uses below keep the index under the strip's number of columns.
                    let column = unsafe { columns.get($index) };
                    if $turn * size_of::<T>() % size_of::<Line>() < size_of::<T>() {
                        prefetch(column);
                    }
                    let entries = column.load::<S, W>();
                    for v in 0..V {
                        let input = values(inputs[v]);
                        // SAFETY: the column is one of the packing's nodes, and `run` has asserted
                        // that an input holds those.
                        let factor = unsafe { *input.get_unchecked(range.start + $index) };
                        accumulate(
                            simd,
                            &mut sums[v][$turn % U],
                            &entries,
                            simd.splat_f64s(factor),
                        );
                    }
                };
            }
            let mut done = 0;
            while done + UNROLLED <= range.len() {
                for turn in 0..UNROLLED {
                    add_column!(done + turn, turn);
                }
                done += UNROLLED;
            }
            while done < range.len() {
                add_column!(done, 0);
                done += 1;
            }
            for v in 0..V {
                self.add(simd, products[v] + columns.strip.panel(), &sums[v]);
            }
            if V > 1 {
                self.upcoming.advance();
            }
        }
    }

    /// Adds `sums`, times the section's weight, to a line of the products.
    #[inline(always)]
    fn add<S: Simd, const W: usize, const U: usize>(
        &mut self,
        simd: S,
        line: usize,
        sums: &[[S::f64s; W]; U],
    ) {
        let line = &mut self.products.lines[line];
        let mut total = load::<S, W>(&line.0);
        for sum in sums {
            accumulate(simd, &mut total, sum, simd.splat_f64s(self.numbers.weight));
        }
        line.0 = store::<S, W>(total);
    }
}

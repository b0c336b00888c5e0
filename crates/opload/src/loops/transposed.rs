//! Transposed packed blocks times vectors.

use pulp::Simd;

use super::column::{Column, Columns, for_each_type};
use super::{Line, VectorLoop, accumulate, load, values, values_mut};
use crate::packing::{Number, Weighted};

/// Adds to `output` the transposes of some blocks, each times its own vector.
pub(crate) struct TransposedProduct<'a> {
    pub numbers: Weighted<'a>,
    /// The number of each block, and of its vector.
    pub summands: &'a [(usize, usize)],
    pub vectors: &'a [Line],
    pub vector_stride: usize,
    /// One value for each column.
    pub output: &'a mut [f64],
    /// A line for each column. Summing across a register is slow, so it is done once, at the end.
    pub partial_sums: &'a mut [Line],
}

impl VectorLoop for TransposedProduct<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(self, simd: S) {
        let sums = &mut S::as_mut_simd_f64s(values_mut(self.partial_sums)).0[..self.output.len()];
        sums.fill(simd.splat_f64s(0.0));
        for &(block, vector) in self.summands {
            let (numbers, vector) = (&self.numbers, &self.vectors[vector * self.vector_stride..]);
            for_each_type!(T => add_block::<S, W, T>(simd, (numbers, block), vector, sums));
            for strip in numbers.packing.strips(block, Number::Unit) {
                for node in strip.columns() {
                    self.output[node] += numbers.weight * values(vector)[node];
                }
            }
        }
        for (value, &sum) in self.output.iter_mut().zip(&*sums) {
            *value += simd.reduce_sum_f64s(sum);
        }
    }
}

#[inline(always)]
fn add_block<S: Simd, const W: usize, T: Column>(
    simd: S,
    (numbers, block): (&Weighted<'_>, usize),
    vector: &[Line],
    sums: &mut [S::f64s],
) {
    let (mut strips, weight) = (Columns::<T>::all(numbers, block).peekable(), numbers.weight);
    while let Some(a) = strips.next() {
        // Panels with the same columns share the loads and stores of their sums.
        let mut alike = || strips.next_if(|next| next.strip.columns() == a.strip.columns());
        match (alike(), alike()) {
            (Some(b), Some(c)) => add_strips::<S, W, T, 3>(simd, [a, b, c], weight, vector, sums),
            (Some(b), None) => add_strips::<S, W, T, 2>(simd, [a, b], weight, vector, sums),
            _ => add_strips::<S, W, T, 1>(simd, [a], weight, vector, sums),
        }
    }
}

/// Adds `P` strips that have the same columns.
#[inline(always)]
fn add_strips<S: Simd, const W: usize, T: Column, const P: usize>(
    simd: S,
    strips: [Columns<'_, T>; P],
    weight: f64,
    vector: &[Line],
    sums: &mut [S::f64s],
) {
    let mut factors = [[simd.splat_f64s(0.0); W]; P];
    for (factors, columns) in factors.iter_mut().zip(&strips) {
        let line = load::<S, W>(&vector[columns.strip.panel()].0);
        accumulate(simd, factors, &line, simd.splat_f64s(weight));
    }
    for (index, sum) in sums[strips[0].strip.columns()].iter_mut().enumerate() {
        let mut total = *sum;
        for (columns, factors) in strips.iter().zip(&factors) {
            // SAFETY: the sums were cut to the columns, which all the strips share.
            let column = unsafe { columns.get(index) };
            let entries = column.load::<S, W>();
            for w in 0..W {
                total = super::mul_add(simd, entries[w], factors[w], total);
            }
        }
        *sum = total;
    }
}

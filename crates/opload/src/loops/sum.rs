//! The sum of weighted sections, as one section.

use pulp::Simd;

use super::column::{Column, Columns, for_each_type};
use super::prefetch::prefetch;
use super::{Line, VectorLoop, accumulate, load, store};
use crate::packing::{Number, Packing, Strip, Weighted};

/// Sets `sum` to that of `parts`, which its `packing` covers.
pub(crate) struct SumSections<'a, I> {
    pub parts: I,
    pub packing: &'a Packing,
    pub sum: &'a mut [Line],
}

impl<'a, I: Iterator<Item = Weighted<'a>> + Clone> VectorLoop for SumSections<'_, I> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(mut self, simd: S) {
        // Block by block, so that the sum stays in the fastest cache.
        for block in 0..self.packing.blocks() {
            for strip in self.packing.strips(block, Number::F64) {
                self.covering(block, strip).fill(Line::default());
            }
            for part in self.parts.clone() {
                for_each_type!(T => self.add::<S, W, T>(simd, &part, block));
                for strip in part.packing.strips(block, Number::Unit) {
                    for (row, column) in self.covering(block, strip).iter_mut().enumerate() {
                        column.0[row] += part.weight;
                    }
                }
            }
        }
    }
}

impl<I> SumSections<'_, I> {
    /// The lines of the sum that belong to the columns of `strip`.
    #[inline(always)]
    fn covering(&mut self, block: usize, strip: &Strip) -> &mut [Line] {
        let cover = &self.packing.strips(block, Number::F64)[strip.panel()];
        let first = cover.first_line() + strip.columns().start - cover.columns().start;
        &mut self.sum[first..][..strip.columns().len()]
    }

    #[inline(always)]
    fn add<S: Simd, const W: usize, T: Column>(
        &mut self,
        simd: S,
        part: &Weighted<'_>,
        block: usize,
    ) {
        let weight = simd.splat_f64s(part.weight);
        for columns in Columns::<T>::all(part, block) {
            for (index, sum) in self.covering(block, columns.strip).iter_mut().enumerate() {
                // SAFETY: `covering` gives one line for each of the strip's columns.
                let column = unsafe { columns.get(index) };
                prefetch(column);
                let mut total = load::<S, W>(&sum.0);
                accumulate(simd, &mut total, &column.load::<S, W>(), weight);
                sum.0 = store::<S, W>(total);
            }
        }
    }
}

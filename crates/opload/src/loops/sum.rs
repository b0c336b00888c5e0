//! The sum of weighted sections, as one section.

use pulp::Simd;

use super::tile::{Block, for_each_column};
use super::{Line, VectorLoop, accumulate, load, store};
use crate::packing::{Packing, Strip, Weighted};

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
            for strip in self.packing.strips(block) {
                self.covering(block, strip).fill(Line::default());
            }
            for part in self.parts.clone() {
                let weight = simd.splat_f64s(part.weight);
                for mut columns in Block::new(&part, block) {
                    let start = columns.strip.columns().start;
                    let sums = self.covering(block, columns.strip);
                    for_each_column!(simd, columns, |node, _, entries| {
                        let sum = &mut sums[node - start].0;
                        let mut total = load::<S, W>(sum);
                        accumulate(simd, &mut total, &entries, weight);
                        *sum = store::<S, W>(total);
                    } else {
                        for (row, column) in sums.iter_mut().enumerate() {
                            column.0[row] += part.weight;
                        }
                    });
                }
            }
        }
    }
}

impl<I> SumSections<'_, I> {
    /// The lines of the sum that belong to the columns of `strip`.
    #[inline(always)]
    fn covering(&mut self, block: usize, strip: &Strip) -> &mut [Line] {
        let cover = &self.packing.strips(block)[strip.panel()];
        let first = cover.first_line() + strip.columns().start - cover.columns().start;
        &mut self.sum[first..][..strip.columns().len()]
    }
}

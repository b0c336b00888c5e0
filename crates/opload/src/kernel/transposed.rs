//! Transposed packed blocks times vectors.

use pulp::Simd;

use super::{Kernel, Line, MAX_BLOCKS, load, values_mut};

/// Adds to `output` the sum over a group's blocks of each one's transpose times its own vector.
pub(crate) struct TransposedProduct<'a> {
    /// By panel, then column, then block.
    pub matrix: &'a [Line],
    pub blocks: usize,
    pub panel_starts: &'a [u32],
    /// The blocks' vectors, `block_stride` lines apart.
    pub inputs: &'a [Line],
    pub block_stride: usize,
    /// One value for each column.
    pub output: &'a mut [f64],
    /// A line for each column. Summing across a register is slow, so it is done once, at the end.
    pub partial_sums: &'a mut [Line],
}

impl Kernel for TransposedProduct<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(self, simd: S) {
        match self.blocks {
            1 => self.sweep::<S, W, 1>(simd),
            2 => self.sweep::<S, W, 2>(simd),
            3 => self.sweep::<S, W, 3>(simd),
            _ => self.sweep::<S, W, MAX_BLOCKS>(simd),
        }
    }
}

impl TransposedProduct<'_> {
    #[inline(always)]
    fn sweep<S: Simd, const W: usize, const B: usize>(self, simd: S) {
        let sums = &mut S::as_mut_simd_f64s(values_mut(self.partial_sums)).0[..self.output.len()];
        sums.fill(simd.splat_f64s(0.0));
        let mut columns = self.matrix.as_chunks::<B>().0;
        for (panel, &start) in self.panel_starts.iter().enumerate() {
            let mut factors = [[simd.splat_f64s(0.0); W]; B];
            for (b, factor) in factors.iter_mut().enumerate() {
                *factor = load::<S, W>(&self.inputs[b * self.block_stride + panel].0);
            }
            let sums = &mut sums[start as usize..];
            for (sum, lines) in sums.iter_mut().zip(columns) {
                let mut total = *sum;
                for (line, factor) in lines.iter().zip(&factors) {
                    let entries = load::<S, W>(&line.0);
                    for w in 0..W {
                        total = simd.mul_add_e_f64s(entries[w], factor[w], total);
                    }
                }
                *sum = total;
            }
            columns = &columns[sums.len()..];
        }
        for (value, &sum) in self.output.iter_mut().zip(&*sums) {
            *value += simd.reduce_sum_f64s(sum);
        }
    }
}

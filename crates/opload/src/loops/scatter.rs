//! The transpose of a look-up at one point.

use pulp::Simd;

use super::{VectorLoop, mul_add};

/// Adds `term_weights[k] * row_weights[r] * node_weights[i]` to entry i of row r of term k.
pub(crate) struct Scatter<'a> {
    pub term_weights: &'a [f64],
    pub row_weights: &'a [f64],
    /// Padded with zeros to whole lines.
    pub node_weights: &'a [f64],
    /// By term, then row. It must extend as far as the padding of the last row.
    pub table: &'a mut [f64],
    pub row_stride: usize,
}

impl VectorLoop for Scatter<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(self, simd: S) {
        let rows = self.row_weights.len();
        let weighted = self.row_weights.iter().enumerate();
        let (node_weights, _) = S::as_simd_f64s(self.node_weights);
        for (row, row_weight) in weighted.filter(|&(_, &weight)| weight != 0.0) {
            for (term, term_weight) in self.term_weights.iter().enumerate() {
                let factor = simd.splat_f64s(term_weight * row_weight);
                let entries = &mut self.table[(term * rows + row) * self.row_stride..];
                let (entries, _) = S::as_mut_simd_f64s(&mut entries[..self.node_weights.len()]);
                for (entry, &node_weight) in entries.iter_mut().zip(node_weights) {
                    *entry = mul_add(simd, node_weight, factor, *entry);
                }
            }
        }
    }
}

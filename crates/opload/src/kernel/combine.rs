//! Linear combinations: of rows, between flavors and channels, and of whole sections.

use pulp::Simd;

use super::{Kernel, Line, accumulate, load, store};
use crate::format::PANEL;
use crate::format::header::Term;

/// Sets each row of `target` to a combination of the rows of `source`, plus that row of `base`.
pub(crate) struct Combine<'a> {
    pub combinations: &'a [Vec<Term>],
    pub row_len: usize,
    pub source: &'a [f64],
    pub source_stride: usize,
    /// Laid out like `target`.
    pub base: Option<&'a [f64]>,
    /// It may end early: the rows are cut there.
    pub target: &'a mut [f64],
    pub target_stride: usize,
}

impl Kernel for Combine<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(mut self, simd: S) {
        let mut done = 0;
        while done < self.row_len {
            // Several lines at once hide the latency of the additions.
            done += match (self.row_len - done) / PANEL {
                0 => self.columns::<S, W, 0>(simd, done),
                1 => self.columns::<S, W, 1>(simd, done),
                2 => self.columns::<S, W, 2>(simd, done),
                3 => self.columns::<S, W, 3>(simd, done),
                5 => self.columns::<S, W, 5>(simd, done),
                6 => self.columns::<S, W, 6>(simd, done),
                _ => self.columns::<S, W, 4>(simd, done),
            };
        }
    }
}

impl Combine<'_> {
    /// Does `L` lines of every row from column `first` on, or with `L = 0` the last few values.
    /// Returns the number of columns.
    #[inline(always)]
    fn columns<S: Simd, const W: usize, const L: usize>(&mut self, simd: S, first: usize) -> usize {
        let width = if L == 0 {
            self.row_len - first
        } else {
            L * PANEL
        };
        for (row, terms) in self.combinations.iter().enumerate() {
            let offset = row * self.target_stride + first;
            let source =
                |term: &Term| &self.source[usize::from(term.index) * self.source_stride + first..];
            let Some(target) = self.target.get_mut(offset..) else {
                break;
            };
            if L == 0 || target.len() < width {
                for (i, value) in target.iter_mut().take(width).enumerate() {
                    let base = self.base.map_or(0.0, |base| base[offset + i]);
                    *value = terms
                        .iter()
                        .fold(base, |sum, term| sum + term.weight * source(term)[i]);
                }
                continue;
            }
            let mut sums = [[simd.splat_f64s(0.0); W]; L];
            if let Some(base) = self.base {
                for (sum, line) in sums.iter_mut().zip(base[offset..][..width].as_chunks().0) {
                    *sum = load::<S, W>(line);
                }
            }
            for term in terms {
                let weight = simd.splat_f64s(term.weight);
                for (sum, line) in sums.iter_mut().zip(source(term)[..width].as_chunks().0) {
                    accumulate(simd, sum, &load::<S, W>(line), weight);
                }
            }
            for (line, sum) in target[..width].as_chunks_mut().0.iter_mut().zip(sums) {
                *line = store::<S, W>(sum);
            }
        }
        width
    }
}

/// Adds `weight` times `lines` to `sum`.
pub(crate) struct AddScaled<'a> {
    pub sum: &'a mut [Line],
    pub weight: f64,
    pub lines: &'a [Line],
}

impl Kernel for AddScaled<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(self, simd: S) {
        let weight = simd.splat_f64s(self.weight);
        for (sum, line) in self.sum.iter_mut().zip(self.lines) {
            let mut total = load::<S, W>(&sum.0);
            accumulate(simd, &mut total, &load::<S, W>(&line.0), weight);
            sum.0 = store::<S, W>(total);
        }
    }
}

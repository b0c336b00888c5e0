//! Transposed packed blocks times vectors.

use pulp::Simd;

use super::column::{Column, HalfLine};
use super::{Line, VectorLoop, load, values, values_mut};
use crate::packing::{Number, Strip};

/// A block's strips and section, a weight, and the vector that its transpose multiplies.
pub(crate) type Summand<'a> = (&'a [Strip], &'a [u8], f64, &'a [Line]);

/// Adds all the `summands` to `output`.
pub(crate) struct TransposedProduct<'a, I> {
    pub summands: I,
    /// One value for each column.
    pub output: &'a mut [f64],
    /// A line for each column. Summing across a register is slow, so it is done once, at the end.
    pub partial_sums: &'a mut [Line],
}

impl<'a, I: Iterator<Item = Summand<'a>>> VectorLoop for TransposedProduct<'_, I> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(self, simd: S) {
        let sums = &mut S::as_mut_simd_f64s(values_mut(self.partial_sums)).0[..self.output.len()];
        let mut has_sums = false;
        for (strips, section, weight, vector) in self.summands {
            for strip in strips {
                let columns = strip.first_column..strip.first_column + strip.columns;
                if strip.number == Number::Unit {
                    let terms = &values(vector)[columns.clone()];
                    for (value, term) in self.output[columns].iter_mut().zip(terms) {
                        *value += weight * term;
                    }
                    continue;
                }
                if !std::mem::replace(&mut has_sums, true) {
                    sums.fill(simd.splat_f64s(0.0));
                }
                let mut factors = load::<S, W>(&vector[strip.panel].0);
                for factor in &mut factors {
                    *factor = simd.mul_f64s(*factor, simd.splat_f64s(weight));
                }
                let sums = &mut sums[columns];
                match strip.number {
                    Number::F32 => sweep::<S, W, HalfLine>(simd, strip, section, factors, sums),
                    _ => sweep::<S, W, Line>(simd, strip, section, factors, sums),
                }
            }
        }
        if has_sums {
            for (value, &sum) in self.output.iter_mut().zip(&*sums) {
                *value += simd.reduce_sum_f64s(sum);
            }
        }
    }
}

#[inline(always)]
fn sweep<S: Simd, const W: usize, T: Column>(
    simd: S,
    strip: &Strip,
    section: &[u8],
    factors: [S::f64s; W],
    sums: &mut [S::f64s],
) {
    let columns = T::of(strip, section);
    for (index, sum) in sums.iter_mut().enumerate() {
        let entries = columns[index * strip.stride].load::<S, W>();
        for w in 0..W {
            *sum = simd.mul_add_e_f64s(entries[w], factors[w], *sum);
        }
    }
}

//! A packed block times vectors.

use pulp::Simd;

use super::column::{Column, HalfLine};
use super::{Line, VectorLoop, accumulate, load, prefetch, store, values};
use crate::packing::{Number, Strip};

/// Adds `weight` times a block times each vector to that vector's product.
pub(crate) struct Product<'a> {
    pub strips: &'a [Strip],
    pub section: &'a [u8],
    pub weight: f64,
    /// The first line of each vector in `inputs`, and of its product in `products`.
    pub vectors: &'a [(usize, usize)],
    pub inputs: &'a [Line],
    pub products: &'a mut [Line],
}

impl VectorLoop for Product<'_> {
    #[inline(always)]
    fn run<S: Simd, const W: usize>(mut self, simd: S) {
        for strip in self.strips {
            match strip.number {
                Number::F64 => self.strip::<S, W, Line>(simd, strip),
                Number::F32 => self.strip::<S, W, HalfLine>(simd, strip),
                Number::Unit => {
                    for &(input, product) in self.vectors {
                        let line = load::<S, W>(&self.inputs[input + strip.panel].0);
                        self.add::<S, W>(simd, product + strip.panel, &line);
                    }
                }
            }
        }
    }
}

impl Product<'_> {
    #[inline(always)]
    fn add<S: Simd, const W: usize>(&mut self, simd: S, line: usize, sum: &[S::f64s; W]) {
        let line = &mut self.products[line];
        let mut total = load::<S, W>(&line.0);
        accumulate(simd, &mut total, sum, simd.splat_f64s(self.weight));
        line.0 = store::<S, W>(total);
    }

    #[inline(always)]
    fn strip<S: Simd, const W: usize, T: Column>(&mut self, simd: S, strip: &Strip) {
        let columns = T::of(strip, self.section);
        let mut done = 0;
        self.tiles::<S, W, T, 8>(simd, strip, columns, &mut done);
        self.tiles::<S, W, T, 4>(simd, strip, columns, &mut done);
        self.tiles::<S, W, T, 2>(simd, strip, columns, &mut done);
        self.tiles::<S, W, T, 1>(simd, strip, columns, &mut done);
    }

    /// Takes `C` columns at a time into registers, and passes all vectors by them.
    #[inline(always)]
    fn tiles<S: Simd, const W: usize, T: Column, const C: usize>(
        &mut self,
        simd: S,
        strip: &Strip,
        columns: &[T],
        done: &mut usize,
    ) {
        while 2 * C * W <= S::REGISTER_COUNT && *done + C <= strip.columns {
            let mut tile = [[simd.splat_f64s(0.0); W]; C];
            for (c, entries) in tile.iter_mut().enumerate() {
                let column = &columns[(*done + c) * strip.stride];
                prefetch(column);
                *entries = column.load::<S, W>();
            }
            let inputs = &values(self.inputs)[strip.first_column + *done..];
            for &(input, product) in self.vectors {
                let mut sum = [simd.splat_f64s(0.0); W];
                for (entries, &factor) in tile.iter().zip(&inputs[input * 8..][..C]) {
                    accumulate(simd, &mut sum, entries, simd.splat_f64s(factor));
                }
                self.add::<S, W>(simd, product + strip.panel, &sum);
            }
            *done += C;
        }
    }
}

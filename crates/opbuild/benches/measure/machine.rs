//! What one core can do at best: the limits that the loader is measured against.

use std::hint::black_box;

use opload::internal::dispatch;
use pulp::{Simd, WithSimd};

use crate::timing::seconds;

const SUMS: usize = 12;
const ROUNDS: usize = 10_000;

struct MultiplyAdd;

impl WithSimd for MultiplyAdd {
    /// The number of multiply-adds done.
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> usize {
        let factor = simd.splat_f64s(black_box(0.5));
        let mut sums = black_box([factor; SUMS]);
        for _ in 0..ROUNDS {
            for sum in &mut sums {
                *sum = opload::internal::mul_add(simd, factor, factor, *sum);
            }
        }
        black_box(sums);
        ROUNDS * SUMS * S::F64_LANES
    }
}

/// The seconds that `count` multiply-adds take with all operands in registers.
pub fn multiply_add(simd: opload::Simd, count: usize) -> f64 {
    let mut done = 0;
    let time = seconds(|| done = dispatch(simd, MultiplyAdd));
    time * count as f64 / done as f64
}

struct Read<'a>(&'a [f64]);

impl WithSimd for Read<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let aligned = &self.0[self.0.as_ptr().align_offset(64)..];
        let mut sums = [simd.splat_f64s(0.0); 8];
        for registers in S::as_simd_f64s(aligned).0.as_chunks::<8>().0 {
            for (sum, &register) in sums.iter_mut().zip(registers) {
                *sum = simd.add_f64s(*sum, register);
            }
        }
        black_box(sums);
    }
}

/// The seconds it takes just to read this many bytes, again and again.
pub fn read(simd: opload::Simd, bytes: usize) -> f64 {
    let values = vec![1.0; bytes / size_of::<f64>()];
    seconds(|| dispatch(simd, Read(black_box(&values))))
}

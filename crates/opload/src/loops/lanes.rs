//! The sums that read an evolved table at many points.

use std::ops::Range;

use pulp::Simd;

/// As [`contract`](super::contract), for one point in each lane of the weights. Without
/// `term_weights` there is one term, of weight 1.
#[inline(always)]
pub(crate) fn contract_lanes<S: Simd, const R: usize>(
    simd: S,
    table: &[f64],
    (term_stride, row_stride): (usize, usize),
    term_weights: Option<&[S::f64s]>,
    node_weights: &[S::f64s],
) -> [S::f64s; R] {
    let mut sums = [simd.splat_f64s(0.0); R];
    for term in 0..term_weights.map_or(1, <[_]>::len) {
        let rows = &table[term * term_stride..][..(R - 1) * row_stride + node_weights.len()];
        for (node, &node_weight) in node_weights.iter().enumerate() {
            let weight = match term_weights {
                Some(weights) => simd.mul_f64s(weights[term], node_weight),
                None => node_weight,
            };
            for (row, sum) in sums.iter_mut().enumerate() {
                // SAFETY: row <= R - 1 and node < node_weights.len(), as `rows` was cut for.
                let value = unsafe { *rows.get_unchecked(row * row_stride + node) };
                *sum = simd.mul_add_e_f64s(simd.splat_f64s(value), weight, *sum);
            }
        }
    }
    sums
}

/// For each of `G` scales g and each i in `entries`, sets `sums[g * stride + i]` to the sum over
/// terms k of `weights[g][k] * terms[k * stride + i]`. `terms` must extend a register further.
#[inline(always)]
pub(crate) fn sum_terms<S: Simd, const G: usize>(
    simd: S,
    terms: &[f64],
    weights: [&[f64]; G],
    entries: Range<usize>,
    (sums, stride): (&mut [f64], usize),
) {
    // Enough independent sums to hide the latency of an addition.
    const WIDTH: usize = 4;
    let mut start = entries.start;
    while start + WIDTH * S::F64_LANES <= entries.end {
        let block = sum_block::<S, G, WIDTH>(simd, &terms[start..], stride, weights);
        for (scale, block) in block.iter().enumerate() {
            let sums = &mut sums[scale * stride + start..][..WIDTH * S::F64_LANES];
            S::as_mut_simd_f64s(sums).0.copy_from_slice(block);
        }
        start += WIDTH * S::F64_LANES;
    }
    for start in (start..entries.end).step_by(S::F64_LANES) {
        let block = sum_block::<S, G, 1>(simd, &terms[start..], stride, weights);
        for (scale, [sum]) in block.into_iter().enumerate() {
            simd.partial_store_f64s(&mut sums[scale * stride..][start..entries.end], sum);
        }
    }
}

#[inline(always)]
fn sum_block<S: Simd, const G: usize, const W: usize>(
    simd: S,
    terms: &[f64],
    stride: usize,
    weights: [&[f64]; G],
) -> [[S::f64s; W]; G] {
    let mut sums = [[simd.splat_f64s(0.0); W]; G];
    for term in 0..weights[0].len() {
        let values = S::as_simd_f64s(&terms[term * stride..][..W * S::F64_LANES]).0;
        for (sums, weights) in sums.iter_mut().zip(weights) {
            let weight = simd.splat_f64s(weights[term]);
            for (sum, &values) in sums.iter_mut().zip(values) {
                *sum = simd.mul_add_e_f64s(values, weight, *sum);
            }
        }
    }
    sums
}

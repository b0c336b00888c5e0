//! Each kernel against plain loops, at every vector width. pulp emulates those that this processor
//! lacks, so the AVX-512 and NEON shapes of the code run everywhere.

use pulp::{Scalar128b, Scalar256b, Scalar512b};

use super::*;
use crate::format::header::Term;

const COLUMNS: usize = 21;
const STARTS: [u32; 3] = [0, 5, 16];

fn numbers(count: usize, seed: f64) -> Vec<f64> {
    (0..count)
        .map(|i| (seed + 1.7 * (i * i % 1009) as f64).sin())
        .collect()
}

fn lines(count: usize, seed: f64) -> Vec<Line> {
    numbers(count * PANEL, seed)
        .as_chunks()
        .0
        .iter()
        .map(|&line| Line(line))
        .collect()
}

fn packed(blocks: usize) -> Vec<Line> {
    lines(
        blocks
            * STARTS
                .iter()
                .map(|&start| COLUMNS - start as usize)
                .sum::<usize>(),
        0.3,
    )
}

fn entry(matrix: &[Line], blocks: usize, block: usize, row: usize, column: usize) -> f64 {
    let before: usize = STARTS[..row / PANEL]
        .iter()
        .map(|&start| COLUMNS - start as usize)
        .sum();
    let stored = column.checked_sub(STARTS[row / PANEL] as usize);
    stored.map_or(0.0, |column| {
        matrix[(before + column) * blocks + block].0[row % PANEL]
    })
}

/// The number of ways that `run` knows.
fn ways() -> usize {
    3 + crate::Simd::available().len()
}

fn run(way: usize, kernel: impl Kernel) {
    match way {
        0 => Scalar128b.vectorize(WithWidth(kernel)),
        1 => Scalar256b.vectorize(WithWidth(kernel)),
        2 => Scalar512b.vectorize(WithWidth(kernel)),
        _ => kernel.dispatch(crate::Simd::available()[way - 3]),
    }
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!(
        (found - expected).abs() < 1e-13,
        "{found} is not {expected}"
    );
}

#[test]
fn product_of_every_tile_shape() {
    for (way, blocks) in
        (0..ways()).flat_map(|way| (1..=MAX_BLOCKS).map(move |blocks| (way, blocks)))
    {
        for (count, adds) in (1..=2 * TILE).map(|count| (count, count % 2 == 0)) {
            let (matrix, inputs) = (packed(blocks), numbers(count * COLUMNS, 1.0));
            let before = lines(count * blocks * 3, 2.0);
            let mut outputs = before.clone();
            let vectors: Vec<_> = (0..count).map(|v| (v * COLUMNS, v * blocks * 3)).collect();
            let product = Product {
                matrix: &matrix,
                blocks,
                panel_starts: &STARTS,
                columns: COLUMNS,
                vectors: &vectors,
                inputs: &inputs,
                outputs: &mut outputs,
                block_stride: 3,
                adds,
            };
            run(way, product);
            for (i, &found) in values(&outputs).iter().enumerate() {
                let (vector, block, row) = (i / 24 / blocks, i / 24 % blocks, i % 24);
                let term = |j| entry(&matrix, blocks, block, row, j) * inputs[vector * COLUMNS + j];
                let start = if adds { values(&before)[i] } else { 0.0 };
                assert_close(found, start + (0..COLUMNS).map(term).sum::<f64>());
            }
        }
    }
}

#[test]
fn transposed_product() {
    for (way, blocks) in
        (0..ways()).flat_map(|way| (1..=MAX_BLOCKS).map(move |blocks| (way, blocks)))
    {
        let (matrix, inputs) = (packed(blocks), lines(blocks * 3, 1.0));
        let mut output = vec![1.0; COLUMNS];
        let product = TransposedProduct {
            matrix: &matrix,
            blocks,
            panel_starts: &STARTS,
            inputs: &inputs,
            block_stride: 3,
            output: &mut output,
            partial_sums: &mut lines(COLUMNS, 2.0),
        };
        run(way, product);
        for (column, &found) in output.iter().enumerate() {
            let term =
                |i: usize| entry(&matrix, blocks, i / 24, i % 24, column) * values(&inputs)[i];
            assert_close(found, 1.0 + (0..24 * blocks).map(term).sum::<f64>());
        }
    }
}

#[test]
fn combinations_of_every_length() {
    let term = |index, weight| Term { index, weight };
    let combinations = [
        vec![],
        vec![term(1, 2.0), term(0, -0.5)],
        vec![term(1, 1.0)],
    ];
    for (way, len) in (0..ways()).flat_map(|way| (2..90).map(move |len| (way, len))) {
        let (source, base) = (numbers(2 * len, 1.0), numbers(3 * len, 2.0));
        let mut target = vec![f64::NAN; 3 * len - 1];
        let combine = Combine {
            combinations: &combinations,
            row_len: len,
            source: &source,
            source_stride: len,
            base: Some(&base),
            target: &mut target,
            target_stride: len,
        };
        run(way, combine);
        for (i, &found) in target.iter().enumerate() {
            let part = |term: &Term| term.weight * source[usize::from(term.index) * len + i % len];
            assert_close(
                found,
                base[i] + combinations[i / len].iter().map(part).sum::<f64>(),
            );
        }
    }
}

#[test]
fn contraction() {
    let (table, knots, nodes) = (numbers(200, 1.0), numbers(3, 2.0), numbers(16, 3.0));
    for found in [
        contract::<_, 2>(Scalar128b, &table, (60, 25), &knots, &nodes),
        contract::<_, 2>(Scalar256b, &table, (60, 25), &knots, &nodes),
        contract::<_, 2>(Scalar512b, &table, (60, 25), &knots, &nodes),
    ] {
        for (row, found) in found.into_iter().enumerate() {
            let term =
                |i: usize| knots[i / 16] * nodes[i % 16] * table[i / 16 * 60 + row * 25 + i % 16];
            assert_close(found, (0..48).map(term).sum());
        }
    }
}

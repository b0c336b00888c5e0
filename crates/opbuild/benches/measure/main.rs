//! Times the loader on one thread, and prints JSON.
//!
//! Without arguments it compares one stored scale with a dense matrix of the same operator and with
//! the core's limits. `scale ACCURACY` does so at another accuracy, and `range ARTIFACT` times a
//! range. `tests/benchmark` sets these against the peers.

mod machine;
mod timing;

use std::error::Error;
use std::hint::black_box;
use std::path::Path;

use ndarray::{Array1, Array2, linalg::general_mat_vec_mul};
use opbuild::{Builder, Input, Setup, Store};
use opload::internal::read_header;
use opload::{Operator, Scale};
use serde_json::{Value, json};

use timing::seconds;

type Outcome<T> = Result<T, Box<dyn Error>>;

const CARD: &str = include_str!("../../tests/cards/les-houches-nnlo.toml");
const BATCH: usize = 256;
const POINTS: usize = 10_000;

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| word != "--bench")
        .collect();
    let figures = match &arguments[..] {
        [] => stored_scale(1e-6)?,
        [mode, accuracy] if mode == "scale" => stored_scale(accuracy.parse()?)?,
        [mode, artifact] if mode == "range" => range(artifact.as_ref())?,
        _ => return Err("usage: measure [scale ACCURACY | range ARTIFACT]".into()),
    };
    println!("{figures:#}");
    Ok(())
}

fn succeed<T>(result: Result<T, opload::Error>) -> T {
    black_box(result.expect("the benchmark asks for what the operator holds"))
}

fn numbers(bytes: &[u8]) -> Vec<f64> {
    let words = bytes.as_chunks().0.iter();
    words.map(|&word| f64::from_le_bytes(word)).collect()
}

/// The numbers of an artifact of one map, and the multiplications by those that are not zero.
fn numbers_and_work(path: &Path) -> Outcome<(Vec<f64>, usize)> {
    let file = std::fs::read(path)?;
    let (preamble, header) = read_header(&file)?;
    let section = &file[preamble.header_and_sections().1];
    let (mut rest, mut work) = (section, 0);
    for strip in &header.packings[0] {
        let entries;
        (entries, rest) = rest.split_at(strip.bytes() as usize);
        let uses = header.layouts[0].blocks[usize::from(strip.first_block)].len();
        work += uses
            * numbers(entries)
                .iter()
                .filter(|&&entry| entry != 0.0)
                .count();
    }
    Ok((numbers(section), work))
}

fn stored_scale(accuracy: f64) -> Outcome<Value> {
    let (directory, scale) = (tempfile::tempdir()?, Scale::q2(1e4));
    let card = CARD.replace("q2_range = [2.0, 1e8]", "q2 = [1e4]");
    let setup = Setup::parse(&format!("{card}\n[grid]\naccuracy = {accuracy:e}"))?;
    let stored = Store::new(directory.path()).build(&setup, &Builder::new())?;
    let (op, (numbers, work)) = (&stored.operator, numbers_and_work(&stored.path)?);
    let xf0 = Input::read("les-houches", op)?.xf().to_vec();
    let batch = |op: &Operator, members: usize| {
        let (input, mut output) = (xf0.repeat(members), xf0.repeat(members));
        seconds(|| succeed(op.apply(scale, black_box(&input), &mut output)))
    };

    let dense = Array2::from_shape_vec((xf0.len(), xf0.len()), op.matrix(scale)?.dense(op.x())?)?;
    let (input, mut output) = (Array1::from(xf0.clone()), Array1::zeros(xf0.len()));
    let dense = seconds(|| general_mat_vec_mul(1.0, &dense, black_box(&input), 0.0, &mut output));
    let (apply, mut gradient) = (batch(op, 1), xf0.clone());
    Ok(json!({
        "simd": op.simd().to_string(),
        "nodes": op.x().len(),
        "bytes": op.file_size(),
        "apply_seconds": apply,
        "dense_ndarray_seconds": dense,
        "times_faster_than_dense": dense / apply,
        "transposed_seconds": seconds(|| succeed(op.apply_transposed(scale, &xf0, &mut gradient))),
        "read_seconds": machine::read(&numbers),
        "batch_seconds": batch(op, BATCH),
        "tenfold_batch_seconds": batch(op, 10 * BATCH),
        "tenfold_batch_all_cores_seconds": batch(&op.clone().with_threads(0), 10 * BATCH),
        "batch_multiply_adds": BATCH * work,
        "peak_multiply_adds_per_second": machine::fma_peak(),
    }))
}

fn range(path: &Path) -> Outcome<Value> {
    let op = Operator::open(path)?;
    let xf0 = Input::read("les-houches", &op)?.xf().to_vec();
    let (mut pdf, mut gradient) = (op.evolve(&xf0)?, xf0.clone());
    let evolve = seconds(|| succeed(pdf.update(black_box(&xf0))));

    // The same scattered points as HOPPET's driver takes.
    let spread = |k: usize, step: f64| (k as f64 * step).fract();
    let x: Vec<f64> = (0..10 * POINTS)
        .map(|k| 0.9 * (1e-7_f64 / 0.9).powf(spread(k, 0.754_877_666)))
        .collect();
    let q2: Vec<f64> = (0..10 * POINTS)
        .map(|k| 4.0 * 2.5e7_f64.powf(spread(k, 0.569_840_291)))
        .collect();
    let mut values = vec![1.0; 13 * x.len()];
    let mut look_ups = |count: usize| {
        seconds(|| succeed(pdf.xf_at_points(&x[..count], &q2[..count], &mut values[..13 * count])))
    };
    Ok(json!({
        "nodes": op.x().len(),
        "bytes": op.file_size(),
        "evolve_seconds": evolve,
        "read_seconds": machine::read(&numbers(&std::fs::read(path)?)),
        "look_up_seconds": look_ups(POINTS) / POINTS as f64,
        "tenfold_look_up_seconds": look_ups(10 * POINTS) / POINTS as f64,
        "gradient_seconds": seconds(|| succeed(op.evolve_transposed(&x[..100], &q2[..100], &values[..1300], &mut gradient))),
        "open_and_evolve_seconds": seconds(|| drop(succeed(succeed(Operator::open(path)).evolve(&xf0)))),
    }))
}

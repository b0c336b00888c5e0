//! The work that multiplies by stored matrices: a scale, the range and the predictions.

use std::hint::black_box;

use ndarray::{Array1, Array2, linalg::general_mat_vec_mul};
use opload::{Operator, Scale};
use serde_json::{Value, json};

use crate::cost;
use crate::subject::{Outcome, Subject};
use crate::timing::seconds;

const BATCH: usize = 256;
const GRADIENT_POINTS: usize = 100;

/// For an artifact of one stored scale.
pub fn stored_scale(subject: &Subject) -> Outcome<Value> {
    let Subject {
        op, header, xf0, ..
    } = subject;
    let scale = Scale::q2(op.scales().next().ok_or("no stored scale")?.q2);
    let cost = cost::spans(header, &header.scales);
    // Each of the calls has inputs and outputs of its own.
    let batches = |calls: usize, members: usize| {
        let input = xf0.repeat(calls * members);
        let mut output = input.clone();
        let len = members * xf0.len();
        subject.time(cost.times(calls * members), || {
            let mut pairs = black_box(&input).chunks(len).zip(output.chunks_mut(len));
            pairs.try_for_each(|(input, output)| op.apply(scale, input, output))
        })
    };

    let dense = Array2::from_shape_vec((xf0.len(), xf0.len()), op.matrix(scale)?.dense(op.x())?)?;
    let (input, mut output) = (Array1::from(xf0.clone()), Array1::zeros(xf0.len()));
    let dense = seconds(|| general_mat_vec_mul(1.0, &dense, black_box(&input), 0.0, &mut output));
    let mut gradient = xf0.clone();
    Ok(json!({
        "apply": batches(1, 1),
        "dense": { "seconds": dense },
        "transposed": subject.time(cost, || op.apply_transposed(scale, xf0, &mut gradient)),
        "batch": batches(1, BATCH),
        "ten_batches": batches(10, BATCH),
        "tenfold_batch": batches(1, 10 * BATCH),
    }))
}

pub fn evolve(subject: &Subject) -> Outcome<Value> {
    let Subject {
        op, header, xf0, ..
    } = subject;
    let (cost, mut pdf) = (cost::spans(header, &header.range), op.evolve(xf0)?);
    Ok(json!({ "evolve": subject.time(cost, || pdf.update(black_box(xf0))) }))
}

/// The other uses of a range: its gradient, and the first evolution after opening the file.
pub fn gradient_and_opening(subject: &Subject) -> Outcome<Value> {
    let Subject {
        path,
        op,
        header,
        xf0,
    } = subject;
    let cost = cost::spans(header, &header.range);
    let (lowest, highest) = op.q2_range().ok_or("no range")?;
    let between = |low: f64, high: f64| -> Vec<f64> {
        let share = |k: usize| (k as f64 + 0.5) / GRADIENT_POINTS as f64;
        (0..GRADIENT_POINTS)
            .map(|k| low * (high / low).powf(share(k)))
            .collect()
    };
    let (x, q2) = (between(op.x()[0], 1.0), between(lowest, highest));
    let (weights, mut gradient) = (vec![1.0; op.flavors().len() * x.len()], xf0.clone());
    Ok(json!({
        "gradient": subject.time(cost, || op.evolve_transposed(&x, &q2, &weights, &mut gradient)),
        "open": subject.time(cost, || Operator::open(path)?.evolve(xf0)),
    }))
}

/// For an artifact with points and a range of alpha_s.
pub fn predictions(subject: &Subject) -> Outcome<Value> {
    let Subject {
        op, header, xf0, ..
    } = subject;
    let (lowest, highest) = op.alpha_s_range().ok_or("no range of alpha_s")?;
    let mut values = vec![0.0; op.points().len()];
    let mut share = 0.0_f64;
    Ok(json!({
        "predict": subject.time(cost::predictions(header, 1), || op.predict(black_box(xf0), &mut values)),
        "new_alpha_s": subject.time(cost::predictions(header, usize::MAX), || {
            share = (share + 0.618).fract();
            op.predict_at(lowest + share * (highest - lowest), xf0, &mut values)
        }),
    }))
}

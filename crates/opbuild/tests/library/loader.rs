//! Instruction sets, batches, threads and views: none may change a result.

use ndarray::{Array, Array3, Axis, s};
use opload::{Error, Operator, Scale, Simd};

use crate::common::{Card, apply, difference, noise};

fn everything() -> Card {
    let points = "points = [['F2', 'proton', 0.01, 50], ['FL', 'deuteron', 0.3, 3]]";
    Card::new()
        .theory("unpolarized", "nlo")
        .with("targets", "q2 = [1e5]; q2_range = [2, 100]")
        .with("observables", points)
}

/// The results of every call, for a batch of inputs.
fn results(op: &Operator, xf0: &[f64]) -> Vec<Vec<f64>> {
    let (len, members) = (op.input_len(), xf0.len() / op.input_len());
    let mut all = vec![
        apply(op, Scale::q2(1e5), xf0),
        apply(op, Scale::q2(50.0), xf0),
        xf0.to_vec(),
        vec![0.0; 2 * members],
        xf0.to_vec(),
    ];
    op.apply_transposed(Scale::q2(50.0), xf0, &mut all[2])
        .unwrap();
    op.predict(xf0, &mut all[3]).unwrap();
    let weights: Vec<f64> = xf0
        .chunks(len)
        .flat_map(|member| member[..2].to_vec())
        .collect();
    op.predict_transposed(&weights, &mut all[4]).unwrap();
    let mut evolved = Vec::new();
    op.evolve_batch(xf0, &mut evolved).unwrap();
    all.push(
        evolved
            .iter()
            .flat_map(|pdf| pdf.xf(0.03, Scale::q2(70.0)).unwrap())
            .collect(),
    );
    all
}

#[test]
fn every_instruction_set_agrees_with_the_portable_code() {
    for card in [
        everything(),
        everything().with("grid", "kind = 'cubic'; intervals = 27; x_min = 1e-3"),
    ] {
        let op = card.build();
        assert_eq!(Some(&op.simd()), Simd::available().last());
        let xf0 = noise(7 * op.input_len(), 1);
        let portable = results(&op.clone().with_simd(Simd::Portable).unwrap(), &xf0);
        for simd in Simd::available() {
            for (found, expected) in results(&op.clone().with_simd(simd).unwrap(), &xf0)
                .iter()
                .zip(&portable)
            {
                assert!(difference(found, expected) < 1e-14, "{simd}");
            }
        }
    }
}

#[test]
fn a_batch_on_any_threads_has_the_bits_of_single_inputs() {
    let op = everything().build();
    let xf0 = noise(403 * op.input_len(), 1);
    let singles: Vec<_> = xf0
        .chunks(op.input_len())
        .map(|member| results(&op, member))
        .collect();
    for threads in [1, 3, 0] {
        for (call, found) in results(&op.clone().with_threads(threads), &xf0)
            .into_iter()
            .enumerate()
        {
            assert!(
                found
                    .into_iter()
                    .eq(singles.iter().flat_map(|single| single[call].clone())),
                "call {call}"
            );
        }
    }
}

#[test]
fn sixteen_threads_share_two_operators() {
    let cards = [everything(), everything().theory("unpolarized", "lo")];
    let run = |op: &Operator| results(op, &noise(2 * op.input_len(), 1));
    let (expected, ops) = (
        cards.each_ref().map(|card| run(&card.build())),
        cards.each_ref().map(Card::build),
    );
    std::thread::scope(|scope| {
        for (op, expected) in ops.iter().zip(&expected).cycle().take(16) {
            scope.spawn(move || (0..20).for_each(|_| assert_eq!(&run(op), expected)));
        }
    });
}

#[test]
fn views_of_any_layout_give_the_results_of_slices() {
    let op = everything().build();
    let (nodes, scale) = (op.x().len(), Scale::q2(1e5));
    let xf0 = Array::from_shape_vec((2, 13, nodes), noise(26 * nodes, 1)).unwrap();
    let expected = results(&op, xf0.as_slice().unwrap());
    let reversed = xf0.t().as_standard_layout().into_owned();
    let mut wide = Array3::zeros((2, 13, 2 * nodes));
    op.apply_view(scale, reversed.t(), wide.slice_mut(s![.., .., ..;2]))
        .unwrap();
    assert!(wide.slice(s![.., .., ..;2]).iter().eq(&expected[0]));
    let (mut gradient, mut values) = (xf0.clone(), Array::zeros((2, 2)));
    op.apply_transposed_view(Scale::q2(50.0), xf0.view(), gradient.view_mut())
        .unwrap();
    op.predict_view(reversed.t(), values.view_mut()).unwrap();
    assert!(gradient.iter().eq(&expected[2]) && values.iter().eq(&expected[3]));
    let pdf = op.evolve_view(reversed.t().index_axis(Axis(0), 0)).unwrap();
    assert_eq!(pdf.xf(0.03, Scale::q2(70.0)).unwrap(), expected[5][..13]);
    assert!(matches!(
        op.apply_view(scale, xf0.t(), gradient.view_mut()),
        Err(Error::Shape { .. })
    ));
}

#[test]
fn wrong_sizes_are_errors() {
    let op = everything().build();
    let (xf0, scale) = (noise(op.input_len(), 1), Scale::q2(1e5));
    for result in [
        op.apply(scale, &xf0[1..], &mut xf0[1..].to_vec()),
        op.apply(scale, &xf0, &mut [0.0; 3]),
        op.predict(&xf0, &mut [0.0; 3]),
        op.evolve(&xf0[1..]).map(drop),
        op.evolve_batch(&xf0[1..], &mut Vec::new()),
        op.interpolate(&xf0[1..], 0.1).map(drop),
        op.evolve_transposed(&[0.1], &[9.0], &[1.0], &mut xf0.clone()),
    ] {
        assert!(matches!(result, Err(Error::Shape { .. })), "{result:?}");
    }
}

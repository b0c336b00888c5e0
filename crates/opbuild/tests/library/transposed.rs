//! The adjoint identity <w, A f> = <A^T w, f>, for every map.

use opload::Scale;

use crate::common::{Card, apply, dot, noise};

#[track_caller]
fn assert_adjoint((weights, output): (&[f64], &[f64]), (gradient, input): (&[f64], &[f64])) {
    let size = (dot(weights, weights) * dot(output, output)).sqrt();
    assert!(size > 0.0 && (dot(weights, output) - dot(gradient, input)).abs() < 1e-13 * size);
}

fn cards() -> [Card; 4] {
    let card = Card::new()
        .with("start", "q2 = 10")
        .with("targets", "q2 = [1.5, 10, 1e5]; q2_range = [2, 1e3]");
    let cubic = card
        .clone()
        .with("grid", "kind = 'cubic'; intervals = 21; x_min = 1e-4");
    [
        card.clone().theory("transversity", "nlo"),
        card.clone().theory("helicity", "lo"),
        cubic,
        card,
    ]
}

#[test]
fn at_one_scale() {
    for op in cards().map(|card| card.build()) {
        let (input, weights) = (noise(3 * op.input_len(), 1), noise(3 * op.input_len(), 2));
        let mut gradient = vec![f64::NAN; input.len()];
        for scale in [1.5, 2.1, 5.0, 10.0, 12.0, 700.0, 1e5].map(Scale::q2) {
            op.apply_transposed(scale, &weights, &mut gradient).unwrap();
            assert_adjoint((&weights, &apply(&op, scale, &input)), (&gradient, &input));
        }
    }
}

#[test]
fn at_a_set_of_points() {
    for op in cards().map(|card| card.build()) {
        let x: Vec<f64> = noise(50, 1)
            .iter()
            .map(|r| 0.01_f64.powf(r + 1.0))
            .chain([1.0, 0.3, 0.2])
            .collect();
        let q2: Vec<f64> = noise(50, 2)
            .iter()
            .map(|r| 2.0 * 22.0_f64.powf(r + 1.0))
            .chain([10.0, 1.5, 1e5])
            .collect();
        let (input, weights) = (noise(op.input_len(), 3), noise(13 * x.len(), 4));
        let (mut values, mut gradient) = (weights.clone(), input.clone());
        op.evolve(&input)
            .unwrap()
            .xf_at_points(&x, &q2, &mut values)
            .unwrap();
        op.evolve_transposed(&x, &q2, &weights, &mut gradient)
            .unwrap();
        assert_adjoint((&weights, &values), (&gradient, &input));
    }
}

#[test]
fn for_predictions() {
    for count in [1, 7, 40] {
        let points: Vec<String> = (1..=count)
            .map(|k| format!("['F2', 'neutron', {}, {}]", 0.02 * f64::from(k), 1 + k * k))
            .collect();
        let op = Card::new()
            .theory("unpolarized", "nlo")
            .with("observables", format!("points = [{}]", points.join(",")))
            .build();
        let (input, weights) = (noise(2 * op.input_len(), 1), noise(2 * points.len(), 2));
        let (mut values, mut gradient) = (weights.clone(), input.clone());
        op.predict(&input, &mut values).unwrap();
        op.predict_transposed(&weights, &mut gradient).unwrap();
        assert_adjoint((&weights, &values), (&gradient, &input));
    }
}

//! Structure functions against the parton model and sum rules.

use std::f64::consts::PI;

use opload::{Operator, Scale};

use crate::common::{Card, apply, dot, evolved, model, moments};

fn build(
    card: Card,
    points: impl IntoIterator<Item = (&'static str, &'static str, f64, f64)>,
) -> Operator {
    let rows: Vec<String> = points
        .into_iter()
        .map(|(observable, target, x, q2)| format!("['{observable}', '{target}', {x:?}, {q2:?}]"))
        .collect();
    card.with("observables", format!("points = [{}]", rows.join(",")))
        .build()
}

fn predict(op: &Operator, xf0: &[f64]) -> Vec<f64> {
    let mut values = vec![f64::NAN; op.points().len()];
    op.predict(xf0, &mut values).unwrap();
    values
}

#[test]
fn lo_is_the_parton_model() {
    let proton = [4., 1., 4., 1., 4., 1., 0., 1., 4., 1., 4., 1., 4.].map(|ninths| ninths / 9.0);
    let neutron = [4., 1., 4., 1., 1., 4., 0., 4., 1., 1., 4., 1., 4.].map(|ninths| ninths / 9.0);
    for (kind, observable, factor) in [
        ("unpolarized", "F2", 1.0),
        ("helicity", "g1", 2.5),
        ("unpolarized", "FL", 0.0),
    ] {
        let points =
            ["proton", "neutron", "deuteron"].map(|target| (observable, target, 0.2, 100.0));
        let op = build(
            Card::new().theory(kind, "lo"),
            points
                .into_iter()
                .chain([(observable, "proton", 1.0, 100.0)]),
        );
        let xf = evolved(&op, Scale::q2(100.0))(0.2);
        let [p, n] = [proton, neutron].map(|charges| factor * dot(&charges, &xf));
        for (found, expected) in
            predict(&op, &op.sample(model))
                .into_iter()
                .zip([p, n, 0.5 * (p + n), 0.0])
        {
            assert!(
                (found - expected).abs() < 1e-13,
                "{observable}: {found} is not {expected}"
            );
        }
    }
}

#[test]
fn the_bjorken_sum_rule_holds_at_nlo() {
    let (step, q2) = (0.25, 100.0);
    let xs: Vec<f64> = (-100..40)
        .map(|k| 1.0 / (1.0 + (-step * f64::from(k)).exp()))
        .collect();
    let card = Card::new()
        .theory("helicity", "nlo")
        .with("grid", "x_min = 1e-11; accuracy = 1e-7");
    let op = build(
        card,
        xs.iter()
            .flat_map(|&x| ["proton", "neutron"].map(|target| ("g1", target, x, q2))),
    );
    let xf0 = op.sample(|id, x| x * model(id, x));
    let g1 = predict(&op, &xf0);
    let found: f64 = xs
        .iter()
        .zip(g1.chunks(2))
        .map(|(x, g1)| step * x * (1.0 - x) * (g1[0] - g1[1]))
        .sum();
    let m = moments(&op, &apply(&op, Scale::q2(q2), &xf0), 1);
    let expected =
        (m[8] + m[4] - m[7] - m[5]) / 6.0 * (1.0 - op.alpha_s(Scale::q2(q2)).unwrap() / PI);
    assert!(
        (found / expected - 1.0).abs() < 1e-6,
        "{found} is not {expected}"
    );
}

#[test]
fn points_keep_their_order_over_several_sections() {
    let point = |k: usize| {
        (
            "F2",
            "proton",
            [0.3, 0.01, 0.1][k % 3],
            [90.0, 1.5, 10.0, 3.0, 20.0][k % 5],
        )
    };
    let op = build(
        Card::new().theory("unpolarized", "lo"),
        (0..4200).map(point),
    );
    let values = predict(&op, &op.sample(model));
    assert!((0..4200).all(|k| values[k] == values[k % 15] && op.points()[k].q2 == point(k).3));
    assert!((1..15).all(|k| values[k] != values[0]));
}

#[test]
fn impossible_points_are_refused() {
    let nlo = Card::new().theory("unpolarized", "nlo");
    for (card, point, cause) in [
        (Card::new(), "['F2', 'proton', 0.1, 10]", "LO and NLO"),
        (nlo.clone(), "['g1', 'proton', 0.1, 10]", "\"helicity\""),
        (nlo.clone(), "['F2', 'proton', 1e-5, 10]", "x_min"),
        (nlo.clone(), "['F2', 'proton', 0.1, 0.1]", "Landau"),
        (nlo.clone(), "['F3', 'proton', 0.1, 10]", "\"FL\""),
    ] {
        let message = card
            .with("observables", format!("points = [{point}]"))
            .error();
        assert!(message.contains(cause), "{message}");
    }
    assert!(matches!(
        nlo.build().predict(&[], &mut []),
        Err(opload::Error::NoPoints)
    ));
}

//! Look-ups at many points, against those at one.

use opload::{Evolved, Scale, Simd};

use crate::common::{Card, difference, noise};

/// `values[flavor][point]`, point by point.
fn one_by_one(pdf: &Evolved, x: &[f64], q2: &[f64]) -> Vec<f64> {
    let at = |(&x, &q2)| pdf.xf(x, Scale::q2(q2)).unwrap();
    let points: Vec<[f64; 13]> = x.iter().zip(q2).map(at).collect();
    let row = |row: usize| points.iter().map(move |point| point[row]);
    (0..13).flat_map(row).collect()
}

/// Checks a call for all flavors and one for the gluon. Neither may leave an entry unwritten.
fn check(expected: &[f64], all: impl Fn(&mut [f64]), gluon: impl Fn(&mut [f64])) {
    let points = expected.len() / 13;
    let (mut values, mut row) = (vec![f64::NAN; 13 * points], vec![f64::NAN; points]);
    all(&mut values);
    gluon(&mut row);
    assert!(values.iter().all(|value| value.is_finite()));
    assert!(difference(&values, expected) < 1e-13);
    assert_eq!(row, values[6 * points..][..points]);
    for (value, expected) in values.iter().zip(expected) {
        assert_eq!(value.to_bits() == 0, *expected == 0.0);
    }
}

fn check_all_calls(pdf: &Evolved) {
    let op = pdf.operator();
    let spread = |count, seed, low: f64, high: f64| {
        let place = move |r: f64| low * (high / low).powf(0.5 * (r + 1.0));
        noise(count, seed).into_iter().map(place)
    };
    // More than one block of each, in no order, with the nodes, x = 1 and a scale of its own.
    let special = op.x().iter().copied().chain([1.0]);
    let x: Vec<f64> = spread(300, 1, op.x()[0], 1.0).chain(special).collect();
    let q2: Vec<f64> = spread(14, 2, 2.0, 1e5).chain([1.5, 2.0, 1e5]).collect();
    let all_x = x.repeat(q2.len());
    let all_q2: Vec<f64> = q2.iter().flat_map(|&q2| vec![q2; x.len()]).collect();
    check(
        &one_by_one(pdf, &all_x, &all_q2),
        |values| pdf.xf_on_grid(&x, &q2, values).unwrap(),
        |values| pdf.flavor_on_grid(21, &x, &q2, values).unwrap(),
    );
    check(
        &one_by_one(pdf, &x, &vec![30.0; x.len()]),
        |values| pdf.xf_at_scale(&x, Scale::q2(30.0), values).unwrap(),
        |values| pdf.flavor_at_scale(0, &x, Scale::q2(30.0), values).unwrap(),
    );

    let mut q2 = all_q2;
    q2.splice(..2000, spread(2000, 3, 2.0, 1e5));
    let (x, expected) = (&all_x, one_by_one(pdf, &all_x, &q2));
    let prepared = op.prepare(x, &q2).unwrap();
    check(
        &expected,
        |values| pdf.xf_prepared(&prepared, values).unwrap(),
        |values| pdf.flavor_prepared(21, &prepared, values).unwrap(),
    );
    let by_flavor = |values: &mut [f64]| {
        let mut by_point = values.to_vec();
        pdf.xf_at_points(x, &q2, &mut by_point).unwrap();
        for (i, value) in by_point.into_iter().enumerate() {
            values[i % 13 * x.len() + i / 13] = value;
        }
    };
    check(&expected, by_flavor, |values| {
        pdf.flavor_at_points(21, x, &q2, values).unwrap();
    });
}

#[test]
fn all_calls_agree_on_each_instruction_set_and_grid() {
    let card = || Card::new().with("targets", "q2 = [1.5, 30]; q2_range = [2, 1e5]");
    let cubic = card().with("grid", "kind = \"cubic\"; x_min = 1e-3; intervals = 21");
    for op in [card().build(), cubic.build()] {
        for simd in Simd::available() {
            let op = op.clone().with_simd(simd).unwrap();
            check_all_calls(&op.evolve(&noise(op.input_len(), 4)).unwrap());
        }
    }
}

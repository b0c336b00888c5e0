//! Every way of using a range, against stored scales and against each other.

use opload::{FLAVORS, Scale};

use crate::common::{Card, apply, difference, dot, error, evolved, model, noise};

#[test]
fn a_range_agrees_with_stored_scales() {
    let scales = [1.2, 1.9, 2.2801, 7.0, 10.0, 24.2064, 31.0, 5e3, 4e4, 1e6];
    let inside = Card::new().with("start", "q2 = 10");
    let fixed = Card::new()
        .theory("helicity", "nnlo")
        .with("flavors", "fixed = 3")
        .with("alpha_s", "value = 0.45; q2 = 1")
        .with("start", "q2 = 1");
    let varied = Card::new().with(
        "theory",
        "kind = 'unpolarized'; order = 'nlo'; mu_r2_over_mu_f2 = 3",
    );
    for card in [
        inside,
        fixed,
        varied,
        Card::new()
            .with("start", "q2 = 2e6")
            .with("grid", "x_min = 0.01"),
    ] {
        let stored = card
            .clone()
            .with("targets", format!("q2 = {scales:?}"))
            .build();
        let range = card.with("targets", "q2_range = [1.2, 1e6]").build();
        let pdf = range.evolve(&range.sample(model)).unwrap();
        for at in stored.scales() {
            let (scale, x_min) = (Scale::from(at), range.x()[0]);
            let look_up = |x| pdf.xf(x, scale).unwrap();
            assert!(
                error(x_min, look_up, evolved(&stored, scale))
                    < 2.0 * (range.accuracy() + stored.accuracy()),
                "{scale}"
            );
            assert!(
                error(x_min, look_up, evolved(&range, scale)) < 1e-8,
                "{scale}"
            );
            assert!((pdf.alpha_s(scale).unwrap() / at.alpha_s - 1.0).abs() < 1e-12);
        }
    }
}

#[test]
fn with_fixed_terms_a_range_is_the_truncated_series() {
    let card = Card::new()
        .with("series", "terms = 4")
        .with("grid", "kind = 'cubic'; intervals = 20; x_min = 1e-3");
    let stored = card.clone().with("targets", "q2 = [5, 13, 400]").build();
    let range = card.with("targets", "q2_range = [5, 1000]").build();
    let xf0 = range.sample(model);
    for scale in stored.scales().map(Scale::from) {
        assert!(difference(&apply(&range, scale, &xf0), &apply(&stored, scale, &xf0)) < 1e-9);
    }
    assert!(range.nf(Scale::q2(4.0)).is_err());
}

#[test]
fn ends_on_thresholds_have_both_sides() {
    let op = Card::new()
        .with("targets", "q_range = [1.51, 4.92]")
        .build();
    for (q, nf) in [(1.51, 3), (1.51, 4), (4.92, 4), (4.92, 5)] {
        assert!(evolved(&op, Scale::q(q).with_nf(nf))(0.1)[6] > 0.0);
    }
    assert_eq!([1.51, 4.92].map(|q| op.nf(Scale::q(q)).unwrap()), [4, 5]);
}

#[test]
fn a_very_narrow_range_is_no_trouble() {
    let op = Card::new()
        .with("targets", "q2_range = [24.20639999, 24.20640001]")
        .build();
    let stored = Card::new().with("targets", "q2 = [24.2064]").build();
    assert!(
        error(
            1e-4,
            evolved(&op, Scale::q2(24.206400005)),
            evolved(&stored, Scale::q2(24.2064))
        ) < 1e-4
    );
}

#[test]
fn look_ups_agree_with_each_other() {
    let op = Card::new()
        .with("targets", "q2 = [1.5, 30]; q2_range = [2, 1e5]")
        .build();
    let pdf = op.evolve(&op.sample(model)).unwrap();
    let (x, q2) = ([1e-4, 0.02, 0.5, 0.97, 1.0], [1.5, 3.0, 30.0, 1e5, 9.0]);
    let (mut all, mut one) = ([0.0; 65], [0.0; 5]);
    pdf.xf_at_points(&x, &q2, &mut all).unwrap();
    for (row, id) in FLAVORS.into_iter().enumerate() {
        pdf.flavor_at_points(id, &x, &q2, &mut one).unwrap();
        assert_eq!(one, std::array::from_fn(|point| all[13 * point + row]));
    }
    assert_eq!(pdf.flavor(0, 0.02, Scale::q2(3.0)).unwrap(), all[13 + 6]);
    assert!(difference(&all[..13], &evolved(&op, Scale::q2(1.5))(1e-4)) < 1e-14);
    assert!(pdf.flavor(22, 0.1, Scale::q2(3.0)).is_err());
}

#[test]
fn a_formed_matrix_and_its_dense_array_are_the_operator() {
    let op = Card::new()
        .with("targets", "q2 = [1.5]; q2_range = [2, 100]")
        .build();
    let (xf0, x_out) = (noise(op.input_len(), 1), [1e-3, 0.3, 1.0]);
    for scale in [1.5, 50.0].map(Scale::q2) {
        let (matrix, mut xf) = (op.matrix(scale).unwrap(), xf0.clone());
        matrix.apply(&xf0, &mut xf).unwrap();
        assert_eq!(xf, apply(&op, scale, &xf0));
        let dense: Vec<f64> = matrix
            .dense(&x_out)
            .unwrap()
            .chunks(op.input_len())
            .map(|row| dot(row, &xf0))
            .collect();
        let expected: Vec<f64> = (0..39)
            .map(|i| op.interpolate(&xf, x_out[i % 3]).unwrap()[i / 3])
            .collect();
        assert!(difference(&dense, &expected) < 1e-13);
    }
}

//! One artifact for a range of alpha_s, against operators that were each built for one value.

use std::sync::LazyLock;

use opbuild::PinnedGrid;
use opload::{Error, Operator, Scale};

use crate::common::{Card, apply, assert_close, curve, difference, error, largest, model, predict};

const RANGE: (f64, f64) = (0.110, 0.126);
/// Stored scales below and above the start, and then scales of the range.
const SCALES: [f64; 6] = [2.0, 1e5, 3.0, 11.0, 24.3, 900.0];

fn card() -> Card {
    Card::new()
        .with("start", "q2 = 5")
        .with("grid", "x_min = 1e-2; accuracy = 1e-5")
        .points([
            "'F2', 'proton', 0.02, 3.5",
            "'FL', 'deuteron', 0.1, 20",
            "'sigma_r', 'proton', 0.4, 8e3, 'cc', 'e-', 0.3",
        ])
}

static OPERATOR: LazyLock<Operator> = LazyLock::new(|| {
    card()
        .set("alpha_s.range", format!("[{}, {}]", RANGE.0, RANGE.1))
        .with("targets", "q2 = [2, 1e5]; q2_range = [2.5, 1e3]")
        .build()
});

/// The operator for one value, on the same nodes, with all `SCALES` stored and nothing rounded.
fn built_for(alpha_s: f64) -> Operator {
    card()
        .set("alpha_s.value", alpha_s)
        .set("targets.q2", format!("{SCALES:?}"))
        .with("grid", PinnedGrid::of(&OPERATOR).unwrap().to_string())
        .set("grid.accuracy", "1e-8")
        .build()
}

#[test]
fn each_value_agrees_with_its_own_operator() {
    let (xf0, accuracy) = (OPERATOR.sample(model), OPERATOR.accuracy());
    assert!(accuracy <= 1e-5 && OPERATOR.alpha_s_range() == Some(RANGE));
    for alpha_s in [RANGE.0, 0.1113, 0.118, 0.1207, RANGE.1] {
        let (op, alone) = (OPERATOR.at(alpha_s).unwrap(), built_for(alpha_s));
        assert_eq!((op.x(), op.reference_alpha_s()), (alone.x(), Some(alpha_s)));
        assert_close(
            op.start().unwrap().alpha_s,
            alone.start().unwrap().alpha_s,
            accuracy,
        );
        let pdf = op.evolve(&xf0).unwrap();
        for scale in SCALES.map(Scale::q2) {
            let expected = apply(&alone, scale, &xf0);
            let applied = curve(&op, apply(&op, scale, &xf0));
            assert!(
                error(0.01, applied, curve(&op, expected.clone())) < accuracy,
                "{alpha_s} at {scale}"
            );
            let look_up = |x| pdf.xf(x, scale).unwrap();
            assert!(error(0.01, look_up, |x| op.interpolate(&expected, x).unwrap()) < accuracy);
            for found in [op.alpha_s(scale), pdf.alpha_s(scale)] {
                assert_close(found.unwrap(), alone.alpha_s(scale).unwrap(), accuracy);
            }
        }
        let mut values = predict(&OPERATOR, &xf0);
        OPERATOR.predict_at(alpha_s, &xf0, &mut values).unwrap();
        assert_eq!(values, predict(&op, &xf0));
        for (found, expected) in values.into_iter().zip(predict(&alone, &xf0)) {
            assert_close(found, expected, accuracy);
        }
    }
}

#[test]
fn derivatives_agree_with_finite_differences() {
    // A polynomial's slope is less exact than its values, which hold to 1e-6 here.
    let (step, tolerance, xf0) = (2e-5, 1e-4, OPERATOR.sample(model));
    for alpha_s in [0.1104, 0.118, 0.1231] {
        let op = OPERATOR.at(alpha_s).unwrap();
        let neighbors = [alpha_s - step, alpha_s + step].map(built_for);
        let slope = |result: &dyn Fn(&Operator) -> Vec<f64>| -> Vec<f64> {
            let [below, above] = neighbors.each_ref().map(result);
            above
                .iter()
                .zip(below)
                .map(|(above, below)| (above - below) / (2.0 * step))
                .collect()
        };
        let (_, tabulated) = op.evolve_with_derivative(&xf0).unwrap();
        for scale in SCALES.map(Scale::q2) {
            let (mut found, expected) = (xf0.clone(), slope(&|op| apply(op, scale, &xf0)));
            op.apply_derivative(scale, &xf0, &mut found).unwrap();
            assert!(
                difference(&found, &expected) < tolerance,
                "{alpha_s} at {scale}"
            );
            let at_x = op.interpolate(&expected, 0.07).unwrap();
            assert!(difference(&tabulated.xf(0.07, scale).unwrap(), &at_x) < tolerance);
            let expected = slope(&|op| vec![op.alpha_s(scale).unwrap()]);
            assert_close(
                op.alpha_s_derivative(scale).unwrap(),
                expected[0],
                tolerance,
            );
        }
        let mut found = predict(&op, &xf0);
        op.predict_derivative(1, &xf0, &mut found).unwrap();
        let expected = slope(&|op| predict(op, &xf0));
        let ratios = found
            .iter()
            .zip(expected)
            .map(|(found, expected)| found / expected - 1.0);
        assert!(largest(ratios) < tolerance, "{alpha_s}");
    }
}

#[test]
fn a_value_outside_the_range_is_an_error() {
    for alpha_s in [0.1099, 0.1261, -0.118, f64::NAN] {
        assert!(matches!(
            OPERATOR.at(alpha_s),
            Err(Error::AlphaSOutOfRange { .. })
        ));
    }
}

#[test]
fn a_card_without_a_range_has_one_coupling() {
    let op = built_for(0.118);
    assert_eq!(
        (op.alpha_s_range(), op.reference_alpha_s()),
        (None, Some(0.118))
    );
    assert!(op.at(0.118).is_ok());
    assert!(matches!(op.at(0.119), Err(Error::NoAlphaSRange { .. })));
    assert!(matches!(
        op.alpha_s_derivative(Scale::q2(2.0)),
        Err(Error::NoAlphaSRange { .. })
    ));
}

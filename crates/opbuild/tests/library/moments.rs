//! Mellin moments of evolved distributions against closed forms and sum rules.

use opload::{Operator, Scale};

use crate::common::{Card, Flavors, GLUON, apply, assert_close, model, moments};

const CF: f64 = 4.0 / 3.0;

/// An operator whose grid holds all of each integral.
fn on_all_x(card: Card, targets: &str) -> Operator {
    card.with("targets", targets)
        .with("grid", "x_min = 1e-12; accuracy = 1e-7")
        .build()
}

/// Falls fast enough toward x = 0 for the grid to hold all of each sum.
fn steep(id: i32, x: f64) -> f64 {
    x.powf(0.3) * model(id, x)
}

fn a(op: &Operator, q2: f64) -> f64 {
    crate::common::a(op, Scale::q2(q2))
}

fn before_and_after(op: &Operator, q2: [f64; 2], n: i32) -> [Flavors; 2] {
    q2.map(|q2| moments(op, &apply(op, Scale::q2(q2), &op.sample(steep)), n))
}

#[test]
fn lo_moments_follow_the_closed_form() {
    let card = Card::new()
        .theory("unpolarized", "lo")
        .with("flavors", "fixed = 5");
    let op = on_all_x(card, "q2 = [2, 1e4]");
    let power = |gamma: f64| (a(&op, 1e4) / a(&op, 2.0)).powf(-gamma / (11.0 - 10.0 / 3.0));
    for n in [2, 3, 6] {
        let [before, after] = before_and_after(&op, [2.0, 1e4], n);
        let (harmonic, n) = (
            (1..=n).map(|k| 1.0 / f64::from(k)).sum::<f64>(),
            f64::from(n),
        );
        let gamma = CF * (3.0 + 2.0 / (n * (n + 1.0)) - 4.0 * harmonic);
        assert_close(
            after[8] - after[4],
            power(gamma) * (before[8] - before[4]),
            1e-7,
        );
    }
    // The gluon's share of the momentum relaxes to 16 / (16 + 3 nf).
    let excess = |sums: Flavors| sums[GLUON] - 16.0 / 31.0 * sums.iter().sum::<f64>();
    let [before, after] = before_and_after(&op, [2.0, 1e4], 2);
    assert_close(
        excess(after),
        power(-(8.0 / 3.0 * CF + 10.0 / 3.0)) * excess(before),
        1e-6,
    );
}

#[test]
fn momentum_and_valence_sums_survive_three_thresholds() {
    // From NNLO on the kernels are fits, and keep the sums only so well.
    for (order, tolerance) in [("lo", 1e-7), ("nlo", 1e-7), ("nnlo", 1e-4), ("n3lo", 1e-4)] {
        let op = on_all_x(Card::new().theory("unpolarized", order), "q2 = [2, 1e5]");
        let [before, after] = before_and_after(&op, [2.0, 1e5], 2);
        assert!(after[12] > 0.0);
        assert_close(after.iter().sum(), before.iter().sum(), tolerance);
        let [before, after] = before_and_after(&op, [2.0, 1e5], 1);
        assert_close(after[8] - after[4], before[8] - before[4], tolerance);
        assert_close(after[7] - after[5], before[7] - before[5], tolerance);
    }
}

#[test]
fn the_axial_charges_are_conserved() {
    let op = on_all_x(Card::new().theory("helicity", "nlo"), "q2 = [2, 1e5]");
    let xf0 = op.sample(|id, x| x * model(id, x));
    let [before, after] = [2.0, 1e5].map(|q2| moments(&op, &apply(&op, Scale::q2(q2), &xf0), 1));
    let triplet = |m: Flavors| m[8] + m[4] - m[7] - m[5];
    let octet = |m: Flavors| m[8] + m[4] + m[7] + m[5] - 2.0 * (m[9] + m[3]);
    assert_close(triplet(after), triplet(before), 1e-7);
    assert_close(octet(after), octet(before), 1e-7);
}

/// The anomalous dimension of the tensor current is known apart from any splitting function.
#[test]
fn the_tensor_charge_runs_as_the_tensor_current() {
    let card = Card::new()
        .theory("transversity", "nlo")
        .with("flavors", "fixed = 4");
    let op = on_all_x(card, "q2 = [2, 1e4]");
    let (gamma, beta) = (
        [CF, 362.0 / 9.0 - 4.0 * 52.0 / 27.0],
        [11.0 - 8.0 / 3.0, 102.0 - 152.0 / 3.0],
    );
    let factor = |a: f64| {
        a.powf(gamma[0] / beta[0])
            * (beta[0] + beta[1] * a).powf(gamma[1] / beta[1] - gamma[0] / beta[0])
    };
    let [before, after] = before_and_after(&op, [2.0, 1e4], 1);
    assert_close(
        (after[8] - after[4]) / (before[8] - before[4]),
        factor(a(&op, 1e4)) / factor(a(&op, 2.0)),
        1e-7,
    );
    assert_eq!([before[GLUON], after[GLUON]], [0.0; 2]);
}

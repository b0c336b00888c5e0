//! Evolution with a photon.

use std::f64::consts::PI;

use opload::Scale;

use crate::common::{
    ALL_X, ANY_GRID, Card, PHOTON, apply, assert_close, difference, model, moments, steep,
};

fn with_qed(card: &Card, order: &str, alpha: f64) -> Card {
    card.choose("theory.qed", order)
        .with("alpha_em", format!("value = {alpha:e}; q = 91.1876"))
}

#[test]
fn partons_and_photon_together_keep_their_momentum() {
    let card = Card::new()
        .theory("unpolarized", "nlo")
        .with("targets", "q2 = 1e5")
        .with("grid", ALL_X);
    for order in ["lo", "nlo"] {
        // So large an alpha lets the terms in its square show.
        let op = with_qed(&card, order, 0.1).build();
        let xf0 = op.sample(|id, x| f64::from(id > 6 || id.abs() <= 3) * steep(id, x));
        let sides = [xf0.clone(), apply(&op, Scale::q2(1e5), &xf0)];
        let [before, after] = sides.each_ref().map(|xf| moments(&op, xf, 2));
        assert!(after[PHOTON] > 2.0 * before[PHOTON]);
        assert_close(after.iter().sum(), before.iter().sum(), 1e-6);
        let [before, after] = sides.each_ref().map(|xf| moments(&op, xf, 1));
        for id in [1, 2] {
            assert_close(
                after[6 + id] - after[6 - id],
                before[6 + id] - before[6 - id],
                1e-6,
            );
        }
    }
}

#[test]
fn a_quark_radiates_photons_by_its_charge() {
    let (alpha, ln_ratio) = (1e-4, 0.01_f64);
    let card = Card::new()
        .with("alpha_s", "value = 0.001; q = 91.1876")
        .with("start", "q2 = 100")
        .set("targets.q2", 100.0 * ln_ratio.exp());
    let op = with_qed(&card, "lo", alpha)
        .with("alpha_em", format!("value = {alpha}"))
        .build();
    for (quark, charge) in [
        (1, -1.0 / 3.0),
        (-2, -2.0 / 3.0),
        (4, 2.0 / 3.0),
        (-5, 1.0 / 3.0),
    ] {
        let xf0 = op.sample(|id, x| f64::from(id == quark) * steep(2, x));
        let after = moments(
            &op,
            &apply(&op, op.scales().last().unwrap().into(), &xf0),
            3,
        );
        // The third moment of (1 + (1 - z)^2) / z is 7/12.
        let rate = alpha / (2.0 * PI) * charge * charge * 7.0 / 12.0;
        assert_close(
            after[PHOTON] / after[(6 + quark) as usize],
            rate * ln_ratio,
            1e-3,
        );
    }
}

#[test]
fn as_alpha_vanishes_qcd_remains() {
    let card = Card::new()
        .with("start", "q2 = 10")
        .with("targets", "q2 = [2, 1e5]")
        .with("grid", ANY_GRID);
    let evolve = |card: Card| {
        let op = card.build();
        let xf0 = op.sample(model);
        op.scales()
            .map(|scale| apply(&op, scale.into(), &xf0))
            .collect::<Vec<_>>()
    };
    let qcd = evolve(card.clone());
    let [weak, strong] =
        [1e-5, 1e-4].map(|alpha| ["lo", "nlo"].map(|order| evolve(with_qed(&card, order, alpha))));
    for (scale, qcd) in qcd.iter().enumerate() {
        let first_order = |[lo, _]: &[Vec<Vec<f64>>; 2]| difference(&lo[scale][..qcd.len()], qcd);
        let second_order = |[lo, nlo]: &[Vec<Vec<f64>>; 2]| difference(&nlo[scale], &lo[scale]);
        assert_close(first_order(&strong) / first_order(&weak), 10.0, 0.01);
        assert_close(second_order(&strong) / second_order(&weak), 100.0, 0.01);
    }
}

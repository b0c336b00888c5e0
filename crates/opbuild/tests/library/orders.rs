//! Choices that a calculation to order a^k leaves open change it by a^(k+1), and by no lower power.

use opload::Scale;

use crate::common::{ANY_GRID, Card, ORDERS, a, apply, difference, model, predict};

/// Each kind with each of its orders, and the first power of a that this order leaves out.
fn theories(kinds: &[&'static str]) -> impl Iterator<Item = (Card, f64)> {
    kinds.iter().flat_map(|&kind| {
        let count = match kind {
            "unpolarized" => 4,
            "helicity" => 3,
            _ => 2,
        };
        let card = move |order| Card::new().theory(kind, order).with("grid", ANY_GRID);
        ORDERS[..count]
            .iter()
            .copied()
            .map(card)
            .zip([1.0, 2.0, 3.0, 4.0])
    })
}

const KINDS: [&str; 4] = ["unpolarized", "helicity", "transversity", "fragmentation"];

/// The predictions of a card if it has points, and else all flavors at its last scale.
fn result(card: &Card) -> Vec<f64> {
    let op = card.build();
    let xf0 = op.sample(model);
    match op.points() {
        [] => apply(&op, op.scales().last().unwrap().into(), &xf0),
        _ => predict(&op, &xf0),
    }
}

/// Checks that the results of two cards differ by this power of alpha_s, which `pair` is given.
#[track_caller]
fn assert_power(expected: f64, pair: impl Fn(f64) -> [Card; 2]) {
    // As weak as can be, for a difference well above rounding.
    assert_power_from(if expected < 4.0 { 0.001 } else { 0.003 }, expected, pair);
}

#[track_caller]
fn assert_power_from(alpha_s: f64, expected: f64, pair: impl Fn(f64) -> [Card; 2]) {
    let [weak, strong] = [alpha_s, 2.0 * alpha_s].map(|alpha_s| {
        let [one, other] = pair(alpha_s).map(|card| result(&card.set("alpha_s.value", alpha_s)));
        difference(&other, &one)
    });
    let found = (strong / weak).log2();
    assert!(
        (found - expected).abs() < 0.15,
        "power {found} from {weak:e} and {strong:e}, not {expected}, for\n{}",
        pair(alpha_s)[1].text()
    );
}

/// Checks the power by which `change` moves evolution at fixed nf. The way grows as alpha_s
/// shrinks, so that their product stays, as it does for the logarithms that evolution sums.
#[track_caller]
fn assert_power_far(expected: f64, card: &Card, change: impl Fn(&Card) -> Card) {
    let card = card
        .clone()
        .with("flavors", "fixed = 4")
        .with("alpha_s", "q2 = 2");
    assert_power_from(0.005, expected, |alpha_s| {
        let card = card.set("targets.q2", format!("{:e}", 2.0 * (0.15 / alpha_s).exp()));
        [change(&card), card]
    });
}

/// From Q² = 2 through the threshold of charm, and no other, to 100.
fn upward(card: &Card) -> Card {
    card.clone()
        .with("flavors", "masses = [3.0]")
        .with("alpha_s", "q2 = 2")
}

fn downward(card: &Card) -> Card {
    upward(card)
        .with("start", "q2 = 100")
        .with("targets", "q2 = 2")
}

#[test]
fn the_scale_of_the_coupling_in_the_kernels() {
    for (card, power) in theories(&KINDS) {
        for scheme in ["exponentiated", "expanded"] {
            assert_power_far(power, &card, |card| {
                card.set("theory.mu_r2_over_mu_f2", 3)
                    .choose("theory.scale_variation", scheme)
            });
        }
    }
}

#[test]
fn the_scale_of_the_coupling_across_a_displaced_threshold() {
    for (card, power) in
        theories(&["unpolarized", "helicity", "fragmentation"]).filter(|theory| theory.1 > 1.0)
    {
        // On a long way the kernels' share, though of a higher power, would hide the matching's.
        let card = upward(&card)
            .set("flavors.matching_ratios", 2)
            .set("start.q2", 35)
            .set("targets.q2", 37);
        for scheme in ["exponentiated", "expanded"] {
            let varied = card
                .set("theory.mu_r2_over_mu_f2", 2)
                .choose("theory.scale_variation", scheme);
            assert_power(power, |_| [card.clone(), varied.clone()]);
        }
    }
}

#[test]
fn the_scales_of_the_coefficient_functions() {
    for (kind, point) in [
        ("unpolarized", "'F2', 'proton', 0.05, 50"),
        ("unpolarized", "'F3', 'proton', 0.3, 50, 'cc', 'nu'"),
        (
            "unpolarized",
            "'sigma_r', 'neutron', 0.02, 50, 'nc', 'e+', 0.8",
        ),
        ("helicity", "'g1', 'proton', 0.05, 50"),
    ] {
        for (card, power) in theories(&[kind]) {
            let card = card
                .with("flavors", "fixed = 4")
                .with("alpha_s", "q2 = 2")
                .points([point]);
            // With `terms`, the predictions are stored without rounding.
            let card = card.set("series.terms", 12);
            let mu_r = card.set("observables.mu_r_over_q", 2);
            let [mu_f, both] = [&card, &mu_r].map(|card| card.set("observables.mu_f_over_q", 0.5));
            assert_power(power, |_| [card.clone(), mu_f.clone()]);
            assert_power(power, |_| [card.clone(), both.clone()]);
            if power > 1.0 {
                assert_power(power, |_| [card.clone(), mu_r.clone()]);
            }
        }
    }
}

#[test]
fn the_place_of_a_threshold() {
    // Transversity has no gluon to make a heavy quark, so LO is as good as NLO.
    let transversity = theories(&["transversity"]).map(|(card, _)| (card, 2.0));
    for (card, power) in theories(&["unpolarized", "helicity", "fragmentation"]).chain(transversity)
    {
        for ratio in [0.6, 2.5] {
            let card = upward(&card);
            assert_power(power, |_| {
                [card.clone(), card.set("flavors.matching_ratios", ratio)]
            });
        }
    }
}

#[test]
fn the_place_of_a_threshold_with_msbar_masses_or_an_intrinsic_quark() {
    let card = upward(&Card::new().with("grid", ANY_GRID));
    let intrinsic = card
        .clone()
        .theory("unpolarized", "nlo")
        .set("flavors.intrinsic", "['c']");
    for (card, power) in [
        (card.choose("flavors.mass_scheme", "msbar"), 3.0),
        (intrinsic, 2.0),
    ] {
        assert_power(power, |_| {
            [card.clone(), card.set("flavors.matching_ratios", 2)]
        });
    }
}

#[test]
fn the_order_of_the_matching() {
    for (card, power) in theories(&["unpolarized"]).skip(1) {
        let card = upward(&card).set("flavors.matching_ratios", 2);
        for (lower, left_out) in ORDERS.into_iter().zip([1.0, 2.0, 3.0]) {
            if left_out < power {
                assert_power(left_out, |_| {
                    [card.clone(), card.choose("theory.matching_order", lower)]
                });
            }
        }
    }
}

#[test]
fn the_expansion_of_the_equation_or_of_its_solution() {
    for (card, power) in theories(&KINDS).filter(|theory| theory.1 > 1.0) {
        for [one, other] in [
            ["exact", "expanded"],
            ["exact", "truncated"],
            ["expanded", "truncated"],
        ] {
            let card = card.choose("theory.solution", one);
            assert_power_far(power, &card, |card| card.choose("theory.solution", other));
        }
    }
}

#[test]
fn the_expansion_of_the_coupling() {
    for (card, power) in theories(&["unpolarized"]).skip(1) {
        assert_power_far(power, &card, |card| {
            card.choose("alpha_s.running", "expanded")
        });
    }
}

#[test]
fn the_expansion_of_the_inverse_matching() {
    for (card, power) in theories(&["unpolarized", "helicity"]).filter(|theory| theory.1 > 1.0) {
        let card = downward(&card).set("flavors.matching_ratios", 2);
        assert_power(power, |_| {
            [
                card.clone(),
                card.choose("theory.inverse_matching", "expanded"),
            ]
        });
    }
}

#[test]
fn the_scheme_of_the_masses() {
    for kind in ["unpolarized", "helicity"] {
        let pole = upward(&Card::new().theory(kind, "nnlo").with("grid", ANY_GRID));
        let msbar = pole.choose("flavors.mass_scheme", "msbar");
        assert_power(2.0, |_| [pole.clone(), msbar.clone()]);
        assert_power(3.0, |alpha_s| {
            let op = msbar
                .set("alpha_s.value", alpha_s)
                .set("targets.q2", 9)
                .build();
            let mass = 3.0 * (1.0 + 16.0 / 3.0 * a(&op, Scale::q2(9.0)));
            [pole.set("flavors.masses", mass), msbar.clone()]
        });
    }
}

#[test]
fn the_approximations_of_the_four_loop_kernels() {
    let card = Card::new()
        .theory("unpolarized", "n3lo")
        .with("grid", ANY_GRID);
    for kernel in ["gg", "gq", "qg", "ps"] {
        assert_power_far(3.0, &card, |card| {
            card.set("theory.n3lo_variant", format!("{{ {kernel} = 'a' }}"))
        });
    }
    let [a, central, b] =
        ["a", "central", "b"].map(|variant| result(&card.choose("theory.n3lo_variant", variant)));
    let mean: Vec<f64> = a.iter().zip(&b).map(|(a, b)| 0.5 * (a + b)).collect();
    assert!(difference(&mean, &central) < 1e-2 * difference(&a, &b));
}

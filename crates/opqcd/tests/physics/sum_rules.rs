//! Conservation of quark number, momentum and axial charge.

use crate::common::flavors::{Equation, MINUS, PARTONS, added, evolution, qed, varied_evolution};
use crate::common::{CF, assert_close};
use opqcd::HeavyGluonMatching::{Exact, Parametrized};
use opqcd::Kind::{Fragmentation, Helicity, Unpolarized};
use opqcd::MassScheme::{MsBar, Pole};
use opqcd::Order::{Lo, N3lo, Nlo, Nnlo};
use opqcd::{Approximation, MatchingOptions, N3loVariant, Order, Powers, beta, intrinsic_matching};

const EXACT: f64 = 1e-11;

/// The three-loop fits have terms of order 1e3, and their `δ(1-z)` is adjusted to 1e-3 for each
/// power of nf.
fn tolerance(order: Order) -> f64 {
    if order == Nnlo { 0.05 } else { EXACT }
}

fn up_to_three_loops() -> impl Iterator<Item = (Order, u8)> {
    [Lo, Nlo, Nnlo]
        .into_iter()
        .flat_map(|order| (3..=6).map(move |nf| (order, nf)))
}

#[track_caller]
fn assert_keeps_number(equation: &Equation, tolerance: f64) {
    let first = equation.moments(1);
    for quark in MINUS..PARTONS {
        assert_close(first.total_from(quark), 0.0, tolerance);
        assert_close(first.entries[quark][quark], 0.0, tolerance);
    }
}

#[track_caller]
fn assert_keeps_momentum(equation: &Equation, tolerance: f64) {
    let second = equation.moments(2);
    for parton in 0..MINUS {
        assert_close(second.total_from(parton), 0.0, tolerance);
    }
}

#[test]
fn evolution_keeps_the_quarks_and_the_momentum_of_a_hadron() {
    for (order, nf) in up_to_three_loops() {
        let equation = evolution(Unpolarized, order, nf);
        assert_keeps_number(&equation, tolerance(order));
        assert_keeps_momentum(&equation, tolerance(order));
    }
}

/// The singlet fits have terms of order 1e6, printed without decimals.
#[test]
fn so_does_every_four_loop_approximation() {
    for all in [Approximation::Central, Approximation::A, Approximation::B] {
        let variant = N3loVariant {
            gg: all,
            gq: all,
            qg: all,
            ps: all,
        };
        for nf in 3..=6 {
            let equation = varied_evolution(Unpolarized, N3lo, nf, variant);
            assert_keeps_number(&equation, 0.01);
            assert_keeps_momentum(&equation, 1.0);
        }
    }
}

#[test]
fn so_does_each_order_of_qed() {
    for (strong, photons) in [(0, 1), (1, 1), (0, 2)] {
        for nf in 3..=6 {
            assert_keeps_number(&qed(strong, photons, nf), EXACT);
            assert_keeps_momentum(&qed(strong, photons, nf), EXACT);
        }
    }
}

/// Summed over hadrons, the second moments are 2 nf for Σ and 1 for the gluon at every scale.
#[test]
fn hadrons_keep_the_flavor_and_the_momentum_of_a_parton() {
    for (order, nf) in up_to_three_loops() {
        let equation = evolution(Fragmentation, order, nf);
        assert_keeps_number(&equation, tolerance(order));
        let [[qq, qg], [gq, gg]] = equation.moments(2).singlet();
        let quarks = 2.0 * f64::from(nf);
        assert_close(qq + qg / quarks, 0.0, tolerance(order));
        assert_close(quarks * gq + gg, 0.0, tolerance(order));
    }
}

#[test]
fn axial_charges_change_only_by_the_anomaly() {
    for (order, nf) in up_to_three_loops() {
        let first = evolution(Helicity, order, nf).moments(1);
        assert_close(first.named("plus"), 0.0, tolerance(order));
        assert_close(first.named("qg"), 0.0, tolerance(order));
        let running = beta(nf, order)[order.loops() - 1];
        assert_close(first.named("gg") - running, 0.0, tolerance(order));
        if order == Nlo {
            assert_close(first.named("pure"), -6.0 * CF * f64::from(nf), EXACT);
        }
    }
}

#[test]
fn two_loop_matching_conserves_number_and_momentum() {
    // The fit's `δ(1-z)` is adjusted to three decimals.
    for (heavy_gluon, tolerance) in [(Exact, EXACT), (Parametrized, 1e-3)] {
        for mass_scheme in [Pole, MsBar] {
            let equation = added(
                Unpolarized,
                Nnlo,
                3,
                MatchingOptions {
                    heavy_gluon,
                    mass_scheme,
                },
            );
            assert_keeps_number(&equation, EXACT);
            assert_keeps_momentum(&equation, tolerance);
        }
    }
}

/// The fits are good to 2e-7 of values of order 1e3.
#[test]
fn three_loop_matching_conserves_number_and_momentum() {
    for nl in 3..=5 {
        let equation = added(Unpolarized, N3lo, nl, MatchingOptions::default());
        assert_keeps_number(&equation, 2e-5);
        assert_keeps_momentum(&equation, 2e-4);
    }
}

#[test]
fn an_intrinsic_quark_keeps_its_number_and_momentum() {
    for (nl, l) in [(3, 0.0), (4, 1.3), (5, -0.6)] {
        let equation = Equation::new(
            intrinsic_matching(Unpolarized, nl, l),
            Powers::strong(1),
            nl,
        );
        assert_keeps_number(&equation, EXACT);
        assert_keeps_momentum(&equation, EXACT);
    }
}

//! Conservation of quark number, momentum and axial charge.

mod common;

use common::{CF, ORDERS, assert_close, moment, step, term};
use opqcd::HeavyGluonMatching::{Exact, Parametrized};
use opqcd::Kind::{Fragmentation, Helicity, Unpolarized};
use opqcd::{Kernel, Kind, Order, Singlet, beta};

const EXACT: f64 = 1e-11;

/// The three-loop fits have terms of order 1e3, and their `δ(1-z)` is adjusted to 1e-3 for each
/// power of nf.
fn tolerance(order: Order) -> f64 {
    if order == Order::Nnlo { 0.05 } else { EXACT }
}

fn total(kernels: &[Option<Kernel>], n: i32) -> f64 {
    kernels
        .iter()
        .flatten()
        .map(|kernel| moment(kernel, n))
        .sum()
}

fn every_order_and_nf() -> impl Iterator<Item = (Order, u8)> {
    ORDERS
        .into_iter()
        .flat_map(|order| (3..=6).map(move |nf| (order, nf)))
}

#[test]
fn quark_number_is_conserved() {
    for kind in [Unpolarized, Fragmentation] {
        for (order, nf) in every_order_and_nf() {
            let p = term(kind, order, nf);
            assert_close(moment(&p.minus, 1), 0.0, tolerance(order));
            assert_close(total(&[p.valence_sea], 1), 0.0, tolerance(order));
        }
    }
}

fn second_moments(kind: Kind, order: Order, nf: u8) -> [[f64; 2]; 2] {
    let p = term(kind, order, nf);
    let Singlet { pure, qg, gq, gg } = p.singlet.expect("a singlet");
    [
        [total(&[Some(p.plus), pure], 2), moment(&qg, 2)],
        [moment(&gq, 2), moment(&gg, 2)],
    ]
}

#[test]
fn partons_keep_the_momentum_of_a_hadron() {
    for (order, nf) in every_order_and_nf() {
        let [[qq, qg], [gq, gg]] = second_moments(Unpolarized, order, nf);
        assert_close(qq + gq, 0.0, tolerance(order));
        assert_close(qg + gg, 0.0, tolerance(order));
    }
}

/// Summed over hadrons, the second moments are 2 nf for Σ and 1 for the gluon at every scale.
#[test]
fn hadrons_keep_the_momentum_of_a_parton() {
    for (order, nf) in every_order_and_nf() {
        let [[qq, qg], [gq, gg]] = second_moments(Fragmentation, order, nf);
        let quarks = 2.0 * f64::from(nf);
        assert_close(qq + qg / quarks, 0.0, tolerance(order));
        assert_close(quarks * gq + gg, 0.0, tolerance(order));
    }
}

#[test]
fn axial_charges_change_only_by_the_anomaly() {
    for (order, nf) in every_order_and_nf() {
        let p = term(Helicity, order, nf);
        let singlet = p.singlet.unwrap();
        assert_close(moment(&p.plus, 1), 0.0, tolerance(order));
        assert_close(moment(&singlet.qg, 1), 0.0, tolerance(order));
        let running = beta(nf)[order.loops() - 1];
        assert_close(moment(&singlet.gg, 1) - running, 0.0, tolerance(order));
        if order == Order::Nlo {
            assert_close(total(&[singlet.pure], 1), -6.0 * CF * f64::from(nf), EXACT);
        }
    }
}

#[test]
fn matching_conserves_number_and_momentum() {
    // The fit's `δ(1-z)` is adjusted to three decimals.
    for (variant, tolerance) in [(Exact, EXACT), (Parametrized, 1e-3)] {
        let a = step(Unpolarized, Order::Nnlo, variant);
        assert_close(total(&[a.non_singlet.clone()], 1), 0.0, EXACT);
        assert_close(total(&[a.non_singlet, a.gq, a.hq], 2), 0.0, EXACT);
        assert_close(total(&[a.gg, a.hg], 2), 0.0, tolerance);
    }
}

//! The running coupling against Runge-Kutta integration and published values.

mod common;

use std::f64::consts::PI;

use common::{ORDERS, assert_close};
use opqcd::Order::{self, Lo, Nlo, Nnlo};
use opqcd::{
    beta, coupling_distance, lambda_coupling, run_coupling, step_coupling_down, step_coupling_up,
};

fn runge_kutta(a: f64, ln_ratio: f64, nf: u8, order: Order) -> f64 {
    const STEPS: u32 = 4000;
    let h = ln_ratio / f64::from(STEPS);
    let beta = &beta(nf)[..order.loops()];
    let slope = |a: f64| {
        -beta
            .iter()
            .zip(2..)
            .map(|(b, k)| b * a.powi(k))
            .sum::<f64>()
    };
    (0..STEPS).fold(a, |a, _| {
        let k1 = slope(a);
        let k2 = slope(a + 0.5 * h * k1);
        let k3 = slope(a + 0.5 * h * k2);
        let k4 = slope(a + h * k3);
        a + h / 6.0 * (k1 + 2.0 * (k2 + k3) + k4)
    })
}

fn every_order_and_nf() -> impl Iterator<Item = (Order, u8)> {
    ORDERS
        .into_iter()
        .flat_map(|order| (0..=6).map(move |nf| (order, nf)))
}

#[test]
fn running_solves_its_equation_and_distance_inverts_it() {
    for (order, nf) in every_order_and_nf() {
        for (a0, ln_ratio) in [(0.028, 9.0), (0.0094, -5.0), (0.0094, 60.0), (0.02, 1e-9)] {
            let a1 = run_coupling(a0, ln_ratio, nf, order).unwrap();
            assert_close(a1 / runge_kutta(a0, ln_ratio, nf, order), 1.0, 1e-11);
            assert_close(coupling_distance(a0, a1, nf, order), ln_ratio, 1e-14);
            assert_close(
                run_coupling(a1, -ln_ratio, nf, order).unwrap() / a0,
                1.0,
                1e-14,
            );
        }
        assert_eq!(run_coupling(0.0123, 0.0, nf, order), Some(0.0123));
        assert_eq!(coupling_distance(0.0123, 0.0123, nf, order), 0.0);
    }
}

/// alpha_s at 1e4 GeV^2 from 0.35 at 2 GeV^2: hep-ph/0204316 and hep-ph/0511119.
#[test]
fn les_houches_values() {
    let (start, bottom, end) = (2.0_f64, 4.5_f64 * 4.5, 1e4);
    let a0 = 0.35 / (4.0 * PI);
    for (order, fixed, variable) in [
        (Lo, 0.117574, 0.122306),
        (Nlo, 0.110902, 0.116032),
        (Nnlo, 0.110141, 0.115605),
    ] {
        let run = |a, from: f64, to: f64, nf| run_coupling(a, (to / from).ln(), nf, order).unwrap();
        let up = |a| step_coupling_up(a, 0.0, order);
        assert_close(4.0 * PI * run(a0, start, end, 4), fixed, 5e-7);
        let a = run(up(run(up(a0), start, bottom, 4)), bottom, end, 5);
        assert_close(4.0 * PI * a, variable, 5e-7);
    }
}

#[test]
fn running_stops_at_the_landau_pole() {
    for (order, nf) in every_order_and_nf().filter(|&case| case != (Nnlo, 6)) {
        let pole = coupling_distance(0.02, 1e9, nf, order);
        assert_eq!(run_coupling(0.02, pole - 1e-6, nf, order), None);
        for gap in [1e-2, 1e-5, 1e-8] {
            let a = run_coupling(0.02, pole + gap, nf, order).unwrap();
            assert_close(coupling_distance(0.02, a, nf, order), pole + gap, 1e-13);
        }
    }
}

#[test]
fn six_flavors_at_three_loops_freeze() {
    let [b0, b1, b2] = beta(6);
    for ln_ratio in [-8.0, -30.0, -1e4] {
        let a = run_coupling(0.02, ln_ratio, 6, Nnlo).unwrap();
        assert_close(b0 + a * (b1 + a * b2), 0.0, 1e-12);
    }
    assert_eq!(run_coupling(2.0, 1.0, 6, Nnlo), None);
}

#[test]
fn nonsense_is_refused() {
    for (order, nf) in every_order_and_nf() {
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            assert_eq!(run_coupling(0.02, bad, nf, order), None);
            assert_eq!(run_coupling(bad, 1.0, nf, order), None);
            assert_eq!(lambda_coupling(bad, nf, order), None);
        }
        for bad in [0.0, -0.02] {
            assert_eq!(run_coupling(bad, 1.0, nf, order), None);
            assert_eq!(lambda_coupling(bad, nf, order), None);
        }
    }
}

/// Stepping at another scale, or up and down again, matters only at the next order.
#[test]
fn steps_are_consistent_to_their_order() {
    for order in ORDERS {
        for l in [-0.7, 0.7] {
            let a: f64 = 1e-5;
            let next_order = 500.0 * a.powi(order.loops() as i32);
            let run = |a, nf| run_coupling(a, l, nf, order).unwrap();
            let step_last = step_coupling_up(run(a, 4), l, order);
            let step_first = run(step_coupling_up(a, 0.0, order), 5);
            assert_close(step_last / step_first, 1.0, next_order);
            let back = step_coupling_down(step_coupling_up(a, l, order), l, order);
            assert_close(back / a, 1.0, next_order);
        }
    }
    assert_eq!(step_coupling_up(0.02, 0.7, Lo), 0.02);
    assert_eq!(step_coupling_down(0.02, 0.0, Nlo), 0.02);
}

/// `t = -(2 / beta0) ln(a / a0)` from 4 GeV^2, as printed for Lambda = 0.231 GeV.
#[test]
fn lambda_formula_gives_the_papers_evolution_times() {
    let a = |q2: f64| lambda_coupling((q2 / (0.231 * 0.231)).ln(), 4, Nlo).unwrap();
    for (q2, t) in [(200.0, 0.136), (5e4, 0.245)] {
        assert_close(-2.0 / beta(4)[0] * (a(q2) / a(4.0)).ln(), t, 5e-4);
    }
    assert_eq!(lambda_coupling(2.0, 3, Lo), Some(1.0 / 18.0));
    assert_eq!(lambda_coupling(2.0, 3, Nnlo), lambda_coupling(2.0, 3, Nlo));
}

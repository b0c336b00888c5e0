//! The running coupling against Runge-Kutta integration and published values.

use std::f64::consts::PI;

use crate::common::assert_close;
use opqcd::MassScheme::{MsBar, Pole};
use opqcd::Order::{self, Lo, N3lo, Nlo, Nnlo};
use opqcd::{
    QedBeta, QedOrder, beta, coupling_distance, lambda_coupling, qed_beta, run_coupling,
    run_coupling_expanded, run_couplings, step_coupling_down, step_coupling_up,
};

const NO_QED: QedBeta = QedBeta {
    strong_mixed: 0.0,
    c2: 0.0,
    c2_a: 0.0,
    c3: 0.0,
};
const C: f64 = 0.0077553 / (4.0 * PI);

fn runge_kutta(start: [f64; 2], ln_ratio: f64, beta: &[f64], qed: &QedBeta) -> [f64; 2] {
    const STEPS: u32 = 8000;
    let h = ln_ratio / f64::from(STEPS);
    let slope = |[a, c]: [f64; 2]| {
        let strong = beta.iter().rfold(0.0, |sum, beta| sum * a + beta);
        [
            -a * a * (strong + qed.strong_mixed * c),
            c * c * (qed.c2 + qed.c2_a * a + qed.c3 * c),
        ]
    };
    let moved = |from: [f64; 2], h: f64, slope: [f64; 2]| [0, 1].map(|i| from[i] + h * slope[i]);
    // Summing the change apart from the start keeps tiny steps from being rounded away.
    let change = (0..STEPS).fold([0.0; 2], |change, _| {
        let at = moved(start, 1.0, change);
        let k1 = slope(at);
        let k2 = slope(moved(at, 0.5 * h, k1));
        let k3 = slope(moved(at, 0.5 * h, k2));
        let k4 = slope(moved(at, h, k3));
        moved(
            change,
            h / 6.0,
            [0, 1].map(|i| k1[i] + 2.0 * (k2[i] + k3[i]) + k4[i]),
        )
    });
    moved(start, 1.0, change)
}

fn every_order_and_nf() -> impl Iterator<Item = (Order, u8)> {
    Order::ALL
        .into_iter()
        .flat_map(|order| (0..=6).map(move |nf| (order, nf)))
}

/// Starting couplings, and how far they run.
const PATHS: [(f64, f64); 4] = [(0.028, 9.0), (0.0094, -5.0), (0.0094, 60.0), (0.02, 1e-9)];

/// As printed in hep-ph/9701390.
#[test]
fn four_loop_beta_function() {
    for nf in 0..=6 {
        let printed = [29243.0, -6946.30, 405.089, 1.49931].iter();
        let expected = printed.rfold(0.0, |sum, c| sum * f64::from(nf) + c);
        assert_close(beta(nf, N3lo)[3] - expected, 0.0, 0.05);
    }
}

#[test]
fn running_solves_its_equation_and_distance_inverts_it() {
    for (order, nf) in every_order_and_nf() {
        for (a0, ln_ratio) in PATHS {
            let a1 = run_coupling(a0, ln_ratio, nf, order).unwrap();
            let [integrated, _] = runge_kutta([a0, C], ln_ratio, &beta(nf, order), &NO_QED);
            assert_close(a1 / integrated, 1.0, 1e-12);
            let (summed, _) = run_couplings((a0, C), ln_ratio, nf, order, &NO_QED).unwrap();
            assert_close(a1 / summed, 1.0, 3e-15);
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
        let up = |a, nl| step_coupling_up(a, 0.0, nl, order, Pole);
        assert_close(4.0 * PI * run(a0, start, end, 4), fixed, 5e-7);
        let a = run(up(run(up(a0, 3), start, bottom, 4), 4), bottom, end, 5);
        assert_close(4.0 * PI * a, variable, 5e-7);
    }
}

#[test]
fn running_stops_at_the_landau_pole() {
    for (order, nf) in every_order_and_nf().filter(|&case| case != (Nnlo, 6)) {
        let pole = coupling_distance(0.02, 1e9, nf, order);
        assert_eq!(run_coupling(0.02, pole - 1e-6, nf, order), None);
        assert_eq!(
            run_couplings((0.02, C), pole - 1e-6, nf, order, &NO_QED),
            None
        );
        assert_eq!(run_coupling_expanded(0.02, -50.0, nf, order), None);
        for gap in [1e-2, 1e-5, 1e-8] {
            let a = run_coupling(0.02, pole + gap, nf, order).unwrap();
            assert_close(coupling_distance(0.02, a, nf, order), pole + gap, 1e-13);
        }
    }
}

#[test]
fn six_flavors_at_three_loops_freeze() {
    let b = beta(6, Nnlo);
    for ln_ratio in [-8.0, -30.0, -1e4] {
        let a = run_coupling(0.02, ln_ratio, 6, Nnlo).unwrap();
        assert_close(b[0] + a * (b[1] + a * b[2]), 0.0, 1e-12);
    }
    assert_eq!(run_coupling(2.0, 1.0, 6, Nnlo), None);
}

#[test]
fn nonsense_is_refused() {
    for (order, nf) in every_order_and_nf() {
        for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
            assert_eq!(run_coupling(0.02, bad, nf, order), None);
            assert_eq!(run_coupling_expanded(0.02, bad, nf, order), None);
            assert_eq!(run_couplings((0.02, C), bad, nf, order, &NO_QED), None);
            assert_eq!(run_coupling(bad, 1.0, nf, order), None);
            assert_eq!(run_coupling_expanded(bad, 1.0, nf, order), None);
            assert_eq!(run_couplings((0.02, bad), 1.0, nf, order, &NO_QED), None);
            assert_eq!(lambda_coupling(bad, nf, order), None);
        }
        for bad in [0.0, -0.02] {
            assert_eq!(run_coupling(bad, 1.0, nf, order), None);
            assert_eq!(run_coupling_expanded(bad, 1.0, nf, order), None);
            assert_eq!(run_couplings((0.02, bad), 1.0, nf, order, &NO_QED), None);
            assert_eq!(lambda_coupling(bad, nf, order), None);
        }
    }
}

/// The relative `error` of a coupling must fall with `a` like the first term left out.
#[track_caller]
fn assert_next_order(order: Order, error: impl Fn(f64) -> f64) {
    let (coarse, fine) = (error(4e-4).abs(), error(2e-4).abs());
    let power = (coarse / fine).log2();
    assert!(
        coarse < 1e-14 || power > order.loops() as f64 - 0.1,
        "{order:?}: {coarse:e} falls as a^{power}"
    );
}

/// Stepping at another scale, or up and down again, matters only at the next order.
#[test]
fn steps_are_consistent_to_their_order() {
    for (order, nl) in every_order_and_nf().filter(|(_, nl)| (3..=5).contains(nl)) {
        for (l, scheme) in [(-1.4, Pole), (1.4, Pole), (-1.4, MsBar), (1.4, MsBar)] {
            let run = |a, nf| run_coupling(a, l, nf, order).unwrap();
            let up = |a, l| step_coupling_up(a, l, nl, order, scheme);
            assert_next_order(order, |a| up(run(a, nl), l) / run(up(a, 0.0), nl + 1) - 1.0);
            assert_next_order(order, |a| {
                step_coupling_down(up(a, l), l, nl, order, scheme) / a - 1.0
            });
        }
    }
    assert_eq!(step_coupling_up(0.02, 0.7, 4, Lo, Pole), 0.02);
    assert_eq!(step_coupling_down(0.02, 0.0, 4, Nlo, Pole), 0.02);
}

/// The constants of hep-ph/9706430, as HOPPET and EKO have them.
#[test]
fn steps_have_the_published_constants() {
    for nl in 3..=5 {
        let term = |order: Order, scheme| {
            let step = |order| step_coupling_up(1.0, 0.0, nl, order, scheme);
            step(order) - step(Order::ALL[order.loops() - 2])
        };
        let nl = f64::from(nl);
        assert_close(term(Nnlo, Pole), 14.0 / 3.0, 1e-15);
        assert_close(term(Nnlo, MsBar), -22.0 / 9.0, 1e-15);
        assert_close(term(N3lo, Pole), 340.728974 - 16.798132 * nl, 1e-8);
        assert_close(term(N3lo, MsBar), -62.2116 + 5.4177 * nl, 1e-5);
    }
}

#[test]
fn expanded_running_is_right_to_its_order() {
    for (order, nf) in every_order_and_nf() {
        for distance in [-0.05, 0.03, 0.3] {
            assert_next_order(order, |a| {
                let run = |solve: fn(_, _, _, _) -> Option<f64>| solve(a, distance / a, nf, order);
                run(run_coupling_expanded).unwrap() / run(run_coupling).unwrap() - 1.0
            });
        }
    }
}

/// From `expanded_qcd` of EKO 0.15.8.
#[test]
fn expanded_running_has_the_form_of_eko() {
    for (order, expected) in [(Nlo, 0.01734434665737911), (Nnlo, 0.01744474576131698)] {
        let a = run_coupling_expanded(0.0094, -6.0, 5, order).unwrap();
        assert_close(a / expected, 1.0, 1e-15);
    }
}

#[test]
fn both_couplings_solve_their_equations() {
    for (order, nf) in every_order_and_nf() {
        let qed = qed_beta(QedOrder::Nlo, nf, 3);
        for (a0, ln_ratio) in PATHS {
            let (a, c) = run_couplings((a0, C), ln_ratio, nf, order, &qed).unwrap();
            let integrated = runge_kutta([a0, C], ln_ratio, &beta(nf, order), &qed);
            assert_close(a / integrated[0], 1.0, 1e-12);
            assert_close(c / integrated[1], 1.0, 1e-13);
            let (_, c) = run_couplings((a0, C), ln_ratio, nf, order, &qed.frozen()).unwrap();
            assert_eq!(c, C);
        }
    }
}

/// Five flavors have `Σ e^2 = 11/9` and `Σ e^4 = 35/81`.
#[test]
fn qed_coefficients_count_the_charges() {
    let qed = qed_beta(QedOrder::Nlo, 5, 3);
    assert_close(qed.strong_mixed, -22.0 / 9.0, 1e-15);
    assert_close(qed.c2, 80.0 / 9.0, 1e-15);
    assert_close(qed.c2_a, 176.0 / 9.0, 1e-15);
    assert_close(qed.c3, 464.0 / 27.0, 1e-15);
    assert_eq!(qed_beta(QedOrder::Lo, 5, 3), QedBeta { c3: 0.0, ..qed });
    assert_eq!(qed.frozen().strong_mixed, qed.strong_mixed);
}

/// `t = -(2 / beta0) ln(a / a0)` from 4 GeV^2, as printed for Lambda = 0.231 GeV.
#[test]
fn lambda_formula_gives_the_papers_evolution_times() {
    let a = |q2: f64| lambda_coupling((q2 / (0.231 * 0.231)).ln(), 4, Nlo).unwrap();
    for (q2, t) in [(200.0, 0.136), (5e4, 0.245)] {
        assert_close(-2.0 / beta(4, Lo)[0] * (a(q2) / a(4.0)).ln(), t, 5e-4);
    }
    assert_eq!(lambda_coupling(2.0, 3, Lo), Some(1.0 / 18.0));
    assert_eq!(lambda_coupling(2.0, 3, Nnlo), lambda_coupling(2.0, 3, Nlo));
}

//! The coefficient functions against sum rules and the closed-form moments in Gepard.

mod common;

use common::{CF, assert_close, harmonic, moment};
use opqcd::StructureFunction::{F2, FL, G1};
use opqcd::{Kernel, Kind, coefficients};

fn check(kernel: Kernel, expected: impl Fn(f64, f64, f64) -> f64) {
    for n in 1..=12 {
        let expected = expected(f64::from(n), harmonic(1, n), harmonic(2, n));
        assert_close(moment(&kernel, n), expected, 1e-12);
    }
}

fn f2_quark_moment(n: f64, s1: f64, s2: f64) -> f64 {
    let rational = 2.0 / (n * n) + 3.0 / n + 4.0 / (n + 1.0) - 9.0;
    CF * (2.0 * (s1 * s1 - s2) + (3.0 - 2.0 / (n * (n + 1.0))) * s1 + rational)
}

#[test]
fn f2_quark() {
    check(coefficients(F2).quark, f2_quark_moment);
}

#[test]
fn f2_gluon() {
    check(coefficients(F2).gluon, |n, s1, _| {
        let shape = (n * n + n + 2.0) / (n * (n + 1.0) * (n + 2.0));
        2.0 * (1.0 / (n * n) + 4.0 / (n + 1.0) - 4.0 / (n + 2.0) - (1.0 + s1) * shape)
    });
}

#[test]
fn fl_quark() {
    check(coefficients(FL).quark, |n, _, _| 4.0 * CF / (n + 1.0));
}

#[test]
fn fl_gluon() {
    check(coefficients(FL).gluon, |n, _, _| {
        8.0 / ((n + 1.0) * (n + 2.0))
    });
}

/// At one loop it equals that of F3, which is that of F2 less `2 CF (1 + z)`.
#[test]
fn g1_quark() {
    check(coefficients(G1).quark, |n, s1, s2| {
        f2_quark_moment(n, s1, s2) - 2.0 * CF * (1.0 / n + 1.0 / (n + 1.0))
    });
}

#[test]
fn g1_gluon() {
    check(coefficients(G1).gluon, |n, s1, _| {
        2.0 * (n - 1.0) / (n * (n + 1.0)) * (1.0 / n - 1.0 - s1)
    });
}

#[test]
fn adler_and_bjorken_sum_rules_hold() {
    assert_close(moment(&coefficients(F2).quark, 1), 0.0, 1e-12);
    // 1 - alpha_s / pi
    assert_close(moment(&coefficients(G1).quark, 1), -4.0, 1e-12);
    assert_close(moment(&coefficients(G1).gluon, 1), 0.0, 1e-12);
}

#[test]
fn parton_model() {
    let born = |function| coefficients(function).born * function.normalization(0.25);
    assert_eq!([F2, FL, G1].map(born), [1.0, 0.0, 2.0]);
    assert_eq!(
        [F2, FL, G1].map(|f| f.kind()),
        [Kind::Unpolarized, Kind::Unpolarized, Kind::Helicity]
    );
}

//! The four-loop splitting functions and the three-loop matching against their authors' codes.

use crate::common::flavors::{Equation, added, varied_evolution};
use crate::common::{assert_close, rows};
use opqcd::Approximation::{self, A, B, Central};
use opqcd::Kind::Unpolarized;
use opqcd::Order::N3lo;
use opqcd::{Fraction, MatchingOptions, N3loVariant};

const TABLE: &str = include_str!("../n3lo.csv");
/// The columns of the table.
const POINTS: [f64; 6] = [1e-6, 1e-3, 0.1, 0.5, 0.9, 0.999];
const SINGLET: [&str; 4] = ["gg", "gq", "qg", "pure"];

fn regular(equation: &Equation, name: &str, z: f64) -> f64 {
    let at = Fraction::new(z, 1.0 - z);
    equation.matrix(|kernel| kernel.regular(&at)).named(name)
}

fn check(family: &str, name: &str, tolerance: f64, equation: impl Fn(u8) -> Equation) {
    for (nf, values) in rows(TABLE, &format!("{family} {name}")) {
        for (z, expected) in POINTS.into_iter().zip(values) {
            println!("{family} {name}, nf = {nf}, z = {z}");
            assert_close(regular(&equation(nf), name, z), expected, tolerance);
        }
    }
}

/// With one singlet kernel varied alone.
fn four_loops(name: &str, approximation: Approximation, nf: u8) -> Equation {
    let [gg, gq, qg, ps] = SINGLET.map(|own| if own == name { approximation } else { Central });
    varied_evolution(Unpolarized, N3lo, nf, N3loVariant { gg, gq, qg, ps })
}

#[test]
fn non_singlet_splitting() {
    for name in ["plus", "minus", "valence_sea"] {
        check("splitting", name, 1e-7, |nf| four_loops(name, Central, nf));
    }
}

/// HOPPET holds some coefficients in single precision, 6e-8, and the terms cancel a hundredfold.
#[test]
fn singlet_splitting() {
    for name in SINGLET {
        check("splitting a", name, 6e-6, |nf| four_loops(name, A, nf));
        check("splitting b", name, 6e-6, |nf| four_loops(name, B, nf));
    }
}

#[test]
fn the_central_kernels_are_the_mean() {
    for name in SINGLET {
        let [a, b, central] =
            [A, B, Central].map(|fit| four_loops(name, fit, 4).moments(2.5).named(name));
        assert_close(central, 0.5 * (a + b), 1e-12);
    }
    let delta = |fit| {
        four_loops("gg", fit, 4)
            .matrix(|kernel| kernel.delta)
            .named("gg")
    };
    assert_close(delta(B) - delta(A), 0.4, 1e-10);
}

#[test]
fn matching() {
    for name in [
        "plus",
        "minus",
        "pure",
        "qg",
        "gq",
        "gg",
        "hq",
        "hg",
        "hq_valence",
    ] {
        check("matching", name, 2e-6, |nl| {
            added(Unpolarized, N3lo, nl, MatchingOptions::default())
        });
    }
}

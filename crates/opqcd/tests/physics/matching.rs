//! The matching of helicity and fragmentation, of intrinsic quarks, and with MSbar masses.

use crate::common::flavors::{Equation, GLUON, MINUS, PLUS, added, evolution};
use crate::common::{CF, assert_close, harmonic};
use opqcd::Kind::{self, Fragmentation, Helicity, Unpolarized};
use opqcd::MassScheme::MsBar;
use opqcd::Order::{Lo, Nlo, Nnlo};
use opqcd::{Fraction, MatchingOptions, Powers, intrinsic_matching};

fn two_loops(kind: Kind) -> Equation {
    added(kind, Nnlo, 3, MatchingOptions::default())
}

fn regular(equation: &Equation, name: &str, z: f64) -> f64 {
    let at = Fraction::new(z, 1.0 - z);
    equation.matrix(|kernel| kernel.regular(&at)).named(name)
}

/// The anomaly fixes them. That of gg undoes the step of the coupling, 14/3.
#[test]
fn helicity_has_its_first_moments() {
    let first = two_loops(Helicity).moments(1);
    for (name, expected) in [
        ("plus", 0.0),
        ("minus", 0.0),
        ("hg", 0.0),
        ("hq", 4.0),
        ("gg", -14.0 / 3.0),
        ("gq", 170.0 / 27.0),
    ] {
        assert_close(first.named(name), expected, 1e-11);
    }
}

/// From libome 1.1.0, whose Larin scheme has the same constants in these three.
#[test]
fn helicity_agrees_with_libome() {
    for (z, values) in [
        (0.0001, [1483.195145685, 8.690804938271, -240.742970957]),
        (0.1, [-20.63932794865, 8.138069693734, 9.414226072379]),
        (0.5, [-27.0775131311, 5.903322648176, 5.934529339094]),
        (0.99, [147.5007601824, 10.98451554849, -2.927889838047]),
    ] {
        for (name, expected) in ["hg", "gq", "gg"].into_iter().zip(values) {
            assert_close(regular(&two_loops(Helicity), name, z), expected, 1e-11);
        }
    }
}

/// A heavy quark that takes all the momentum of a gluon takes its helicity too.
#[test]
fn helicity_tends_to_the_unpolarized_matching_at_large_z() {
    let hg = |kind| regular(&two_loops(kind), "hg", 0.9999);
    assert_close(hg(Helicity), hg(Unpolarized), 1e-6);
}

/// The kernel is `L - 1 - 2 ln z` times a shape. The threshold's position drops out only if that
/// shape is what the new `h + hbar` gains by evolution.
#[test]
fn fragmentation_does_not_depend_on_the_threshold() {
    for nl in 3..=5 {
        for z in [0.01, 0.3, 0.9_f64] {
            let at = Fraction::new(z, 1.0 - z);
            let above = evolution(Fragmentation, Lo, nl + 1).matrix(|kernel| kernel.regular(&at));
            let gain = above.entries[PLUS + usize::from(nl)][GLUON];
            let step = regular(
                &added(Fragmentation, Nlo, nl, MatchingOptions::default()),
                "hg",
                z,
            );
            assert_close(step, gain * (-1.0 - 2.0 * z.ln()), 1e-14);
        }
    }
}

/// The pole mass is larger by 16 a / 3, so at m(m) the one-loop logarithm is -32 a / 3.
#[test]
fn an_msbar_mass_moves_the_threshold() {
    for kind in [Unpolarized, Helicity] {
        let options = MatchingOptions {
            mass_scheme: MsBar,
            ..Default::default()
        };
        let [pole, msbar] =
            [two_loops(kind), added(kind, Nnlo, 3, options)].map(|step| step.moments(3));
        let [below, above] = [3, 4].map(|nf| evolution(kind, Lo, nf).moments(3));
        for to in 0..MINUS {
            for from in [GLUON, PLUS] {
                let one_loop = above.entries[to][from] - below.entries[to][from];
                let change = msbar.entries[to][from] - pole.entries[to][from];
                assert_close(change, -32.0 / 3.0 * one_loop, 1e-12);
            }
        }
    }
}

/// The constant is that of Mele and Nason's fragmentation of a heavy quark into itself, and the
/// logarithm is the quark's evolution.
#[test]
fn an_intrinsic_quark_has_its_moments() {
    const CHARM: usize = 3;
    for n in [2, 3, 7] {
        let at = |l| {
            Equation::new(intrinsic_matching(Unpolarized, 3, l), Powers::strong(1), 3)
                .moments(n)
                .entries
        };
        let (constant, shifted) = (at(0.0), at(1.0));
        let evolution = evolution(Unpolarized, Lo, 4).moments(n).entries;
        for (to, from) in [
            (PLUS + CHARM, PLUS + CHARM),
            (MINUS + CHARM, MINUS + CHARM),
            (GLUON, PLUS + CHARM),
        ] {
            assert_close(
                shifted[to][from] - constant[to][from],
                evolution[to][from],
                1e-12,
            );
        }
        let (s1, s2, n) = (harmonic(1, n), harmonic(2, n), f64::from(n));
        let rational = 2.0 - 1.0 / (n * (n + 1.0)) - 2.0 / ((n + 1.0) * (n + 1.0));
        let expected =
            2.0 * CF * (rational + 2.0 * s1 * (1.0 + 1.0 / (n * (n + 1.0)) - s1) - 2.0 * s2);
        assert_close(constant[PLUS + CHARM][PLUS + CHARM], expected, 1e-12);
    }
}

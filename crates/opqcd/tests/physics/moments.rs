//! Each kernel that EKO has too, against EKO's Mellin moments.

use crate::common::flavors::{Equation, added, evolution, qed};
use crate::common::{assert_close, rows};
use opqcd::HeavyGluonMatching::Parametrized;
use opqcd::Kind::{Fragmentation, Helicity, Unpolarized};
use opqcd::MatchingOptions;
use opqcd::Order::{Lo, Nlo, Nnlo};

const TABLE: &str = include_str!("../moments.csv");
/// The columns of the table.
const MOMENTS: [i32; 4] = [2, 3, 6, 15];

#[derive(Clone, Copy)]
enum Tolerance {
    Relative(f64),
    Absolute(f64),
}

/// Both codes have the same function.
const SAME: Tolerance = Tolerance::Relative(1e-11);
/// One code has a fit and the other the exact function.
const FIT: Tolerance = Tolerance::Relative(1e-3);
/// EKO has the nf^2 part of `δ(1-z)` exactly, and the fits to five decimals.
const ROUNDED_DELTA: Tolerance = Tolerance::Absolute(36.0 * 5e-6);
/// EKO also has -173.924 nf in `δ(1-z)` where HOPPET and APFEL++ have -173.927 nf.
const OTHER_DELTA: Tolerance = Tolerance::Absolute(6.0 * 0.003 + 36.0 * 5e-6);
/// EKO rounds coefficients of up to 3e4 to six digits.
const SIX_DIGITS: Tolerance = Tolerance::Absolute(0.05);

fn check(family: &str, name: &str, tolerance: Tolerance, equation: impl Fn(u8) -> Equation) {
    for (nf, values) in rows(TABLE, &format!("{family} {name}")) {
        for (n, expected) in MOMENTS.into_iter().zip(values) {
            println!("nf = {nf}, N = {n}");
            let value = equation(nf).moments(n).named(name);
            match tolerance {
                Tolerance::Relative(bound) => assert_close(value, expected, bound),
                Tolerance::Absolute(bound) => assert_close(value - expected, 0.0, bound),
            }
        }
    }
}

/// One test a kernel.
macro_rules! tests {
    ($module:ident, $family:literal, $equation:expr, $($tolerance:expr => [$($name:ident),+]),+) => {
        mod $module {
            use super::*;
            $($(
                #[test]
                fn $name() {
                    check($family, stringify!($name), $tolerance, $equation);
                }
            )+)+
        }
    };
}

tests! {
    unpolarized_lo, "unpolarized lo",
    |nf| evolution(Unpolarized, Lo, nf),
    SAME => [plus, minus, qg, gq, gg]
}

tests! {
    unpolarized_nlo, "unpolarized nlo",
    |nf| evolution(Unpolarized, Nlo, nf),
    SAME => [plus, minus, pure, qg, gq, gg]
}

tests! {
    unpolarized_nnlo, "unpolarized nnlo",
    |nf| evolution(Unpolarized, Nnlo, nf),
    OTHER_DELTA => [plus],
    ROUNDED_DELTA => [minus],
    SAME => [valence_sea, pure, qg, gq, gg]
}

tests! {
    helicity_lo, "helicity lo",
    |nf| evolution(Helicity, Lo, nf),
    SAME => [plus, minus, qg, gq, gg]
}

tests! {
    helicity_nlo, "helicity nlo",
    |nf| evolution(Helicity, Nlo, nf),
    SAME => [plus, minus, pure, qg, gq, gg]
}

tests! {
    helicity_nnlo, "helicity nnlo",
    |nf| evolution(Helicity, Nnlo, nf),
    ROUNDED_DELTA => [plus],
    OTHER_DELTA => [minus],
    FIT => [valence_sea],
    SIX_DIGITS => [pure, gq, gg],
    SAME => [qg]
}

tests! {
    fragmentation_lo, "fragmentation lo",
    |nf| evolution(Fragmentation, Lo, nf),
    SAME => [plus, minus, qg, gq, gg]
}

tests! {
    fragmentation_nlo, "fragmentation nlo",
    |nf| evolution(Fragmentation, Nlo, nf),
    SAME => [plus, minus, pure, qg, gq, gg]
}

tests! {
    fragmentation_nnlo, "fragmentation nnlo",
    |nf| evolution(Fragmentation, Nnlo, nf),
    ROUNDED_DELTA => [plus, minus],
    SAME => [valence_sea, pure, qg, gq, gg]
}

tests! {
    unpolarized_matching, "unpolarized matching",
    |nl| added(Unpolarized, Nnlo, nl, MatchingOptions::default()),
    SAME => [plus, minus, gq, gg, hq, hg]
}

tests! {
    parametrized_matching, "unpolarized matching",
    |nl| added(Unpolarized, Nnlo, nl, MatchingOptions { heavy_gluon: Parametrized, ..Default::default() }),
    FIT => [hg]
}

tests! {
    helicity_matching, "helicity matching",
    |nl| added(Helicity, Nnlo, nl, MatchingOptions::default()),
    SAME => [plus, minus, gq, gg, hq]
}

tests! {
    order_c, "qed 0 1",
    |nf| qed(0, 1, nf),
    SAME => [plus, minus, quark_photon, photon_quark, photon_photon]
}

tests! {
    order_a_c, "qed 1 1",
    |nf| qed(1, 1, nf),
    SAME => [plus, minus, quark_photon, photon_quark, photon_photon],
    SAME => [qg, gq, gg, gluon_photon, photon_gluon]
}

tests! {
    order_c_squared, "qed 0 2",
    |nf| qed(0, 2, nf),
    SAME => [plus, minus, pure, quark_photon, photon_quark, photon_photon]
}

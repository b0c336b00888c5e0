//! Each kernel that EKO has too, against EKO's Mellin moments.

mod common;

use common::{assert_close, matching_kernels, moment, splitting_kernels, step, term};
use opqcd::HeavyGluonMatching::{Exact, Parametrized};
use opqcd::Kernel;
use opqcd::Kind::{Fragmentation, Helicity, Unpolarized};
use opqcd::Order::{Lo, Nlo, Nnlo};

const TABLE: &str = include_str!("moments.csv");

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

fn check(
    family: &str,
    name: &str,
    tolerance: Tolerance,
    kernels: impl Fn(u8) -> Vec<(&'static str, Kernel)>,
) {
    let rows = |label: String| {
        TABLE
            .lines()
            .filter_map(move |line| line.strip_prefix(&label))
    };
    let moments = rows("kernel,nf,".into()).next().expect("a header");
    let mut checked = 0;
    for row in rows(format!("{family} {name},")) {
        let (nf, values) = row.split_once(',').expect("a row");
        let kernels = kernels(nf.parse().expect("a number of flavors"));
        let (_, kernel) = kernels
            .iter()
            .find(|kernel| kernel.0 == name)
            .expect("the kernel");
        for (n, expected) in moments.split(',').zip(values.split(',')) {
            println!("nf = {nf}, N = {n}");
            let value = moment(kernel, n.parse().expect("an integer"));
            let expected: f64 = expected.parse().expect("a number");
            match tolerance {
                Tolerance::Relative(bound) => assert_close(value, expected, bound),
                Tolerance::Absolute(bound) => assert_close(value - expected, 0.0, bound),
            }
            checked += 1;
        }
    }
    assert!(checked > 0, "no moments of {family} {name}");
}

/// One test a kernel.
macro_rules! tests {
    ($module:ident, $family:literal, $kernels:expr, $($tolerance:expr => [$($name:ident),+]),+) => {
        mod $module {
            use super::*;
            $($(
                #[test]
                fn $name() {
                    check($family, stringify!($name), $tolerance, $kernels);
                }
            )+)+
        }
    };
}

tests! {
    unpolarized_lo, "unpolarized lo",
    |nf| splitting_kernels(term(Unpolarized, Lo, nf)),
    SAME => [plus, minus, qg, gq, gg]
}

tests! {
    unpolarized_nlo, "unpolarized nlo",
    |nf| splitting_kernels(term(Unpolarized, Nlo, nf)),
    SAME => [plus, minus, pure, qg, gq, gg]
}

tests! {
    unpolarized_nnlo, "unpolarized nnlo",
    |nf| splitting_kernels(term(Unpolarized, Nnlo, nf)),
    OTHER_DELTA => [plus],
    ROUNDED_DELTA => [minus],
    SAME => [valence_sea, pure, qg, gq, gg]
}

tests! {
    helicity_lo, "helicity lo",
    |nf| splitting_kernels(term(Helicity, Lo, nf)),
    SAME => [plus, minus, qg, gq, gg]
}

tests! {
    helicity_nlo, "helicity nlo",
    |nf| splitting_kernels(term(Helicity, Nlo, nf)),
    SAME => [plus, minus, pure, qg, gq, gg]
}

tests! {
    helicity_nnlo, "helicity nnlo",
    |nf| splitting_kernels(term(Helicity, Nnlo, nf)),
    ROUNDED_DELTA => [plus],
    OTHER_DELTA => [minus],
    FIT => [valence_sea],
    SIX_DIGITS => [pure, gq, gg],
    SAME => [qg]
}

tests! {
    fragmentation_lo, "fragmentation lo",
    |nf| splitting_kernels(term(Fragmentation, Lo, nf)),
    SAME => [plus, minus, qg, gq, gg]
}

tests! {
    fragmentation_nlo, "fragmentation nlo",
    |nf| splitting_kernels(term(Fragmentation, Nlo, nf)),
    SAME => [plus, minus, pure, qg, gq, gg]
}

tests! {
    fragmentation_nnlo, "fragmentation nnlo",
    |nf| splitting_kernels(term(Fragmentation, Nnlo, nf)),
    ROUNDED_DELTA => [plus, minus],
    SAME => [valence_sea, pure, qg, gq, gg]
}

tests! {
    unpolarized_matching, "unpolarized matching",
    |_| matching_kernels(step(Unpolarized, Nnlo, Exact)),
    SAME => [non_singlet, gq, gg, hq, hg]
}

tests! {
    parametrized_matching, "unpolarized matching",
    |_| matching_kernels(step(Unpolarized, Nnlo, Parametrized)),
    FIT => [hg]
}

tests! {
    fragmentation_matching, "fragmentation matching",
    |_| matching_kernels(step(Fragmentation, Nlo, Exact)),
    SAME => [hg]
}

//! The coefficient functions against HOPPET's values, exact moments and sum rules.
//!
//! The closed one-loop moments are those in Gepard.

use crate::common::{CF, assert_close, harmonic, moment};
use opqcd::StructureFunction::{self, F2, F3, FL, G1};
use opqcd::{Fraction, Kernel, Order, Origin, Partons, Sign, Term, coefficient_terms};

const ZETA3: f64 = 1.202_056_903_159_594;
const ZETA5: f64 = 1.036_927_755_143_37;

/// How far a moment may be from the exact one, from one loop up. Beyond that the functions are fits.
const FIT_MARGINS: [f64; 3] = [1e-12, 0.04, 0.15];

fn terms(function: StructureFunction, nf: u8, neutral: bool) -> Vec<Term> {
    let order = if function == G1 {
        Order::Nnlo
    } else {
        Order::N3lo
    };
    coefficient_terms(function, order, nf, neutral).expect("the highest order")
}

/// The papers' name for a term, if it connects the partons that it should.
fn name(term: &Term, nf: u8) -> &'static str {
    let all = |sign| Partons::lightest(nf, sign, 1.0);
    let share = |sign| Partons::lightest(nf, sign, 1.0 / f64::from(nf));
    let names = [
        ("ns_plus", all(Sign::Plus), Origin::Itself),
        ("ns_minus", all(Sign::Minus), Origin::Itself),
        ("ps", share(Sign::Plus), Origin::Sum(all(Sign::Plus))),
        ("g", share(Sign::Plus), Origin::Sum(Partons::Gluon)),
        ("ns_s", share(Sign::Minus), Origin::Sum(all(Sign::Minus))),
    ];
    let found = names
        .iter()
        .find(|(_, to, from)| (to, from) == (&term.to, &term.from));
    found.expect("a known flavor structure").0
}

fn find(terms: Vec<Term>, loops: usize, wanted: &str, nf: u8) -> Kernel {
    let is_wanted = |term: &Term| term.powers.strong == loops && name(term, nf) == wanted;
    terms
        .into_iter()
        .find(is_wanted)
        .expect("such a term")
        .kernel
}

/// Without the terms that only neutral currents have.
fn kernel(function: StructureFunction, loops: usize, name: &str, nf: u8) -> Kernel {
    find(terms(function, nf, false), loops, name, nf)
}

fn neutral_kernel(function: StructureFunction, loops: usize, name: &str, nf: u8) -> Kernel {
    find(terms(function, nf, true), loops, name, nf)
}

#[track_caller]
fn assert_within(value: f64, expected: f64, margin: f64) {
    assert!(
        (value - expected).abs() <= margin,
        "{value} is not {expected}"
    );
}

fn check(kernel: &Kernel, expected: impl Fn(f64, f64, f64) -> f64) {
    for n in 1..=12 {
        let expected = expected(f64::from(n), harmonic(1, n), harmonic(2, n));
        assert_close(moment(kernel, n), expected, 1e-12);
    }
}

/// Takes the moments for one flavor.
fn check_gluon(function: StructureFunction, expected: impl Fn(f64, f64, f64) -> f64) {
    check(&kernel(function, 1, "g", 4), |n, s1, s2| {
        4.0 * expected(n, s1, s2)
    });
}

fn f2_quark_moment(n: f64, s1: f64, s2: f64) -> f64 {
    let rational = 2.0 / (n * n) + 3.0 / n + 4.0 / (n + 1.0) - 9.0;
    CF * (2.0 * (s1 * s1 - s2) + (3.0 - 2.0 / (n * (n + 1.0))) * s1 + rational)
}

#[test]
fn one_loop_f2_quark() {
    check(&kernel(F2, 1, "ns_plus", 4), f2_quark_moment);
}

#[test]
fn one_loop_f2_gluon() {
    check_gluon(F2, |n, s1, _| {
        let shape = (n * n + n + 2.0) / (n * (n + 1.0) * (n + 2.0));
        2.0 * (1.0 / (n * n) + 4.0 / (n + 1.0) - 4.0 / (n + 2.0) - (1.0 + s1) * shape)
    });
}

#[test]
fn one_loop_fl_quark() {
    check(&kernel(FL, 1, "ns_plus", 4), |n, _, _| 4.0 * CF / (n + 1.0));
}

#[test]
fn one_loop_fl_gluon() {
    check_gluon(FL, |n, _, _| 8.0 / ((n + 1.0) * (n + 2.0)));
}

/// At one loop it equals that of F3, which is that of F2 less `2 CF (1 + z)`.
#[test]
fn one_loop_g1_quark() {
    check(&kernel(G1, 1, "ns_plus", 4), |n, s1, s2| {
        f2_quark_moment(n, s1, s2) - 2.0 * CF * (1.0 / n + 1.0 / (n + 1.0))
    });
}

#[test]
fn one_loop_g1_gluon() {
    check_gluon(G1, |n, s1, _| {
        2.0 * (n - 1.0) / (n * (n + 1.0)) * (1.0 / n - 1.0 - s1)
    });
}

#[test]
fn regular_parts_have_the_tabulated_values() {
    let rows = include_str!("../coefficients.csv").lines();
    for row in rows.filter(|row| row.starts_with('c')) {
        let cells: Vec<&str> = row.split(',').collect();
        let label: Vec<&str> = cells[0].splitn(3, '_').collect();
        let function = match label[0] {
            "c2" => F2,
            "cL" => FL,
            "c3" => F3,
            _ => G1,
        };
        let loops = label[1].parse().expect("loops");
        let nf = cells[1].parse().expect("nf");
        for (z, cell) in [1e-6, 1e-3, 0.1, 0.5, 0.9, 0.999]
            .into_iter()
            .zip(&cells[2..])
        {
            let at = Fraction::new(z, 1.0 - z);
            let expected: f64 = cell.parse().expect("a number");
            let name = label[2].trim_end_matches("_fl11");
            let charged = kernel(function, loops, name, nf).regular(&at);
            let (value, rounding) = if name == label[2] {
                (charged, 0.0)
            } else {
                let neutral = neutral_kernel(function, loops, name, nf).regular(&at);
                (neutral - charged, f64::EPSILON * charged.abs())
            };
            // Those of g1 are of the exact functions, which ours fit.
            let tolerance = if function == G1 { 2e-6 } else { 1e-8 };
            let margin = tolerance * expected.abs() + rounding;
            assert!((value - expected).abs() <= margin, "{row}: {value} at {z}");
        }
    }
}

/// Larin, Nogueira, van Ritbergen and Vermaseren, hep-ph/9605317. Unlike the values above, these
/// see the delta terms.
#[test]
fn second_moments_are_near_the_exact_ones() {
    for nf in 3..=6 {
        let n = f64::from(nf);
        let exact = [
            (F2, 2, "ns_plus", 17.693_766 - 5.333_333 * n),
            (F2, 2, "ps", -2.189_300 * n),
            (F2, 2, "g", -8.918_339 * n),
            (FL, 2, "ns_plus", 56.755_302 - 4.543_210 * n),
            (FL, 2, "ps", -3.950_617 * n),
            (FL, 2, "g", 12.947_767 * n),
            (
                F2,
                3,
                "ns_plus",
                442.740_97 + n * (6.030_272 * n - 165.197_11),
            ),
            (F2, 3, "ps", n * (3.325_504 * n - 79.044_86)),
            (F2, 3, "g", n * (29.379_335 * n - 130.734_10)),
            (
                FL,
                3,
                "ns_plus",
                2_544.598_1 + n * (11.895_748 * n - 421.690_89),
            ),
            (FL, 3, "ps", n * (17.913_265 * n - 213.925_31)),
            (FL, 3, "g", n * (407.280_63 - 20.239_597 * n)),
        ];
        for (function, loops, name, expected) in exact {
            let value = moment(&kernel(function, loops, name, nf), 2);
            assert_within(value, expected, FIT_MARGINS[loops - 1]);
        }
    }
}

/// The charge factors are tabulated in hep-ph/0504242, and the moments are from hep-ph/9605317.
#[test]
fn neutral_currents_add_the_class_fl11_with_its_charge_factors() {
    for (nf, non_singlet, singlet) in [
        (3, 0.0, 0.0),
        (4, 0.5, 0.1),
        (5, 0.2, 1.0 / 55.0),
        (6, 0.5, 0.1),
    ] {
        let n = f64::from(nf);
        for (function, quark, gluon) in
            [(F2, -24.092_013, -0.900_797), (FL, -7.736_698, -0.388_940)]
        {
            for (name, expected) in [
                ("ns_plus", non_singlet * n * quark),
                ("ps", (singlet - non_singlet) * n * quark),
                ("g", singlet * n * n * gluon),
            ] {
                let added = moment(&neutral_kernel(function, 3, name, nf), 2)
                    - moment(&kernel(function, 3, name, nf), 2);
                assert_close(added, expected, 1e-3);
            }
        }
    }
}

/// The corrections to the polarized Bjorken sum, in powers of `alpha_s / (4 pi)`: Larin and
/// Vermaseren, Phys. Lett. B259 (1991) 345.
fn polarized_bjorken_sum(nf: u8) -> [f64; 3] {
    let n = f64::from(nf);
    let third = -13841.0 / 216.0 - 44.0 / 9.0 * ZETA3
        + 55.0 / 2.0 * ZETA5
        + n * (10339.0 / 1296.0 + 61.0 / 54.0 * ZETA3 - 5.0 / 3.0 * ZETA5)
        - n * n * 115.0 / 648.0;
    [-4.0, 16.0 * (n / 3.0 - 55.0 / 12.0), 64.0 * third]
}

/// Compares a sum of first moments with its corrections at each order, for each nf.
fn check_sum_rule<const N: usize>(
    sum: impl Fn(usize, u8) -> f64,
    expected: impl Fn(u8) -> [f64; N],
) {
    for nf in 3..=6 {
        for (index, expected) in expected(nf).into_iter().enumerate() {
            assert_within(sum(index + 1, nf), expected, FIT_MARGINS[index]);
        }
    }
}

fn first_moment(function: StructureFunction, loops: usize, name: &str, nf: u8) -> f64 {
    moment(&kernel(function, loops, name, nf), 1)
}

#[test]
fn the_adler_sum_has_no_corrections() {
    check_sum_rule(
        |loops, nf| first_moment(F2, loops, "ns_minus", nf),
        |_| [0.0; 3],
    );
}

#[test]
fn the_gross_llewellyn_smith_sum_holds() {
    let sum = |loops, nf| {
        let sea = (loops == 3).then(|| first_moment(F3, loops, "ns_s", nf));
        first_moment(F3, loops, "ns_minus", nf) + sea.unwrap_or(0.0)
    };
    check_sum_rule(sum, |nf| {
        let [first, second, third] = polarized_bjorken_sum(nf);
        let light_by_light = 64.0 * f64::from(nf) * (10.0 / 9.0 * ZETA3 - 55.0 / 108.0) / 2.0;
        [first, second, third + light_by_light]
    });
}

/// Larin, Tkachov and Vermaseren, Phys. Rev. Lett. 66 (1991) 862.
#[test]
fn the_unpolarized_bjorken_sum_holds() {
    let f1 = |loops, nf| {
        first_moment(F2, loops, "ns_minus", nf) - first_moment(FL, loops, "ns_minus", nf)
    };
    check_sum_rule(f1, |nf| {
        let n = f64::from(nf);
        let third = -4075.0 / 108.0 + 622.0 / 27.0 * ZETA3 - 680.0 / 27.0 * ZETA5
            + n * (3565.0 / 648.0 - 59.0 / 27.0 * ZETA3 + 10.0 / 3.0 * ZETA5)
            - n * n * 155.0 / 972.0;
        [
            -8.0 / 3.0,
            16.0 * (8.0 / 27.0 * n - 23.0 / 6.0),
            64.0 * third,
        ]
    });
}

#[test]
fn the_first_moments_of_g1_are_the_bjorken_and_ellis_jaffe_sums() {
    check_sum_rule(
        |loops, nf| first_moment(G1, loops, "ns_plus", nf),
        |nf| [polarized_bjorken_sum(nf)[0], polarized_bjorken_sum(nf)[1]],
    );
    for nf in 3..=6 {
        assert_close(
            first_moment(G1, 2, "ps", nf),
            13.26638 * f64::from(nf),
            1e-6,
        );
        assert_within(first_moment(G1, 1, "g", nf), 0.0, 1e-12);
        assert_within(first_moment(G1, 2, "g", nf), 0.0, 1e-4);
    }
}

#[test]
fn each_order_has_its_terms_and_no_others() {
    let names = |function, order, neutral| {
        let terms = coefficient_terms(function, order, 5, neutral)?;
        let label = |term: &Term| format!("{}{}", name(term, 5), term.powers.strong);
        Some(terms.iter().map(label).collect::<Vec<_>>().join(" "))
    };
    for (function, order, neutral, expected) in [
        (F2, Order::Lo, false, Some("")),
        (FL, Order::Nlo, false, Some("ns_plus1 g1 ns_minus1")),
        (F2, Order::Nnlo, true, Some("ns_plus1 g1 ns_plus2 ps2 g2")),
        (F3, Order::Nlo, false, Some("ns_plus1 ns_minus1")),
        (
            F3,
            Order::N3lo,
            true,
            Some("ns_minus1 ns_minus2 ns_minus3 ns_s3"),
        ),
        (G1, Order::Nnlo, true, Some("ns_plus1 g1 ns_plus2 ps2 g2")),
        (G1, Order::N3lo, true, None),
    ] {
        assert_eq!(names(function, order, neutral).as_deref(), expected);
    }
    assert_eq!(
        [F2, FL, F3, G1].map(StructureFunction::born),
        [1.0, 0.0, 1.0, 1.0]
    );
}

/// The builder integrates until z has long rounded to 1.
#[test]
fn toward_one_only_five_powers_of_the_logarithm_remain() {
    for function in StructureFunction::ALL {
        for term in [true, false]
            .into_iter()
            .flat_map(|neutral| terms(function, 4, neutral))
        {
            let sample = |decade| {
                term.kernel
                    .regular(&Fraction::new(1.0, 0.1_f64.powi(decade)))
            };
            let weights = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
            let sixth_difference: f64 = (25..)
                .zip(weights)
                .map(|(decade, w)| w * sample(decade))
                .sum();
            assert_within(sixth_difference, 0.0, 1e-12 * sample(31).abs().max(1.0));
        }
    }
}

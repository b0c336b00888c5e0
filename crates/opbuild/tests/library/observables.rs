//! Structure functions against the parton model and sum rules.

use std::f64::consts::PI;

use opload::{Operator, Scale};

use crate::common::{
    ANY_GRID, Card, Flavors, ORDERS, apply, assert_close, dot, evolved, model, moments, predict,
    steep,
};

fn build(
    card: Card,
    points: impl IntoIterator<Item = (&'static str, &'static str, f64, f64)>,
) -> Operator {
    let row = |(observable, target, x, q2)| format!("'{observable}', '{target}', {x:?}, {q2:?}");
    card.points(points.into_iter().map(row)).build()
}

#[test]
fn lo_is_the_parton_model() {
    let proton = [4., 1., 4., 1., 4., 1., 0., 1., 4., 1., 4., 1., 4.].map(|ninths| ninths / 9.0);
    let neutron = [4., 1., 4., 1., 1., 4., 0., 4., 1., 1., 4., 1., 4.].map(|ninths| ninths / 9.0);
    for (kind, observable, factor) in [
        ("unpolarized", "F2", 1.0),
        ("helicity", "g1", 2.5),
        ("unpolarized", "FL", 0.0),
    ] {
        let points =
            ["proton", "neutron", "deuteron"].map(|target| (observable, target, 0.2, 100.0));
        let op = build(
            Card::new().theory(kind, "lo"),
            points
                .into_iter()
                .chain([(observable, "proton", 1.0, 100.0)]),
        );
        let xf = evolved(&op, Scale::q2(100.0))(0.2);
        let [p, n] = [proton, neutron].map(|charges| factor * dot(&charges, &xf));
        for (found, expected) in
            predict(&op, &op.sample(model))
                .into_iter()
                .zip([p, n, 0.5 * (p + n), 0.0])
        {
            assert!(
                (found - expected).abs() < 1e-13,
                "{observable}: {found} is not {expected}"
            );
        }
    }
}

#[test]
fn the_full_ckm_matrix_at_lo_is_the_parton_model() {
    // Rows u, c, t and columns d, s, b; no two are alike, so that a transposed matrix shows.
    let ckm = [[0.96, 0.27, 0.05], [0.22, 0.93, 0.29], [0.16, 0.25, 0.95]];
    let (x, y) = (0.2, 0.4);
    for (q2, nf) in [(2.1, 3), (10.0, 4), (100.0, 5), (1e5, 6)] {
        let points = ["e-", "nubar", "e+", "nu"].map(|beam| {
            ["F2", "F3", "sigma_r"].map(|observable| {
                format!("'{observable}', 'proton', {x}, {q2:?}, 'cc', '{beam}', {y}")
            })
        });
        let op = Card::new()
            .theory("unpolarized", "lo")
            .with("grid", ANY_GRID)
            .set("targets.q2", q2)
            .set("electroweak.ckm", format!("{ckm:?}"))
            .points(points.as_flattened())
            .build();
        // Every quark differs from its antiquark where the input allows.
        let xf0 = op.sample(|id, x| model(id, x) * (1.0 + 0.02 * f64::from(id)));
        let xf = op.interpolate(&apply(&op, Scale::q2(q2), &xf0), x).unwrap();
        let pairs = [2, 4, 6].into_iter().zip(ckm).flat_map(|(up, row)| {
            [1, 3, 5]
                .into_iter()
                .zip(row)
                .map(move |(down, v)| (up, down, v * v))
        });
        // What a W- and a W+ strike: quarks, and antiquarks.
        let (mut w_minus, mut w_plus) = ([0.0; 2], [0.0; 2]);
        for (up, down, v2) in pairs.filter(|&(up, down, _)| up.max(down) <= nf) {
            w_minus = [w_minus[0] + v2 * xf[6 + up], w_minus[1] + v2 * xf[6 - down]];
            w_plus = [w_plus[0] + v2 * xf[6 + down], w_plus[1] + v2 * xf[6 - up]];
        }
        // A lepton scatters off a quark isotropically, and off an antiquark with (1 - y)^2.
        let flip = (1.0 - y) * (1.0 - y);
        let beams = [
            (w_minus, [1.0, flip]),
            (w_minus, [flip, 1.0]),
            (w_plus, [flip, 1.0]),
            (w_plus, [1.0, flip]),
        ];
        let expected = beams.map(|([q, qbar], angular)| {
            [
                2.0 * (q + qbar),
                2.0 * (q - qbar) / x,
                dot(&angular, &[q, qbar]),
            ]
        });
        for (found, &expected) in predict(&op, &xf0).into_iter().zip(expected.as_flattened()) {
            assert_close(found, expected, 1e-8);
        }
    }
}

/// A point with `{}` in place of x and Q², and the weight of its value at each x.
type Integrand = (&'static str, fn(f64) -> f64);

/// The integrals over x, the first moment of each flavor and alpha_s / pi, at Q² = 10 and nf = 4.
fn sums<const N: usize>(card: Card, points: [Integrand; N]) -> ([f64; N], Flavors, f64) {
    let step = 0.4;
    let xs: Vec<f64> = (-62..18)
        .map(|k| 1.0 / (1.0 + (-step * f64::from(k)).exp()))
        .collect();
    let at = |x: &f64| points.map(|(point, _)| point.replace("{}", &format!("{x:?}, 10")));
    let op = card
        .with("targets", "q2 = 10")
        .with("grid", "x_min = 1e-11; accuracy = 1e-5")
        .points(xs.iter().flat_map(at))
        .build();
    let (xf0, scale) = (op.sample(steep), Scale::q2(10.0));
    let values = predict(&op, &xf0);
    let integral = |which: usize| {
        let terms = xs.iter().zip(values.chunks(N));
        terms
            .map(|(&x, row)| step * x * (1.0 - x) * points[which].1(x) * row[which])
            .sum()
    };
    let first_moments = moments(&op, &apply(&op, scale, &xf0), 1);
    (
        std::array::from_fn(integral),
        first_moments,
        op.alpha_s(scale).unwrap() / PI,
    )
}

/// The correction to the Gross-Llewellyn Smith sum at nf = 4, and up to NNLO to Bjorken's, cut at
/// `ORDERS[order]`. Larin and Vermaseren, Phys. Lett. B259 (1991) 345.
fn sum_rule_factor(order: usize, alpha_s_over_pi: f64) -> f64 {
    let series = [1.0, -1.0, -3.25, -12.196];
    series[..=order]
        .iter()
        .rfold(0.0, |sum, c| sum * alpha_s_over_pi + c)
}

/// From NNLO on the coefficient functions are fits. The last terms of the sums are 2e-2 and 6e-3.
const SUM_TOLERANCES: [f64; 4] = [1e-6, 1e-6, 1e-4, 1e-4];

#[test]
fn the_bjorken_sum_rule_holds() {
    for order in 0..3 {
        let ([proton, neutron], m, coupling) = sums(
            Card::new().theory("helicity", ORDERS[order]),
            [
                ("'g1', 'proton', {}", |_| 1.0),
                ("'g1', 'neutron', {}", |_| 1.0),
            ],
        );
        let expected = (m[8] + m[4] - m[7] - m[5]) / 6.0 * sum_rule_factor(order, coupling);
        assert_close(proton - neutron, expected, SUM_TOLERANCES[order]);
    }
}

#[test]
fn the_adler_and_gross_llewellyn_smith_sum_rules_hold() {
    for (order, tolerance) in SUM_TOLERANCES.into_iter().enumerate() {
        let ([f2_nubar, f2_nu, f3_nubar, f3_nu], m, coupling) = sums(
            Card::new().theory("unpolarized", ORDERS[order]),
            [
                ("'F2', 'proton', {}, 'cc', 'nubar'", f64::recip),
                ("'F2', 'proton', {}, 'cc', 'nu'", f64::recip),
                ("'F3', 'proton', {}, 'cc', 'nubar'", |_| 1.0),
                ("'F3', 'proton', {}, 'cc', 'nu'", |_| 1.0),
            ],
        );
        let [d, u, s, c] = [1, 2, 3, 4].map(|id| m[6 + id] - m[6 - id]);
        assert_close(f2_nubar - f2_nu, 2.0 * (u + c - d - s), tolerance);
        let expected = (d + u + s + c) * sum_rule_factor(order, coupling);
        assert_close(0.5 * (f3_nubar + f3_nu), expected, tolerance);
    }
}

#[test]
fn points_keep_their_order_over_several_sections() {
    let point = |k: usize| {
        (
            "F2",
            "proton",
            [0.3, 0.01, 0.1][k % 3],
            [90.0, 1.5, 10.0, 3.0, 20.0][k % 5],
        )
    };
    let op = build(
        Card::new().theory("unpolarized", "lo"),
        (0..4200).map(point),
    );
    let values = predict(&op, &op.sample(model));
    assert!((0..4200).all(|k| values[k] == values[k % 15] && op.points()[k].q2 == point(k).3));
    assert!((1..15).all(|k| values[k] != values[0]));
}

#[test]
fn impossible_points_are_refused() {
    let nlo = Card::new().theory("unpolarized", "nlo");
    for (card, point, cause) in [
        (nlo.clone(), "['g1', 'proton', 0.1, 10]", "\"helicity\""),
        (nlo.clone(), "['F2', 'proton', 1e-5, 10]", "x_min"),
        (nlo.clone(), "['F2', 'proton', 0.1, 0.1]", "Landau"),
        (nlo.clone(), "['F4', 'proton', 0.1, 10]", "FL"),
        (
            nlo.clone(),
            "['F2', 'proton', 0.1, 10, 'cc']",
            "needs a `beam`",
        ),
        (nlo.clone(), "['sigma_r', 'proton', 0.1, 10]", "needs `y`"),
        (
            nlo.clone(),
            "['sigma_r', 'proton', 0.1, 10, 'nc', 'e-', 1.2]",
            "y = 1.2",
        ),
    ] {
        let message = card
            .with("observables", format!("points = [{point}]"))
            .error();
        assert!(message.contains(cause), "{message}");
    }
    assert!(matches!(
        nlo.build().predict(&[], &mut []),
        Err(opload::Error::NoPoints)
    ));
}

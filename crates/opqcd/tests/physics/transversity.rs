//! Against the closed-form moments of Vogelsang, hep-ph/9706511, as read from tParton.

use crate::common::flavors::evolution;
use crate::common::{CA, CF, assert_close, harmonic, sum_to};
use opqcd::Kind::Transversity;
use opqcd::Order::{Lo, Nlo};

/// Holds for `plus` at even n and for `minus` at odd n.
fn two_loop_moment(n: i32, nf: u8) -> f64 {
    let sign = |j: f64| (-1.0_f64).powf(j);
    let (s1, s2) = (harmonic(1, n), harmonic(2, n));
    let (half_s2, half_s3) = (harmonic(2, n / 2), harmonic(3, n / 2));
    let alternating = sum_to(n, |j| sign(j) * harmonic(1, j as i32) / (j * j));
    let n = f64::from(n);
    let crossed =
        (1.0 - sign(n)) / (n * (n + 1.0)) + 4.0 * s1 * half_s2 - 8.0 * alternating + half_s3;
    let cf = 3.0 / 8.0 - 3.0 * s2 - 4.0 * s1 * s2 + crossed;
    let ca = 17.0 / 12.0 - 134.0 / 9.0 * s1 + 22.0 / 3.0 * s2 + 8.0 * s1 * s2 - crossed;
    let flavors = -0.25 + 10.0 / 3.0 * s1 - 2.0 * s2;
    4.0 * CF * (CF * cf + CA / 2.0 * ca + f64::from(nf) / 3.0 * flavors)
}

#[test]
fn one_loop() {
    let p = evolution(Transversity, Lo, 4);
    for n in 1..=12 {
        for name in ["plus", "minus"] {
            assert_close(
                p.moments(n).named(name),
                CF * (3.0 - 4.0 * harmonic(1, n)),
                1e-12,
            );
        }
    }
}

#[test]
fn two_loop_plus() {
    for nf in 3..=6 {
        for n in [2, 4, 6, 12] {
            assert_close(
                evolution(Transversity, Nlo, nf).moments(n).named("plus"),
                two_loop_moment(n, nf),
                1e-12,
            );
        }
    }
}

#[test]
fn two_loop_minus() {
    for nf in 3..=6 {
        for n in [1, 3, 5, 13] {
            assert_close(
                evolution(Transversity, Nlo, nf).moments(n).named("minus"),
                two_loop_moment(n, nf),
                1e-12,
            );
        }
    }
}

#[test]
fn tensor_charge_runs_like_the_tensor_current() {
    for nf in 3..=6 {
        let anomalous_dimension = 362.0 / 9.0 - 52.0 / 27.0 * f64::from(nf);
        assert_close(
            evolution(Transversity, Nlo, nf).moments(1).named("minus"),
            -anomalous_dimension,
            1e-12,
        );
    }
}

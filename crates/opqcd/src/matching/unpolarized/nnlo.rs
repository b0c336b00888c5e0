//! Two loops: Buza, Matiounine, Smith and van Neerven, hep-ph/9612398, Appendix B.
//! Read from APFEL++, and Vogt's fit from HOPPET.

use crate::constants::{CA, CF, TR, ZETA2, ZETA3};
use crate::matching::{HeavyGluonMatching, Matching, MatchingOptions};
use crate::polynomial::poly;
use crate::splitting::unpolarized::lo::{p_gq, p_qg, p_qq_log, quarks_from_gluon};
use crate::{Fraction, Kernel};

/// The coefficient of `1 / (1 - z)` over the color charge of the parton.
const SOFT: f64 = TR * 224.0 / 27.0;

pub fn kernels(options: MatchingOptions) -> Matching {
    let at_pole_mass = Matching {
        gq: Some(Kernel::of(gq)),
        gg: Some(gluon()),
        hq: Some(Kernel::of(hq)),
        hg: Some(match options.heavy_gluon {
            HeavyGluonMatching::Exact => Kernel::of(hg),
            HeavyGluonMatching::Parametrized => Kernel::of(hg_fit).with_delta(-0.006),
        }),
        ..non_singlets()
    };
    at_pole_mass.in_scheme(options.mass_scheme, quarks_from_gluon(1.0))
}

/// The light quarks from themselves, alike for both signs and for helicity.
pub fn non_singlets() -> Matching {
    let quark = Kernel::of(non_singlet)
        .with_plus([CF * SOFT])
        .with_delta(CF * TR * (73.0 / 18.0 + 40.0 / 9.0 * ZETA2 - 8.0 / 3.0 * ZETA3));
    Matching {
        plus: Some(quark.clone()),
        minus: Some(quark),
        ..Matching::default()
    }
}

pub fn gluon() -> Kernel {
    Kernel::of(gg)
        .with_plus([CA * SOFT])
        .with_delta(TR * (10.0 / 9.0 * CA - 15.0 * CF))
}

/// Eq. (B.4).
fn non_singlet(at: &Fraction) -> f64 {
    let &Fraction { z, zbar, l0, .. } = at;
    let logs = p_qq_log(at) * (20.0 / 9.0 + 2.0 / 3.0 * l0) + 8.0 / 3.0 * zbar * l0;
    CF * TR * (logs + (44.0 - 268.0 * z) / 27.0)
}

/// Eq. (B.5).
fn gq(&Fraction { z, l1, .. }: &Fraction) -> f64 {
    let shaped = p_gq(z) * poly(l1, [224.0 / 27.0, 40.0 / 9.0, 4.0 / 3.0]);
    CF * TR * (shaped + z * (40.0 / 9.0 + 8.0 / 3.0 * l1))
}

/// Eq. (B.7).
fn gg(
    &Fraction {
        z, inverse, l0, l1, ..
    }: &Fraction,
) -> f64 {
    let highest_log = 4.0 / 3.0 * (1.0 + z);
    let rational = inverse * poly(z, [-8.0, 80.0, -48.0, -24.0]);
    let cf = poly(l0, [rational, 32.0 + 48.0 * z, 6.0 + 10.0 * z, highest_log]);
    let rational = inverse * poly(z, [556.0, -628.0, 548.0, -700.0]) / 27.0;
    let ca = poly(l0, [rational, (52.0 + 88.0 * z) / 9.0, highest_log]) - 4.0 / 3.0 * z * l1;
    TR * (CF * cf + CA * ca)
}

/// The weight-three combination that `hq` and both color factors of `hg` contain.
pub fn ladder(&Fraction { l0, of_zbar, .. }: &Fraction) -> f64 {
    2.0 * of_zbar.s12 + l0 * (of_zbar.li2 - ZETA2)
}

/// What both color factors of `hg` have, with opposite signs, times the one-loop shape.
pub fn soft_ladder(&Fraction { l1, of_zbar, .. }: &Fraction) -> f64 {
    4.0 / 3.0 * l1 * l1 * l1 + 8.0 * (of_zbar.li3 - l1 * of_zbar.li2)
}

/// What multiplies the one-loop shape at -z in `hg`.
pub fn crossed_ladder(
    &Fraction {
        l0, lp, of_minus_z, ..
    }: &Fraction,
) -> f64 {
    lp * (4.0 * l0 * l0 - 8.0 * (ZETA2 + l0 * lp))
        + 8.0 * ((l0 - 2.0 * lp) * of_minus_z.li2 - of_minus_z.li3 - 2.0 * of_minus_z.s12)
}

/// Eq. (B.1).
fn hq(at: &Fraction) -> f64 {
    let &Fraction {
        z,
        inverse,
        l0,
        of_zbar,
        ..
    } = at;
    let logs = [
        inverse * poly(z, [-448.0, -36.0, -1116.0, 1600.0]) / 27.0,
        -poly(z, [168.0, 264.0, 448.0]) / 9.0,
        poly(z, [2.0, 10.0, 16.0 / 3.0]),
        -4.0 / 3.0 * (1.0 + z),
    ];
    let dilog = inverse * poly(z, [32.0 / 3.0, 8.0, -8.0, -32.0 / 3.0]) * (of_zbar.li2 - ZETA2);
    CF * TR * (poly(l0, logs) + dilog + 16.0 * (1.0 + z) * ladder(at))
}

/// Eq. (B.3), with the misprint of the e-print corrected as in APFEL++.
fn hg(at: &Fraction) -> f64 {
    let soft = p_qg(at.z) * soft_ladder(at);
    TR * (CF * (hg_abelian(at) + soft) + CA * (hg_non_abelian(at) - soft))
}

fn hg_abelian(at: &Fraction) -> f64 {
    let &Fraction {
        z, l0, l1, of_zbar, ..
    } = at;
    let weight_three = p_qg(z) * (8.0 * (ZETA3 - ladder(at) - of_zbar.s12) - 4.0 * l0 * l1 * l1)
        + 16.0 * z * z * ladder(at);
    let dilogs = poly(z, [-4.0, -96.0, 64.0]) * of_zbar.li2 + poly(z, [-4.0, 48.0, -40.0]) * ZETA2;
    let small_z_logs = [
        poly(z, [26.0, -82.0, 80.0]),
        -poly(z, [16.0, 18.0, 48.0]),
        poly(z, [-1.0, -12.0, 20.0]),
        2.0 / 3.0 * poly(z, [1.0, -2.0, 4.0]),
    ];
    let large_z_logs = [
        z * (48.0 * z - 52.0) + poly(z, [-8.0, -48.0, 24.0]) * l0,
        poly(z, [4.0, 8.0, -12.0]),
    ];
    weight_three + dilogs + poly(l0, small_z_logs) + l1 * poly(l1, large_z_logs)
}

fn hg_non_abelian(at: &Fraction) -> f64 {
    let &Fraction {
        z,
        inverse,
        l0,
        l1,
        lp,
        of_zbar,
        of_minus_z,
        ..
    } = at;
    let weight_three = p_qg(-z) * crossed_ladder(at)
        + (16.0 + 64.0 * z) * ladder(at)
        + poly(z, [8.0, -32.0, 16.0]) * ZETA3;
    let dilogs = 16.0 * z * (1.0 + z) * (of_minus_z.li2 + l0 * lp)
        + inverse * poly(z, [32.0 / 3.0, 12.0, 64.0, -272.0 / 3.0]) * (of_zbar.li2 - ZETA2)
        + z * (16.0 - 4.0 * z) * ZETA2;
    let small_z_logs = [
        inverse * poly(z, [-448.0, -36.0, -5652.0, 6352.0]) / 27.0,
        -poly(z, [168.0, 516.0, 1600.0]) / 9.0,
        poly(z, [2.0, 8.0, 46.0 / 3.0]),
        -4.0 / 3.0 * (1.0 + 2.0 * z),
    ];
    let large_z_logs = [
        poly(z, [4.0, 16.0, -16.0 - 4.0 * l0]),
        poly(z, [-2.0, -8.0, 10.0]),
    ];
    weight_three + dilogs + poly(l0, small_z_logs) + l1 * poly(l1, large_z_logs)
}

/// Vogt's fit to Eq. (B.3), good to a few parts in a thousand: hep-ph/0408244.
fn hg_fit(
    &Fraction {
        z, inverse, l0, l1, ..
    }: &Fraction,
) -> f64 {
    inverse * poly(z, [-24.89, -187.8, 249.6])
        - l0 * poly(l0, [93.68, 3.292 + 146.8 * l1, 1.556])
        - l1 * poly(l1, [2.770, 0.400, 1.111])
}

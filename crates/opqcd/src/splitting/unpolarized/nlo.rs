//! Two loops: Curci, Furmanski and Petronzio, Nucl. Phys. B175 (1980) 27, for the non-singlet;
//! Furmanski and Petronzio, Phys. Lett. B97 (1980) 437, for the singlet. Read from APFEL++.

use super::lo::{p_gg_crossed, p_gg_log, p_gg_regular, p_gq, p_qg, p_qq_log};
use crate::constants::{CA, CF, TR, ZETA2, ZETA3};
use crate::polynomial::poly;
use crate::{Fraction, Kernel, Singlet, Splitting};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        plus: plus(nf),
        minus: minus(nf),
        valence_sea: None,
        singlet: Some(Singlet {
            pure: Some(Kernel::new(pure, nf)),
            qg: Kernel::new(qg, nf),
            gq: Kernel::new(gq, nf),
            gg: gluon(nf),
        }),
    }
}

pub fn plus(nf: f64) -> Kernel {
    let delta = CF * (1.5 - 12.0 * ZETA2 + 24.0 * ZETA3)
        + CA * (17.0 / 6.0 + 44.0 / 3.0 * ZETA2 - 12.0 * ZETA3)
        - nf * (1.0 + 8.0 * ZETA2) / 3.0;
    Kernel::new(|at, nf| quark_to_quark(at, nf) + quark_to_antiquark(at), nf)
        .with_plus([CF * cusp(nf)])
        .with_delta(CF * delta)
}

pub fn minus(nf: f64) -> Kernel {
    plus(nf).with_regular(move |at| quark_to_quark(at, nf) - quark_to_antiquark(at))
}

pub fn gluon(nf: f64) -> Kernel {
    let delta = CA * CA * (32.0 / 3.0 + 12.0 * ZETA3) - nf * (2.0 * CF + 8.0 / 3.0 * CA);
    Kernel::new(gg, nf)
        .with_plus([CA * cusp(nf)])
        .with_delta(delta)
}

/// The coefficient of `1 / (1 - z)` over the color charge of the parton.
pub fn cusp(nf: f64) -> f64 {
    CA * (268.0 / 9.0 - 8.0 * ZETA2) - 40.0 / 9.0 * nf
}

/// What multiplies `ln z` times the one-loop shape, for transversity too.
pub fn quark_log_factor(&Fraction { l0, l1, .. }: &Fraction, nf: f64) -> f64 {
    CA * (22.0 / 3.0 + 2.0 * l0) - CF * (6.0 + 8.0 * l1) - 4.0 / 3.0 * nf
}

pub fn quark_to_quark(at: &Fraction, nf: f64) -> f64 {
    let &Fraction { z, zbar, l0, .. } = at;
    let one_loop_shape = quark_log_factor(at, nf) * p_qq_log(at) - 0.5 * cusp(nf) * (1.0 + z);
    let cf = -poly(l0, [20.0 * zbar, 6.0 + 14.0 * z, 2.0 * (1.0 + z)]);
    let ca = 80.0 / 3.0 * zbar + 4.0 * (1.0 + z) * l0;
    CF * (one_loop_shape + CF * cf + CA * ca - 8.0 / 3.0 * nf * zbar)
}

pub fn quark_to_antiquark(
    &Fraction {
        z, zbar, l0, s2, ..
    }: &Fraction,
) -> f64 {
    let p_qq_crossed = (1.0 + z * z) / (1.0 + z);
    8.0 * CF * (CF - 0.5 * CA) * (p_qq_crossed * s2 + 2.0 * zbar + (1.0 + z) * l0)
}

fn pure(&Fraction { z, inverse, l0, .. }: &Fraction, nf: f64) -> f64 {
    let rational = inverse * poly(z, [20.0 / 9.0, -2.0, 6.0, -56.0 / 9.0]);
    4.0 * CF * nf * poly(l0, [rational, poly(z, [1.0, 5.0, 8.0 / 3.0]), -1.0 - z])
}

fn qg(
    &Fraction {
        z,
        inverse,
        l0,
        l1,
        s2,
        ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let cf = p_qg(z) * poly(l1 - l0, [10.0 - 4.0 * ZETA2, -4.0, 2.0])
        + poly(l0, [4.0 - 9.0 * z, 4.0 * z - 1.0, 2.0 * z - 1.0])
        + 4.0 * l1;
    let rational = inverse * poly(z, [40.0, 182.0, 14.0]) / 9.0;
    let ca = p_qg(z) * (poly(l1, [2.0 * ZETA2 - 218.0 / 9.0, 4.0, -2.0]) + l0 * (44.0 / 3.0 - l0))
        + 2.0 * p_qg(-z) * s2
        + poly(l0, [rational, (136.0 * z - 38.0) / 3.0, -2.0 - 8.0 * z])
        - 4.0 * l1;
    4.0 * TR * nf * (CF * cf + CA * ca)
}

fn gq(&Fraction { z, l0, l1, s2, .. }: &Fraction, nf: f64) -> f64 {
    let cf = poly(l0, [-2.5 - 3.5 * z, 2.0 + 3.5 * z, 0.5 * z - 1.0])
        - l1 * (p_gq(z) * (3.0 + l1) + 2.0 * z);
    let rational = poly(z, [28.0 / 9.0, 65.0 / 18.0, 44.0 / 9.0]);
    let ca = p_gq(z)
        * poly(
            l1,
            [0.5 - ZETA2 + 0.5 * l0 * l0, 11.0 / 3.0 - 2.0 * l0, 1.0],
        )
        + p_gq(-z) * s2
        + poly(l0, [rational, -poly(z, [12.0, 5.0, 8.0 / 3.0]), 4.0 + z])
        + 2.0 * z * l1;
    let flavors = -4.0 / 3.0 * (z + p_gq(z) * (5.0 / 3.0 + l1));
    4.0 * CF * (CF * cf + CA * ca + TR * nf * flavors)
}

fn gg(at: &Fraction, nf: f64) -> f64 {
    let &Fraction {
        z,
        zbar,
        inverse,
        l0,
        l1,
        s2,
        ..
    } = at;
    let rational = inverse * poly(z, [4.0 / 3.0, -16.0, 8.0, 20.0 / 3.0]);
    let cf_nf = poly(l0, [rational, -6.0 - 10.0 * z, -2.0 * (1.0 + z)]);
    let ca_nf = 2.0 * zbar + 26.0 / 9.0 * (z * z - inverse) - 4.0 / 3.0 * (1.0 + z) * l0;
    let rational = 13.5 * zbar + 67.0 / 9.0 * (z * z - inverse);
    let ca_ca = p_gg_log(at) * (l0 - 4.0 * l1)
        + 2.0 * p_gg_crossed(z) * s2
        + poly(
            l0,
            [
                rational,
                poly(z, [-25.0, 11.0, -44.0]) / 3.0,
                4.0 * (1.0 + z),
            ],
        );
    CA * cusp(nf) * p_gg_regular(z) + 4.0 * (TR * nf * (CF * cf_nf + CA * ca_nf) + CA * CA * ca_ca)
}

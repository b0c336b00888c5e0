//! Two loops: Curci, Furmanski and Petronzio, Nucl. Phys. B175 (1980) 27, for the non-singlet;
//! Furmanski and Petronzio, Phys. Lett. B97 (1980) 437, for the singlet. Read from APFEL++.
//!
//! The parts that QED shares stand alone, named after the color factor that they multiply: `cf` is
//! CF and `nf` is TR nf, on top of the color factor of the kernel's lowest order.

use super::lo::{p_gg_crossed, p_gg_log, p_gg_regular, p_gq, p_qg, p_qq_log};
use crate::constants::{CA, CF, TR, ZETA2, ZETA3};
use crate::polynomial::poly;
use crate::splitting::{Singlet, Splitting};
use crate::{Fraction, Kernel};

pub const CUSP_NF: f64 = -80.0 / 9.0;
pub const QUARK_DELTA_CF: f64 = 1.5 - 12.0 * ZETA2 + 24.0 * ZETA3;
pub const QUARK_DELTA_NF: f64 = -2.0 / 3.0 * (1.0 + 8.0 * ZETA2);
/// It multiplies CF TR nf, like [`gg_cf`].
pub const GLUON_DELTA_CF: f64 = -4.0;
const CUSP_CA: f64 = 268.0 / 9.0 - 8.0 * ZETA2;

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        plus: plus(nf),
        minus: minus(nf),
        valence_sea: None,
        singlet: Some(Singlet {
            pure: Some(Kernel::new(|at, nf| CF * TR * nf * pure_nf(at), nf)),
            qg: Kernel::new(qg, nf),
            gq: Kernel::new(gq, nf),
            gg: gluon(nf),
        }),
    }
}

pub fn plus(nf: f64) -> Kernel {
    let delta = CF * QUARK_DELTA_CF
        + CA * (17.0 / 6.0 + 44.0 / 3.0 * ZETA2 - 12.0 * ZETA3)
        + TR * nf * QUARK_DELTA_NF;
    Kernel::new(|at, nf| quark_to_quark(at, nf) + quark_to_antiquark(at), nf)
        .with_plus([CF * cusp(nf)])
        .with_delta(CF * delta)
}

pub fn minus(nf: f64) -> Kernel {
    plus(nf).with_regular(move |at| quark_to_quark(at, nf) - quark_to_antiquark(at))
}

pub fn gluon(nf: f64) -> Kernel {
    let delta =
        CA * CA * (32.0 / 3.0 + 12.0 * ZETA3) + TR * nf * (CF * GLUON_DELTA_CF - 16.0 / 3.0 * CA);
    Kernel::new(gg, nf)
        .with_plus([CA * cusp(nf)])
        .with_delta(delta)
}

/// The coefficient of `1 / (1 - z)` over the color charge of the parton.
pub fn cusp(nf: f64) -> f64 {
    CA * CUSP_CA + TR * nf * CUSP_NF
}

pub fn quark_to_quark(at: &Fraction, nf: f64) -> f64 {
    let &Fraction { z, zbar, l0, .. } = at;
    let ca = (22.0 / 3.0 + 2.0 * l0) * p_qq_log(at)
        + (4.0 * l0 - 0.5 * CUSP_CA) * (1.0 + z)
        + 80.0 / 3.0 * zbar;
    CF * (CF * qq_cf(at) + CA * ca + TR * nf * qq_nf(at))
}

pub fn qq_cf(at: &Fraction) -> f64 {
    let &Fraction {
        z, zbar, l0, l1, ..
    } = at;
    -(6.0 + 8.0 * l1) * p_qq_log(at) - poly(l0, [20.0 * zbar, 6.0 + 14.0 * z, 2.0 * (1.0 + z)])
}

pub fn qq_nf(at: &Fraction) -> f64 {
    -8.0 / 3.0 * (p_qq_log(at) + 2.0 * at.zbar) - 0.5 * CUSP_NF * (1.0 + at.z)
}

pub fn quark_to_antiquark(at: &Fraction) -> f64 {
    CF * (CF - 0.5 * CA) * qqbar_cf(at)
}

pub fn qqbar_cf(
    &Fraction {
        z, zbar, l0, s2, ..
    }: &Fraction,
) -> f64 {
    let p_qq_crossed = (1.0 + z * z) / (1.0 + z);
    8.0 * (p_qq_crossed * s2 + 2.0 * zbar + (1.0 + z) * l0)
}

pub fn pure_nf(&Fraction { z, inverse, l0, .. }: &Fraction) -> f64 {
    let rational = inverse * poly(z, [20.0 / 9.0, -2.0, 6.0, -56.0 / 9.0]);
    8.0 * poly(l0, [rational, poly(z, [1.0, 5.0, 8.0 / 3.0]), -1.0 - z])
}

fn qg(at: &Fraction, nf: f64) -> f64 {
    let &Fraction {
        z,
        inverse,
        l0,
        l1,
        s2,
        ..
    } = at;
    let rational = inverse * poly(z, [40.0, 182.0, 14.0]) / 9.0;
    let ca = p_qg(z) * (poly(l1, [2.0 * ZETA2 - 218.0 / 9.0, 4.0, -2.0]) + l0 * (44.0 / 3.0 - l0))
        + 2.0 * p_qg(-z) * s2
        + poly(l0, [rational, (136.0 * z - 38.0) / 3.0, -2.0 - 8.0 * z])
        - 4.0 * l1;
    TR * nf * (CF * qg_cf(at) + 4.0 * CA * ca)
}

pub fn qg_cf(&Fraction { z, l0, l1, .. }: &Fraction) -> f64 {
    let shaped = p_qg(z) * poly(l1 - l0, [10.0 - 4.0 * ZETA2, -4.0, 2.0]);
    4.0 * (shaped + poly(l0, [4.0 - 9.0 * z, 4.0 * z - 1.0, 2.0 * z - 1.0]) + 4.0 * l1)
}

fn gq(at: &Fraction, nf: f64) -> f64 {
    let &Fraction { z, l0, l1, s2, .. } = at;
    let rational = poly(z, [28.0 / 9.0, 65.0 / 18.0, 44.0 / 9.0]);
    let ca = p_gq(z)
        * poly(
            l1,
            [0.5 - ZETA2 + 0.5 * l0 * l0, 11.0 / 3.0 - 2.0 * l0, 1.0],
        )
        + p_gq(-z) * s2
        + poly(l0, [rational, -poly(z, [12.0, 5.0, 8.0 / 3.0]), 4.0 + z])
        + 2.0 * z * l1;
    CF * (CF * gq_cf(at) + 4.0 * CA * ca + TR * nf * gq_nf(at))
}

pub fn gq_cf(&Fraction { z, l0, l1, .. }: &Fraction) -> f64 {
    let small_z_logs = poly(l0, [-2.5 - 3.5 * z, 2.0 + 3.5 * z, 0.5 * z - 1.0]);
    4.0 * (small_z_logs - l1 * (p_gq(z) * (3.0 + l1) + 2.0 * z))
}

pub fn gq_nf(&Fraction { z, l1, .. }: &Fraction) -> f64 {
    -16.0 / 3.0 * (z + p_gq(z) * (5.0 / 3.0 + l1))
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
    CA * (cusp(nf) * p_gg_regular(z) + 4.0 * (TR * nf * ca_nf + CA * ca_ca))
        + CF * TR * nf * gg_cf(at)
}

/// It multiplies CF TR nf.
pub fn gg_cf(&Fraction { z, inverse, l0, .. }: &Fraction) -> f64 {
    let rational = inverse * poly(z, [4.0 / 3.0, -16.0, 8.0, 20.0 / 3.0]);
    4.0 * poly(l0, [rational, -6.0 - 10.0 * z, -2.0 * (1.0 + z)])
}

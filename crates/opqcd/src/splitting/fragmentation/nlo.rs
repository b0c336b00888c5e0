//! Two loops: Curci, Furmanski and Petronzio, Nucl. Phys. B175 (1980) 27, for the non-singlet;
//! Furmanski and Petronzio, Phys. Lett. B97 (1980) 437, for the singlet. Read from APFEL++.

use crate::constants::{CA, CF, TR, ZETA2};
use crate::polynomial::poly;
use crate::splitting::unpolarized::lo::{
    p_gg_crossed, p_gg_log, p_gg_regular, p_gq, p_qg, p_qq_log,
};
use crate::splitting::unpolarized::nlo::{self as space_like, quark_to_antiquark};
use crate::splitting::{Singlet, Splitting};
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Splitting {
    let quark = space_like::plus(nf);
    Splitting {
        plus: quark
            .clone()
            .with_regular(move |at| quark_to_quark(at, nf) + quark_to_antiquark(at)),
        minus: quark.with_regular(move |at| quark_to_quark(at, nf) - quark_to_antiquark(at)),
        valence_sea: None,
        singlet: Some(Singlet {
            pure: Some(Kernel::new(pure, nf)),
            qg: Kernel::new(qg, nf),
            gq: Kernel::new(gq, nf),
            gg: space_like::gluon(nf).with_regular(move |at| gg(at, nf)),
        }),
    }
}

fn quark_to_quark(at: &Fraction, nf: f64) -> f64 {
    let &Fraction {
        z, zbar, l0, l1, ..
    } = at;
    let difference =
        p_qq_log(at) * (3.0 + 4.0 * l1 - 2.0 * l0) + l0 * poly(l0, [-2.0 * zbar, 1.0 + z]);
    space_like::quark_to_quark(at, nf) + 4.0 * CF * CF * difference
}

fn pure(&Fraction { z, inverse, l0, .. }: &Fraction, nf: f64) -> f64 {
    let rational = inverse * poly(z, [-20.0 / 9.0, -8.0, 4.0, 56.0 / 9.0]);
    4.0 * CF * nf * poly(l0, [rational, -poly(z, [5.0, 9.0, 8.0 / 3.0]), 1.0 + z])
}

/// A quark that fragments through a gluon.
fn qg(
    &Fraction {
        z,
        l0,
        l1,
        s2,
        of_zbar,
        ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let cf = p_gq(z) * poly(l1, [8.0 * (of_zbar.li2 - ZETA2), 4.0 * l0, 1.0])
        + poly(l0, [4.5 * z - 0.5, 0.5 * z - 8.0, 1.0 - 0.5 * z])
        + 2.0 * z * l1;
    let constant = 17.0 / 18.0 + 7.0 * ZETA2 - 8.0 * of_zbar.li2;
    let rational = poly(z, [62.0 / 9.0, -35.0 / 18.0, -44.0 / 9.0]);
    let ca = p_gq(z) * poly(l0, [constant - l1 * l1, -3.0 - 2.0 * l1, -1.5])
        + p_gq(-z) * s2
        + poly(l0, [rational, poly(z, [2.0, 12.0, 8.0 / 3.0]), -4.0 - z])
        - 2.0 * z * l1;
    8.0 * CF * nf * (CF * cf + CA * ca)
}

/// A gluon that fragments through a quark.
fn gq(
    &Fraction {
        z,
        inverse,
        l0,
        l1,
        s2,
        of_zbar,
        ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let both = l0 + l1;
    let flavors = -4.0 / 3.0 * (1.0 + p_qg(z) * (2.0 / 3.0 + both));
    let constant = 12.0 * ZETA2 - 10.0 - 16.0 * of_zbar.li2;
    let cf = p_qg(z) * (constant + 2.0 * (l0 - l1 - both * both))
        + poly(l0, [3.0 * z - 2.0, 8.0 * z - 7.0, 1.0 - 2.0 * z])
        - 4.0 * l1;
    let constant = 178.0 / 9.0 - 14.0 * ZETA2 + 16.0 * of_zbar.li2;
    let rational = inverse * poly(z, [-40.0, -152.0, 166.0]) / 9.0;
    let ca = p_qg(z)
        * poly(
            l1,
            [constant - l0 * (4.0 / 3.0 + l0), 10.0 / 3.0 + 8.0 * l0, 2.0],
        )
        + 2.0 * p_qg(-z) * s2
        + poly(l0, [rational, -(4.0 + 76.0 * z) / 3.0, 2.0 + 8.0 * z])
        + 4.0 * l1;
    CF * cf + CA * ca + nf * flavors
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
    let rational = inverse * poly(z, [92.0 / 9.0, -4.0, 12.0, -164.0 / 9.0]);
    let single_log = inverse * poly(z, [16.0 / 3.0, 10.0, 14.0, 16.0 / 3.0]);
    let cf_nf = poly(l0, [rational, single_log, 2.0 * (1.0 + z)]);
    let ca_nf = 2.0 * zbar + 26.0 / 9.0 * (z * z - inverse)
        - 4.0 / 3.0 * ((1.0 + z) * l0 + 2.0 * p_gg_log(at));
    let rational = 13.5 * zbar + 67.0 / 9.0 * (z * z - inverse);
    let single_log = inverse * poly(z, [-44.0, 11.0, -25.0]) / 3.0;
    let ca_ca = p_gg_log(at) * (22.0 / 3.0 + 4.0 * l1 - 3.0 * l0)
        + 2.0 * p_gg_crossed(z) * s2
        + poly(l0, [rational, single_log, -4.0 * (1.0 + z)]);
    CA * space_like::cusp(nf) * p_gg_regular(z)
        + 4.0 * (TR * nf * (CF * cf_nf + CA * ca_nf) + CA * CA * ca_ca)
}

//! Three loops, parametrized: Mitov, Moch and Vogt, hep-ph/0604053 (non-singlet); Moch and Vogt,
//! arXiv:0709.3899 (diagonal); Almasy, Moch and Vogt, arXiv:1107.2263 (off-diagonal).
//! Read from APFEL++, which like EKO 0.15.8 lacks the term of Chen, Yang, Zhu and Zhu,
//! arXiv:2006.10534.
//!
//! `nf0`, `nf1` and `nf2` are the coefficients of the powers of nf.

use crate::constants::{CA, CF, ZETA2};
use crate::coupling::beta0;
use crate::polynomial::poly;
use crate::splitting::unpolarized::lo::p_qg;
use crate::splitting::unpolarized::nnlo::{gluon_fit, non_singlet_nf2, quark_fit, valence_sea};
use crate::splitting::{Singlet, Splitting};
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        plus: quark_fit(Kernel::new(plus, nf), nf, [0.001, 0.003, 0.0]),
        minus: quark_fit(Kernel::new(minus, nf), nf, [-0.002, 0.0004, 0.0]),
        // The same as the space-like term.
        valence_sea: Some(Kernel::new(valence_sea, nf)),
        singlet: Some(Singlet {
            pure: Some(Kernel::new(pure, nf)),
            qg: Kernel::new(qg, nf),
            gq: Kernel::new(|at, nf| gq(at, nf) + gq_completion(at, nf), nf),
            gg: gluon_fit(Kernel::new(gg, nf), nf, [0.003, 0.001, -0.0002]),
        }),
    }
}

fn plus(at: &Fraction, nf: f64) -> f64 {
    let &Fraction { z, l0, l1, .. } = at;
    let nf0 = poly(z, [1658.7, -4249.4, -1075.3, 593.9])
        + l0 * poly(l0, [1327.5, -189.37, -352.0 / 9.0, 128.0 / 81.0])
        - l1 * poly(l0, [707.67, 56.907 + 559.1 * z, 519.37]);
    let nf1 = poly(z, [-198.10, 466.29, 181.18, -31.84])
        + l0 * poly(l0, [-168.89 - 39.113 * z, -176.0 / 81.0, 64.0 / 27.0])
        + l1 * poly(
            l0,
            [5120.0 / 81.0, -50.758 + 85.72 * z, 28.551 - 23.102 * z],
        );
    poly(nf, [nf0, nf1, non_singlet_nf2(at)])
}

fn minus(at: &Fraction, nf: f64) -> f64 {
    let &Fraction { z, l0, l1, .. } = at;
    let nf0 = poly(z, [1981.3, -4885.7, -577.42, 407.89])
        - l0 * poly(
            l0,
            [
                -1625.5,
                38.298,
                1024.0 / 27.0 + 437.03 * z,
                140.0 / 81.0 + 34.683 * z,
            ],
        )
        + l1 * poly(l0, [-707.94, 4563.2 - 5140.6 * z, 1905.4 + 1969.5 * z]);
    let nf1 = poly(z, [-217.84, 511.92, 209.19, -85.786])
        + l0 * poly(l0, [-188.99 + 92.453 * z, -784.0 / 81.0, 128.0 / 81.0])
        + l1 * poly(
            l0,
            [5120.0 / 81.0, 71.428 - 23.722 * z, 30.554 - 18.975 * z],
        );
    poly(nf, [nf0, nf1, non_singlet_nf2(at)])
}

fn pure(
    &Fraction {
        z,
        zbar,
        inverse,
        l0,
        l1,
        ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf1 = poly(z, [-106.65, -848.97, 368.79, -61.284])
        + inverse * poly(l0, [479.87, 324.07, -128.0 / 9.0, -256.0 / 9.0])
        + l0 * poly(l0, [656.49, 425.14, 47.322, 9.072])
        - l1 * poly(l1, [8.65 - 96.171 * l0, 9.751, 5.926]);
    let nf2 = poly(z, [87.795, -57.688, -41.827, 25.628, -7.9934]) - inverse * (128.0 / 81.0)
        + l0 * poly(
            l0,
            [57.713 + 26.294 * z, 9.1682, -1.9 - 7.8645 * z, 0.019122],
        )
        + l1 * poly(l1, [16.611 - 2.1031 * l0, 1.778]);
    zbar * nf * poly(nf, [nf1, nf2])
}

/// A quark that fragments through a gluon, for each of the 2 nf quarks in Σ.
fn qg(
    &Fraction {
        z, inverse, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf0 = poly(z, [272.85, -7188.7, 5693.2, 146.98, 128.19])
        + inverse * poly(l0, [5803.7, 4776.5, 1001.89, 3712.0 / 3.0, 256.0])
        + l0 * poly(l0, [4.4136, -0.71252, -126.38 + 543.8 * z, -30.062])
        + l1 * poly(l1, [-152.60, -220.13, 520.0 / 27.0, 400.0 / 81.0])
        - l0 * l1 * (1300.6 + 71.23 * l1);
    let nf1 = poly(z, [-871.3, 790.13, -241.23, 43.252])
        + inverse * poly(l0, [6.0041, 141.93, 2912.0 / 27.0, 1280.0 / 81.0])
        - l0 * poly(l0, [492.0, 343.1, 48.600 + 4.3465 * z])
        + l1 * poly(l1, [-16.914 + 55.048 * l0, 1040.0 / 81.0, 80.0 / 81.0]);
    2.0 * nf * poly(nf, [nf0, nf1])
}

/// A gluon that fragments through one quark: the published kernel over 2 nf.
fn gq(
    &Fraction {
        z, inverse, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf0 = poly(z, [603.71, -882.48, 4723.2, -4745.8, -175.28])
        + inverse * poly(l0, [1141.7, 675.83, -64.0, -64.0])
        + l0 * poly(l0, [1864.0, 1512.0, 361.28, 42.328 - 885.5 * z])
        + l1 * poly(l1, [693.84, 263.07, 350.0 / 9.0, 100.0 / 27.0])
        - l0 * l1 * (1809.4 + 107.59 * z);
    let nf1 = poly(z, [-113.81, 341.26, -853.35, 492.1, 14.803])
        - inverse * poly(l0, [2.8986, 3.1752, 32.0 / 27.0])
        + l0 * poly(l0, [619.75, 255.62, 21.569 - 333.8 * z])
        - l1 * poly(l1, [103.609, 35.446, 100.0 / 27.0])
        + l0 * l1 * (966.96 - 709.1 * z - 1.593 * l1);
    let both = l0 + l1;
    let nf2 = 4.0 / 9.0 * (4.0 + 6.0 * both + p_qg(z) * poly(both, [3.8696, 4.0, 3.0]));
    0.5 * poly(nf, [nf0, nf1, nf2])
}

/// What Almasy, Moch and Vogt had to leave open, since its second moment vanishes.
fn gq_completion(&Fraction { z, l0, .. }: &Fraction, nf: f64) -> f64 {
    2.0 * ZETA2 * (CF - CA) * beta0(nf) * (poly(z, [-4.0, 8.0, 1.0]) + 6.0 * p_qg(z) * l0)
}

fn gg(
    &Fraction {
        z, inverse, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf0 = poly(z, [-28489.0, 7469.0, 30421.0, -53017.0, 19556.0])
        + inverse * poly(l0, [14214.4, 10233.0, 3651.1, 3168.0, 576.0])
        + l0 * poly(l0, [12258.0, 13528.0, 3281.7 + 5685.8 * z, 191.99])
        - l1 * poly(l0, [3590.1, 186.4, 21328.0]);
    let nf1 = poly(z, [248.95, 260.6, 272.79, 2133.2, -926.87])
        + inverse * poly(l0, [-804.13, -5.47, 2368.0 / 9.0, 448.0 / 9.0])
        + l0 * poly(l0, [4.9934, 482.94, 155.10 + 485.18 * z, 18.085])
        + l1 * poly(l0, [319.97, 1266.5 + 87.771 * l1, -29.709]);
    let nf2 = poly(z, [-77.190, 153.27, -106.03, 11.995])
        + inverse * poly(l0, [472.0 / 243.0, 368.0 / 81.0, 32.0 / 27.0])
        - l0 * poly(l0, [69.712, 44.8, 5.0372])
        - l0 * l1 * (115.01 - 96.522 * z + 62.908 * l0);
    poly(nf, [nf0, nf1, nf2])
}

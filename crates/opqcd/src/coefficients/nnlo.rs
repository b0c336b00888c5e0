//! The two-loop coefficient functions of F2, FL and F3.
//!
//! These are the fits of van Neerven and Vogt, hep-ph/9907472 (non-singlet) and hep-ph/0006154
//! (singlet), good to a few per mille. Read from HOPPET. Their small extra delta terms tune the
//! lowest moments.

use super::Coefficients;
use crate::polynomial::poly;
use crate::{Fraction, Kernel};

pub fn f2(nf: f64) -> Coefficients {
    let quark = |regular, shift| with_soft_terms(regular, nf, shift - 0.0035 * nf);
    let gluon = Kernel::new(f2_gluon, nf).with_delta(-0.28 * nf);
    Coefficients::non_singlet(quark(f2_plus, 0.485), quark(f2_minus, 0.537))
        .with_singlet(Kernel::new(f2_pure, nf), gluon)
}

pub fn fl(nf: f64) -> Coefficients {
    let quark = |regular, shift| Kernel::new(regular, nf).with_delta(shift);
    Coefficients::non_singlet(quark(fl_plus, -0.164), quark(fl_minus, -0.150))
        .with_singlet(Kernel::new(fl_pure, nf), Kernel::new(fl_gluon, nf))
}

pub fn f3(nf: f64) -> Coefficients {
    let quark = |regular, shift| with_soft_terms(regular, nf, shift + 0.013 * nf);
    Coefficients::non_singlet(quark(f3_plus, -0.152), quark(f3_minus, -0.104))
}

/// The soft and virtual terms that F2 and F3 share, with a fit's shift of the delta term.
fn with_soft_terms(regular: fn(&Fraction, f64) -> f64, nf: f64, shift: f64) -> Kernel {
    Kernel::new(regular, nf)
        .with_plus([
            188.64 + 6.3489 * nf,
            -31.105 - 8.5926 * nf,
            -61.3333 + 1.77778 * nf,
            14.2222,
        ])
        .with_delta(-338.531 + 46.844 * nf + shift)
}

fn f2_plus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-69.59 - 1008.0 * z, 5.986, -17.08, -2.835])
        + l1 * poly(l1, [-660.7, 71.08, -17.19])
        + l0 * l1 * (95.09 * l0 - 174.8 * l1)
        + nf * f2_per_flavor(at)
}

fn f2_minus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-84.18 - 1010.0 * z, -1.235, -19.56, -3.748])
        + l1 * poly(l1, [-663.0, 71.08, -17.19])
        + l0 * l1 * (80.41 * l0 - 192.4 * l1)
        + nf * f2_per_flavor(at)
}

fn f2_per_flavor(at: &Fraction) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-5.691 - 37.91 * z, 5.770, 2.244])
        + l1 * (22.95 - 1.707 * l1)
        + l0 * l1 * (17.97 + 3.036 * l0)
}

fn f2_pure(at: &Fraction, nf: f64) -> f64 {
    let Fraction {
        z, zbar, l0, l1, ..
    } = *at;
    nf * (zbar * (5.290 * at.inverse - 0.101 * l1 * l1 * l1)
        + l0 * poly(l0, [39.78, -2.086, 4.310])
        + l0 * l1 * (30.23 + (13.80 * z - 24.75) * l0))
}

fn f2_gluon(at: &Fraction, nf: f64) -> f64 {
    let Fraction { zbar, l0, l1, .. } = *at;
    nf * (at.inverse * (11.90 + 1494.0 * l1)
        + poly(l0, [392.4, -284.8, -59.48, 5.319])
        + l1 * poly(l1, [-1483.0, -24.0, 6.445 + 209.4 * zbar])
        - l0 * l1 * (724.1 * l0 + 871.8 * l1))
}

fn fl_plus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-40.41 + 97.48 * z, -14.85, 26.56 * z - 0.031])
        + l1 * (13.62 * l1 - 55.79 - 150.5 * l0)
        + nf * fl_per_flavor(at)
}

fn fl_minus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-52.27 + 100.8 * z, -22.21, 23.29 * z - 0.043])
        + l1 * (13.30 * l1 - 59.12 - 141.7 * l0)
        + nf * fl_per_flavor(at)
}

fn fl_per_flavor(at: &Fraction) -> f64 {
    16.0 / 27.0 * (6.0 + at.z * (6.0 * at.l1 - 12.0 * at.l0 - 25.0))
}

fn fl_pure(at: &Fraction, nf: f64) -> f64 {
    let Fraction {
        z, zbar, l0, l1, ..
    } = *at;
    nf * (zbar * zbar * ((15.94 - 5.212 * z) * l1 + zbar * (19.27 - 2.370 * at.inverse))
        + l0 * (28.09 * zbar + (0.421 + 1.520 * z) * l0))
}

fn fl_gluon(at: &Fraction, nf: f64) -> f64 {
    let Fraction {
        z, zbar, l0, l1, ..
    } = *at;
    nf * (zbar
        * poly(
            l1,
            [39.66 * l0 - 5.333 * at.inverse, 864.8, 94.74 - 49.20 * z],
        )
        + z * l0 * (1161.0 * l1 + 60.06 * l0))
}

fn f3_plus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-242.9 - 467.2 * z, -79.14, -30.14, -3.049])
        + l1 * poly(l1, [-396.1, 94.61 - 92.43 * l0, -15.20])
        + nf * f3_per_flavor(at)
}

fn f3_minus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-206.1 - 576.8 * z, -67.60, -33.31, -3.922])
        + l1 * poly(l1, [-409.6, 94.61 - 147.9 * l0, -15.20])
        + nf * f3_per_flavor(at)
}

fn f3_per_flavor(at: &Fraction) -> f64 {
    let Fraction { z, l0, l1, .. } = *at;
    poly(l0, [-6.337 - 14.97 * z, 8.683, 2.207]) + l1 * poly(l1, [25.0 + 9.684 * l0, -0.808, 0.042])
}

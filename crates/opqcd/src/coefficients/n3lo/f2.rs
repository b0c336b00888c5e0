//! F2 at three loops: Vermaseren, Vogt and Moch, hep-ph/0504242.

use super::with_soft_terms;
use crate::coefficients::{Coefficients, TwoLines};
use crate::polynomial::poly;
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Coefficients {
    let shift = poly(nf, [25.10, -0.387, 0.0155]);
    let minus = |at: &Fraction, nf| plus(at, nf) - plus_less_minus(at, nf);
    let non_singlet = Coefficients::non_singlet(
        with_soft_terms(plus, nf, shift),
        with_soft_terms(minus, nf, shift + 0.0008 - 0.0001 * nf),
    );
    let gluon = Kernel::new(gluon, nf).with_delta(0.625 * nf);
    Coefficients {
        two_lines: Some(TwoLines {
            quark: Kernel::new(two_lines_quark, nf).with_delta(-11.888 * nf),
            gluon: Kernel::new(two_lines_gluon, nf),
        }),
        ..non_singlet.with_singlet(Kernel::new(pure, nf), gluon)
    }
}

fn plus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf0 = poly(z, [-4926.0, 7725.0, 57256.0, 12898.0])
        + l0 * poly(l0, [-775.8, -899.6, -309.1, -8796.0 / 243.0, 4.719 * z - 32.0 / 27.0])
        + l1 * poly(l1, [18832.0, -2978.0, -3368.0, 704.0 / 3.0, -512.0 / 27.0])
        - l1 * (56000.0 * zbar * l1 + l0 * (6158.0 + 1836.0 * l0));
    let nf1 = poly(z, [831.6, -6752.0, -2778.0])
        + l0 * poly(l0, [275.6, 187.3, 12224.0 / 243.0, 728.0 / 243.0 + 4.102 * z])
        + l1 * poly(l1, [-501.1, -828.7, 153.5, 171.0 * zbar - 640.0 / 81.0])
        + l0 * l1 * (4365.0 + 716.2 * l0 - 5983.0 * l1);
    let nf2 = z * (129.2 + 102.5 * z)
        - l0 * poly(l0, [8.042, 1984.0 / 243.0, 368.0 / 243.0])
        + l1 * poly(l1, [-19.09, 18.21, -64.0 / 81.0])
        + l0 * l1 * (85.88 * l1 - 96.07 - 12.46 * l0);
    poly(nf, [nf0, nf1, nf2])
}

fn plus_less_minus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf0 = poly(z, [273.59, -44.95, -73.56, 40.68])
        + l0 * poly(l0, [388.0 - 316.2 * z, 120.67 - 71.63 * z, 55.90, 8.483, 0.1356])
        + l1 * (46.30 + 5.447 * l1 - 329.8 * l0);
    let nf1 = poly(z, [-19.093, 12.97, 36.44, -29.256])
        + l0 * poly(l0, [14.44 * z - 38.958, 17.74 * z - 19.82, -5.317, -0.76])
        + l1 * (1.395 - 13.395 * l0);
    zbar * (nf0 + nf * nf1)
}

fn pure(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf1 = zbar * poly(z, [8501.0, -4714.0, 61.50])
        + zbar * l1 * poly(l1, [-542.0, 130.57, -6032.0 / 81.0, 856.0 / 81.0])
        + l0 * poly(l0, [1615.0, 1208.0 + 3333.0 * z, -333.73, 4244.0 / 81.0, -40.0 / 9.0 - 15.44 * z])
        + l0 * l1 * (8831.0 * l0 + 4162.0 * zbar)
        - at.inverse * (2731.82 * zbar + 414.262 * l0);
    let nf2 = zbar * (poly(z, [-220.27, 59.80, -177.6]) + 40.2426 * at.inverse)
        + zbar * l1 * poly(l1, [23.09, 208.0 / 81.0, -64.0 / 81.0])
        - l0 * poly(l0, [209.8, 90.38 + 215.4 * z, 3568.0 / 243.0 + 24.14 * z, 184.0 / 81.0])
        - l0 * l1 * (160.3 * l0 + 135.4 * zbar);
    nf * (nf1 + nf * nf2)
}

fn gluon(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf1 = poly(z, [-15729.0, -310510.0, 331570.0])
        - l0 * poly(l0, [11860.0, 700.8 + 244150.0 * z, 1440.0, -2480.5 / 81.0, 134.0 / 9.0 + 253.3 * z])
        + l1 * poly(l1, [-2405.0, 979.2, 89.31, 1372.0 * zbar - 935.5 / 9.0, 966.0 / 81.0])
        + l0 * l1 * (138230.0 - 237010.0 * l0)
        - at.inverse * (6362.54 + 932.089 * l0);
    let nf2 = poly(z, [4.762, -190.0, -818.4])
        + l0 * poly(l0, [739.0, 418.0 - 4019.0 * z, 104.3, 809.0 / 81.0, 4.0 / 3.0])
        + l1 * poly(l1, [-226.1, 3.607, -14.72, 131.0 / 81.0])
        - l0 * l1 * (791.5 + 4646.0 * l0)
        + 84.423 * at.inverse;
    nf * (nf1 + nf * nf2)
}

fn two_lines_quark(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let over_z = zbar * poly(z, [126.42, -50.29 - 9.075 * l1, -50.15])
        + poly(l0, [-26.717, 59.59, -1600.0 / 81.0, -320.0 / 81.0])
        - z * l0 * l0 * poly(l0, [101.8, 34.79, 3.070]);
    nf * z * over_z
}

fn two_lines_gluon(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf2 = z * poly(z, [-64.47, 121.6, -45.82])
        + z * l0 * poly(l0, [-82.40, -16.08, 520.0 / 81.0 + 11.27 * z, 20.0 / 27.0])
        + l1 * poly(l1, [19.04 * z, 3.211, 0.623 * zbar])
        - z * l0 * l1 * (31.68 + 37.24 * l0);
    nf * nf * nf2
}

//! Three loops, parametrized to one part in a thousand: Moch, Vermaseren and Vogt,
//! hep-ph/0403192 (non-singlet) and hep-ph/0404111 (singlet). Read from HOPPET.
//!
//! `nf0`, `nf1` and `nf2` are the coefficients of the powers of nf. Each fit shifts the
//! coefficient of `δ(1-z)` a little to restore its low moments.

use crate::polynomial::poly;
use crate::splitting::{Singlet, Splitting};
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        plus: plus(nf),
        minus: minus(nf),
        valence_sea: Some(Kernel::new(valence_sea, nf)),
        singlet: Some(Singlet {
            pure: Some(Kernel::new(pure, nf)),
            qg: Kernel::new(qg, nf),
            gq: Kernel::new(gq, nf),
            gg: gluon_fit(Kernel::new(gg, nf), nf, [0.446, -0.003, 0.0]),
        }),
    }
}

pub fn plus(nf: f64) -> Kernel {
    quark_fit(Kernel::new(plus_regular, nf), nf, [-0.24, 0.011, 0.0])
}

pub fn minus(nf: f64) -> Kernel {
    quark_fit(Kernel::new(minus_regular, nf), nf, [-0.154, 0.005, 0.0])
}

/// Adds the distributions that all non-singlet fits share, and this fit's shift in powers of nf.
pub fn quark_fit(regular: Kernel, nf: f64, delta_shift: [f64; 3]) -> Kernel {
    regular
        .with_plus([poly(nf, [1174.898, -183.187, -64.0 / 81.0])])
        .with_delta(poly(nf, [1295.624, -173.938, 1.13067]) + poly(nf, delta_shift))
}

/// Adds the distributions that all gluon fits share, and this fit's shift in powers of nf.
pub fn gluon_fit(regular: Kernel, nf: f64, delta_shift: [f64; 3]) -> Kernel {
    regular
        .with_plus([poly(nf, [2643.521, -412.172, -16.0 / 9.0])])
        .with_delta(poly(nf, [4425.448, -528.720, 6.4630]) + poly(nf, delta_shift))
}

/// Exact, and common to the space-like and time-like non-singlet kernels.
pub fn non_singlet_nf2(
    &Fraction {
        z,
        zbar,
        l0,
        l0_over_zbar,
        ..
    }: &Fraction,
) -> f64 {
    (64.0 + z * l0_over_zbar * (320.0 + 96.0 * l0) + zbar * poly(l0, [384.0, 352.0, 48.0])) / 81.0
}

fn plus_regular(at: &Fraction, nf: f64) -> f64 {
    let &Fraction { z, l0, l1, .. } = at;
    let nf0 = poly(z, [1641.1, -3135.0, 243.6, -522.1])
        + l0 * poly(l0, [1258.0, 294.9, 2400.0 / 81.0, 128.0 / 81.0])
        + l1 * poly(l0, [714.1, 563.9, 256.8]);
    let nf1 = poly(z, [-197.0, 381.1, 72.94, 44.79])
        - l0 * poly(l0, [152.6, 2608.0 / 81.0, 192.0 / 81.0 + 1.497 * z])
        - l1 * poly(l0, [5120.0 / 81.0, 56.66]);
    poly(nf, [nf0, nf1, non_singlet_nf2(at)])
}

fn minus_regular(at: &Fraction, nf: f64) -> f64 {
    let &Fraction { z, l0, l1, .. } = at;
    let nf0 = poly(z, [1860.2, -3505.0, 297.0, -433.2])
        + l0 * poly(l0, [1465.2, 399.2, 2880.0 / 81.0, 116.0 / 81.0])
        + l1 * poly(l0, [714.1, 684.0, 251.2]);
    let nf1 = poly(z, [-216.62, 406.5, 77.89, 34.76])
        - l0 * poly(l0, [172.69, 3216.0 / 81.0, 256.0 / 81.0 + 1.136 * z])
        - l1 * poly(l0, [5120.0 / 81.0, 65.43]);
    poly(nf, [nf0, nf1, non_singlet_nf2(at)])
}

pub fn valence_sea(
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
    let nf1 = zbar * poly(z, [151.49, 44.51, -43.12, 4.820])
        + l0 * poly(l0, [178.04, 6.892, -80.0 / 27.0, 40.0 / 27.0])
        + l1 * poly(l0, [-zbar * (163.9 * inverse + 7.208 * z), -173.1, 46.18]);
    nf * nf1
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
    let nf1 = poly(z, [177.4, 392.9, -101.4])
        + inverse * poly(l0, [-506.0, -3584.0 / 27.0])
        + l0 * poly(l0, [-661.6, 131.4, -400.0 / 9.0, 160.0 / 27.0])
        - l1 * poly(l1, [72.11 + 57.04 * l0, 9.751, 5.926]);
    let nf2 = poly(z, [100.1, -125.2, 49.26, -12.59])
        + inverse * (256.0 / 81.0)
        + l0 * poly(l0, [61.75, 17.89, 32.0 / 27.0])
        + l1 * poly(l1, [5.944 - 1.889 * l0, 1.778]);
    zbar * nf * poly(nf, [nf1, nf2])
}

fn qg(
    &Fraction {
        z, inverse, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf1 = poly(z, [2522.0, -3316.0, 2126.0])
        + inverse * poly(l0, [-1268.3, -896.0 / 3.0])
        + l0 * poly(l0, [424.9, 881.5, -44.0 / 3.0 - 252.5 * z, 536.0 / 27.0])
        + l1 * poly(l1, [104.42, -120.5, -70.0 / 9.0, 100.0 / 27.0])
        + l0 * l1 * (1823.0 - 25.22 * l0);
    let nf2 = poly(z, [-252.0, 158.0, 145.4, -139.28]) + inverse * (1112.0 / 243.0)
        - l0 * poly(
            l0,
            [
                254.0,
                90.8 + 98.07 * z,
                376.0 / 27.0 - 11.70 * z,
                16.0 / 9.0,
            ],
        )
        + l1 * poly(l1, [-5.496, 200.0 / 27.0, 20.0 / 27.0])
        - l0 * l1 * (53.09 + 80.616 * l0);
    nf * poly(nf, [nf1, nf2])
}

fn gq(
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
    let nf0 = poly(z, [-4307.0, 489.3, 1452.0, 146.0])
        + inverse * poly(l0, [6163.1, 1189.3])
        + l0 * poly(
            l0,
            [4033.0, -1794.0 - 972.9 * z, 1568.0 / 9.0, -4288.0 / 81.0],
        )
        + l1 * poly(
            l1,
            [2193.0 - 447.3 * l0 * l0, 606.3, 2200.0 / 27.0, 400.0 / 81.0],
        );
    let nf1 = poly(z, [-183.8, 33.35, -277.9])
        + inverse * poly(l0, [-46.41, 71.082])
        + l0 * poly(l0, [174.8, 20.39 + 108.6 * z, 704.0 / 81.0, 128.0 / 27.0])
        - l1 * poly(l1, [296.7 + 49.68 * l0, 68.069, 400.0 / 81.0]);
    let nf2 = (zbar * inverse * poly(l1, [-64.0, 320.0, 96.0])
        + z * poly(l1, [128.0, 256.0, 48.0]))
        / 27.0;
    poly(nf, [nf0, nf1, nf2])
}

fn gg(
    &Fraction {
        z, inverse, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf0 = poly(z, [-20852.0, 3968.0, -3363.0, 4848.0])
        + inverse * poly(l0, [14214.0, 2675.8])
        + l0 * poly(l0, [274.4, -7471.0, 72.0, -144.0])
        + l1 * poly(l0, [3589.0, 7305.0, 8757.0]);
    let nf1 = poly(z, [-350.2, 755.7, -713.8, 559.3])
        + inverse * poly(l0, [182.96, 157.27])
        + l0 * poly(l0, [1541.0, 491.3, 832.0 / 9.0, 512.0 / 27.0])
        + l1 * poly(l0, [-320.0, 26.15, -808.7]);
    let nf2 = poly(z, [-13.878, 153.4, -187.7, 52.75]) - inverse * (680.0 / 243.0)
        + l0 * poly(l0, [-3.422, 9.680, -32.0 / 27.0])
        - l0 * l1 * (115.6 - 85.25 * z + 63.23 * l0);
    poly(nf, [nf0, nf1, nf2])
}

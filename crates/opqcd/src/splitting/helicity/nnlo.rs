//! Three loops, parametrized: Moch, Vermaseren and Vogt, arXiv:1409.5131, Eqs. (4.9) to (4.12),
//! and arXiv:1506.04517 for the valence term. Read from APFEL++.
//!
//! `nf0`, `nf1` and `nf2` are the coefficients of the powers of nf.

use crate::polynomial::poly;
use crate::splitting::unpolarized::nnlo as unpolarized;
use crate::splitting::{Singlet, Splitting};
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        plus: unpolarized::minus(nf),
        minus: unpolarized::plus(nf),
        valence_sea: Some(Kernel::new(valence_sea, nf)),
        singlet: Some(Singlet {
            pure: Some(Kernel::new(pure, nf)),
            qg: Kernel::new(qg, nf),
            gq: Kernel::new(gq, nf),
            gg: unpolarized::gluon_fit(Kernel::new(gg, nf), nf, [2.314, 0.184, -0.0023]),
        }),
    }
}

fn valence_sea(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf1 = poly(z, [179.1, 117.8, -385.5, 75.94])
        + l0 * poly(l0, [-29.29, -42.97])
        + z * l0 * poly(l0, [460.8, 8.818])
        + l1 * 2.681;
    zbar * nf * nf1
}

fn pure(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf1 = poly(z, [-1362.6, 1617.4, -674.8, 167.41])
        - l0 * poly(
            l0,
            [739.0, 368.6 - 349.9 * z, 90.9198 + 81.50 * z, 344.0 / 27.0],
        )
        - l1 * poly(l1, [204.76 - 232.57 * l0, 12.61, 6.541]);
    let nf2 = poly(z, [49.13, -30.77, -4.307, -0.5094])
        + l0 * poly(l0, [45.482, 13.287 + 10.657 * z, 1.1741 - 0.8253 * z])
        + l1 * poly(l1, [9.517, 1.7805]);
    zbar * nf * poly(nf, [nf1, nf2])
}

fn qg(&Fraction { z, l0, l1, .. }: &Fraction, nf: f64) -> f64 {
    let nf1 = poly(z, [-2972.4, 4672.0, -1221.6, -18.0])
        - l0 * poly(
            l0,
            [1461.2, 894.8 - 1145.3 * z, 385.64 + 73.30 * z, 151.0 / 3.0],
        )
        + l1 * poly(l1, [278.32 + 825.4 * l0, -90.26, -5.30, 3.784]);
    let nf2 = poly(z, [499.65, -432.18, -141.63, -11.34])
        + l0 * poly(
            l0,
            [526.3, 196.96 + 179.1 * z, 30.739 + 10.186 * z, 16.0 / 9.0],
        )
        + l1 * poly(l1, [-6.256 - 47.30 * l0, 7.32, 0.7374]);
    nf * poly(nf, [nf1, nf2])
}

fn gq(&Fraction { z, l0, l1, .. }: &Fraction, nf: f64) -> f64 {
    let nf0 = poly(z, [6159.0, -3825.9, 1942.0, -742.1])
        + l0 * poly(
            l0,
            [
                4046.6,
                2140.0 - 850.7 * z,
                888.003 + 175.1 * z,
                11512.0 / 81.0,
            ],
        )
        + l1 * poly(l1, [1843.7 - 1424.8 * l0, 451.55, 59.3, 5.143]);
    let nf1 = poly(z, [-301.07, -296.0, 406.13, -101.62])
        - l0 * poly(
            l0,
            [
                308.98,
                202.46 + 126.53 * z,
                39.3872 + 30.023 * z,
                128.0 / 27.0,
            ],
        )
        - l1 * poly(l1, [171.78 + 16.18 * l0, 47.86, 4.963]);
    let nf2 = 16.0 / 27.0 * poly(l1, [10.0 * z - 12.0, 8.0 + 2.0 * z, 6.0 - 3.0 * z]);
    poly(nf, [nf0, nf1, nf2])
}

fn gg(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let nf0 = poly(z, [30988.0, -39925.0, 13447.0, -4576.0])
        + l0 * poly(
            l0,
            [23091.0, 10902.0 - 863.0 * z, 3777.5 + 1167.0 * z, 504.0],
        )
        + l1 * (3801.0 - 13247.0 * zbar - 12292.0 * l0);
    let nf1 = poly(z, [-1173.5, 2648.6, -2160.8, 1251.7])
        - l0 * poly(
            l0,
            [
                3524.0,
                1877.2 - 613.1 * z,
                357.798 - 131.0 * z,
                766.0 / 27.0,
            ],
        )
        - l1 * (295.7 + 6746.0 * zbar + 7932.0 * l0);
    let nf2 = poly(z, [-16.606, 32.905, -18.30, 2.637])
        - l0 * poly(l0, [13.29, 6.679 - 15.764 * z, 1.1809])
        - l1 * (0.210 + 16.944 * l0);
    poly(nf, [nf0, nf1, nf2])
}

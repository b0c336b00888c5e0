//! F3 at three loops: Moch, Vermaseren and Vogt, arXiv:0812.4168.

use super::with_soft_terms;
use crate::coefficients::Coefficients;
use crate::polynomial::poly;
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Coefficients {
    let shift = poly(nf, [22.80, 0.386, -0.0081]);
    let plus = |at: &Fraction, nf| minus(at, nf) + plus_less_minus(at, nf);
    Coefficients {
        valence_sea: Some(Kernel::new(valence_sea, nf)),
        ..Coefficients::non_singlet(
            with_soft_terms(plus, nf, shift - 0.0029 + 0.00006 * nf),
            with_soft_terms(minus, nf, shift),
        )
    }
}

fn minus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf0 = -1853.0 + z * (zbar * (5600.0 - 1432.0 * z) - 5709.0)
        - l0 * poly(l0, [293.3, 1488.0, 496.95, 4036.0 / 81.0, 536.0 / 405.0, 0.463 * z])
        + l1 * poly(l1, [14363.0, 3990.0, -1396.0, 8896.0 / 27.0, -512.0 / 27.0])
        - l0 * l1 * (4007.0 + 1312.0 * l0);
    let nf1 = 516.1 + z * (zbar * (635.3 + 310.4 * z) - 465.2)
        + l0 * poly(l0, [366.9, 305.32, 48512.0 / 729.0, 304.0 / 81.0 - 1.200 * z])
        + l1 * poly(l1, [959.1, -660.7, 32576.0 / 243.0, 31.95 * zbar - 640.0 / 81.0])
        + l0 * l1 * (1496.0 + 270.1 * l0 - 1191.0 * l1);
    let nf2 = 11.32 + z * (51.94 - zbar * (44.52 + 11.05 * z))
        - l0 * poly(l0, [16.0, 2848.0 / 243.0, 368.0 / 243.0, -0.0647 * z])
        + l1 * poly(l1, [-49.65, 992.0 / 81.0, -64.0 / 81.0])
        - l0 * l1 * (39.99 + 5.103 * l0 - 16.30 * l1);
    poly(nf, [nf0, nf1, nf2])
}

fn plus_less_minus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf0 = poly(z, [-553.5, 1412.5, -990.3, 361.1])
        + l0 * poly(l0, [-602.32 - 2.805 * z, 83.684 - 325.92 * z, 90.62, 9.688, 0.1458])
        + l1 * (133.5 + 10.135 * l1 - 382.5 * l0);
    let nf1 = poly(z, [-16.777, 77.78, -24.81, -28.89])
        + l0 * poly(l0, [43.21 * z - 7.897, 67.04 * z - 21.522, -7.701, -0.7714])
        + l1 * (1.519 - 16.17 * l0);
    zbar * (nf0 + nf * nf1)
}

/// The flavor class fl02, in which both bosons meet a closed quark loop.
fn valence_sea(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let over_zbar = 48.79 + zbar * (150.7 * z - 242.4)
        + l0 * poly(l0, [218.1 * z - 477.0, -113.4, 17.26 + 82.27 * z, 0.0, -16.0 / 27.0])
        + l1 * (2.147 * l1 - 24.57)
        - l0 * l1 * (81.70 + 9.412 * l1);
    nf * zbar * over_zbar
}

//! FL at three loops: Moch, Vermaseren and Vogt, hep-ph/0411112.

use crate::coefficients::{Coefficients, TwoLines};
use crate::constants::ZETA2;
use crate::polynomial::poly;
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Coefficients {
    let quark = |regular| Kernel::new(regular, nf).with_delta(0.113 + 0.006 * nf);
    let non_singlet = Coefficients::non_singlet(quark(plus), quark(minus));
    Coefficients {
        two_lines: Some(TwoLines {
            quark: Kernel::new(two_lines_quark, nf),
            gluon: Kernel::new(two_lines_gluon, nf),
        }),
        ..non_singlet.with_singlet(Kernel::new(pure, nf), Kernel::new(gluon, nf))
    }
}

fn plus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf0 = poly(z, [-2220.5, -7884.0, 4168.0])
        + l0 * poly(l0, [-1355.7, -7456.0 / 27.0, 208.3 * z - 1280.0 / 81.0])
        + l1 * poly(l1, [-2729.0, 650.6, -177.40 - 125.3 * zbar, 512.0 / 27.0 + 195.6 * zbar])
        - l0 * l1 * (844.7 * l0 + 517.3 * l1);
    let nf1 = poly(z, [408.4, -9.345, -919.3])
        + l0 * poly(l0, [200.73, 64.0 / 3.0, -1792.0 / 81.0 * z])
        + l1 * poly(l1, [344.1, 239.7 * zbar - 112.35, 1024.0 / 81.0 + 20.63 * zbar])
        + l0 * l1 * (887.3 + 294.5 * l0 - 59.14 * l1);
    // Exact. The paper's Li2(z) is written as zeta2 - ln z ln(1-z) - Li2(1-z).
    let nf2 = z * (317.0 / 6.0 - 6.0 * (ZETA2 + at.of_zbar.li2) - 12.0 * l0 * l1)
        + poly(l0, [-19.0, 50.0 * z - 6.0, 9.0 * z])
        + l1 * (6.0 + z * (3.0 * l1 - 25.0));
    poly(nf, [nf0, nf1, 64.0 / 81.0 * nf2])
}

fn minus(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf0 = poly(z, [-620.53, -394.5, 1609.0, -596.2])
        + l0 * poly(l0, [208.47 - 1751.0 * z, 62.18 + 197.5 * z, 0.217])
        + l1 * (105.5 + 0.442 * l1 - 482.5 * l0);
    let nf1 = poly(z, [-6.500, -12.435, 23.66, 0.914])
        - l0 * poly(l0, [31.91 + 5.711 * z, 6.627 + 28.635 * z, -0.015]);
    plus(at, nf) - zbar * zbar * (nf0 + nf * nf1)
}

fn pure(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let zbar2 = zbar * zbar;
    let nf1 = zbar2 * poly(l1, [-795.6 - 1036.0 * z, 5124.0, -3968.0 / 9.0, 1568.0 / 27.0])
        + l0 * poly(l0, [-143.6 * zbar, 2848.0 / 9.0, -1600.0 / 27.0])
        + l0 * l1 * (2184.0 * l0 + 6059.0 * zbar)
        - zbar * at.inverse * (885.53 * zbar + 182.0 * l0);
    let nf2 = zbar2 * poly(l1, [69.84 * z - 14.16 + 40.239 * at.inverse, 29.52, -32.0 / 9.0])
        - l0 * (69.41 * zbar + (128.0 / 9.0 + 35.24 * z) * l0)
        + l0 * l1 * (35.18 * l0 + 73.06 * zbar);
    nf * (nf1 + nf * nf2)
}

fn gluon(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf1 = zbar * poly(z, [3709.0, -33514.0, -9533.0])
        + zbar * l1 * poly(l1, [53160.0, 6319.0, -47024.0 / 27.0, 144.0])
        + l0 * poly(l0, [-1117.0, 45.37 + 66773.0 * z, -5360.0 / 27.0])
        + l0 * l1 * (72549.0 + 88238.0 * l0)
        - at.inverse * (2044.70 * zbar + 409.506 * l0);
    let nf2 = zbar * (577.3 - 729.0 * z + 88.5037 * at.inverse)
        + zbar * l1 * poly(l1, [1511.0 * z - 592.3, -1216.0 / 9.0, 32.0 / 3.0])
        + l0 * poly(l0, [366.0, 1000.0 / 9.0, 160.0 / 9.0 + 30.78 * z])
        + l0 * l1 * (311.3 + 14.24 * l0);
    nf * (nf1 + nf * nf2)
}

fn two_lines_quark(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, .. } = *at;
    let over_z = zbar * poly(z, [107.0, 321.05, -54.62])
        + poly(l0, [-26.717, 9.773, -640.0 / 81.0, -320.0 / 81.0])
        + z * l0 * (363.8 + 68.32 * l0);
    nf * z * over_z
}

fn two_lines_gluon(at: &Fraction, nf: f64) -> f64 {
    let Fraction { z, zbar, l0, l1, .. } = *at;
    let nf2 = zbar * poly(l1, [z * (0.615 * z - 66.745), 19.72 * z, 1.550, -0.0105])
        + z * l0 * poly(l0, [-71.66, -15.40, 280.0 / 81.0, 20.0 / 27.0])
        + z * z * l0 * poly(l0, [0.121, 2.201, 2.260]);
    nf * nf * nf2
}

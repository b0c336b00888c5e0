//! Two loops: Mertig and van Neerven, hep-ph/9506451; Vogelsang, hep-ph/9603366.
//! Read from HOPPET and APFEL++.

use crate::constants::{CA, CF, TR, ZETA2};
use crate::polynomial::poly;
use crate::splitting::unpolarized::nlo as unpolarized;
use crate::splitting::{Singlet, Splitting};
use crate::{Fraction, Kernel};

pub fn kernels(nf: f64) -> Splitting {
    Splitting {
        // The quark-to-antiquark term changes sign, which exchanges the two.
        plus: unpolarized::minus(nf),
        minus: unpolarized::plus(nf),
        valence_sea: None,
        singlet: Some(Singlet {
            pure: Some(Kernel::new(pure, nf)),
            qg: Kernel::new(qg, nf),
            gq: Kernel::new(gq, nf),
            gg: unpolarized::gluon(nf).with_regular(move |at| gg(at, nf)),
        }),
    }
}

fn pure(&Fraction { z, zbar, l0, .. }: &Fraction, nf: f64) -> f64 {
    8.0 * CF * TR * nf * poly(l0, [zbar, 3.0 * z - 1.0, -1.0 - z])
}

fn qg(
    &Fraction {
        z,
        zbar,
        l0,
        l1,
        s2,
        ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let (shape, crossed) = (z - zbar, -1.0 - 2.0 * z);
    let cf = shape * poly(l1, [l0 * l0 - 4.0 * ZETA2, -4.0 * l0, 2.0])
        + poly(z, [-22.0, 27.0])
        + 8.0 * zbar * l1
        - 9.0 * l0;
    let ca = 2.0 * shape * (ZETA2 - l1 * l1)
        + crossed * (3.0 * l0 * l0 - 2.0 * s2)
        + poly(l0, [24.0 - 22.0 * z, 2.0 + 16.0 * z])
        - 8.0 * zbar * l1;
    4.0 * TR * nf * (CF * cf + CA * ca)
}

fn gq(&Fraction { z, l0, l1, s2, .. }: &Fraction, nf: f64) -> f64 {
    let (shape, crossed) = (2.0 - z, 2.0 + z);
    let cf = shape * (0.5 * l0 * l0 - l1 * l1 - 4.0) - crossed * l1 - 0.5 * (1.0 + (4.0 - z) * l0);
    let ca = shape * poly(l1, [-ZETA2, -2.0 * l0, 1.0])
        + crossed * (1.5 * l0 * l0 - s2)
        + poly(l0, [(41.0 + 35.0 * z) / 9.0, 4.0 - 13.0 * z])
        + (10.0 + z) / 3.0 * l1;
    let flavors = -4.0 / 9.0 * (4.0 + z + 3.0 * shape * l1);
    4.0 * CF * (CF * cf + CA * ca + TR * nf * flavors)
}

fn gg(
    &Fraction {
        z,
        zbar,
        l0,
        l1,
        l0_over_zbar,
        s2,
        ..
    }: &Fraction,
    nf: f64,
) -> f64 {
    let (regular_shape, crossed) = (zbar - z, 1.0 / (1.0 + z) + 1.0 + 2.0 * z);
    let cf_nf = -2.0 * poly(l0, [5.0 * zbar, 5.0 - z, 1.0 + z]);
    let ca_nf = -4.0 * (zbar + (1.0 + z) / 3.0 * l0);
    let ca_ca = (l0_over_zbar + regular_shape * l0) * (l0 - 4.0 * l1) - 2.0 * crossed * s2
        + poly(l0, [-9.5 * zbar, (29.0 - 67.0 * z) / 3.0, 4.0 * (1.0 + z)]);
    CA * unpolarized::cusp(nf) * regular_shape
        + 4.0 * (TR * nf * (CF * cf_nf + CA * ca_nf) + CA * CA * ca_ca)
}

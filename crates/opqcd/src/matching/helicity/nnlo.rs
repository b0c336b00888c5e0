//! Two loops, in the scheme of the splitting functions: Bierenbaum, Blümlein, De Freitas, Goedicke,
//! Klein and Schönwald, arXiv:2211.15337. Read from APFEL++, with two corrections.
//!
//! APFEL++ and EKO 0.15.8 multiply the scheme term of `hq` by nf, and in `hg` have the other sign
//! of the main part and no `ZETA2` in the rest. The `hg` here equals that of libome, the authors'
//! library.

use crate::constants::{CA, CF, TR, ZETA2, ZETA3};
use crate::matching::unpolarized::nnlo::{
    self as unpolarized, crossed_ladder, ladder, soft_ladder,
};
use crate::matching::{MassScheme, Matching};
use crate::polynomial::poly;
use crate::splitting::helicity::lo::quarks_from_gluon;
use crate::{Fraction, Kernel};

pub fn kernels(mass_scheme: MassScheme) -> Matching {
    let at_pole_mass = Matching {
        gq: Some(Kernel::of(gq)),
        gg: Some(unpolarized::gluon().with_regular(gg)),
        hq: Some(Kernel::of(hq)),
        hg: Some(Kernel::of(hg)),
        ..unpolarized::non_singlets()
    };
    at_pole_mass.in_scheme(mass_scheme, quarks_from_gluon(1.0))
}

/// Eq. (174).
fn gq(&Fraction { z, l1, .. }: &Fraction) -> f64 {
    let logs = [
        32.0 / 27.0 * (11.0 - 4.0 * z),
        8.0 / 9.0 * (4.0 + z),
        4.0 / 3.0 * (2.0 - z),
    ];
    CF * TR * poly(l1, logs)
}

/// Eq. (187).
fn gg(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
) -> f64 {
    let highest_log = 4.0 / 3.0 * (1.0 + z);
    let cf = poly(
        l0,
        [56.0 * zbar, 36.0 + 12.0 * z, 10.0 - 2.0 * z, highest_log],
    );
    let rational = (674.0 - 898.0 * z) / 27.0;
    let ca = poly(l0, [rational, (88.0 + 4.0 * z) / 9.0, highest_log]) - 4.0 / 3.0 * z * l1;
    TR * (CF * cf + CA * ca)
}

/// Eq. (138), with the change from Larin's scheme for the one new flavor.
fn hq(at: &Fraction) -> f64 {
    let &Fraction {
        z,
        zbar,
        l0,
        of_zbar,
        ..
    } = at;
    let logs = [
        -56.0 * zbar,
        12.0 - 68.0 * z,
        6.0 + 10.0 * z,
        -4.0 / 3.0 * (1.0 + z),
    ];
    let dilog = 40.0 * zbar * (of_zbar.li2 - ZETA2);
    CF * TR * (poly(l0, logs) + dilog + 16.0 * (1.0 + z) * ladder(at))
}

/// Eq. (A.2) of Buza, Matiounine, Smith and van Neerven, hep-ph/9608342, plus
/// `ZETA2 P_hg (P_gg - beta0 - P_qq) / 2` of the one-loop splitting functions.
fn hg(at: &Fraction) -> f64 {
    let soft = (at.z - at.zbar) * soft_ladder(at);
    TR * (CF * (hg_abelian(at) + soft) + CA * (hg_non_abelian(at) - soft))
}

fn hg_abelian(at: &Fraction) -> f64 {
    let &Fraction {
        z,
        zbar,
        l0,
        l1,
        of_zbar,
        ..
    } = at;
    let shape = z - zbar;
    let weight_three = shape * (8.0 * (ZETA3 - ladder(at) - of_zbar.s12) - 4.0 * l0 * l1 * l1);
    let dilogs = poly(z, [-116.0, 48.0, 16.0]) * of_zbar.li2 + poly(z, [44.0, -32.0, -8.0]) * ZETA2;
    let small_z_logs = [
        46.0 * z - 22.0,
        -16.0 - 50.0 * z,
        poly(z, [-5.0, 8.0, 4.0]),
        2.0 / 3.0 * shape,
    ];
    let large_z_logs = [
        60.0 * z - 64.0 + poly(z, [-72.0, 16.0, 8.0]) * l0,
        poly(z, [12.0, -8.0, -4.0]),
    ];
    weight_three + dilogs + poly(l0, small_z_logs) + l1 * poly(l1, large_z_logs)
}

fn hg_non_abelian(at: &Fraction) -> f64 {
    let &Fraction {
        z,
        zbar,
        l0,
        l1,
        lp,
        of_zbar,
        of_minus_z,
        ..
    } = at;
    let crossed_shape = 1.0 + 2.0 * z;
    let weight_three =
        crossed_shape * crossed_ladder(at) + 32.0 * (1.0 + z) * ladder(at) - 16.0 * zbar * ZETA3;
    let dilogs = 16.0 * (1.0 + z) * (of_minus_z.li2 + l0 * lp)
        + poly(z, [100.0, -112.0, -8.0]) * of_zbar.li2
        + poly(z, [-84.0, 96.0, 4.0]) * ZETA2;
    let small_z_logs = [
        212.0 * z - 204.0,
        -56.0 - 148.0 * z,
        -6.0 - 2.0 * z * z,
        -4.0 / 3.0 * crossed_shape,
    ];
    let large_z_logs = [4.0 - 4.0 * z * (4.0 + z) * l0, poly(z, [-10.0, 8.0, 2.0])];
    weight_three + dilogs + poly(l0, small_z_logs) + l1 * poly(l1, large_z_logs)
}

//! The one-loop coefficient functions, which are exact.
//!
//! Bardeen, Buras, Duke and Muta, Phys. Rev. D18 (1978) 3998, for F2, FL and F3; Zijlstra and
//! van Neerven, Nucl. Phys. B417 (1994) 61, for g1. Read from APFEL++.

use super::Coefficients;
use crate::constants::{CF, TR, ZETA2};
use crate::{Fraction, Kernel};

pub fn f2(nf: f64) -> Coefficients {
    let quark = with_soft_terms(|at| f1_quark(at) + fl_quark(at));
    let gluon = Kernel::of(move |at| nf * (f1_gluon(at) + fl_gluon(at)));
    one_loop(quark, Some(gluon))
}

pub fn fl(nf: f64) -> Coefficients {
    let gluon = Kernel::of(move |at| nf * fl_gluon(at));
    one_loop(Kernel::of(fl_quark), Some(gluon))
}

pub fn f3(_nf: f64) -> Coefficients {
    one_loop(with_soft_terms(f3_quark), None)
}

pub fn g1(nf: f64) -> Coefficients {
    let gluon = Kernel::of(move |at| nf * g1_gluon(at));
    one_loop(with_soft_terms(f3_quark), Some(gluon))
}

/// No quark turns into an antiquark yet, so both signs share one function.
fn one_loop(quark: Kernel, gluon: Option<Kernel>) -> Coefficients {
    Coefficients {
        gluon,
        ..Coefficients::non_singlet(quark.clone(), quark)
    }
}

/// The soft and virtual terms are the same in all structure functions but FL.
fn with_soft_terms(regular: fn(&Fraction) -> f64) -> Kernel {
    Kernel::of(regular)
        .with_plus([-3.0 * CF, 4.0 * CF])
        .with_delta(-CF * (9.0 + 4.0 * ZETA2))
}

fn f3_quark(at: &Fraction) -> f64 {
    f1_quark(at) - 2.0 * CF * at.zbar
}

fn f1_quark(
    &Fraction {
        z,
        l1,
        l0_over_zbar,
        ..
    }: &Fraction,
) -> f64 {
    2.0 * CF * (3.0 - (1.0 + z) * l1 - (1.0 + z * z) * l0_over_zbar)
}

fn f1_gluon(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
) -> f64 {
    4.0 * TR * ((z * z + zbar * zbar) * (l1 - l0) + 4.0 * z * zbar - 1.0)
}

fn fl_quark(at: &Fraction) -> f64 {
    4.0 * CF * at.z
}

fn fl_gluon(at: &Fraction) -> f64 {
    16.0 * TR * at.z * at.zbar
}

fn g1_gluon(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
) -> f64 {
    4.0 * TR * ((z - zbar) * (l1 - l0 - 1.0) + 2.0 * zbar)
}

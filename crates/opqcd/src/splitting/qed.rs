//! Splitting functions with the photon: de Florian, Sborlini and Rodrigo, arXiv:1512.00612 and
//! arXiv:1606.02887. Each is a color structure of a QCD kernel, with charges for color factors.
//!
//! Unlike in the papers there are no leptons, not even in the sums over charges, so that quarks,
//! gluon and photon conserve momentum among themselves. This is EKO's choice.

use super::unpolarized::{lo, nlo};
use crate::Partons::{Gluon, Photon};
use crate::charges::Charges;
use crate::constants::{CF, COLORS, TR};
use crate::term::TermList;
use crate::{Kernel, Partons, Powers, QedOrder, Sign, Term};

/// The terms of the unpolarized `d f / d ln mu^2` that have a power of `c`.
pub fn qed_splitting(qed: QedOrder, nf: u8) -> Vec<Term> {
    let abelian = Abelian::new();
    let mut terms = one_photon(nf);
    terms.extend(photon_and_gluon(&abelian, nf));
    if qed == QedOrder::Nlo {
        terms.extend(two_photons(&abelian, nf));
    }
    terms
}

/// The two-loop kernels that the orders `a c` and `c^2` share.
struct Abelian {
    plus: Kernel,
    minus: Kernel,
    /// One `q + qbar` from a gauge boson.
    from_boson: Kernel,
    /// A gauge boson from a quark.
    to_boson: Kernel,
}

impl Abelian {
    fn new() -> Self {
        let quark = |sign: Sign| {
            Kernel::of(move |at| nlo::qq_cf(at) + sign.factor() * nlo::qqbar_cf(at))
                .with_delta(nlo::QUARK_DELTA_CF)
        };
        Self {
            plus: quark(Sign::Plus),
            minus: quark(Sign::Minus),
            from_boson: Kernel::of(nlo::qg_cf),
            to_boson: Kernel::of(nlo::gq_cf),
        }
    }
}

/// `q + qbar` of the active flavors.
fn quarks(charges: Charges) -> Partons {
    Partons::Quarks(Sign::Plus, charges.0)
}

/// `q - qbar` of the active flavors.
fn valence(charges: Charges) -> Partons {
    Partons::Quarks(Sign::Minus, charges.0)
}

/// A gauge boson from another by way of a quark loop, without the virtual part.
fn through_quark_loop(factor: f64) -> Kernel {
    Kernel::of(move |at| factor * nlo::gg_cf(at))
}

/// Order `c`.
fn one_photon(nf: u8) -> Vec<Term> {
    let e2 = Charges::squared(nf);
    let mut list = TermList::new(Powers { strong: 0, qed: 1 });
    let quark = lo::non_singlet(1.0);
    list.diagonal(quarks(e2), quark.clone());
    list.diagonal(valence(e2), quark);
    list.mixing(
        quarks(e2.times(COLORS)),
        Photon,
        Kernel::of(|at| 4.0 * lo::p_qg(at.z)),
    );
    list.mixing(Photon, quarks(e2), Kernel::of(|at| 2.0 * lo::p_gq(at.z)));
    list.diagonal(Photon, Kernel::local(-4.0 / 3.0 * COLORS * e2.sum()));
    list.into_terms()
}

/// Order `a c`.
fn photon_and_gluon(abelian: &Abelian, nf: u8) -> Vec<Term> {
    let e2 = Charges::squared(nf);
    let mut list = TermList::new(Powers { strong: 1, qed: 1 });
    list.diagonal(quarks(e2.times(2.0 * CF)), abelian.plus.clone());
    list.diagonal(valence(e2.times(2.0 * CF)), abelian.minus.clone());
    // Each boson splits into quarks that radiate the other.
    for (boson, other, color) in [(Photon, Gluon, COLORS * CF), (Gluon, Photon, TR)] {
        let loops = color * e2.sum();
        list.mixing(quarks(e2.times(color)), boson, abelian.from_boson.clone());
        list.mixing(boson, quarks(e2.times(CF)), abelian.to_boson.clone());
        list.mixing(other, boson, through_quark_loop(loops));
        list.diagonal(boson, Kernel::local(loops * nlo::GLUON_DELTA_CF));
    }
    list.into_terms()
}

/// Order `c^2`.
fn two_photons(abelian: &Abelian, nf: u8) -> Vec<Term> {
    let (e2, e4) = (Charges::squared(nf), Charges::fourth(nf));
    let mut list = TermList::new(Powers { strong: 0, qed: 2 });
    list.diagonal(quarks(e4), abelian.plus.clone());
    list.diagonal(valence(e4), abelian.minus.clone());
    list.mixing(quarks(e4.times(COLORS)), Photon, abelian.from_boson.clone());
    list.mixing(Photon, quarks(e4), abelian.to_boson.clone());

    let with_loop = e2.times(COLORS * e2.sum());
    let quark = Kernel::of(nlo::qq_nf)
        .with_plus([nlo::CUSP_NF])
        .with_delta(nlo::QUARK_DELTA_NF);
    list.diagonal(quarks(with_loop), quark.clone());
    list.diagonal(valence(with_loop), quark);
    list.mixing(Photon, quarks(with_loop), Kernel::of(nlo::gq_nf));

    list.mixing(
        quarks(e2.times(COLORS)),
        quarks(e2),
        Kernel::of(nlo::pure_nf),
    );
    let loops = COLORS * e4.sum();
    list.diagonal(
        Photon,
        through_quark_loop(loops).with_delta(loops * nlo::GLUON_DELTA_CF),
    );
    list.into_terms()
}

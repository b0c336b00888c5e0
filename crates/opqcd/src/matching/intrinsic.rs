//! The one-loop matching of a heavy quark that exists below its threshold: Ball, Bertone, Bonvini,
//! Forte, Groth Merrild, Rojo and Rottoli, arXiv:1510.00009, Eq. (20). Read from APFEL++.

use crate::constants::CF;
use crate::splitting::unpolarized::lo::p_gq;
use crate::term::TermList;
use crate::{Fraction, Kernel, Kind, Partons, Powers, Sign, Term};

/// What is added from an existing quark number `nl + 1` at `l = ln(mu^2 / m^2)`.
///
/// It is the first power of the coupling alone, and empty but for unpolarized densities.
pub fn intrinsic_matching(kind: Kind, nl: u8, l: f64) -> Vec<Term> {
    if kind != Kind::Unpolarized {
        return Vec::new();
    }
    let heavy = |sign| Partons::only(nl + 1, sign);
    let mut list = TermList::new(Powers::strong(1));
    let itself = heavy_from_heavy(l);
    for sign in Sign::BOTH {
        list.diagonal(heavy(sign), itself.clone());
    }
    let gluon = Kernel::of(move |at| gluon_from_heavy(at, l));
    list.mixing(Partons::Gluon, heavy(Sign::Plus), gluon);
    list.into_terms()
}

/// `2 CF [(1 + z^2) / (1 - z) (l - 1 - 2 ln(1 - z))]_+`
fn heavy_from_heavy(l: f64) -> Kernel {
    Kernel::of(move |at| -2.0 * CF * (1.0 + at.z) * (l - 1.0 - 2.0 * at.l1))
        .with_plus([4.0 * CF * (l - 1.0), -8.0 * CF])
        .with_delta(CF * (3.0 * l + 4.0))
}

/// The gluons that one heavy quark radiates.
pub fn gluon_from_heavy(&Fraction { z, l0, .. }: &Fraction, l: f64) -> f64 {
    2.0 * CF * p_gq(z) * (l - 1.0 - 2.0 * l0)
}

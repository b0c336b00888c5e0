//! A theory in the keys of a set.

use std::array;

use opfiles::lhapdf::{FlavorScheme, NewCoupling, Scheme};
use opload::internal::{GLUON, PDG_IDS, ROWS};

use crate::lhapdf::settings::flavors_of_results;
use crate::physics::{Coupling, NO_QUARK, Site};
use crate::template::CardLines;
use crate::{Error, Setup};

pub(super) struct Quarks {
    pub flavor_scheme: FlavorScheme,
    /// By PDG id from 1, in GeV.
    pub masses: [f64; 6],
    pub thresholds: [f64; 6],
}

/// The masses and thresholds of a set of up to `nf` flavors. Masses that the card does not have
/// are those of the `source` set.
pub(super) fn quarks(setup: &Setup, nf: u8, source: &Scheme) -> Quarks {
    let is_variable = flavors_of_results(setup).has_thresholds();
    // LHAPDF takes a quark to be active above its threshold, whatever the scheme.
    let always_or_never = |index: usize| if index < nf.into() { 0.0 } else { NO_QUARK };
    let own = |index: usize| setup.theory.flavors.quark_above(index as u8);
    let masses: [f64; 6] = array::from_fn(|index| {
        let mass = own(index).map(|quark| quark.mass).or(source.masses[index]);
        mass.unwrap_or(always_or_never(index))
    });
    let thresholds = array::from_fn(|index| match own(index) {
        _ if index >= 3 && !is_variable => always_or_never(index),
        // To the last bit, this is the knot at which two blocks meet.
        Some(quark) if quark.matching_ratio != 1.0 => quark.threshold().sqrt(),
        _ => masses[index],
    });
    Quarks {
        flavor_scheme: if is_variable {
            FlavorScheme::Variable
        } else {
            FlavorScheme::Fixed
        },
        masses,
        thresholds,
    }
}

/// The rows of a set of up to `nf` active flavors. Readers expect a gluon, even one of zero.
pub(super) fn rows(setup: &Setup, nf: u8) -> Vec<usize> {
    let is_written = |&row: &usize| row == GLUON || setup.theory.has_parton(PDG_IDS[row], nf);
    (0..ROWS).filter(is_written).collect()
}

pub(super) fn coupling(setup: &Setup, mz: f64, sites: &[Site]) -> Result<NewCoupling, Error> {
    let coupling = Coupling::new(&setup.theory);
    let values = sites.iter().map(|&site| coupling.alpha_s(site));
    Ok(NewCoupling {
        at_mz: coupling.alpha_s(flavors_of_results(setup).site(mz * mz))?,
        values: values.collect::<Result<_, _>>()?,
        theory: CardLines::theory_in(&setup.card()).to_string(),
    })
}

//! The combinations of flavors that checks and plots report on.

use opqcd::{Partons, Sign};

use crate::physics::row_weights;

/// A combination with its name.
pub(crate) type Distribution = (&'static str, Partons);

pub(crate) const SINGLET: Distribution = ("singlet", Partons::Quarks(Sign::Plus, [1.0; 6]));
pub(crate) const GLUON: Distribution = ("gluon", Partons::Gluon);
pub(crate) const PHOTON: Distribution = ("photon", Partons::Photon);
pub(crate) const U_VALENCE: Distribution = (
    "u-ubar",
    Partons::Quarks(Sign::Minus, [0., 1., 0., 0., 0., 0.]),
);
pub(crate) const D_VALENCE: Distribution = (
    "d-dbar",
    Partons::Quarks(Sign::Minus, [1., 0., 0., 0., 0., 0.]),
);
pub(crate) const TRIPLET: Distribution = (
    "triplet",
    Partons::Quarks(Sign::Plus, [-1., 1., 0., 0., 0., 0.]),
);
pub(crate) const OCTET: Distribution = (
    "octet",
    Partons::Quarks(Sign::Plus, [1., 1., -2., 0., 0., 0.]),
);

/// The value of `partons`, from that of each row.
pub(crate) fn combine(partons: Partons, rows: &[f64]) -> f64 {
    let terms = row_weights(partons).into_iter().zip(rows);
    terms.fold(0.0, |sum, (weight, value)| sum + weight * value)
}

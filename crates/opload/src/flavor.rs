//! The order of the flavors in every array.

use crate::Error;

/// The PDG ids of the 13 rows of an array: tbar to t, with the gluon at index 6.
pub const FLAVORS: [i32; 13] = [-6, -5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5, 6];

pub(crate) const FLAVOR_COUNT: usize = FLAVORS.len();
pub(crate) const GLUON: usize = 6;

/// The row of the flavor with this PDG id. The gluon is 21 or 0.
pub fn flavor_index(pdg_id: i32) -> Result<usize, Error> {
    match pdg_id {
        21 => Ok(GLUON),
        -6..=6 => Ok((pdg_id + 6) as usize),
        _ => Err(Error::UnknownFlavor { pdg_id }),
    }
}

//! The flavor basis: the order of the rows in every array.

use crate::{Error, Operator, Scale};

/// The most rows that an array has: tbar to t, then the photon.
pub const ROWS: usize = 14;
/// The row of the gluon. The quark with PDG id i is i rows after it, and its antiquark i before.
pub const GLUON: usize = 6;
/// The row of the photon, which only an operator with QED has.
pub const PHOTON: usize = 13;

/// The PDG id of each row.
pub const PDG_IDS: [i32; ROWS] = [-6, -5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5, 6, 22];
/// The name of each row.
pub const FLAVOR_NAMES: [&str; ROWS] = [
    "tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t", "photon",
];

/// The PDG ids of the first 13 rows of an array: tbar to t, with the gluon at index 6. An operator
/// with QED has a 14th, the photon: see [`Operator::flavors`].
pub const FLAVORS: [i32; 13] = *PDG_IDS.first_chunk().expect("there are 14");

/// For each row, whether it is meant.
pub(crate) type RowSet = [bool; ROWS];

/// The row of the flavor with this PDG id. The gluon is 21 or 0.
#[inline]
pub fn row_of(pdg_id: i32) -> Option<usize> {
    match pdg_id {
        21 => Some(GLUON),
        22 => Some(PHOTON),
        -6..=6 => GLUON.checked_add_signed(pdg_id as isize),
        _ => None,
    }
}

#[inline]
fn row_among(rows: usize, pdg_id: i32) -> Result<usize, Error> {
    match row_of(pdg_id) {
        Some(row) if row < rows => Ok(row),
        _ => Err(Error::UnknownFlavor { pdg_id }),
    }
}

/// The row of the quark or gluon with this PDG id. The gluon is 21 or 0.
pub fn flavor_index(pdg_id: i32) -> Result<usize, Error> {
    row_among(FLAVORS.len(), pdg_id)
}

fn ids_of(rows: RowSet) -> Vec<i32> {
    (0..ROWS)
        .filter(|&row| rows[row])
        .map(|row| PDG_IDS[row])
        .collect()
}

impl Operator {
    /// The PDG ids of the rows of an array: tbar to t and, with QED, the photon.
    #[inline]
    pub fn flavors(&self) -> &'static [i32] {
        &PDG_IDS[..self.shared.rows]
    }

    /// The names of the rows of an array.
    pub fn flavor_names(&self) -> &'static [&'static str] {
        &FLAVOR_NAMES[..self.shared.rows]
    }

    /// The row of the flavor with this PDG id. The gluon is 21 or 0, and the photon 22.
    #[inline]
    pub fn flavor_index(&self, pdg_id: i32) -> Result<usize, Error> {
        row_among(self.shared.rows, pdg_id)
    }

    /// The PDG ids of the flavors that some result depends on. Other input is ignored.
    pub fn input_flavors(&self) -> Vec<i32> {
        let shared = &self.shared;
        let maps = shared
            .spans
            .all()
            .map(|span| span.entry)
            .chain(shared.predictions.iter().map(|part| part.map as usize));
        let mut read = RowSet::default();
        maps.flat_map(|map| shared.maps.layout(map).read_rows())
            .for_each(|row| read[row] = true);
        ids_of(read)
    }

    /// The PDG ids of the flavors that exist at `scale`, intrinsic ones included. The others are
    /// exactly 0.
    pub fn output_flavors(&self, scale: Scale) -> Result<Vec<i32>, Error> {
        Ok(ids_of(self.shared.spans.find(scale)?.filled))
    }
}

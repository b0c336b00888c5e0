//! Which rows of the table a look-up reads.

use std::ops::Range;

use crate::flavor::{GLUON, PHOTON};
use crate::span::Span;

/// The one `flavor` that is asked for, or else the gluon with the quarks that may be filled: 9, 11
/// or 13 rows.
#[inline(always)]
pub(super) fn main_rows(flavor: Option<usize>, span: &Span) -> Range<usize> {
    let quarks = span.heaviest_quark.max(4);
    flavor.map_or(GLUON - quarks..GLUON + quarks + 1, |row| row..row + 1)
}

#[inline(always)]
pub(super) fn reads_photon(flavor: Option<usize>, span: &Span) -> bool {
    flavor.is_none() && span.filled[PHOTON]
}

//! Which rows of the table a look-up reads.

use std::ops::Range;

use crate::flavor::{GLUON, PHOTON};
use crate::span::Span;

/// The gluon with the quarks that may be filled, or else the one `flavor` that is asked for.
#[inline(always)]
pub(super) fn main_rows(flavor: Option<usize>, span: &Span) -> Range<usize> {
    let quarks = span.heaviest_quark.max(4);
    flavor.map_or(GLUON - quarks..GLUON + quarks + 1, |row| row..row + 1)
}

#[inline(always)]
pub(super) fn reads_photon(flavor: Option<usize>, span: &Span) -> bool {
    flavor.is_none() && span.filled[PHOTON]
}

/// Calls `$read::<S, R>(first_row)` for each block of `R` rows. With `R` known to the compiler,
/// their sums stay in registers.
macro_rules! for_each_block {
    ($flavor:expr, $span:expr, $reader:ident.$read:ident($simd:expr)) => {{
        let rows = $crate::look_up::rows::main_rows($flavor, $span);
        match rows.len() {
            1 => $reader.$read::<_, 1>($simd, rows.start),
            9 => $reader.$read::<_, 9>($simd, rows.start),
            11 => $reader.$read::<_, 11>($simd, rows.start),
            _ => $reader.$read::<_, 13>($simd, rows.start),
        }
        if $crate::look_up::rows::reads_photon($flavor, $span) {
            $reader.$read::<_, 1>($simd, $crate::flavor::PHOTON);
        }
    }};
}

pub(super) use for_each_block;

//! The three-loop coefficient functions, as their authors' fits, good to one per mille.
//!
//! All were read from HOPPET. Their small extra delta terms tune the lowest moments. The papers
//! give one sign of the non-singlet function; Davies, Moch, Vermaseren and Vogt,
//! arXiv:1606.08907, give the difference of the two.

// The formatter would break up the rows of coefficients.
#[rustfmt::skip]
pub mod f2;
#[rustfmt::skip]
pub mod f3;
#[rustfmt::skip]
pub mod fl;

use crate::polynomial::poly;
use crate::{Fraction, Kernel};

/// The soft and virtual terms that F2 and F3 share, with a fit's shift of the delta term.
fn with_soft_terms(regular: fn(&Fraction, f64) -> f64, nf: f64, shift: f64) -> Kernel {
    Kernel::new(regular, nf)
        .with_plus([
            poly(nf, [4442.76, -729.359, 1.00830]),
            poly(nf, [-7328.45, 294.906, 7.67505]),
            poly(nf, [1171.54, 220.573, -464.0 / 81.0]),
            poly(nf, [501.099, -6592.0 / 81.0, 64.0 / 81.0]),
            (640.0 * nf - 16320.0) / 81.0,
            512.0 / 27.0,
        ])
        .with_delta(poly(nf, [-9195.48, 2575.074, -103.2521]) + shift)
}

//! Factorization scales, as asked for and as stored.

use std::fmt;

/// A factorization scale to look up.
///
/// On a heavy-quark threshold it means the upper number of flavors, as in LHAPDF, unless
/// [`with_nf`](Self::with_nf) says otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scale {
    pub(crate) q2: f64,
    pub(crate) nf: Option<u8>,
}

impl Scale {
    /// The scale Q², in GeV².
    pub const fn q2(q2: f64) -> Self {
        Self { q2, nf: None }
    }

    /// The scale Q, in GeV.
    pub const fn q(q: f64) -> Self {
        // The sign is kept so that a negative Q is refused.
        Self::q2(q * q.abs())
    }

    /// The same scale with exactly `nf` active flavors.
    #[must_use]
    pub const fn with_nf(self, nf: u8) -> Self {
        Self {
            q2: self.q2,
            nf: Some(nf),
        }
    }
}

impl fmt::Display for Scale {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "q2 = {:?}", self.q2)?;
        self.nf.map_or(Ok(()), |nf| write!(f, " (nf = {nf})"))
    }
}

/// A scale for which an artifact holds a matrix of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StoredScale {
    /// Q² in GeV².
    pub q2: f64,
    /// The number of active flavors.
    pub nf: u8,
    /// alpha_s(Q²) with `nf` flavors.
    pub alpha_s: f64,
}

/// The scale at which an operator takes its input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Start {
    /// Q² in GeV².
    pub q2: f64,
    /// The number of active flavors.
    pub nf: u8,
    /// alpha_s(Q²) with `nf` flavors.
    pub alpha_s: f64,
}

impl From<StoredScale> for Scale {
    fn from(stored: StoredScale) -> Self {
        Self::q2(stored.q2).with_nf(stored.nf)
    }
}

/// The relative difference up to which two values of x or Q² differ only by rounding.
pub(crate) const ROUNDING: f64 = 1e-12;

/// Whether two values of Q² differ only by rounding.
pub fn same_scale(a: f64, b: f64) -> bool {
    (a - b).abs() <= ROUNDING * a.min(b)
}

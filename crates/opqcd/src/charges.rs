//! The electric charges of the active quarks.

use crate::QuarkWeights;
use crate::electroweak::charge;

/// A power of the charge of each active quark, and 0 for the others.
#[derive(Clone, Copy)]
pub struct Charges(pub QuarkWeights);

impl Charges {
    /// `e^2`
    pub fn squared(nf: u8) -> Self {
        Self(std::array::from_fn(|index| {
            charge(index) * charge(index) * f64::from(index < usize::from(nf))
        }))
    }

    /// `e^4`
    pub fn fourth(nf: u8) -> Self {
        Self(Self::squared(nf).0.map(|square| square * square))
    }

    pub fn times(self, factor: f64) -> Self {
        Self(self.0.map(|charge| factor * charge))
    }

    /// Over the flavors, without color.
    pub fn sum(self) -> f64 {
        self.0.iter().sum()
    }
}

//! The one form that splitting, matching and coefficient functions share.

use crate::Fraction;

/// A regular part as a function of z and the number of flavors.
type Regular = fn(&Fraction, f64) -> f64;

/// `K(z) = regular(z) + plus[0] [1/(1-z)]_+ + plus[1] [ln(1-z)/(1-z)]_+ + delta δ(1-z)`.
///
/// It acts as `(K ⊗ f)(x) = ∫_x^1 dz/z K(z) f(x/z)`. The number of flavors is already bound.
#[derive(Clone, Copy, Debug)]
pub struct Kernel {
    /// The coefficients of `[1/(1-z)]_+` and `[ln(1-z)/(1-z)]_+`.
    pub plus: [f64; 2],
    /// The coefficient of `δ(1-z)`.
    pub delta: f64,
    regular: Regular,
    nf: f64,
}

impl Kernel {
    /// The part that is an ordinary function, at worst a power of `ln(1-z)` toward z = 1.
    #[inline]
    pub fn regular(&self, z: &Fraction) -> f64 {
        (self.regular)(z, self.nf)
    }

    pub(crate) fn new(regular: Regular, nf: f64) -> Self {
        Self {
            plus: [0.0; 2],
            delta: 0.0,
            regular,
            nf,
        }
    }

    /// A kernel whose regular part ignores the number of flavors.
    pub(crate) fn flavorless(regular: Regular) -> Self {
        Self::new(regular, 0.0)
    }

    pub(crate) fn with_plus(mut self, coefficient: f64) -> Self {
        self.plus[0] = coefficient;
        self
    }

    pub(crate) fn with_log_plus(mut self, coefficient: f64) -> Self {
        self.plus[1] = coefficient;
        self
    }

    pub(crate) fn with_delta(mut self, coefficient: f64) -> Self {
        self.delta = coefficient;
        self
    }

    /// The same distributions at z = 1 beside another regular part.
    pub(crate) fn with_regular(mut self, regular: Regular) -> Self {
        self.regular = regular;
        self
    }
}

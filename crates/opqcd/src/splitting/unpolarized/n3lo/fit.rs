//! A singlet kernel as its known part plus one of two fits.

use crate::Kernel;
use crate::table::{MonomialSum, Table};

/// One of the two published fits that bracket a four-loop singlet kernel, or their mean.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Approximation {
    /// The mean of the two.
    #[default]
    Central,
    /// The first.
    A,
    /// The second.
    B,
}

/// The exponents of each monomial, as in a [`Table`], and its coefficients for nf = 3, 4, 5 and 6.
pub type Fit = &'static [([i8; 4], [f64; 4])];

pub struct Fits {
    /// The leading logarithms at both ends.
    pub known: Table,
    pub a: Fit,
    pub b: Fit,
    /// The coefficient of `δ(1-z)` is lower by this in `a`, and higher in `b`.
    pub delta_spread: f64,
}

impl Fits {
    pub fn kernel(&self, nf: f64, approximation: Approximation) -> Kernel {
        let (of_a, of_b) = match approximation {
            Approximation::Central => (0.5, 0.5),
            Approximation::A => (1.0, 0.0),
            Approximation::B => (0.0, 1.0),
        };
        let mut sum = MonomialSum::default();
        sum.add_table(1.0, &self.known, nf);
        for (weight, fit) in [(of_a, self.a), (of_b, self.b)] {
            for &(exponents, by_nf) in fit {
                sum.add(exponents, weight * by_nf[nf as usize - 3]);
            }
        }
        sum.into_kernel()
            .adding_delta((of_b - of_a) * self.delta_spread)
    }
}

//! Kernels given as tables of monomials in z, 1 - z and their logarithms.

use crate::fraction::Exponents;
use crate::{Fraction, Kernel};

/// The coefficients of nf^0, nf^1 and so on.
pub type InNf = &'static [f64];

/// `([a, b, m, n], c)` is `c z^a (1-z)^b ln^m(z) ln^n(1-z)`, where a and b may be -1.
pub type Monomial = ([i8; 4], InNf);

/// A [`Kernel`] for any number of flavors.
pub struct Table {
    pub regular: &'static [Monomial],
    /// The coefficient of `[ln^k(1-z)/(1-z)]_+`, from k = 0 on.
    pub plus: &'static [InNf],
    pub delta: InNf,
}

impl Table {
    /// A table without distributions at z = 1.
    pub const fn regular(regular: &'static [Monomial]) -> Self {
        Self {
            regular,
            plus: &[],
            delta: &[],
        }
    }

    pub fn kernel(&self, nf: f64) -> Kernel {
        Self::weighted_sum(&[(1.0, self)], nf)
    }

    /// Like terms are summed here, so that each costs one product at every z.
    pub fn weighted_sum(tables: &[(f64, &Self)], nf: f64) -> Kernel {
        let mut monomials: Vec<(Exponents, f64)> = Vec::new();
        let (mut plus, mut delta) = (Vec::new(), 0.0);
        for &(weight, table) in tables {
            let value = |c: InNf| weight * c.iter().rfold(0.0, |sum, c| sum * nf + c);
            for &(exponents, coefficient) in table.regular {
                let exponents = Exponents::new(exponents);
                match monomials.iter_mut().find(|like| like.0 == exponents) {
                    Some(like) => like.1 += value(coefficient),
                    None => monomials.push((exponents, value(coefficient))),
                }
            }
            plus.resize(plus.len().max(table.plus.len()), 0.0);
            for (sum, coefficient) in plus.iter_mut().zip(table.plus) {
                *sum += value(coefficient);
            }
            delta += value(table.delta);
        }
        monomials.retain(|&(_, coefficient)| coefficient != 0.0);
        Kernel::of(move |at| evaluate(&monomials, at))
            .with_plus(plus)
            .with_delta(delta)
    }
}

fn evaluate(monomials: &[(Exponents, f64)], at: &Fraction) -> f64 {
    monomials
        .iter()
        .map(|&(exponents, coefficient)| coefficient * at.monomial(exponents))
        .sum()
}

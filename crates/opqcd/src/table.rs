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

    pub fn weighted_sum(tables: &[(f64, &Self)], nf: f64) -> Kernel {
        let mut sum = MonomialSum::default();
        for &(weight, table) in tables {
            sum.add_table(weight, table, nf);
        }
        sum.into_kernel()
    }
}

/// A kernel in the making. Like terms are summed here, so that each costs one product at every z.
#[derive(Default)]
pub struct MonomialSum {
    regular: Vec<(Exponents, f64)>,
    plus: Vec<f64>,
    delta: f64,
}

impl MonomialSum {
    pub fn add(&mut self, exponents: [i8; 4], coefficient: f64) {
        let exponents = Exponents::new(exponents);
        match self.regular.iter_mut().find(|like| like.0 == exponents) {
            Some(like) => like.1 += coefficient,
            None => self.regular.push((exponents, coefficient)),
        }
    }

    pub fn add_table(&mut self, weight: f64, table: &Table, nf: f64) {
        let value = |c: InNf| weight * c.iter().rfold(0.0, |sum, c| sum * nf + c);
        for &(exponents, coefficient) in table.regular {
            self.add(exponents, value(coefficient));
        }
        self.plus.resize(self.plus.len().max(table.plus.len()), 0.0);
        for (sum, coefficient) in self.plus.iter_mut().zip(table.plus) {
            *sum += value(coefficient);
        }
        self.delta += value(table.delta);
    }

    pub fn into_kernel(self) -> Kernel {
        let mut monomials = self.regular;
        monomials.retain(|&(_, coefficient)| coefficient != 0.0);
        let regular = move |at: &Fraction| {
            let values = monomials
                .iter()
                .map(|&(exponents, c)| c * at.monomial(exponents));
            values.sum()
        };
        Kernel::of(regular)
            .with_plus(self.plus)
            .with_delta(self.delta)
    }
}

//! Power series with plain numbers as coefficients, cut after a fixed number of terms.

use std::ops::{Add, Div, Mul};

/// The coefficients, from the constant on. Both sides of an operation have equally many.
#[derive(Clone, Debug)]
pub(super) struct Taylor(pub Vec<f64>);

impl Taylor {
    /// The polynomial with these coefficients, cut or filled up to `terms` of them.
    pub fn polynomial(coefficients: &[f64], terms: usize) -> Self {
        let mut all = coefficients.to_vec();
        all.resize(terms, 0.0);
        Self(all)
    }

    /// `factor * exp(rate * s)`.
    pub fn exponential(factor: f64, rate: f64, terms: usize) -> Self {
        let next =
            |term: &mut f64, k: usize| Some(std::mem::replace(term, *term * rate / (k + 1) as f64));
        Self((0..terms).scan(factor, next).collect())
    }

    /// The series whose derivative this is, and which starts at `constant`.
    pub fn integral(&self, constant: f64) -> Self {
        let raised = self.0.iter().zip(1..).map(|(c, k)| c / f64::from(k));
        Self(
            [constant]
                .into_iter()
                .chain(raised)
                .take(self.0.len())
                .collect(),
        )
    }

    pub fn at(&self, s: f64) -> f64 {
        self.0.iter().rfold(0.0, |sum, c| sum * s + c)
    }
}

/// The sum of `left[i] * right[n - i]`, where n is the last index of `right`.
fn folded(left: &[f64], right: &[f64]) -> f64 {
    left.iter()
        .zip(right.iter().rev())
        .map(|(a, b)| a * b)
        .sum()
}

impl Add<&Taylor> for Taylor {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a += b);
        self
    }
}

impl Mul<f64> for &Taylor {
    type Output = Taylor;

    fn mul(self, factor: f64) -> Taylor {
        Taylor(self.0.iter().map(|c| c * factor).collect())
    }
}

impl Mul for &Taylor {
    type Output = Taylor;

    fn mul(self, other: Self) -> Taylor {
        let coefficient = |n: usize| folded(&self.0, &other.0[..=n]);
        Taylor((0..self.0.len()).map(coefficient).collect())
    }
}

impl Div for &Taylor {
    type Output = Taylor;

    fn div(self, divisor: Self) -> Taylor {
        let mut quotient = Vec::with_capacity(self.0.len());
        for coefficient in &self.0 {
            quotient.push((coefficient - folded(&divisor.0[1..], &quotient)) / divisor.0[0]);
        }
        Taylor(quotient)
    }
}

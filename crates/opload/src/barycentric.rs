//! Polynomial interpolation, used both in x and along a range of scales.

use pulp::Simd;

use crate::format::PANEL;
use crate::loops::Line;

/// Nearer than this to an abscissa, the formula could overflow, and the value there is exact.
const NEGLIGIBLE_DISTANCE: f64 = 1e-100;
/// Only at such a distance do the formula's terms add up to more than this.
const HUGE_TOTAL: f64 = 1e80;

/// The polynomial through given abscissae, in the barycentric form of Lagrange's formula.
#[derive(Clone, Debug)]
pub struct Barycentric {
    /// The number of points. Beyond it, points of no weight fill both lists to whole registers.
    len: usize,
    abscissae: Vec<f64>,
    weights: Vec<f64>,
    /// The reciprocal of the unit in which `weights` measures distances.
    per_extent: f64,
}

impl Barycentric {
    /// `None` unless there are abscissae, and they are finite and distinct.
    pub fn new(abscissae: Vec<f64>) -> Option<Self> {
        // Differences in units of the extent keep the products far from underflow.
        let extent = abscissae.last()? - abscissae.first()?;
        let weight = |(j, own): (usize, &f64)| {
            let others = abscissae.iter().enumerate().filter(|&(m, _)| m != j);
            1.0 / others
                .map(|(_, other)| (own - other) / extent)
                .product::<f64>()
        };
        let weights: Vec<f64> = abscissae.iter().enumerate().map(weight).collect();
        if !(extent.is_finite() && weights.iter().all(|weight| weight.is_normal())) {
            return None;
        }
        let len = abscissae.len();
        let [abscissae, weights] = [abscissae, weights].map(|mut values| {
            values.resize(len.next_multiple_of(PANEL), 0.0);
            values
        });
        Some(Self {
            len,
            abscissae,
            weights,
            per_extent: if len == 1 { 0.0 } else { 1.0 / extent },
        })
    }

    /// Where the polynomial is given.
    pub fn abscissae(&self) -> &[f64] {
        &self.abscissae[..self.len]
    }

    /// Up to a common factor, each value's weight in the coefficient of the highest power.
    pub fn weights(&self) -> &[f64] {
        &self.weights[..self.len]
    }

    /// Each Lagrange polynomial at `origin + offset`, written to the start of `buffer`.
    /// An offset from an abscissa keeps its precision however small it is.
    #[inline(always)]
    pub fn basis<'a>(&self, origin: f64, offset: f64, buffer: &'a mut [f64]) -> &'a [f64] {
        let basis = &mut buffer[..self.len];
        let mut on_abscissa = false;
        for (distance, abscissa) in basis.iter_mut().zip(&self.abscissae) {
            *distance = (origin - abscissa) + offset;
            on_abscissa |= distance.abs() < NEGLIGIBLE_DISTANCE;
        }
        // Tested before dividing, since Fortran programs often trap on a division by zero.
        if on_abscissa {
            for value in basis.iter_mut() {
                *value = f64::from(value.abs() < NEGLIGIBLE_DISTANCE);
            }
            return basis;
        }
        for (value, weight) in basis.iter_mut().zip(&self.weights) {
            *value = weight / *value;
        }
        let normalization = 1.0 / basis.iter().sum::<f64>();
        basis.iter_mut().for_each(|value| *value *= normalization);
        basis
    }

    /// Writes a multiple of [`basis`](Self::basis) at `at`, with zeros up to whole registers, and
    /// returns that factor. This is faster, but its last bits depend on the instruction set.
    #[inline(always)]
    pub(crate) fn scaled_basis<S: Simd>(&self, simd: S, at: f64, buffer: &mut [f64]) -> f64 {
        let len = self.len.next_multiple_of(S::F64_LANES);
        let abscissae = S::as_simd_f64s(&self.abscissae[..len]).0;
        let weights = S::as_simd_f64s(&self.weights[..len]).0;
        let terms = S::as_mut_simd_f64s(&mut buffer[..len]).0;
        let mut total = simd.splat_f64s(0.0);
        for ((term, &abscissa), &weight) in terms.iter_mut().zip(abscissae).zip(weights) {
            let distance = simd.sub_f64s(simd.splat_f64s(at), abscissa);
            let nonzero = simd.add_f64s(distance, simd.splat_f64s(0.5 * NEGLIGIBLE_DISTANCE));
            *term = simd.div_f64s(weight, nonzero);
            total = simd.add_f64s(total, *term);
        }
        let total = simd.reduce_sum_f64s(total);
        if total.abs() < HUGE_TOTAL {
            return total;
        }
        self.basis(at, 0.0, buffer);
        1.0
    }

    /// [`basis`](Self::basis) for another point in each lane. Each polynomial is the product of the
    /// distances to the abscissae before and after its own, which takes no division.
    #[inline(always)]
    pub(crate) fn basis_in_lanes<S: Simd>(&self, simd: S, at: &Line, basis: &mut [Line]) {
        let (basis, per_extent) = (&mut basis[..self.len], simd.splat_f64s(self.per_extent));
        let (abscissae, weights) = (self.abscissae(), self.weights());
        for (part, &at) in at.registers::<S>().iter().enumerate() {
            let mut product = simd.splat_f64s(1.0);
            for j in 0..self.len {
                basis[j].registers_mut::<S>()[part] =
                    simd.mul_f64s(product, simd.splat_f64s(weights[j]));
                let distance = simd.sub_f64s(at, simd.splat_f64s(abscissae[j]));
                product = simd.mul_f64s(product, simd.mul_f64s(distance, per_extent));
            }
            product = simd.splat_f64s(1.0);
            for j in (0..self.len).rev() {
                let value = &mut basis[j].registers_mut::<S>()[part];
                *value = simd.mul_f64s(*value, product);
                let distance = simd.sub_f64s(at, simd.splat_f64s(abscissae[j]));
                product = simd.mul_f64s(product, simd.mul_f64s(distance, per_extent));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reproduces_a_polynomial_and_is_exact_on_its_abscissae() {
        let cubic = |v: f64| 2.0 - v + 3.0 * v * v * v;
        let polynomial = Barycentric::new(vec![-1.0, 0.1, 0.5, 2.0]).unwrap();
        let mut buffer = [0.0; 8];
        let basis = polynomial.basis(0.7, 0.0, &mut buffer);
        let value: f64 = basis
            .iter()
            .zip(polynomial.abscissae())
            .map(|(b, &v)| b * cubic(v))
            .sum();
        assert!((value - cubic(0.7)).abs() < 1e-14);
        assert_eq!(
            polynomial.basis(0.5, 0.0, &mut buffer),
            [0.0, 0.0, 1.0, 0.0]
        );
    }

    #[test]
    fn refuses_repeated_or_missing_abscissae() {
        for abscissae in [
            vec![],
            vec![0.0, 1.0, 1.0],
            vec![f64::NAN],
            vec![0.0, f64::NAN, 1.0],
        ] {
            assert!(Barycentric::new(abscissae).is_none());
        }
    }
}

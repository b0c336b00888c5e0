//! The paper's x integration: each kernel, exactly, against the interpolation of x f(x).

use opload::internal::Grid;
use opqcd::{Fraction, Kernel};
use rayon::prelude::*;

use super::matrix::Matrix;
use super::quadrature::Quadrature;
use crate::Error;

/// Room for the values of one piece's Lagrange polynomials.
pub(crate) type Basis = [f64; opload::limits::DEGREE + 1];

pub(crate) struct Convolution<'a> {
    grid: &'a Grid,
    quadrature: Quadrature,
}

impl<'a> Convolution<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        Self {
            grid,
            quadrature: Quadrature::new(grid),
        }
    }

    /// For each kernel K, the weights of the nodes in x (K ⊗ f)(x) = ∫ dz K(z) F(x / z), where
    /// F(x) = x f(x).
    pub fn rows(&self, kernels: &[Kernel], x: f64) -> Result<Vec<Vec<f64>>, Error> {
        let nodes = self.grid.x().len();
        let mut here = Basis::default();
        let (first_here, here) = self.grid.weights(x, &mut here)?;
        if x == 1.0 {
            return Ok(vec![vec![0.0; nodes]; kernels.len()]);
        }
        // One more entry takes the weight of x = 1, where F vanishes.
        let mut rows = vec![vec![0.0; nodes + 1]; kernels.len()];
        let mut plus_rows = [vec![0.0; nodes + 1], vec![0.0; nodes + 1]];
        // The factors of F(x) in the two plus distributions, first from below z = x.
        let log = libm::log1p(-x);
        let mut subtractions = [log, 0.5 * log * log];

        let mut basis = Basis::default();
        for (index, piece) in self
            .grid
            .pieces()
            .iter()
            .enumerate()
            .skip(self.grid.piece_at(x))
        {
            for point in self.quadrature.points(self.grid, index, x) {
                let basis = piece
                    .polynomial
                    .basis(point.origin, point.offset, &mut basis);
                let fraction = Fraction::new(point.z, point.one_minus_z);
                for (row, kernel) in rows.iter_mut().zip(kernels) {
                    add(
                        &mut row[piece.first_node..],
                        point.weight * kernel.regular(&fraction),
                        basis,
                    );
                }
                let pole = point.weight / point.one_minus_z;
                for (k, factor) in [pole, pole * libm::log(point.one_minus_z)]
                    .into_iter()
                    .enumerate()
                {
                    add(&mut plus_rows[k][piece.first_node..], factor, basis);
                    subtractions[k] -= factor;
                }
            }
        }
        for (plus_row, subtraction) in plus_rows.iter_mut().zip(subtractions) {
            add(&mut plus_row[first_here..], subtraction, here);
        }
        for (row, kernel) in rows.iter_mut().zip(kernels) {
            row.truncate(nodes);
            add(row, kernel.plus[0], &plus_rows[0]);
            add(row, kernel.plus[1], &plus_rows[1]);
            add(&mut row[first_here..], kernel.delta, here);
        }
        Ok(rows)
    }

    /// For each list of kernels, the matrix of their sum.
    pub(super) fn matrices(&self, sums: &[Vec<Kernel>]) -> Result<Vec<Matrix>, Error> {
        let kernels = sums.concat();
        let summed_rows = |&x: &f64| {
            let mut rows = self.rows(&kernels, x)?.into_iter();
            let sum = |parts: &Vec<Kernel>| {
                let mut sum = vec![0.0; self.grid.x().len()];
                rows.by_ref()
                    .take(parts.len())
                    .for_each(|row| add(&mut sum, 1.0, &row));
                sum
            };
            Ok(sums.iter().map(sum).collect())
        };
        let rows: Vec<Vec<Vec<f64>>> = self
            .grid
            .x()
            .par_iter()
            .map(summed_rows)
            .collect::<Result<_, Error>>()?;
        Ok((0..sums.len())
            .map(|index| Matrix::from_rows(rows.iter().map(|row| &row[index][..])))
            .collect())
    }
}

/// `sum += factor * values`, as far as both reach.
pub(crate) fn add(sum: &mut [f64], factor: f64, values: &[f64]) {
    sum.iter_mut()
        .zip(values)
        .for_each(|(sum, value)| *sum += factor * value);
}

//! Integrals over x as weights on the nodes, for sum rules.

use std::f64::consts::PI;

use crate::format::limits;
use crate::grid::{Coordinate, Piece};
use crate::span::Weights;
use crate::{Error, Operator};

/// With this many points on a panel, every moment that is accepted converges to rounding.
const RULE_POINTS: usize = 64;

/// Fejér's first rule on (0, 1), as (position, share).
fn fejer_rule() -> [(f64, f64); RULE_POINTS] {
    let count = RULE_POINTS as f64;
    std::array::from_fn(|point| {
        let angle = PI * (point as f64 + 0.5) / count;
        let term = |j: f64| libm::cos(2.0 * j * angle) / (4.0 * j * j - 1.0);
        let series: f64 = (1..=RULE_POINTS / 2).map(|j| term(j as f64)).sum();
        (0.5 * (1.0 - libm::cos(angle)), (1.0 - 2.0 * series) / count)
    })
}

/// x and its derivative, at the value `v` of a coordinate.
fn x_and_slope(coordinate: Coordinate, v: f64) -> (f64, f64) {
    match coordinate {
        Coordinate::Linear => (v, 1.0),
        Coordinate::Log => (libm::exp(v), libm::exp(v)),
        Coordinate::Root => (1.0 - v * v, -2.0 * v),
    }
}

/// Intervals of the piece's coordinate that span at most a factor e in x, so that a power of x is
/// smooth on each.
fn panels(piece: &Piece) -> impl Iterator<Item = (f64, f64)> {
    let width = libm::log(piece.x_high) - libm::log(piece.x_low);
    let count = width.ceil().max(1.0);
    let edge = move |from_top: usize| {
        let x = piece.x_high * libm::exp(-width * from_top as f64 / count);
        piece.coordinate.of(x)
    };
    (0..count as usize).map(move |panel| (edge(panel + 1), edge(panel)))
}

impl Operator {
    /// One weight for each node, whose sum with a row of x f(x) is the integral of x^(n-1) f(x).
    /// So `n = 1` counts partons, and `n = 2` gives their momentum.
    ///
    /// The integral runs from the lowest node to 1. With `small_x_power` = a it runs from 0, with
    /// x f(x) proportional to x^a below the grid.
    pub fn moment_weights(&self, n: f64, small_x_power: Option<f64>) -> Result<Vec<f64>, Error> {
        let converges = small_x_power.is_none_or(|power| n - 1.0 + power > 0.0);
        if !((0.0..=limits::MOMENT).contains(&n) && converges) {
            return Err(Error::InvalidMoment { n, small_x_power });
        }
        let (rule, mut buffer) = (fejer_rule(), Weights::default());
        let mut weights = vec![0.0; self.x().len()];
        for piece in self.shared.grid.pieces() {
            for (low, high) in panels(piece) {
                for (position, share) in rule {
                    let v = low + (high - low) * position;
                    let (x, slope) = x_and_slope(piece.coordinate, v);
                    let factor = share * (high - low) * slope * libm::pow(x, n - 2.0);
                    let basis = piece.polynomial.basis(v, 0.0, &mut buffer);
                    for (weight, value) in weights[piece.first_node..].iter_mut().zip(basis) {
                        *weight += factor * value;
                    }
                }
            }
        }
        if let Some(power) = small_x_power {
            weights[0] += libm::pow(self.x()[0], n - 1.0) / (n - 1.0 + power);
        }
        Ok(weights)
    }
}

//! The moments that evolution conserves.

use opload::Operator;
use opload::internal::{self, Coordinate, ROWS};
use opqcd::Kind;

use super::distributions::{D_VALENCE, Distribution, OCTET, TRIPLET, U_VALENCE};
use crate::Error;
use crate::numerics::gauss_legendre;
use crate::physics::row_weights;

/// A conserved integral over x.
pub(crate) struct SumRule {
    pub name: &'static str,
    weights: [f64; ROWS],
    /// 1 for the integral of x f(x), 0 for that of f(x).
    power: i32,
}

/// The value of a [`SumRule`].
pub(crate) struct Sum {
    pub total: f64,
    /// The part of the total from below the grid, where a power law is assumed.
    pub below_grid: f64,
}

/// The rules of a kind. Transversity has none, and one hadron's fragmentation no momentum rule.
pub(crate) fn sum_rules(kind: Kind) -> Vec<SumRule> {
    let first_moment = |name, (_, partons): Distribution| SumRule {
        name,
        weights: row_weights(partons),
        power: 0,
    };
    let valence = [
        first_moment("u valence", U_VALENCE),
        first_moment("d valence", D_VALENCE),
    ];
    match kind {
        Kind::Unpolarized => [SumRule {
            name: "momentum",
            weights: [1.0; ROWS],
            power: 1,
        }]
        .into_iter()
        .chain(valence)
        .collect(),
        Kind::Fragmentation => valence.into(),
        Kind::Helicity => vec![
            first_moment("axial charge a3", TRIPLET),
            first_moment("axial charge a8", OCTET),
        ],
        Kind::Transversity => Vec::new(),
    }
}

impl SumRule {
    pub fn evaluate(&self, operator: &Operator, xf: &[f64]) -> Result<Sum, Error> {
        let per_ln_x = |x: f64| {
            let mut rows = vec![0.0; operator.flavors().len()];
            operator.interpolate_into(xf, x, &mut rows)?;
            let sum: f64 = rows
                .iter()
                .zip(self.weights)
                .map(|(value, weight)| value * weight)
                .sum();
            Ok::<_, Error>(x.powi(self.power) * sum)
        };
        let (rule, mut total) = (gauss_legendre(32), 0.0);
        for piece in internal::grid(operator).pieces() {
            let (low, high) = (
                piece.coordinate.of(piece.x_low),
                piece.coordinate.of(piece.x_high),
            );
            for (position, share) in &rule {
                let v = low + (high - low) * position;
                let (x, ln_x_per_v) = match piece.coordinate {
                    Coordinate::Linear => (v, 1.0 / v),
                    Coordinate::Log => (v.exp(), 1.0),
                    Coordinate::Root => (1.0 - v * v, -2.0 * v / (1.0 - v * v)),
                };
                total += share * (high - low) * ln_x_per_v * per_ln_x(x)?;
            }
        }
        let [lowest, next] = [0, 1].map(|node| operator.x()[node]);
        let exponent = (per_ln_x(next)? / per_ln_x(lowest)?).ln() / (next / lowest).ln();
        let below_grid = if exponent > 0.0 {
            per_ln_x(lowest)? / exponent
        } else {
            0.0
        };
        Ok(Sum {
            total: total + below_grid,
            below_grid,
        })
    }
}

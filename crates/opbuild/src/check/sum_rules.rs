//! The moments that evolution conserves.

use opload::Operator;
use opload::internal::ROWS;
use opqcd::Kind;

use super::distributions::{D_VALENCE, Distribution, OCTET, TRIPLET, U_VALENCE};
use crate::Error;
use crate::physics::row_weights;

/// A conserved integral over x.
pub(crate) struct SumRule {
    pub name: &'static str,
    weights: [f64; ROWS],
    /// 2 for the integral of x f(x), 1 for that of f(x).
    moment: f64,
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
        moment: 1.0,
    };
    let valence = [
        first_moment("u valence", U_VALENCE),
        first_moment("d valence", D_VALENCE),
    ];
    match kind {
        Kind::Unpolarized => [SumRule {
            name: "momentum",
            weights: [1.0; ROWS],
            moment: 2.0,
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
        let x = operator.x();
        let on_node = |node: usize| {
            let rows = xf.chunks(x.len()).zip(self.weights);
            rows.map(|(row, weight)| weight * row[node]).sum::<f64>()
        };
        let weights = operator.moment_weights(self.moment, None)?;
        let total: f64 = (0..)
            .zip(weights)
            .map(|(node, weight)| weight * on_node(node))
            .sum();
        let [lowest, next] = [0, 1].map(|node| x[node].powf(self.moment - 1.0) * on_node(node));
        let exponent = (next / lowest).ln() / (x[1] / x[0]).ln();
        let below_grid = if exponent > 0.0 {
            lowest / exponent
        } else {
            0.0
        };
        Ok(Sum {
            total: total + below_grid,
            below_grid,
        })
    }
}

//! The paper's power series in t.
//!
//! With C_k = M^(k) f unit^k / k!, its recursion for M^(k) loses the binomial coefficients:
//! (k + 1) C_(k+1) = sum over j of P_j (sum over i <= k of w_(j, k-i) C_i).

use opload::internal::dispatch;
use pulp::WithSimd;

use super::slab::{self, Lanes};
use super::{Model, State};
use crate::Error;
use crate::physics::kernel_weights;

/// The size, relative to the largest term at a node, below which the last terms must lie.
const TOLERANCE: f64 = 1e-14;
/// Nodes that are this much smaller than the largest are held to an absolute tolerance.
const NEGLIGIBLE: f64 = 1e-10;

/// A decoupled state as a polynomial in s = (t - t_0) / unit.
pub(super) struct Series {
    coefficients: Vec<State>,
}

struct Expand<'a> {
    model: &'a Model<'a>,
    start: State,
    weights: Vec<Vec<f64>>,
}

impl WithSimd for Expand<'_> {
    type Output = Vec<State>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> Vec<State> {
        let zero = State::zero(self.start.common, self.start.nf());
        let (mut coefficients, mut mixed) = (vec![self.start], zero.clone());
        for k in 0..self.weights[0].len() {
            let mut next = zero.clone();
            for (order, weights) in self.weights.iter().enumerate() {
                mixed.slabs.iter_mut().for_each(Vec::clear);
                for (coefficient, &weight) in coefficients.iter().rev().zip(weights) {
                    if weight != 0.0 {
                        mixed.add(weight / (k + 1) as f64, coefficient);
                    }
                }
                self.model.split(order, &mixed, &mut next);
            }
            coefficients.push(next);
        }
        coefficients
    }
}

struct Sum<'a> {
    coefficients: &'a [State],
    factors: Vec<f64>,
}

impl WithSimd for Sum<'_> {
    type Output = State;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) -> State {
        let mut sum = State::zero(self.coefficients[0].common, self.coefficients[0].nf());
        for (coefficient, &factor) in self.coefficients.iter().zip(&self.factors).rev() {
            sum.add(factor, coefficient);
        }
        sum
    }
}

fn powers(s: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(1.0), move |power| Some(power * s))
}

impl Series {
    /// The series up to s^`terms` about `start`, where the coupling is `a`.
    pub fn new(model: &Model<'_>, start: State, a: f64, unit: f64, terms: usize) -> Self {
        let weights = kernel_weights(model.coupling.theory, start.nf(), a, unit, terms);
        Self {
            coefficients: dispatch(
                model.simd,
                Expand {
                    model,
                    start,
                    weights,
                },
            ),
        }
    }

    pub fn value(&self, model: &Model<'_>, s: f64) -> State {
        let factors = powers(s).take(self.coefficients.len()).collect();
        dispatch(
            model.simd,
            Sum {
                coefficients: &self.coefficients,
                factors,
            },
        )
    }

    /// The derivative with respect to s, times `scale`.
    pub fn derivative(&self, model: &Model<'_>, s: f64, scale: f64) -> State {
        let factors = (1..self.coefficients.len())
            .zip(powers(s))
            .map(|(k, power)| scale * k as f64 * power);
        dispatch(
            model.simd,
            Sum {
                coefficients: &self.coefficients[1..],
                factors: factors.collect(),
            },
        )
    }

    /// The largest s up to which the series has converged at every node.
    pub fn reach(&self) -> Result<f64, Error> {
        let floor = NEGLIGIBLE * self.coefficients[0].magnitude();
        let nodes = self
            .coefficients
            .iter()
            .flat_map(|state| &state.slabs)
            .map(Vec::len)
            .max()
            .unwrap_or(0);
        let mut reach = 2.0;
        for node in 0..nodes {
            let size = |state: &State| {
                let values = state.slabs.iter().filter_map(|slab| slab.get(node));
                values
                    .map(|lanes: &Lanes| slab::magnitude(lanes))
                    .fold(0.0, f64::max)
            };
            let sizes: Vec<f64> = self.coefficients.iter().map(size).collect();
            loop {
                let terms = || {
                    sizes
                        .iter()
                        .zip(powers(reach))
                        .map(|(size, power)| size * power)
                };
                let (largest, tail) = (
                    terms().fold(floor, f64::max),
                    terms().skip(sizes.len() - 2).sum::<f64>(),
                );
                if !largest.is_finite() || reach < 1e-4 {
                    return Err(Error::Diverged(
                        "the series in t does not converge; raise grid.x_min or the lowest scale",
                    ));
                }
                if tail <= TOLERANCE * largest {
                    break;
                }
                reach *= 0.9;
            }
        }
        Ok(reach)
    }
}

//! The paper's power series in t.
//!
//! With C_k = M^(k) f unit^k / k!, its recursion for M^(k) loses the binomial coefficients:
//! (k + 1) C_(k+1) = sum over j of P_j (sum over i <= k of w_(j, k-i) C_i).

use super::model::{Equation, Model};
use super::slab::{self, Slab};
use super::state::State;
use crate::Error;
use crate::physics::Omega;

/// The size, relative to the largest term at a node, below which the last terms must lie.
const TOLERANCE: f64 = 1e-14;
/// Nodes that are this much smaller than the largest are held to an absolute tolerance.
const NEGLIGIBLE: f64 = 1e-10;

/// The orders in alpha_s of a truncated solution, which must be kept apart until the end of a leg.
/// Any other solution has a single layer.
pub(super) type Layers = Vec<State>;

/// A solution as a polynomial in s = (t - t_0) / unit.
pub(super) struct Series {
    coefficients: Vec<Layers>,
    pub omega: Omega,
}

fn powers(s: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(1.0), move |power| Some(power * s))
}

impl Series {
    /// The series about `start`, with as many further terms as `omega` has.
    pub fn new(model: &Model, nf: u8, omega: Omega, start: Layers) -> Self {
        let (zero, layers) = (State::zero(start[0].classes), start.len());
        let mut coefficients = vec![start];
        let mut mixed = zero.clone();
        for k in 0..omega.weights[0].coefficients.len() {
            let mut next = vec![zero.clone(); layers];
            for weights in omega.weights.chunk_by(|a, b| a.powers == b.powers) {
                for (layer, next) in next.iter_mut().enumerate() {
                    mixed.slabs.iter_mut().for_each(Slab::clear);
                    for weight in weights.iter().filter(|weight| weight.raises <= layer) {
                        let sources = coefficients.iter().rev().map(|c| &c[layer - weight.raises]);
                        let factors = weight.coefficients.iter().map(|w| w / (k + 1) as f64);
                        mixed.add_all(model.simd, factors.zip(sources));
                    }
                    model.apply(Equation::Splitting { nf }, weights[0].powers, &mixed, next);
                }
            }
            coefficients.push(next);
        }
        Self {
            coefficients,
            omega,
        }
    }

    /// The sum of the coefficients, each times its factor; the small ones are added first.
    fn sum(&self, model: &Model, factors: impl Iterator<Item = f64>) -> Layers {
        let terms: Vec<(f64, &Layers)> = factors.zip(&self.coefficients).collect();
        let layer = |(layer, start): (usize, &State)| {
            let mut sum = State::zero(start.classes);
            sum.add_all(
                model.simd,
                terms.iter().rev().map(|&(factor, c)| (factor, &c[layer])),
            );
            sum
        };
        self.coefficients[0].iter().enumerate().map(layer).collect()
    }

    pub fn value(&self, model: &Model, s: f64) -> Layers {
        self.sum(model, powers(s))
    }

    /// The derivative with respect to s, times `scale`.
    pub fn derivative(&self, model: &Model, s: f64, scale: f64) -> Layers {
        let factors = powers(s)
            .zip(1..)
            .map(|(power, k)| scale * f64::from(k) * power);
        self.sum(model, [0.0].into_iter().chain(factors))
    }

    /// The largest s up to which the series has converged at every node.
    pub fn reach(&self) -> Result<f64, Error> {
        let sizes: Vec<Vec<f64>> = self.coefficients.iter().map(size_at_each_node).collect();
        let floor = NEGLIGIBLE * slab::magnitude(&sizes[0]);
        let mut reach = 2.0;
        for node in 0..sizes[0].len() {
            loop {
                let size = |sizes: &Vec<f64>| sizes.get(node).copied().unwrap_or(0.0);
                let terms = || {
                    sizes
                        .iter()
                        .zip(powers(reach))
                        .map(|(k, power)| size(k) * power)
                };
                let largest = terms().fold(floor, f64::max);
                if !largest.is_finite() || reach < 1e-4 {
                    return Err(Error::Diverged(
                        "the series in t does not converge; raise grid.x_min or the lowest scale",
                    ));
                }
                if terms().skip(sizes.len() - 2).sum::<f64>() <= TOLERANCE * largest {
                    break;
                }
                reach *= 0.9;
            }
        }
        Ok(reach)
    }
}

fn size_at_each_node(layers: &Layers) -> Vec<f64> {
    let mut largest = Slab::new();
    for slab in layers.iter().flat_map(|state| &state.slabs) {
        slab::extend_to(&mut largest, slab.len());
        for (largest, values) in largest.iter_mut().zip(slab) {
            largest.raise_to(values);
        }
    }
    largest
        .iter()
        .map(|lanes| slab::magnitude(&lanes.0))
        .collect()
}

//! What `accuracy` means: the error of any flavor for x_min <= x <= 0.9, relative to its largest
//! absolute value nearby, or to a small share of the largest flavor there if that is more.

use opload::internal::Grid;

use crate::Error;
use crate::numerics::convolution::Basis;
use crate::numerics::slab::{self, Lanes, Slab};

const X_MAX: f64 = 0.9;
/// "Nearby" is within this distance in ln(x / (1 - x)),
const WINDOW: f64 = 0.15;
/// which holds this many samples on each side.
const SAMPLES_PER_WINDOW: usize = 2;
const NEGLIGIBLE_FLAVOR: f64 = 1e-6;

/// All flavors at each sample.
pub(super) type Values = Vec<[Lanes; 13]>;

/// The x at which errors are measured, with their interpolation weights on one grid.
pub(super) struct Samples {
    pub x: Vec<f64>,
    weights: Vec<(usize, Vec<f64>)>,
}

impl Samples {
    /// Evenly spaced in ln(x / (1 - x)), from the grid's lowest node to `X_MAX`.
    pub fn new(grid: &Grid) -> Result<Self, Error> {
        let logit = |x: f64| libm::log(x / (1.0 - x));
        let (x_min, extent) = (grid.x()[0], logit(X_MAX) - logit(grid.x()[0]));
        let steps = libm::ceil(extent / WINDOW * SAMPLES_PER_WINDOW as f64) as usize;
        let sample = |step: usize| {
            1.0 / (1.0 + libm::exp(-logit(x_min) - extent * step as f64 / steps as f64))
        };
        let x: Vec<f64> = (0..=steps).map(|step| sample(step).max(x_min)).collect();
        let mut buffer = Basis::default();
        let weights = x.iter().map(|&x| {
            grid.weights(x, &mut buffer)
                .map(|(first, weights)| (first, weights.to_vec()))
        });
        Ok(Self {
            weights: weights.collect::<Result<_, _>>()?,
            x,
        })
    }

    pub fn values(&self, flavors: &[Slab; 13]) -> Values {
        let at = |(first, weights): &(usize, Vec<f64>)| {
            flavors
                .each_ref()
                .map(|slab| slab::dot(slab, *first, weights))
        };
        self.weights.iter().map(at).collect()
    }

    /// The largest relative error of `values` at each sample.
    pub fn errors(values: &Values, reference: &Values) -> Vec<f64> {
        let larger = |a: f64, b: f64| if b > a { b } else { a };
        let error = |(sample, (found, expected)): (usize, (&[Lanes; 13], &[Lanes; 13]))| {
            let mut sizes = [Lanes::default(); 13];
            for neighbor in reference[..reference.len().min(sample + SAMPLES_PER_WINDOW + 1)]
                .iter()
                .skip(sample.saturating_sub(SAMPLES_PER_WINDOW))
            {
                for (size, value) in sizes
                    .as_flattened_mut()
                    .iter_mut()
                    .zip(neighbor.as_flattened())
                {
                    *size = larger(*size, value.abs());
                }
            }
            let floor: Lanes = std::array::from_fn(|lane| {
                expected.iter().fold(f64::MIN_POSITIVE, |floor, flavor| {
                    larger(floor, NEGLIGIBLE_FLAVOR * flavor[lane].abs())
                })
            });
            let mut worst = Lanes::default();
            for ((found, expected), size) in found.iter().zip(expected).zip(&sizes) {
                worst = std::array::from_fn(|lane| {
                    larger(
                        worst[lane],
                        (found[lane] - expected[lane]).abs() / larger(size[lane], floor[lane]),
                    )
                });
            }
            slab::magnitude(&worst)
        };
        values
            .iter()
            .zip(reference)
            .enumerate()
            .map(error)
            .collect()
    }
}

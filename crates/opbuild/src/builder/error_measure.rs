//! Errors in the probes' flavors and predictions, as [`crate::measure`] defines them.

use opload::Simd;
use opload::internal::{Grid, PDG_IDS, ROWS};

use crate::Error;
use crate::measure::{self, NEGLIGIBLE_FLAVOR};
use crate::numerics::convolution::interpolation;
use crate::numerics::slab::{self, Lanes, Slab, Stencil};
use crate::physics::Theory;

/// The values that an error is measured on, one probe in each lane.
pub(super) type Reading = Vec<Lanes>;

/// The right values of a reading, and what errors in them are relative to.
#[derive(Default)]
pub(super) struct Yardstick {
    expected: Reading,
    inverse_sizes: Reading,
    /// The x of the values. This list repeats for each flavor.
    pub x: Vec<f64>,
}

impl Yardstick {
    pub fn push(&mut self, expected: Lanes, size: &Lanes) {
        self.expected.push(expected);
        (self.inverse_sizes).push(Lanes::from_fn(|lane| {
            1.0 / size[lane].max(f64::MIN_POSITIVE)
        }));
    }

    /// The largest relative error at each of its x.
    pub fn errors(&self, found: &[Lanes]) -> Vec<f64> {
        let mut worst = vec![Lanes::default(); self.x.len()];
        let entries = found.iter().zip(&self.expected).zip(&self.inverse_sizes);
        for (index, ((found, expected), inverse)) in (0..self.x.len()).cycle().zip(entries) {
            worst[index].raise_to(&Lanes::from_fn(|lane| {
                (found[lane] - expected[lane]) * inverse[lane]
            }));
        }
        worst
            .iter()
            .map(|lanes| slab::magnitude(&lanes.0))
            .collect()
    }

    pub fn error(&self, found: &[Lanes]) -> f64 {
        slab::magnitude(&self.errors(found))
    }
}

/// The x at which flavors are read, with their interpolation on one grid.
pub(super) struct Samples {
    x: Vec<f64>,
    stencils: Vec<Stencil>,
    simd: Simd,
}

impl Samples {
    /// Evenly spaced in ln(x / (1 - x)), from the grid's lowest node to `X_MAX`.
    pub fn new(grid: &Grid, simd: Simd) -> Result<Self, Error> {
        let x = measure::samples(grid.x()[0]);
        let stencils = x
            .iter()
            .map(|&x| interpolation(grid, x))
            .collect::<Result<_, _>>()?;
        Ok(Self { x, stencils, simd })
    }

    /// Each flavor that exists at `nf`, at each sample.
    pub fn read(&self, rows: &[Slab; ROWS], theory: &Theory, nf: u8) -> Reading {
        let mut reading = Reading::with_capacity(ROWS * self.x.len());
        for (row, _) in rows
            .iter()
            .zip(PDG_IDS)
            .filter(|&(_, id)| theory.has_parton(id, nf))
        {
            reading.extend(slab::read(self.simd, row, &self.stencils));
        }
        reading
    }

    pub fn yardstick(&self, expected: &[Lanes]) -> Yardstick {
        let len = self.x.len();
        let mut largest = vec![Lanes::default(); len];
        for flavor in expected.chunks(len) {
            largest
                .iter_mut()
                .zip(flavor)
                .for_each(|(largest, value)| largest.raise_to(value));
        }
        let mut yardstick = Yardstick {
            expected: Reading::with_capacity(expected.len()),
            inverse_sizes: Reading::with_capacity(expected.len()),
            x: self.x.clone(),
        };
        for flavor in expected.chunks(len) {
            for (sample, &value) in flavor.iter().enumerate() {
                let mut size = Lanes::from_fn(|lane| NEGLIGIBLE_FLAVOR * largest[sample][lane]);
                let nearby = measure::nearby(sample, len);
                flavor[nearby]
                    .iter()
                    .for_each(|neighbor| size.raise_to(neighbor));
                yardstick.push(value, &size);
            }
        }
        yardstick
    }
}

//! Predictions for the observable points that an artifact was built for.

use crate::format::header;
use crate::map::Channels;
use crate::{Error, Operator, batch, kernel};

/// An observable point.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// `F2`, `FL` or `g1`.
    pub observable: String,
    /// `proton`, `neutron` or `deuteron`.
    pub target: String,
    /// Bjorken x.
    pub x: f64,
    /// Q² in GeV².
    pub q2: f64,
}

impl Point {
    pub(crate) fn from_wire(
        header::Point {
            observable,
            target,
            x,
            q2,
        }: header::Point,
    ) -> Self {
        Self {
            observable,
            target,
            x,
            q2,
        }
    }
}

impl Operator {
    /// The observable points, in the order of the predictions.
    pub fn points(&self) -> &[Point] {
        &self.shared.points
    }

    /// One value for each of [`points`](Self::points), from one input or from each of a batch.
    pub fn predict(&self, xf0: &[f64], values: &mut [f64]) -> Result<(), Error> {
        let (len, points, work) = (
            self.input_len(),
            self.points().len(),
            self.prepare_predictions()?,
        );
        batch::check_batch((xf0.len(), len), (values.len(), points))?;
        self.for_each_tile(
            (xf0, len),
            (values, points),
            work,
            |scratch, xf0, values| {
                for (map, rows) in self.prediction_maps() {
                    let mut channels = Channels::load(
                        self.shared.layout(map),
                        (self.simd, &mut scratch.channels),
                        xf0.chunks(len),
                    );
                    channels.multiply(self.shared.section(map));
                    for (member, values) in values.chunks_mut(points).enumerate() {
                        channels.store(member, None, &mut values[rows.clone()]);
                    }
                }
            },
        )
    }

    /// The gradient with respect to the input of the sum of `weights` times the result of
    /// [`predict`](Self::predict), for one set of weights or a batch.
    pub fn predict_transposed(&self, weights: &[f64], gradient: &mut [f64]) -> Result<(), Error> {
        let (len, points, work) = (
            self.input_len(),
            self.points().len(),
            self.prepare_predictions()?,
        );
        batch::check_batch((weights.len(), points), (gradient.len(), len))?;
        self.for_each_tile(
            (weights, points),
            (gradient, len),
            work,
            |scratch, weights, gradient| {
                let so_far = kernel::reserve_values(&mut scratch.between, len);
                for (weights, gradient) in weights.chunks(points).zip(gradient.chunks_mut(len)) {
                    gradient.fill(0.0);
                    for (map, rows) in self.prediction_maps() {
                        so_far.copy_from_slice(gradient);
                        let (layout, section) = (self.shared.layout(map), self.shared.section(map));
                        layout.apply_transposed(
                            (self.simd, &mut scratch.channels),
                            section,
                            &weights[rows],
                            Some(so_far),
                            gradient,
                        );
                    }
                }
            },
        )
    }

    /// Checks that there are predictions and that they are intact; returns the work for one input.
    fn prepare_predictions(&self) -> Result<usize, Error> {
        if self.points().is_empty() {
            return Err(Error::NoPoints);
        }
        self.ensure_intact(self.shared.predictions.iter().copied())?;
        Ok(self
            .shared
            .predictions
            .iter()
            .map(|&map| self.shared.layout(map).work())
            .sum())
    }

    /// Each map with the points that it predicts.
    fn prediction_maps(&self) -> impl Iterator<Item = (usize, std::ops::Range<usize>)> {
        self.shared.predictions.iter().scan(0, |end, &map| {
            let start = *end;
            *end = self
                .points()
                .len()
                .min(start + self.shared.layout(map).output_len());
            Some((map, start..*end))
        })
    }
}

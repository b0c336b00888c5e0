//! Predictions for the observable points that an artifact was built for.

use crate::channels::{Channels, TransposedChannels};
use crate::layout::Layout;
use crate::reference::SeriesWeights;
use crate::sum::Sum;
use crate::{Error, Operator, Point, batch, loops};

impl Operator {
    /// The observable points, in the order of the predictions.
    pub fn points(&self) -> &[Point] {
        &self.shared.points
    }

    /// One value for each of [`points`](Self::points), from one input or from each of a batch.
    pub fn predict(&self, xf0: &[f64], values: &mut [f64]) -> Result<(), Error> {
        self.predict_derivative(0, xf0, values)
    }

    /// [`predict`](Self::predict) with another reference value of alpha_s: see [`at`](Self::at).
    pub fn predict_at(&self, alpha_s: f64, xf0: &[f64], values: &mut [f64]) -> Result<(), Error> {
        self.at(alpha_s)?.predict(xf0, values)
    }

    /// The gradient with respect to the input of the sum of `weights` times the result of
    /// [`predict`](Self::predict), for one set of weights or a batch.
    pub fn predict_transposed(&self, weights: &[f64], gradient: &mut [f64]) -> Result<(), Error> {
        self.predict_derivative_transposed(0, weights, gradient)
    }

    /// A derivative of [`predict`](Self::predict) with respect to the reference value of alpha_s.
    /// Order 0 is the prediction itself.
    pub fn predict_derivative(
        &self,
        order: usize,
        xf0: &[f64],
        values: &mut [f64],
    ) -> Result<(), Error> {
        let series = self.prepare_predictions(order)?;
        let (len, points) = (self.input_len(), self.points().len());
        batch::check_batch((xf0.len(), len), (values.len(), points))?;
        let work = || self.prediction_work();
        self.for_each_tile(
            (xf0, len),
            (values, points),
            work,
            |scratch, xf0, values| {
                for (map, layout, own_points) in self.prediction_maps() {
                    let mut channels =
                        Channels::load(layout, (self.simd, &mut scratch.channels), xf0.chunks(len));
                    channels.multiply(self.shared.weighted(map, 1.0, &series));
                    let outputs = loops::reserve_values(&mut scratch.between, layout.output_len());
                    for (member, values) in values.chunks_mut(points).enumerate() {
                        channels.store(member, false, outputs);
                        for (&point, &output) in own_points.iter().zip(&*outputs) {
                            values[point as usize] = output;
                        }
                    }
                }
            },
        )
    }

    /// As [`predict_transposed`](Self::predict_transposed), for
    /// [`predict_derivative`](Self::predict_derivative).
    pub fn predict_derivative_transposed(
        &self,
        order: usize,
        weights: &[f64],
        gradient: &mut [f64],
    ) -> Result<(), Error> {
        let series = self.prepare_predictions(order)?;
        let (len, points) = (self.input_len(), self.points().len());
        batch::check_batch((weights.len(), points), (gradient.len(), len))?;
        let work = || self.prediction_work();
        self.for_each_tile(
            (weights, points),
            (gradient, len),
            work,
            |scratch, weights, gradient| {
                gradient.fill(0.0);
                for (weights, gradient) in weights.chunks(points).zip(gradient.chunks_mut(len)) {
                    for (map, layout, own_points) in self.prediction_maps() {
                        let outputs =
                            loops::reserve_values(&mut scratch.between, layout.output_len());
                        outputs[own_points.len()..].fill(0.0);
                        for (&point, output) in own_points.iter().zip(&mut *outputs) {
                            *output = weights[point as usize];
                        }
                        let mut channels =
                            TransposedChannels::new(layout, (self.simd, &mut scratch.channels));
                        channels.add(self.shared.weighted(map, 1.0, &series), outputs);
                        channels.store(true, gradient);
                    }
                }
            },
        )
    }

    /// The plain array with axes [point, flavor, node], in row-major order, whose product with an
    /// input is [`predict_derivative`](Self::predict_derivative). Order 0 gives the predictions.
    pub fn prediction_matrix(&self, order: usize) -> Result<Vec<f64>, Error> {
        let series = self.prepare_predictions(order)?;
        let (nodes, len) = (self.x().len(), self.input_len());
        let mut matrix = batch::zeros(self.points().len() * len)?;
        let mut sum = Sum::default();
        for (map, layout, points) in self.prediction_maps() {
            sum.set(self.simd, self.shared.weighted(map, 1.0, &series));
            for (block, output, flavor, weight) in layout.paths() {
                let points = points
                    .iter()
                    .skip(output * layout.height)
                    .take(layout.height);
                for (row, &point) in points.enumerate() {
                    let entries = &mut matrix[point as usize * len + flavor * nodes..];
                    sum.row(block, row)
                        .for_each(|(node, entry)| entries[node] += weight * entry);
                }
            }
        }
        Ok(matrix)
    }

    /// Checks that there are predictions, and that what a derivative reads of them is intact.
    fn prepare_predictions(&self, order: usize) -> Result<SeriesWeights, Error> {
        if self.points().is_empty() {
            return Err(Error::NoPoints);
        }
        let series = self.derivative_weights(order)?;
        self.ensure_intact(self.prediction_maps().map(|(map, ..)| map), &series)?;
        Ok(series)
    }

    fn prediction_work(&self) -> usize {
        self.prediction_maps()
            .map(|(_, layout, _)| layout.work())
            .sum()
    }

    /// Each map with its layout and the points that it predicts.
    fn prediction_maps(&self) -> impl Iterator<Item = (usize, &Layout, &[u32])> {
        self.shared.predictions.iter().map(|part| {
            let map = part.map as usize;
            (map, self.shared.maps.layout(map), &part.points[..])
        })
    }
}

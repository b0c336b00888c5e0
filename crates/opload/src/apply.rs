//! Evolution to one scale.

use std::fmt;

use crate::route::{Route, Stage};
use crate::span::Weights;
use crate::{Error, Operator, Scale, batch};

impl Operator {
    /// Evolves `xf0`, one input or a batch, to a stored scale or to any scale of the range.
    ///
    /// Flavors that are neither active nor intrinsic are ignored at the start, and come out as
    /// exactly 0 at `scale`. Repeated calls allocate nothing. Within a range, or [`at`](Self::at)
    /// another alpha_s, each call sums the series anew; [`matrix`](Self::matrix) does that once.
    pub fn apply(&self, scale: Scale, xf0: &[f64], xf: &mut [f64]) -> Result<(), Error> {
        self.with_route(scale, |route| route.apply(xf0, xf))
    }

    /// The gradient with respect to the input of the sum of `weights` times the result of
    /// [`apply`](Self::apply), for one set of weights or a batch.
    pub fn apply_transposed(
        &self,
        scale: Scale,
        weights: &[f64],
        gradient: &mut [f64],
    ) -> Result<(), Error> {
        self.with_route(scale, |route| route.apply_transposed(weights, gradient))
    }

    /// The operator for one scale, with its series summed once and for all.
    pub fn matrix(&self, scale: Scale) -> Result<Matrix, Error> {
        let mut stages = Default::default();
        let len = self
            .plan_route(self.shared.spans.find(scale)?, scale.q2, &mut stages)?
            .len();
        let stages = stages.into_iter().take(len).collect();
        Ok(Matrix {
            op: self.clone(),
            scale,
            stages,
        })
    }
}

/// The operator for one scale, from [`Operator::matrix`].
#[derive(Clone)]
pub struct Matrix {
    op: Operator,
    scale: Scale,
    stages: Vec<Stage>,
}

impl Matrix {
    fn route(&self) -> Route<'_> {
        Route {
            op: &self.op,
            stages: &self.stages,
        }
    }

    /// As [`Operator::apply`].
    pub fn apply(&self, xf0: &[f64], xf: &mut [f64]) -> Result<(), Error> {
        self.route().apply(xf0, xf)
    }

    /// As [`Operator::apply_transposed`].
    pub fn apply_transposed(&self, weights: &[f64], gradient: &mut [f64]) -> Result<(), Error> {
        self.route().apply_transposed(weights, gradient)
    }

    /// The plain array with axes [output flavor, `x_out`, input flavor, input node], in row-major
    /// order. It acts on x f(x).
    pub fn dense(&self, x_out: &[f64]) -> Result<Vec<f64>, Error> {
        let (nodes, len) = (self.op.x().len(), self.op.input_len());
        let rows = self.op.flavors().len();
        let mut dense = batch::zeros(rows.saturating_mul(x_out.len()).saturating_mul(len))?;
        let (mut buffer, mut unit) = (Weights::default(), vec![0.0; len]);
        for (point, &x) in x_out.iter().enumerate() {
            let (first, weights) = self.op.shared.grid.weights(x, &mut buffer)?;
            for flavor in 0..rows {
                unit.fill(0.0);
                unit[flavor * nodes + first..][..weights.len()].copy_from_slice(weights);
                self.apply_transposed(
                    &unit,
                    &mut dense[(flavor * x_out.len() + point) * len..][..len],
                )?;
            }
        }
        Ok(dense)
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("op", &self.op)
            .field("scale", &self.scale)
            .finish_non_exhaustive()
    }
}

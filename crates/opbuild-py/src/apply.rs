//! Evolution to one scale.

use pyo3::prelude::*;

use crate::arrays::{BatchMap, Floats};
use crate::operator::{Operator, axes};
use crate::scalars::{self, Number};

/// The relative distance in Q² at which a scale is taken for a stored one, to guess a call's cost.
const NEARBY: f64 = 1e-12;

/// Evolution to one scale, or its transpose.
pub fn evolution(axes: &[usize; 2]) -> BatchMap<'_> {
    BatchMap {
        from: axes,
        to: axes,
        cost: axes[1],
    }
}

impl Operator {
    /// As [`evolution`]. Away from the stored scales, summing the series makes any call long.
    fn evolution_to<'a>(&self, q2: f64, axes: &'a [usize; 2]) -> BatchMap<'a> {
        let above = self
            .stored_q2
            .partition_point(|&it| it < q2 * (1.0 - NEARBY));
        match self.stored_q2.get(above) {
            Some(&stored) if stored <= q2 * (1.0 + NEARBY) => evolution(axes),
            _ => BatchMap {
                cost: usize::MAX,
                ..evolution(axes)
            },
        }
    }
}

#[pymethods]
impl Operator {
    /// Evolves `xf0` to a stored scale or to any scale of the range. The shape stays.
    ///
    /// Flavors that are not active at the start are ignored, and those not active at the scale come
    /// out as exactly 0. Within a range each call sums a series; `matrix` does that once.
    #[pyo3(signature = (xf0, q2=None, *, q=None, nf=None, out=None))]
    fn apply<'py>(
        &self,
        xf0: &Bound<'py, PyAny>,
        q2: Option<Number<f64>>,
        q: Option<Number<f64>>,
        nf: Option<Number<i64>>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let ((scale, q2), xf0) = (scalars::scale(q2, q, nf)?, Floats::new("xf0", xf0)?);
        self.evolution_to(q2, &axes(&self.inner))
            .call(&xf0, out, |xf0, xf| self.inner.apply(scale, xf0, xf))
    }

    /// The gradient of `sum(weights * apply(xf0))` with respect to `xf0`.
    #[pyo3(signature = (weights, q2=None, *, q=None, nf=None, out=None))]
    fn apply_transposed<'py>(
        &self,
        weights: &Bound<'py, PyAny>,
        q2: Option<Number<f64>>,
        q: Option<Number<f64>>,
        nf: Option<Number<i64>>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let ((scale, q2), weights) = (scalars::scale(q2, q, nf)?, Floats::new("weights", weights)?);
        self.evolution_to(q2, &axes(&self.inner))
            .call(&weights, out, |weights, gradient| {
                self.inner.apply_transposed(scale, weights, gradient)
            })
    }
}

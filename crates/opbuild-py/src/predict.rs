//! Predictions for the observable points.

use pyo3::prelude::*;

use crate::arrays::{BatchMap, Floats};
use crate::errors::OrRaise;
use crate::operator::{Operator, axes};

impl Operator {
    fn point_count(&self) -> PyResult<usize> {
        match self.inner.points().len() {
            0 => Err(opload::Error::NoPoints).or_raise(),
            count => Ok(count),
        }
    }
}

#[pymethods]
impl Operator {
    /// One value for each of `points`; the shape is (..., len(op.points)).
    #[pyo3(signature = (xf0, *, out=None))]
    fn predict<'py>(
        &self,
        xf0: &Bound<'py, PyAny>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let points = self.point_count()?;
        let map = BatchMap {
            from: &axes(&self.inner),
            to: &[points],
            cost: points,
        };
        map.call(&Floats::new("xf0", xf0)?, out, |xf0, values| {
            self.inner.predict(xf0, values)
        })
    }

    /// The gradient of `sum(weights * predict(xf0))` with respect to `xf0`.
    #[pyo3(signature = (weights, *, out=None))]
    fn predict_transposed<'py>(
        &self,
        weights: &Bound<'py, PyAny>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let map = BatchMap {
            from: &[self.point_count()?],
            to: &axes(&self.inner),
            cost: self.inner.input_len(),
        };
        map.call(
            &Floats::new("weights", weights)?,
            out,
            |weights, gradient| self.inner.predict_transposed(weights, gradient),
        )
    }
}

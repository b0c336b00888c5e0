//! Predictions for the observable points.

use numpy::PyArray1;
use pyo3::prelude::*;

use crate::arrays::{BatchMap, Floats};
use crate::errors::OrRaise;
use crate::operator::{Operator, axes};
use crate::scalars::{self, Number};

impl Operator {
    fn point_count(&self) -> PyResult<usize> {
        match self.inner.points().len() {
            0 => Err(opload::Error::NoPoints).or_raise(),
            count => Ok(count),
        }
    }

    fn inner_at(&self, alpha_s: Option<Number<f64>>) -> PyResult<opload::Operator> {
        match alpha_s {
            Some(Number(alpha_s)) => self.inner.at(alpha_s).or_raise(),
            None => Ok(self.inner.clone()),
        }
    }
}

#[pymethods]
impl Operator {
    /// One value for each of `points`; the shape is (..., len(op.points)).
    ///
    /// `alpha_s` is as for `at`. With `derivative=n`, the result is the n-th derivative of the
    /// predictions with respect to it.
    #[pyo3(
        signature = (xf0, *, alpha_s=None, derivative=Number(0), out=None),
        text_signature = "($self, xf0, *, alpha_s=None, derivative=0, out=None)"
    )]
    fn predict<'py>(
        &self,
        xf0: &Bound<'py, PyAny>,
        alpha_s: Option<Number<f64>>,
        derivative: Number<i64>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (points, order) = (self.point_count()?, scalars::derivative(derivative)?);
        let operator = self.inner_at(alpha_s)?;
        let map = BatchMap {
            from: &axes(&operator),
            to: &[points],
            cost: points,
        };
        map.call(&Floats::new("xf0", xf0)?, out, |xf0, values| {
            operator.predict_derivative(order, xf0, values)
        })
    }

    /// The gradient of `sum(weights * predict(xf0, ...))` with respect to `xf0`.
    #[pyo3(
        signature = (weights, *, alpha_s=None, derivative=Number(0), out=None),
        text_signature = "($self, weights, *, alpha_s=None, derivative=0, out=None)"
    )]
    fn predict_transposed<'py>(
        &self,
        weights: &Bound<'py, PyAny>,
        alpha_s: Option<Number<f64>>,
        derivative: Number<i64>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (operator, order) = (self.inner_at(alpha_s)?, scalars::derivative(derivative)?);
        let map = BatchMap {
            from: &[self.point_count()?],
            to: &axes(&operator),
            cost: operator.input_len(),
        };
        let weights = Floats::new("weights", weights)?;
        map.call(&weights, out, |weights, gradient| {
            operator.predict_derivative_transposed(order, weights, gradient)
        })
    }

    /// The plain array [point, flavor, node], whose sum with `xf0` over its last two axes is
    /// `predict(xf0, ...)`.
    #[pyo3(
        signature = (*, alpha_s=None, derivative=Number(0)),
        text_signature = "($self, *, alpha_s=None, derivative=0)"
    )]
    fn prediction_matrix<'py>(
        &self,
        py: Python<'py>,
        alpha_s: Option<Number<f64>>,
        derivative: Number<i64>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (operator, order) = (self.inner_at(alpha_s)?, scalars::derivative(derivative)?);
        let shape = [&[self.point_count()?][..], &axes(&operator)].concat();
        let matrix = py.detach(|| operator.prediction_matrix(order)).or_raise()?;
        PyArray1::from_vec(py, matrix).call_method1("reshape", (shape,))
    }
}

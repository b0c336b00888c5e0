//! Single numbers as arguments.

use std::fmt::Display;
use std::ops::RangeInclusive;

use opload::Scale;
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;

/// More than any machine has cores; the bound keeps a slip from starting a million threads.
const MAX_THREADS: usize = 4096;

/// A number whose overflow is a `ValueError`, as is any other value out of range.
#[derive(Clone, Copy)]
pub struct Number<T>(pub T);

impl<'a, 'py, T: FromPyObject<'a, 'py>> FromPyObject<'a, 'py> for Number<T> {
    type Error = PyErr;

    fn extract(object: Borrowed<'a, 'py, PyAny>) -> PyResult<Self> {
        object.extract().map(Self).map_err(|error: T::Error| {
            let error: PyErr = error.into();
            if error.is_instance_of::<PyOverflowError>(object.py()) {
                PyValueError::new_err("the number is out of range")
            } else {
                error
            }
        })
    }
}

fn within<T: TryFrom<i64> + PartialOrd + Display>(
    name: &str,
    Number(value): Number<i64>,
    range: RangeInclusive<T>,
) -> PyResult<T> {
    let narrowed = T::try_from(value).ok();
    narrowed.filter(|it| range.contains(it)).ok_or_else(|| {
        let (low, high) = range.into_inner();
        PyValueError::new_err(format!("{name} must be from {low} to {high}, not {value}"))
    })
}

pub fn threads(count: Number<i64>) -> PyResult<usize> {
    within("threads", count, 0..=MAX_THREADS)
}

pub fn derivative(order: Number<i64>) -> PyResult<usize> {
    within("derivative", order, 0..=opload::limits::DEGREE + 1)
}

/// How the numbers given as `q2` or `q` become scales.
#[derive(Clone, Copy)]
pub struct ScaleForm {
    squared: bool,
    nf: Option<u8>,
}

impl ScaleForm {
    /// The form, and the one of `q2` and `q` that was given.
    pub fn choose<T>(q2: Option<T>, q: Option<T>, nf: Option<Number<i64>>) -> PyResult<(Self, T)> {
        let nf = nf.map(|nf| within("nf", nf, 3..=6)).transpose()?;
        match (q2, q) {
            (Some(q2), None) => Ok((Self { squared: true, nf }, q2)),
            (None, Some(q)) => Ok((Self { squared: false, nf }, q)),
            _ => Err(PyTypeError::new_err(
                "give the scale as exactly one of q2 (GeV^2) and q (GeV)",
            )),
        }
    }

    pub fn has_nf(self) -> bool {
        self.nf.is_some()
    }

    pub fn q2(self, value: f64) -> f64 {
        // The sign is kept so that a negative Q is refused.
        if self.squared {
            value
        } else {
            value * value.abs()
        }
    }

    pub fn scale(self, value: f64) -> Scale {
        let scale = Scale::q2(self.q2(value));
        self.nf.map_or(scale, |nf| scale.with_nf(nf))
    }
}

/// The scale that the arguments `q2`, `q` and `nf` name, and its Q².
pub fn scale(
    q2: Option<Number<f64>>,
    q: Option<Number<f64>>,
    nf: Option<Number<i64>>,
) -> PyResult<(Scale, f64)> {
    ScaleForm::choose(q2, q, nf).map(|(form, Number(value))| (form.scale(value), form.q2(value)))
}

//! Arguments that are numbers or arrays, and broadcast against each other.

use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyInt, PyTuple};

use crate::arrays::Floats;
use crate::scalars::Number;

enum Argument<'py> {
    Scalar(f64),
    Array(Floats<'py>),
}

/// `N` arguments, as one row of `N` numbers for each point of their common shape.
pub struct Broadcast<'py, const N: usize> {
    arguments: [Argument<'py>; N],
    shape: Vec<usize>,
}

impl<'py, const N: usize> Broadcast<'py, N> {
    pub fn new(named: [(&'static str, &Bound<'py, PyAny>); N]) -> PyResult<Self> {
        let mut arguments = [const { Argument::Scalar(0.0) }; N];
        let mut shape = Vec::new();
        for (argument, (name, object)) in arguments.iter_mut().zip(named) {
            if is_number(object) {
                *argument = Argument::Scalar(object.extract::<Number<f64>>()?.0);
            } else {
                let array = Floats::new(name, object)?;
                shape = common_shape(object.py(), &shape, array.shape())?;
                *argument = Argument::Array(array);
            }
        }
        for argument in &mut arguments {
            if let Argument::Array(array) = argument
                && array.shape() != shape
            {
                *argument = match array.values()? {
                    &[value] => Argument::Scalar(value),
                    _ => Argument::Array(array.broadcast_to(&shape)?),
                };
            }
        }
        Ok(Self { arguments, shape })
    }

    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The only row, if all the arguments are numbers.
    pub fn single_row(&self) -> PyResult<Option<[f64; N]>> {
        if self.shape.is_empty() {
            Ok(self.rows()?.next())
        } else {
            Ok(None)
        }
    }

    /// The rows in C order.
    pub fn rows(&self) -> PyResult<impl ExactSizeIterator<Item = [f64; N]> + Clone + Send> {
        let mut columns: [&[f64]; N] = [&[]; N];
        for (column, argument) in columns.iter_mut().zip(&self.arguments) {
            *column = match argument {
                Argument::Scalar(value) => std::slice::from_ref(value),
                Argument::Array(array) => array.values()?,
            };
        }
        let row = move |point: usize| columns.map(|column| column[point.min(column.len() - 1)]);
        Ok((0..self.shape.iter().product()).map(row))
    }
}

pub fn is_number(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyFloat>() || object.is_instance_of::<PyInt>()
}

pub fn common_shape(py: Python<'_>, first: &[usize], second: &[usize]) -> PyResult<Vec<usize>> {
    if first.is_empty() || first == second {
        return Ok(second.to_vec());
    }
    if second.is_empty() {
        return Ok(first.to_vec());
    }
    let shapes = (PyTuple::new(py, first)?, PyTuple::new(py, second)?);
    let numpy = py.import("numpy")?;
    numpy.call_method1("broadcast_shapes", shapes)?.extract()
}

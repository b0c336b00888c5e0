//! An operator's rows, by PDG id and by name.

use opload::FLAVORS;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::errors::OrRaise;
use crate::operator::Operator;
use crate::scalars::Number;

#[pymethods]
impl Operator {
    /// The PDG ids of the rows of an array: tbar to t, and with QED the photon, 22, after them.
    #[getter]
    fn flavors<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, FLAVORS)
    }

    /// The names of those rows, as in tables.
    #[getter]
    fn flavor_names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.names())
    }

    /// The row of a flavor, given by name, such as "ubar", or by PDG id.
    #[pyo3(signature = (flavor, /))]
    fn row(&self, flavor: &Bound<'_, PyAny>) -> PyResult<usize> {
        let Ok(name) = flavor.extract::<&str>() else {
            return opload::flavor_index(flavor.extract::<Number<i32>>()?.0).or_raise();
        };
        let row = self.names().iter().position(|&known| known == name);
        row.ok_or_else(|| {
            let known = self.names().join(", ");
            PyValueError::new_err(format!("unknown flavor {name:?}: the operator has {known}"))
        })
    }
}

impl Operator {
    fn names(&self) -> &'static [&'static str] {
        &opfiles::FLAVOR_NAMES
    }
}

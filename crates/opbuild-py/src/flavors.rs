//! An operator's rows, by PDG id and by name.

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
        PyTuple::new(py, self.inner.flavors())
    }

    /// The names of those rows, as in tables.
    #[getter]
    fn flavor_names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, self.inner.flavor_names())
    }

    /// The row of a flavor, given by name, such as "ubar", or by PDG id.
    #[pyo3(signature = (flavor, /))]
    fn row(&self, flavor: &Bound<'_, PyAny>) -> PyResult<usize> {
        let Ok(name) = flavor.extract::<&str>() else {
            return self
                .inner
                .flavor_index(flavor.extract::<Number<i32>>()?.0)
                .or_raise();
        };
        let row = self
            .inner
            .flavor_names()
            .iter()
            .position(|&known| known == name);
        row.ok_or_else(|| {
            let known = self.inner.flavor_names().join(", ");
            PyValueError::new_err(format!("unknown flavor {name:?}: the operator has {known}"))
        })
    }
}

//! Inputs on an operator's nodes.

use std::path::PathBuf;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::evolved::Evolved;
use crate::operator::{Operator, axes};
use crate::{arrays, errors, inputs};

#[pymethods]
impl Operator {
    /// One input on the nodes, with the shape (flavors, len(op.x)).
    ///
    /// `source` is a function `xf(pid, x)` of two numbers, with 21 for the gluon; a dict from
    /// flavors to arrays on the nodes, or to functions of `op.x`; an object with LHAPDF's
    /// `xfxQ2(pid, x, q2)`, which is asked at the starting scale; or what the command's --input
    /// takes: a built-in name, a table, or one member of an LHAPDF set, such as "NAME/0".
    /// An input that does not suit the operator gives an `OpbuildWarning`.
    #[pyo3(signature = (source, /))]
    fn sample<'py>(
        this: &Bound<'py, Self>,
        source: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, operator) = (this.py(), &this.get().inner);
        let input = if let Ok(path) = source.extract::<PathBuf>() {
            inputs::read(py, operator, &path)?
        } else {
            let arguments = (this, source, source.is_instance_of::<Evolved>());
            let sampling = py.import("opbuild._sampling")?;
            let (xf0, warnings): (Bound<'_, PyAny>, Vec<String>) =
                sampling.call_method1("on_nodes", arguments)?.extract()?;
            errors::warn(py, &warnings)?;
            inputs::from_array(operator, &xf0, source.hasattr("xfxQ2")?)?
        };
        match input.members().len() {
            1 => arrays::from_slice(py, &axes(operator), input.xf()),
            count => Err(PyValueError::new_err(format!(
                "{source} has {count} members: name one, as in {source}/0, or use sample_members"
            ))),
        }
    }

    /// All members of an LHAPDF set on the nodes, with the shape (members, flavors, len(op.x)).
    ///
    /// `source` is the set's directory or its name on LHAPDF_DATA_PATH. Any other name or path
    /// that `sample` takes gives a batch of one.
    #[pyo3(signature = (source, /))]
    fn sample_members<'py>(&self, py: Python<'py>, source: PathBuf) -> PyResult<Bound<'py, PyAny>> {
        let (input, [flavors, nodes]) =
            (inputs::read(py, &self.inner, &source)?, axes(&self.inner));
        arrays::from_slice(py, &[input.members().len(), flavors, nodes], input.xf())
    }
}

//! What an operator says about itself.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays;
use crate::errors::OrRaise;
use crate::operator::Operator;
use crate::scalars::{self, Number};

/// A tuple of the named tuples `class` of the module `_records`.
fn records<'py>(
    py: Python<'py>,
    class: &str,
    fields: impl Iterator<Item = impl pyo3::call::PyCallArgs<'py>>,
) -> PyResult<Bound<'py, PyTuple>> {
    let class = py.import("opbuild._records")?.getattr(class)?;
    let records: PyResult<Vec<_>> = fields.map(|fields| class.call1(fields)).collect();
    PyTuple::new(py, records?)
}

#[pymethods]
impl Operator {
    /// The x at which input is needed, ascending, as a new array. x = 1 is not among them.
    #[getter]
    fn x<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        arrays::from_slice(py, &[self.inner.x().len()], self.inner.x())
    }

    /// The complete setup, as the text of a card.
    #[getter]
    fn card(&self) -> &str {
        self.inner.card()
    }

    /// The complete setup, as a new dict of tables. It is a card that `load` takes.
    #[getter]
    fn setup<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        py.import("tomllib")?.call_method1("loads", (self.card(),))
    }

    /// The relative error that the builder measured.
    #[getter]
    fn accuracy(&self) -> f64 {
        self.inner.accuracy()
    }

    /// The stored scales, ascending. One on a threshold comes twice, the lower nf first.
    #[getter]
    fn scales<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let scales = self.inner.scales();
        records(
            py,
            "StoredScale",
            scales.map(|it| (it.q2, it.nf, it.alpha_s)),
        )
    }

    /// The lowest and highest Q^2 of the range, or None.
    #[getter]
    fn q2_range(&self) -> Option<(f64, f64)> {
        self.inner.q2_range()
    }

    /// The observable points, in the order of the predictions.
    #[getter]
    fn points<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let points = self.inner.points().iter();
        records(
            py,
            "Point",
            points.map(|it| (&it.observable, &it.target, it.x, it.q2)),
        )
    }

    /// The number of active flavors at one scale; on a threshold, the upper one.
    #[pyo3(signature = (q2=None, *, q=None))]
    fn nf(&self, q2: Option<Number<f64>>, q: Option<Number<f64>>) -> PyResult<u8> {
        let (scale, _) = scalars::scale(q2, q, None)?;
        self.inner.nf(scale).or_raise()
    }
}

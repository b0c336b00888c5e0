//! Look-ups at any x and scale.

use opload::FLAVORS;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::arrays::{Floats, Output};
use crate::broadcast::Broadcast;
use crate::errors::OrRaise;
use crate::evolved::Evolved;
use crate::operator::{Operator, axes};
use crate::scalars::{Number, ScaleForm};
use crate::work;

/// Roughly, the multiplications of a look-up.
const LOOK_UP_COST: usize = 2000;

impl Evolved {
    fn flavor<'py>(
        &self,
        pid: &Bound<'py, PyAny>,
        x: &Bound<'py, PyAny>,
        (form, scale): (ScaleForm, &Bound<'py, PyAny>),
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, contents) = (x.py(), self.read()?);
        let members = &contents.members;
        let points = Broadcast::new([("pid", pid), ("x", x), ("the scale", scale)])?;
        let rows = points.rows()?;
        if let Some([pid, ..]) = rows.clone().find(|&[pid, ..]| f64::from(pid as i32) != pid) {
            return Err(PyValueError::new_err(format!("{pid} is not a PDG id")));
        }
        let value = |member: &opload::Evolved, [pid, x, scale]: [f64; 3]| {
            member.flavor(pid as i32, x, form.scale(scale))
        };
        if let ([], [member], Some(row)) = (&*self.shape, &**members, points.single_row()?) {
            return Ok(PyFloat::new(py, value(member, row).or_raise()?).into_any());
        }
        let mut output = Output::new(py, &[&self.shape, points.shape()].concat())?;
        let results = output.values()?;
        work::run(py, results.len().saturating_mul(LOOK_UP_COST), move || {
            for (member, results) in members.iter().zip(results.chunks_mut(rows.len().max(1))) {
                for (result, row) in results.iter_mut().zip(rows.clone()) {
                    *result = value(member, row)?;
                }
            }
            Ok(())
        })?;
        output.finish()
    }
}

/// An array of shape (*batch, 13, *points), from all flavors of each member at each point.
fn tabulate<'py, const N: usize>(
    py: Python<'py>,
    batch: &[usize],
    points: &Broadcast<'py, N>,
    flavors: impl Fn(usize, [f64; N]) -> Result<[f64; 13], opload::Error> + Send,
) -> PyResult<Bound<'py, PyAny>> {
    let mut output = Output::new(py, &[batch, &[FLAVORS.len()], points.shape()].concat())?;
    let (results, rows) = (output.values()?, points.rows()?);
    let multiplications = (results.len() / FLAVORS.len()).saturating_mul(LOOK_UP_COST);
    work::run(py, multiplications, move || {
        let count = rows.len().max(1);
        for (member, results) in results.chunks_mut(FLAVORS.len() * count).enumerate() {
            for (point, row) in rows.clone().enumerate() {
                for (flavor, value) in flavors(member, row)?.into_iter().enumerate() {
                    results[flavor * count + point] = value;
                }
            }
        }
        Ok(())
    })?;
    output.finish()
}

/// alpha_s at one scale or at an array of them.
fn alpha_s<'py>(
    operator: &opload::Operator,
    (form, scale): (ScaleForm, &Bound<'py, PyAny>),
) -> PyResult<Bound<'py, PyAny>> {
    let (py, scales) = (scale.py(), Broadcast::new([("the scale", scale)])?);
    let value = |[scale]: [f64; 1]| operator.alpha_s(form.scale(scale));
    if let Some(row) = scales.single_row()? {
        return Ok(PyFloat::new(py, value(row).or_raise()?).into_any());
    }
    let mut output = Output::new(py, scales.shape())?;
    let (results, rows) = (output.values()?, scales.rows()?);
    work::run(py, results.len().saturating_mul(LOOK_UP_COST), || {
        let mut pairs = results.iter_mut().zip(rows);
        pairs.try_for_each(|(result, row)| value(row).map(|value| *result = value))
    })?;
    output.finish()
}

#[pymethods]
impl Operator {
    /// alpha_s(Q^2) at stored scales or anywhere in the range, with each scale's nf.
    #[pyo3(signature = (q2=None, *, q=None, nf=None))]
    fn alpha_s<'py>(
        &self,
        q2: Option<&Bound<'py, PyAny>>,
        q: Option<&Bound<'py, PyAny>>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        alpha_s(&self.inner, ScaleForm::choose(q2, q, nf)?)
    }

    /// All flavors at any `x`, from their values `xf` on the nodes: shape (..., 13, *x.shape).
    fn interpolate<'py>(
        &self,
        xf: &Bound<'py, PyAny>,
        x: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (points, xf) = (Broadcast::new([("x", x)])?, Floats::new("xf", xf)?);
        let batch = xf.batch_shape(&axes(&self.inner))?;
        let (values, len) = (xf.values()?, self.inner.input_len());
        tabulate(x.py(), batch, &points, |member, [x]| {
            self.inner.interpolate(&values[member * len..][..len], x)
        })
    }
}

#[pymethods]
impl Evolved {
    /// x f(x) of all flavors, with the shape (*batch, 13, *points).
    #[pyo3(signature = (x, q2=None, *, q=None, nf=None))]
    fn xf<'py>(
        &self,
        x: &Bound<'py, PyAny>,
        q2: Option<&Bound<'py, PyAny>>,
        q: Option<&Bound<'py, PyAny>>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (form, scale) = ScaleForm::choose(q2, q, nf)?;
        let points = Broadcast::new([("x", x), ("the scale", scale)])?;
        let members = &self.read()?.members;
        tabulate(x.py(), &self.shape, &points, |member, [x, scale]| {
            members[member].xf(x, form.scale(scale))
        })
    }

    /// x f(x) of the flavor with PDG id `pid` (gluon: 21 or 0) at `q2` in GeV^2.
    #[pyo3(name = "xfxQ2", signature = (pid, x, q2, *, nf=None))]
    fn flavor_at_q2<'py>(
        &self,
        pid: &Bound<'py, PyAny>,
        x: &Bound<'py, PyAny>,
        q2: &Bound<'py, PyAny>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.flavor(pid, x, ScaleForm::choose(Some(q2), None, nf)?)
    }

    /// x f(x) of the flavor with PDG id `pid` (gluon: 21 or 0) at `q` in GeV.
    #[pyo3(name = "xfxQ", signature = (pid, x, q, *, nf=None))]
    fn flavor_at_q<'py>(
        &self,
        pid: &Bound<'py, PyAny>,
        x: &Bound<'py, PyAny>,
        q: &Bound<'py, PyAny>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        self.flavor(pid, x, ScaleForm::choose(None, Some(q), nf)?)
    }

    /// alpha_s at `q2` in GeV^2. It is the same for all members, and has no batch axes.
    #[pyo3(name = "alphasQ2", signature = (q2, *, nf=None))]
    fn alpha_s_at_q2<'py>(
        &self,
        q2: &Bound<'py, PyAny>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        alpha_s(
            &self.read()?.operator,
            ScaleForm::choose(Some(q2), None, nf)?,
        )
    }

    /// alpha_s at `q` in GeV. It is the same for all members, and has no batch axes.
    #[pyo3(name = "alphasQ", signature = (q, *, nf=None))]
    fn alpha_s_at_q<'py>(
        &self,
        q: &Bound<'py, PyAny>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        alpha_s(
            &self.read()?.operator,
            ScaleForm::choose(None, Some(q), nf)?,
        )
    }
}

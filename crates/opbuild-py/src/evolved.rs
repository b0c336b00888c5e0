//! The class `Evolved`, and look-ups at any x and scale.

use opload::FLAVORS;
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyTuple};

use crate::arrays::{self, Floats, Output};
use crate::broadcast::Broadcast;
use crate::errors::OrRaise;
use crate::operator::axes;
use crate::scalars::{Number, ScaleForm};
use crate::work;

/// Roughly, the multiplications of a look-up.
const LOOK_UP_COST: usize = 2000;

/// An input or a batch, evolved to all the scales of an operator; from `Operator.evolve`.
///
/// The arguments of a look-up broadcast against each other, and the axes of a batch come first in
/// its result. Numbers give a float. On a threshold, the upper nf is meant unless `nf` is given.
/// A batch has a length, and `pdf[i]` is a copy of one member.
#[pyclass(module = "opbuild", sequence)]
pub struct Evolved {
    operator: opload::Operator,
    members: Vec<opload::Evolved>,
    shape: Vec<usize>,
}

impl Evolved {
    /// `xf0` evolved into `out`, or into new memory.
    pub fn compute<'py>(
        operator: &opload::Operator,
        xf0: &Floats<'py>,
        out: Option<Bound<'py, Self>>,
    ) -> PyResult<Bound<'py, Self>> {
        let (py, shape) = (xf0.py(), xf0.batch_shape(&axes(operator))?.to_vec());
        let blank = || Self {
            operator: operator.clone(),
            members: Vec::new(),
            shape: shape.clone(),
        };
        let out = out.map_or_else(|| Bound::new(py, blank()), Ok)?;
        let mut evolved = out.try_borrow_mut()?;
        if evolved.operator.digest() != operator.digest() {
            return Err(PyValueError::new_err("out was made by another operator"));
        }
        if evolved.shape != shape {
            return Err(arrays::wrong_out_shape(&shape, &evolved.shape));
        }
        let (values, members) = (xf0.values()?, &mut evolved.members);
        py.detach(|| operator.evolve_batch(values, members))
            .or_raise()?;
        drop(evolved);
        Ok(out)
    }

    fn flavor<'py>(
        &self,
        pid: &Bound<'py, PyAny>,
        x: &Bound<'py, PyAny>,
        (form, scale): (ScaleForm, &Bound<'py, PyAny>),
    ) -> PyResult<Bound<'py, PyAny>> {
        let py = x.py();
        let points = Broadcast::new([("pid", pid), ("x", x), ("the scale", scale)])?;
        let rows = points.rows()?;
        if let Some([pid, ..]) = rows.clone().find(|&[pid, ..]| f64::from(pid as i32) != pid) {
            return Err(PyValueError::new_err(format!("{pid} is not a PDG id")));
        }
        let value = |member: &opload::Evolved, [pid, x, scale]: [f64; 3]| {
            member.flavor(pid as i32, x, form.scale(scale))
        };
        if let ([], [member], Some(row)) = (&*self.shape, &*self.members, points.single_row()?) {
            return Ok(PyFloat::new(py, value(member, row).or_raise()?).into_any());
        }
        let mut output = Output::new(py, &[&self.shape, points.shape()].concat())?;
        let results = output.values()?;
        work::run(py, results.len().saturating_mul(LOOK_UP_COST), move || {
            for (member, results) in self
                .members
                .iter()
                .zip(results.chunks_mut(rows.len().max(1)))
            {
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
pub fn tabulate<'py, const N: usize>(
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
pub fn alpha_s<'py>(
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
impl Evolved {
    /// The shape of the batch; () for one input.
    #[getter]
    fn shape<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.shape)
    }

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
        tabulate(x.py(), &self.shape, &points, |member, [x, scale]| {
            self.members[member].xf(x, form.scale(scale))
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
        alpha_s(&self.operator, ScaleForm::choose(Some(q2), None, nf)?)
    }

    /// alpha_s at `q` in GeV. It is the same for all members, and has no batch axes.
    #[pyo3(name = "alphasQ", signature = (q, *, nf=None))]
    fn alpha_s_at_q<'py>(
        &self,
        q: &Bound<'py, PyAny>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        alpha_s(&self.operator, ScaleForm::choose(None, Some(q), nf)?)
    }

    fn __len__(&self) -> PyResult<usize> {
        let first = self.shape.first().copied();
        first.ok_or_else(|| PyTypeError::new_err("this is one input evolved, not a batch"))
    }

    // Without it, `if pdf:` would ask for the length.
    fn __bool__(&self) -> bool {
        self.shape.first() != Some(&0)
    }

    fn __getitem__(&self, index: Number<isize>) -> PyResult<Self> {
        let (Number(index), len) = (index, self.__len__()?);
        let position = usize::try_from(index)
            .ok()
            .or(len.checked_add_signed(index));
        let position = position.filter(|&position| position < len).ok_or_else(|| {
            PyIndexError::new_err(format!("a batch of {len} has no member {index}"))
        })?;
        let count = self.members.len() / len;
        Ok(Self {
            operator: self.operator.clone(),
            members: self.members[position * count..][..count].to_vec(),
            shape: self.shape[1..].to_vec(),
        })
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let builtins = this.py().import("builtins")?;
        let positions = builtins.call_method1("range", (this.len()?,))?;
        builtins.call_method1("map", (this.getattr("__getitem__")?, positions))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (digest, shape) = (self.operator.digest(), self.shape(py)?);
        Ok(format!("<opbuild.Evolved by {digest:.12}, shape={shape}>"))
    }
}

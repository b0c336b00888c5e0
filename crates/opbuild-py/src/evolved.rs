//! Evolution to all scales at once, and the class `Evolved` that holds the result.

use std::sync::{RwLock, RwLockReadGuard, TryLockError, TryLockResult};

use pyo3::exceptions::{PyIndexError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{self, Floats};
use crate::errors::OrRaise;
use crate::memory;
use crate::operator::{Operator, axes};
use crate::scalars::Number;

/// An input or a batch, evolved to all the scales of an operator; from `Operator.evolve`.
///
/// The arguments of a look-up broadcast against each other, and the axes of a batch come first in
/// its result. Numbers give a float. On a threshold, the upper nf is meant unless `nf` is given.
/// A batch has a length, and `pdf[i]` is a copy of one member.
#[pyclass(frozen, module = "opbuild", sequence)]
pub struct Evolved {
    pub shape: Vec<usize>,
    contents: RwLock<Contents>,
}

/// What `evolve(out=...)` replaces.
pub struct Contents {
    pub operator: opload::Operator,
    pub members: Vec<opload::Evolved>,
}

/// Waiting for the lock would hide a race: the reader could not tell which input it got.
fn unless_busy<Guard>(attempt: TryLockResult<Guard>, message: &'static str) -> PyResult<Guard> {
    match attempt {
        Ok(guard) => Ok(guard),
        Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => Err(PyRuntimeError::new_err(message)),
    }
}

impl Evolved {
    fn new(operator: &opload::Operator, shape: &[usize], members: Vec<opload::Evolved>) -> Self {
        let operator = operator.clone();
        Self {
            shape: shape.to_vec(),
            contents: RwLock::new(Contents { operator, members }),
        }
    }

    pub fn read(&self) -> PyResult<RwLockReadGuard<'_, Contents>> {
        unless_busy(
            self.contents.try_read(),
            "another thread is overwriting this Evolved with evolve(out=...); \
             give each thread its own, or leave out `out`",
        )
    }

    fn overwrite(&self, operator: &opload::Operator, xf0: &Floats<'_>) -> PyResult<()> {
        let mut contents = unless_busy(
            self.contents.try_write(),
            "`out` is in use by another thread; give each thread its own, or leave out `out`",
        )?;
        if contents.operator.digest() != operator.digest() {
            return Err(PyValueError::new_err("out was made by another operator"));
        }
        let shape = xf0.batch_shape(&axes(operator))?;
        if self.shape != shape {
            return Err(arrays::wrong_out_shape(shape, &self.shape));
        }
        let (values, members) = (xf0.values()?, &mut contents.members);
        let evolution = || operator.evolve_batch(values, members);
        xf0.py().detach(evolution).or_raise()?;
        contents.operator = operator.clone();
        Ok(())
    }
}

#[pymethods]
impl Operator {
    /// Evolves `xf0` to all the scales that the operator holds. All the matrix work is done here.
    ///
    /// `out` is an earlier result for the same shape, whose memory is used again. It is a
    /// `RuntimeError` if another thread uses it meanwhile.
    #[pyo3(signature = (xf0, *, out=None))]
    fn evolve<'py>(
        &self,
        xf0: &Bound<'py, PyAny>,
        out: Option<Bound<'py, Evolved>>,
    ) -> PyResult<Bound<'py, Evolved>> {
        let xf0 = Floats::new("xf0", xf0)?;
        if let Some(out) = out {
            out.get().overwrite(&self.inner, &xf0)?;
            return Ok(out);
        }
        let (shape, values) = (xf0.batch_shape(&axes(&self.inner))?, xf0.values()?);
        let mut members = memory::with_capacity(shape.iter().product())?;
        let evolution = move || {
            let outcome = self.inner.evolve_batch(values, &mut members);
            outcome.map(|()| members)
        };
        let members = xf0.py().detach(evolution).or_raise()?;
        Bound::new(xf0.py(), Evolved::new(&self.inner, shape, members))
    }

    /// `evolve(xf0)`, and a second result whose look-ups of x f(x) give the derivatives with respect
    /// to the reference value of alpha_s.
    fn evolve_with_derivative(&self, xf0: &Bound<'_, PyAny>) -> PyResult<(Evolved, Evolved)> {
        let (xf0, operator) = (Floats::new("xf0", xf0)?, &self.inner);
        let (shape, values) = (xf0.batch_shape(&axes(operator))?, xf0.values()?);
        let room = || memory::with_capacity(shape.iter().product());
        let mut both = (room()?, room()?);
        let evolution = move || {
            for xf0 in values.chunks(operator.input_len()) {
                both.extend([operator.evolve_with_derivative(xf0)?]);
            }
            Ok::<_, opload::Error>(both)
        };
        let (members, derivatives) = xf0.py().detach(evolution).or_raise()?;
        let wrap = |members| Evolved::new(operator, shape, members);
        Ok((wrap(members), wrap(derivatives)))
    }
}

#[pymethods]
impl Evolved {
    /// The shape of the batch; () for one input.
    #[getter]
    fn shape<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, &self.shape)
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
        let Contents { operator, members } = &*self.read()?;
        let count = members.len() / len;
        let mut copies = memory::with_capacity(count)?;
        for member in &members[position * count..][..count] {
            copies.push(member.try_clone().or_raise()?);
        }
        Ok(Self::new(operator, &self.shape[1..], copies))
    }

    fn __iter__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let builtins = this.py().import("builtins")?;
        let positions = builtins.call_method1("range", (this.len()?,))?;
        builtins.call_method1("map", (this.getattr("__getitem__")?, positions))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let (digest, shape) = (self.read()?.operator.digest(), self.shape(py)?);
        Ok(format!("<opbuild.Evolved by {digest:.12}, shape={shape}>"))
    }
}

//! The class `Operator` and its file. The other modules add the methods of their own jobs.

use std::hash::{Hash, Hasher};
use std::path::{self, Path, PathBuf};

use opbuild::Stored;
use opload::FLAVORS;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::errors::OrRaise;

/// A stored evolution operator, from `load`. Any number of threads may use one at once.
///
/// Arrays of x f(x) have the shape (..., 13, len(op.x)), with the flavors in the order of
/// `FLAVORS`; leading axes are a batch. A scale is `q2` in GeV^2 or `q` in GeV; on a threshold it
/// has the upper number of flavors unless `nf` is given. `out` is an array to hold the result, and
/// may be the input itself.
///
/// Operators are equal if their digests are, and pickle as path and digest.
#[pyclass(frozen, eq, hash, module = "opbuild")]
pub struct Operator {
    pub inner: opload::Operator,
    stored: Stored,
    pub stored_q2: Vec<f64>,
    threads: usize,
    /// The stores that `load` was given, where a pickle looks if the path is gone.
    stores: Vec<PathBuf>,
}

impl PartialEq for Operator {
    fn eq(&self, other: &Self) -> bool {
        self.inner.digest() == other.inner.digest()
    }
}

impl Hash for Operator {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.inner.digest().hash(state);
    }
}

/// The axes of one set of distributions.
pub fn axes(operator: &opload::Operator) -> [usize; 2] {
    [FLAVORS.len(), operator.x().len()]
}

impl Operator {
    pub fn new(
        py: Python<'_>,
        mut stored: Stored,
        threads: usize,
        stores: Vec<PathBuf>,
    ) -> PyResult<Self> {
        // The `numpy` crate imports it on first use, and panics if that fails.
        py.import("numpy")?;
        stored.path = path::absolute(&stored.path)?;
        Ok(Self {
            inner: stored.operator.clone().with_threads(threads),
            stored_q2: stored.operator.scales().map(|scale| scale.q2).collect(),
            stored,
            threads,
            stores,
        })
    }
}

#[pymethods]
impl Operator {
    /// The BLAKE3 hash of the file, as 64 hexadecimal digits.
    #[getter]
    fn digest(&self) -> String {
        self.inner.digest().to_string()
    }

    /// The absolute path that the file was opened at.
    #[getter]
    fn path(&self) -> &Path {
        &self.stored.path
    }

    /// Checks the whole file now, where otherwise each part is checked on first use.
    ///
    /// Raises `ArtifactError` if it is damaged.
    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        py.detach(|| self.stored.verify()).or_raise()
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let reopen = py.import("opbuild._native")?.getattr("reopen")?;
        // Paths go as text: those of pathlib do not unpickle in every other version of Python.
        let stores: Vec<_> = self.stores.iter().map(|store| store.as_os_str()).collect();
        let arguments = (self.path().as_os_str(), self.digest(), self.threads, stores);
        (reopen, arguments).into_pyobject(py)
    }

    fn __repr__(&self) -> String {
        let (digest, nodes) = (self.inner.digest(), self.inner.x().len());
        format!("<opbuild.Operator {digest:.12} on {nodes} nodes>")
    }
}

//! The class `Operator`.

use std::hash::{Hash, Hasher};
use std::path::{self, Path, PathBuf};

use opbuild::{LhapdfWriter, Stored};
use opload::FLAVORS;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{self, BatchMap, Floats};
use crate::broadcast::Broadcast;
use crate::errors::OrRaise;
use crate::evolved::{self, Evolved};
use crate::inputs;
use crate::matrix::Matrix;
use crate::scalars::{self, Number, ScaleForm};

/// The relative distance in Q² at which a scale is taken for a stored one, to guess a call's cost.
const NEARBY: f64 = 1e-12;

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
    stored_q2: Vec<f64>,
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

/// Evolution to one scale, or its transpose.
pub fn evolution(axes: &[usize; 2]) -> BatchMap<'_> {
    BatchMap {
        from: axes,
        to: axes,
        cost: axes[1],
    }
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

    /// As [`evolution`]. Away from the stored scales, summing the series makes any call long.
    fn evolution_to<'a>(&self, q2: f64, axes: &'a [usize; 2]) -> BatchMap<'a> {
        let above = self
            .stored_q2
            .partition_point(|&it| it < q2 * (1.0 - NEARBY));
        match self.stored_q2.get(above) {
            Some(&stored) if stored <= q2 * (1.0 + NEARBY) => evolution(axes),
            _ => BatchMap {
                cost: usize::MAX,
                ..evolution(axes)
            },
        }
    }

    fn point_count(&self) -> PyResult<usize> {
        match self.inner.points().len() {
            0 => Err(opload::Error::NoPoints).or_raise(),
            count => Ok(count),
        }
    }
}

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

    /// The complete setup, as the text of a card.
    #[getter]
    fn card(&self) -> &str {
        self.inner.card()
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

    /// alpha_s(Q^2) at stored scales or anywhere in the range, with each scale's nf.
    #[pyo3(signature = (q2=None, *, q=None, nf=None))]
    fn alpha_s<'py>(
        &self,
        q2: Option<&Bound<'py, PyAny>>,
        q: Option<&Bound<'py, PyAny>>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        evolved::alpha_s(&self.inner, ScaleForm::choose(q2, q, nf)?)
    }

    /// The number of active flavors at one scale; on a threshold, the upper one.
    #[pyo3(signature = (q2=None, *, q=None))]
    fn nf(&self, q2: Option<Number<f64>>, q: Option<Number<f64>>) -> PyResult<u8> {
        let (scale, _) = scalars::scale(q2, q, None)?;
        self.inner.nf(scale).or_raise()
    }

    /// Evolves `xf0` to a stored scale or to any scale of the range. The shape stays.
    ///
    /// Flavors that are not active at the start are ignored, and those not active at the scale come
    /// out as exactly 0. Within a range each call sums a series; `matrix` does that once.
    #[pyo3(signature = (xf0, q2=None, *, q=None, nf=None, out=None))]
    fn apply<'py>(
        &self,
        xf0: &Bound<'py, PyAny>,
        q2: Option<Number<f64>>,
        q: Option<Number<f64>>,
        nf: Option<Number<i64>>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let ((scale, q2), xf0) = (scalars::scale(q2, q, nf)?, Floats::new("xf0", xf0)?);
        self.evolution_to(q2, &axes(&self.inner))
            .call(&xf0, out, |xf0, xf| self.inner.apply(scale, xf0, xf))
    }

    /// The gradient of `sum(weights * apply(xf0))` with respect to `xf0`.
    #[pyo3(signature = (weights, q2=None, *, q=None, nf=None, out=None))]
    fn apply_transposed<'py>(
        &self,
        weights: &Bound<'py, PyAny>,
        q2: Option<Number<f64>>,
        q: Option<Number<f64>>,
        nf: Option<Number<i64>>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let ((scale, q2), weights) = (scalars::scale(q2, q, nf)?, Floats::new("weights", weights)?);
        self.evolution_to(q2, &axes(&self.inner))
            .call(&weights, out, |weights, gradient| {
                self.inner.apply_transposed(scale, weights, gradient)
            })
    }

    /// The operator for one scale, with the series of a range summed once and for all.
    #[pyo3(signature = (q2=None, *, q=None, nf=None))]
    fn matrix(
        this: Bound<'_, Self>,
        q2: Option<Number<f64>>,
        q: Option<Number<f64>>,
        nf: Option<Number<i64>>,
    ) -> PyResult<Matrix> {
        let (scale, q2) = scalars::scale(q2, q, nf)?;
        Matrix::new(this, scale, q2)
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
        evolved::tabulate(x.py(), batch, &points, |member, [x]| {
            self.inner.interpolate(&values[member * len..][..len], x)
        })
    }

    /// Evolves `xf0` to all the scales that the operator holds. All the matrix work is done here.
    ///
    /// `out` is an earlier result for the same shape, whose memory is used again.
    #[pyo3(signature = (xf0, *, out=None))]
    fn evolve<'py>(
        &self,
        xf0: &Bound<'py, PyAny>,
        out: Option<Bound<'py, Evolved>>,
    ) -> PyResult<Bound<'py, Evolved>> {
        Evolved::compute(&self.inner, &Floats::new("xf0", xf0)?, out)
    }

    /// The gradient of `sum(weights * evolve(xf0).xf(x, q2))` with respect to `xf0`.
    ///
    /// `x` and the scale broadcast to the points' shape, and `weights` has the shape
    /// (..., 13, *points). The cost is that of one evolution, and one look-up a point.
    #[pyo3(signature = (weights, x, q2=None, *, q=None, out=None))]
    fn evolve_transposed<'py>(
        &self,
        weights: &Bound<'py, PyAny>,
        x: &Bound<'py, PyAny>,
        q2: Option<&Bound<'py, PyAny>>,
        q: Option<&Bound<'py, PyAny>>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (form, scale) = ScaleForm::choose(q2, q, None)?;
        let points = Broadcast::new([("x", x), ("the scale", scale)])?;
        let rows = points.rows()?.map(|[x, scale]| (x, form.q2(scale)));
        let (x, q2): (Vec<f64>, Vec<f64>) = rows.unzip();
        let map = BatchMap {
            from: &[&[FLAVORS.len()], points.shape()].concat(),
            to: &axes(&self.inner),
            cost: usize::MAX,
        };
        map.call(
            &Floats::new("weights", weights)?,
            out,
            |weights, gradients| {
                let mut by_point = vec![0.0; FLAVORS.len() * x.len()];
                for (member, gradient) in gradients.chunks_mut(self.inner.input_len()).enumerate() {
                    let by_flavor = &weights[member * by_point.len()..];
                    for (i, weight) in by_point.iter_mut().enumerate() {
                        *weight = by_flavor[i % FLAVORS.len() * x.len() + i / FLAVORS.len()];
                    }
                    self.inner.evolve_transposed(&x, &q2, &by_point, gradient)?;
                }
                Ok(())
            },
        )
    }

    /// One value for each of `points`; the shape is (..., len(op.points)).
    #[pyo3(signature = (xf0, *, out=None))]
    fn predict<'py>(
        &self,
        xf0: &Bound<'py, PyAny>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let points = self.point_count()?;
        let map = BatchMap {
            from: &axes(&self.inner),
            to: &[points],
            cost: points,
        };
        map.call(&Floats::new("xf0", xf0)?, out, |xf0, values| {
            self.inner.predict(xf0, values)
        })
    }

    /// The gradient of `sum(weights * predict(xf0))` with respect to `xf0`.
    #[pyo3(signature = (weights, *, out=None))]
    fn predict_transposed<'py>(
        &self,
        weights: &Bound<'py, PyAny>,
        out: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let map = BatchMap {
            from: &[self.point_count()?],
            to: &axes(&self.inner),
            cost: self.inner.input_len(),
        };
        map.call(
            &Floats::new("weights", weights)?,
            out,
            |weights, gradient| self.inner.predict_transposed(weights, gradient),
        )
    }

    /// One input on the nodes, with the shape (13, len(op.x)).
    ///
    /// `source` is a function `xf(pid, x)` of two numbers, with 21 for the gluon; an object with
    /// LHAPDF's `xfxQ2(pid, x, q2)`, which is asked at the starting scale; or what the command's
    /// --input takes: a built-in name, a table, or one member of an LHAPDF set, such as "NAME/0".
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
            let sampling = py.import("opbuild._sampling")?;
            inputs::from_array(
                operator,
                &sampling.call_method1("on_nodes", (this, source))?,
            )?
        };
        match input.members().len() {
            1 => arrays::from_slice(py, &axes(operator), input.xf()),
            count => Err(PyValueError::new_err(format!(
                "{source} has {count} members: name one, as in {source}/0, or use sample_members"
            ))),
        }
    }

    /// All members of an LHAPDF set on the nodes, with the shape (members, 13, len(op.x)).
    ///
    /// `source` is the set's directory or its name on LHAPDF_DATA_PATH. Any other name or path
    /// that `sample` takes gives a batch of one.
    #[pyo3(signature = (source, /))]
    fn sample_members<'py>(&self, py: Python<'py>, source: PathBuf) -> PyResult<Bound<'py, PyAny>> {
        let (input, [flavors, nodes]) =
            (inputs::read(py, &self.inner, &source)?, axes(&self.inner));
        arrays::from_slice(py, &[input.members().len(), flavors, nodes], input.xf())
    }

    /// Evolves `source` over the range, and writes the LHAPDF set that is named after `directory`
    /// into it: whole, or not at all.
    ///
    /// `source` is an array of one input or a batch, the central member first, or a name or path as
    /// for `sample_members`. A set passes on its authors, error type and particle. `particle` is
    /// the hadron's PDG id, and otherwise the proton's. Only `overwrite` replaces an earlier set.
    #[pyo3(signature = (source, directory, *, overwrite=false, description=None, particle=None))]
    fn write_lhapdf(
        &self,
        source: &Bound<'_, PyAny>,
        directory: PathBuf,
        overwrite: bool,
        description: Option<String>,
        particle: Option<Number<i32>>,
    ) -> PyResult<()> {
        let py = source.py();
        let input = match source.extract::<PathBuf>() {
            Ok(path) => inputs::read(py, &self.inner, &path)?,
            Err(_) => inputs::from_array(&self.inner, source)?,
        };
        let mut writer = LhapdfWriter::new().with_overwrite(overwrite);
        if let Some(description) = description {
            writer = writer.with_description(description);
        }
        if let Some(Number(particle)) = particle {
            writer = writer.with_particle(particle);
        }
        py.detach(|| writer.write(&self.inner, &input, directory))
            .or_raise()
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

//! Writing LHAPDF sets.

use std::path::PathBuf;

use opbuild::LhapdfWriter;
use pyo3::prelude::*;

use crate::errors::OrRaise;
use crate::inputs;
use crate::operator::Operator;
use crate::scalars::Number;

#[pymethods]
impl Operator {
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
}

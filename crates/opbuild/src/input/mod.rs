//! Starting distributions on an operator's nodes, from a name, a table or an LHAPDF set.

mod builtin;
mod review;

use std::path::Path;

use opfiles::{FLAVOR_NAMES, InputTable};
use opload::Operator;

use crate::lhapdf::{self, Provenance};
use crate::{Builder, Error, Setup};

/// One or more sets of x f(x) on the nodes of an operator, with the warnings that they deserve.
#[derive(Clone, Debug)]
pub struct Input {
    xf: Vec<f64>,
    members: Vec<usize>,
    warnings: Vec<String>,
    pub(crate) name: String,
    pub(crate) provenance: Option<Provenance>,
}

impl Input {
    /// Samples `source`: a built-in name (`les-houches`, `les-houches-helicity`,
    /// `gehrmann-stirling-a`), an LHAPDF set (a directory, a member file, or a name on
    /// `LHAPDF_DATA_PATH`, with `/N` for one member), or the path of a table.
    pub fn read(source: impl AsRef<Path>, operator: &Operator) -> Result<Self, Error> {
        let (source, setup) = (source.as_ref(), Setup::of(operator)?);
        let name = source
            .file_name()
            .unwrap_or(source.as_os_str())
            .to_string_lossy()
            .into_owned();
        let builtin = builtin::INPUTS
            .iter()
            .find(|(name, _)| source.as_os_str().eq_ignore_ascii_case(name));
        if let Some((_, terms)) = builtin {
            return Self::new(
                &setup,
                operator,
                name,
                operator.sample(|id, x| builtin::xf(terms, id, x)),
                Vec::new(),
            );
        }
        if let Some(set) = lhapdf::find(source)? {
            let read = Builder::new().in_threads(|| lhapdf::read(&set, &setup, operator.x()))?;
            let input = Self::new(&setup, operator, set.name().into(), read.xf, read.warnings)?;
            return Ok(Self {
                members: set.members().to_vec(),
                provenance: Some(read.provenance),
                ..input
            });
        }
        if !source.try_exists().map_err(Error::io("read", source))? {
            let names = builtin::INPUTS.map(|(name, _)| name).join(", ");
            return Err(Error::Input(format!(
                "the input `{}` is not a file, an LHAPDF set on LHAPDF_DATA_PATH or a built-in name ({names})",
                source.display()
            )));
        }
        let sampled = InputTable::read(source)?.sample(operator.x())?;
        let accuracy = review::expected_accuracy(&setup, operator);
        let coarse = sampled.interpolation_error.filter(|error| error.relative > accuracy).map(|error| {
            format!(
                "{} is too coarse for the operator's accuracy of {accuracy:.0e}: interpolating it errs by about {:.0e} \
                 ({} at x = {:.2e}); give more rows, or tabulate at the x that `opbuild nodes` prints, with all their digits",
                source.display(), error.relative, FLAVOR_NAMES[error.flavor], error.x
            )
        });
        Self::new(
            &setup,
            operator,
            name,
            sampled.xf,
            coarse.into_iter().collect(),
        )
    }

    /// Takes values that are already on the nodes: one set of them, or a batch.
    pub fn from_values(xf: Vec<f64>, operator: &Operator) -> Result<Self, Error> {
        Self::new(
            &Setup::of(operator)?,
            operator,
            "the given values".into(),
            xf,
            Vec::new(),
        )
    }

    fn new(
        setup: &Setup,
        operator: &Operator,
        name: String,
        xf: Vec<f64>,
        mut warnings: Vec<String>,
    ) -> Result<Self, Error> {
        let len = operator.input_len();
        if xf.is_empty() || !xf.len().is_multiple_of(len) {
            return Err(Error::Input(format!(
                "the input must hold {len} values, or a multiple, not {}",
                xf.len()
            )));
        }
        if !xf.iter().all(|value| value.is_finite()) {
            return Err(Error::Input(
                "the input holds a value that is not a finite number".into(),
            ));
        }
        warnings.extend(review::review(setup, operator, &xf));
        Ok(Self {
            members: (0..xf.len() / len).collect(),
            xf,
            warnings,
            name,
            provenance: None,
        })
    }

    /// The values, by member, then flavor, then node.
    pub fn xf(&self) -> &[f64] {
        &self.xf
    }

    /// The number of each member in its LHAPDF set, or else 0, 1, ...
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// What the user should be told: flavors that will be ignored, a table that is too coarse, a
    /// set whose settings differ from the operator's, an input that is too rough for the grid.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The values of the member at this position.
    pub(crate) fn member(&self, position: usize) -> &[f64] {
        let len = self.xf.len() / self.members.len();
        &self.xf[position * len..][..len]
    }
}

//! Cards as arguments, and cards to start from.

use std::path::PathBuf;

use opbuild::{Error, Setup};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyMapping, PyString};

use crate::card_dict;
use crate::errors::OrRaise;

/// A card in any of its forms. For `load`, a path may also be an artifact's, or a digest.
pub enum Card {
    Path(PathBuf),
    Text(String),
    /// The TOML that a dict was turned into.
    Dict(String),
}

impl FromPyObject<'_, '_> for Card {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if object.is_instance_of::<PyString>() && object.contains("\n")? {
            return object.extract().map(Self::Text);
        }
        if let Ok(path) = object.extract() {
            return Ok(Self::Path(path));
        }
        let Ok(tables) = object.cast::<PyMapping>() else {
            let found = object.get_type().name()?;
            return Err(PyTypeError::new_err(format!(
                "expected a path, a dict or the text of a card, not {found}"
            )));
        };
        Ok(Self::Dict(
            card_dict::table(&tables, "card", 0)?.to_string(),
        ))
    }
}

impl Card {
    pub fn setup(&self) -> Result<Setup, Error> {
        match self {
            Self::Path(path) => Setup::read(path),
            Self::Text(text) => Setup::parse(text),
            Self::Dict(text) => Setup::parse(text).map_err(|mut error| {
                // The lines are those of a text that the caller has never seen.
                if let Error::Card { line, .. } = &mut error {
                    *line = None;
                }
                error
            }),
        }
    }

    fn text(&self) -> Result<String, Error> {
        match self {
            Self::Path(path) => Ok(opfiles::text::read(path)?),
            Self::Text(text) | Self::Dict(text) => Ok(text.clone()),
        }
    }
}

/// The canonical text of a card. One that asks for nothing gets `default_q2` as its target.
#[pyfunction]
pub fn canonical_card(card: Card, default_q2: f64) -> PyResult<String> {
    let completed = || Setup::parse(&with_target(&card.text()?, default_q2));
    let setup = card.setup().or_else(|error| completed().or(Err(error)));
    Ok(setup.or_raise()?.card())
}

/// The table [targets] may be there already, with nothing but its `nf`.
fn with_target(card: &str, q2: f64) -> String {
    let is_header = |line: &&str| {
        let code = line.split('#').next().unwrap_or_default();
        code.replace([' ', '\t'], "")
            .eq_ignore_ascii_case("[targets]")
    };
    let (mut lines, target): (Vec<&str>, _) = (card.lines().collect(), format!("q2 = {q2:?}"));
    match lines.iter().position(is_header) {
        Some(header) => lines.insert(header + 1, &target),
        None => lines.extend(["[targets]", &target]),
    }
    lines.join("\n")
}

/// The text of a valid card with a typical NNLO setup, and comments that explain every key.
#[pyfunction]
pub fn card_template() -> String {
    opbuild::card_template()
}

/// The text of a commented card with the settings of an LHAPDF set.
///
/// `source` is the set's directory, a member file, or a name on LHAPDF_DATA_PATH. Where the set
/// does not say which kind of distribution it holds, the card says unpolarized.
#[pyfunction]
#[pyo3(signature = (source, /))]
pub fn card_from_set(py: Python<'_>, source: PathBuf) -> PyResult<String> {
    crate::work::with_listener(py, |listener| opbuild::card_from_set_with(source, listener))
}

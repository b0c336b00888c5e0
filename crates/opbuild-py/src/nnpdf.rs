//! NNPDF's theory cards.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::errors::{self, OrRaise};

/// The text of a commented card for an NNPDF theory card, a YAML file.
///
/// It warns where results will differ from NNPDF's. Theories do not say which kind of distribution
/// they are for; the card says unpolarized.
#[pyfunction]
#[pyo3(signature = (path, /))]
pub fn card_from_nnpdf(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    let card = py.detach(|| opbuild::card_from_nnpdf(path)).or_raise()?;
    errors::warn(py, &card.notes)?;
    Ok(card.text)
}

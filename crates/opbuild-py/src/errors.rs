//! Rust's errors as Python's exceptions, and its warnings as Python's.

use std::ffi::CString;
use std::io;

use pyo3::create_exception;
use pyo3::exceptions::{
    PyFileExistsError, PyFileNotFoundError, PyOSError, PyUserWarning, PyValueError,
};
use pyo3::prelude::*;

create_exception!(
    opbuild,
    ArtifactError,
    PyValueError,
    "A file is not an artifact, is truncated, damaged or too new, or has another digest."
);
create_exception!(
    opbuild,
    OpbuildWarning,
    PyUserWarning,
    "A result may not be what was meant: an accuracy was missed, or an input does not suit."
);

/// The conversion that the orphan rule keeps from being a `From`.
pub trait OrRaise<T> {
    fn or_raise(self) -> PyResult<T>;
}

impl<T, E: Into<opbuild::Error>> OrRaise<T> for Result<T, E> {
    #[inline]
    fn or_raise(self) -> PyResult<T> {
        self.map_err(|error| exception(&error.into()))
    }
}

#[cold]
fn exception(error: &opbuild::Error) -> PyErr {
    use opbuild::Error::{Artifact, File, Io, NoSuchInput, NotInStore, Operator};
    use opfiles::Error::{Occupied, SetExists};
    use opload::Error::{Damaged, DigestMismatch};

    let message = error.to_string();
    match error {
        Io { cause, .. } | Operator(opload::Error::Io(cause)) => os_error(cause, message),
        Artifact { .. } | Operator(Damaged { .. } | DigestMismatch { .. }) => {
            ArtifactError::new_err(message)
        }
        // An ambiguous digest has no variant of its own. A test holds the words in place.
        NotInStore(_) if !message.contains("` is ambiguous") => {
            PyFileNotFoundError::new_err(message)
        }
        NoSuchInput { .. } => PyFileNotFoundError::new_err(message),
        File(SetExists { .. } | Occupied { .. }) => PyFileExistsError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Either way, Python gets the subclass of `OSError` that fits the cause.
fn os_error(cause: &io::Error, message: String) -> PyErr {
    match cause.raw_os_error() {
        Some(number) if cfg!(unix) => {
            let words = message.trim_end_matches(&format!(" (os error {number})"));
            PyOSError::new_err((number, words.to_owned()))
        }
        _ if cause.kind() == io::ErrorKind::InvalidInput => PyValueError::new_err(message),
        _ => io::Error::new(cause.kind(), message).into(),
    }
}

/// Issues warnings from the caller's line. A filter may turn one into an exception.
pub fn warn(py: Python<'_>, warnings: &[String]) -> PyResult<()> {
    let category = py.get_type::<OpbuildWarning>();
    warnings
        .iter()
        .try_for_each(|text| PyErr::warn(py, &category, &CString::new(text.as_str())?, 1))
}

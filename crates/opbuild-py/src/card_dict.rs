//! A card's dict as a TOML table, so that one parser judges all cards.

use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyMapping, PySequence};
use toml::{Table, Value};

use crate::scalars::Number;

/// Deeper than any card, and so the end of a dict that holds itself.
const MAX_DEPTH: usize = 8;

/// `place` names the dict in messages. A key whose value is None is left out.
pub fn table(dict: &Bound<'_, PyMapping>, place: &str, depth: usize) -> PyResult<Table> {
    let mut table = Table::new();
    for item in dict.items()? {
        let (key, object): (Bound<'_, PyAny>, Bound<'_, PyAny>) = item.extract()?;
        let Ok(name) = key.extract::<String>() else {
            let message = format!("the keys of {place} must be strings, not {key:?}");
            return Err(PyTypeError::new_err(message));
        };
        if !object.is_none() {
            let value = value(&object, &format!("{place}['{name}']"), depth + 1)?;
            table.insert(name, value);
        }
    }
    Ok(table)
}

fn value(object: &Bound<'_, PyAny>, place: &str, depth: usize) -> PyResult<Value> {
    if depth > MAX_DEPTH {
        return Err(PyValueError::new_err(format!("{place} nests too deeply")));
    }
    let inner = |object: Bound<'_, PyAny>| value(&object, place, depth + 1);
    if object.is_instance_of::<PyBytes>() || object.is_instance_of::<PyByteArray>() {
        return Err(refusal(object, place)?);
    }
    if object.is_none() {
        // In a row of points, an empty cell.
        Ok("".into())
    } else if let Ok(truth) = object.cast::<PyBool>() {
        Ok(truth.is_true().into())
    } else if let Some(number) = number(object)? {
        Ok(number)
    } else if let Ok(path) = object.extract::<PathBuf>() {
        let text = path.to_str().map(Value::from);
        text.ok_or_else(|| PyValueError::new_err(format!("{place} is not valid Unicode")))
    } else if let Ok(dict) = object.cast::<PyMapping>() {
        table(dict, place, depth).map(Value::Table)
    } else if object.cast::<PySequence>().is_ok() {
        // A `Point` unpacks to less than it holds.
        let items = object.getattr_opt("_cells")?;
        let items = items.as_ref().unwrap_or(object).try_iter()?;
        let values: PyResult<_> = items.map(|item| inner(item?)).collect();
        values.map(Value::Array)
    } else if object.hasattr("tolist")? {
        let plain = object.call_method0("tolist")?;
        if plain.get_type().is(object.get_type()) {
            return Err(refusal(object, place)?);
        }
        inner(plain)
    } else {
        Err(refusal(object, place)?)
    }
}

/// Python's and NumPy's real numbers.
fn number(object: &Bound<'_, PyAny>) -> PyResult<Option<Value>> {
    let numbers = object.py().import("numbers")?;
    if object.is_instance(&numbers.getattr("Integral")?)? {
        Ok(Some(object.extract::<Number<i64>>()?.0.into()))
    } else if object.is_instance(&numbers.getattr("Real")?)? {
        Ok(Some(object.extract::<Number<f64>>()?.0.into()))
    } else {
        Ok(None)
    }
}

fn refusal(object: &Bound<'_, PyAny>, place: &str) -> PyResult<PyErr> {
    let found = object.get_type().name()?;
    Ok(PyTypeError::new_err(format!(
        "{place} cannot hold a value of type {found}"
    )))
}

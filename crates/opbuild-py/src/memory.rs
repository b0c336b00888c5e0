//! Vectors whose size the user chose. Rust's own would end the process when memory runs out.

use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;

pub fn with_capacity<T>(len: usize) -> PyResult<Vec<T>> {
    let mut vector = Vec::new();
    match vector.try_reserve_exact(len) {
        Ok(()) => Ok(vector),
        Err(_) => Err(PyMemoryError::new_err(format!(
            "there is no memory for {len} values"
        ))),
    }
}

pub fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> PyResult<Vec<T>> {
    let mut vector = with_capacity(items.len())?;
    vector.extend(items);
    Ok(vector)
}

pub fn zeros(len: usize) -> PyResult<Vec<f64>> {
    collect(std::iter::repeat_n(0.0, len))
}

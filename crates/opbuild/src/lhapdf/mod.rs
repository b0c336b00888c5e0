//! LHAPDF sets as an operator's input and output. The text format itself is in `opfiles`.

pub(crate) mod card;
pub(crate) mod read;
mod settings;
pub(crate) mod write;

/// A vector whose size follows from a set's, and which may therefore not fit in memory.
fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>, crate::Error> {
    let mut vector = Vec::new();
    (vector.try_reserve_exact(len)).map_err(|full| opload::Error::Io(full.into()))?;
    vector.resize(len, value);
    Ok(vector)
}

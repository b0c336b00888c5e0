//! Time-like splitting functions, named by their place in the evolution matrix.

pub mod lo;
pub mod nlo;
pub mod nnlo;

//! Space-like splitting functions of unpolarized partons.

pub mod lo;
pub mod nlo;
pub mod nnlo;

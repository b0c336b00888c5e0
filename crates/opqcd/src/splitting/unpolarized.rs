//! Space-like splitting functions of unpolarized partons.

pub mod lo;
pub mod n3lo;
pub mod nlo;
pub mod nnlo;

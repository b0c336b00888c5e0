//! Space-like splitting functions of transversely polarized quarks.

pub mod lo;
pub mod nlo;

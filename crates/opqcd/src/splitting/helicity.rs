//! Space-like splitting functions of longitudinally polarized partons.

pub mod lo;
pub mod nlo;
pub mod nnlo;

//! Matching of fragmentation functions.

pub mod nlo;

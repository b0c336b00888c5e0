//! Matching of helicity densities, which are continuous up to NLO.

pub mod nnlo;

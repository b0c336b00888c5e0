//! Matching of unpolarized parton densities, which are continuous up to NLO.

pub mod n3lo;
pub mod nnlo;

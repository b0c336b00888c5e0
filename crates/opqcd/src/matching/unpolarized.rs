//! Matching of unpolarized parton densities, which are continuous up to NLO.

pub mod nnlo;

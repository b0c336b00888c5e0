//! The kinds of distribution.

/// What is being evolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Unpolarized parton densities.
    Unpolarized,
    /// Longitudinally polarized parton densities.
    Helicity,
    /// Transversely polarized quark densities.
    Transversity,
    /// Unpolarized fragmentation functions.
    Fragmentation,
}

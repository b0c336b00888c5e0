//! Perturbative orders.

/// The order in the strong coupling.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Order {
    /// Leading order.
    Lo,
    /// Next-to-leading order.
    Nlo,
    /// Next-to-next-to-leading order.
    Nnlo,
    /// Next-to-next-to-next-to-leading order.
    N3lo,
}

impl Order {
    /// Every order, from the lowest up.
    pub const ALL: [Self; 4] = [Self::Lo, Self::Nlo, Self::Nnlo, Self::N3lo];

    /// The number of terms in the splitting functions and the beta function.
    pub fn loops(self) -> usize {
        self as usize + 1
    }
}

/// The order in `c = alpha / (4 pi)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum QedOrder {
    /// The splitting functions of order `c` and `a c`.
    Lo,
    /// Those of order `c^2` too.
    Nlo,
}

//! Splitting functions: one directory a kind of distribution, one file an order.

pub mod fragmentation;
pub mod helicity;
pub mod transversity;
pub mod unpolarized;

use crate::Kernel;

/// One loop order of `d f / d ln mu^2 = Σ_j a^(j+1) P_j ⊗ f`.
#[derive(Clone, Debug)]
pub struct Splitting {
    /// For differences between flavors of `q + qbar`.
    pub plus: Kernel,
    /// For differences between flavors of `q - qbar`.
    pub minus: Kernel,
    /// What the sum of all `q - qbar` has on top of `minus`, factor of nf included.
    pub valence_sea: Option<Kernel>,
    /// The mixing with the gluon, which transversity lacks.
    pub singlet: Option<Singlet>,
}

/// `d(Σ, g) = ((plus + pure, qg), (gq, gg)) ⊗ (Σ, g)`, with all factors of nf included.
///
/// The same equation holds for fragmentation, with `Σ = Σ_q (D_q + D_qbar)` and `g = D_g`.
#[derive(Clone, Debug)]
pub struct Singlet {
    /// What Σ has on top of [`Splitting::plus`].
    pub pure: Option<Kernel>,
    /// The change of Σ due to g.
    pub qg: Kernel,
    /// The change of g due to Σ.
    pub gq: Kernel,
    /// The change of g due to g.
    pub gg: Kernel,
}

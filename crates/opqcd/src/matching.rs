//! Matching at flavor thresholds: one directory a kind of distribution, one file an order.

pub mod fragmentation;
pub mod unpolarized;

use crate::Kernel;

/// The form of the two-loop heavy-quark–gluon matrix element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeavyGluonMatching {
    /// The full expression.
    Exact,
    /// Vogt's fit, with which the Les Houches tables were made.
    Parametrized,
}

/// The `a^power` term of the step from nf to nf + 1 flavors at `mu_F = m`, the pole mass.
///
/// `a` is the coupling with nf + 1 flavors, and a kernel that is `None` vanishes.
#[derive(Clone, Debug)]
pub struct Matching {
    /// The power of the coupling.
    pub power: usize,
    /// Each light quark and antiquark gains `non_singlet ⊗ q`.
    pub non_singlet: Option<Kernel>,
    /// The gluon gains `gq ⊗ Σ`.
    pub gq: Option<Kernel>,
    /// The gluon gains `gg ⊗ g`.
    pub gg: Option<Kernel>,
    /// The new `h + hbar` gains `hq ⊗ Σ`.
    pub hq: Option<Kernel>,
    /// The new `h + hbar` gains `hg ⊗ g`.
    pub hg: Option<Kernel>,
}

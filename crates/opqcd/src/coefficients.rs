//! The massless coefficient functions of deep-inelastic scattering, at `mu_R = mu_F = Q`.

pub mod n3lo;
pub mod nlo;
pub mod nnlo;
pub mod nnlo_g1;
pub mod terms;

use crate::Kernel;

/// The coefficient functions of one structure function at one power of the coupling.
///
/// With `q± = q ± qbar`, and S and V the sums of `q+` and of `q-` over the flavors,
/// `q+` gains `plus ⊗ q+ + (pure ⊗ S + gluon ⊗ g) / nf`, and `q-` gains
/// `minus ⊗ q- + valence_sea ⊗ V / nf`.
pub struct Coefficients {
    plus: Kernel,
    minus: Kernel,
    pure: Option<Kernel>,
    gluon: Option<Kernel>,
    valence_sea: Option<Kernel>,
    two_lines: Option<TwoLines>,
}

/// The flavor class fl11, in which the two bosons meet different quark lines, without its charges.
/// Only neutral currents have it.
pub struct TwoLines {
    quark: Kernel,
    gluon: Kernel,
}

impl Coefficients {
    fn non_singlet(plus: Kernel, minus: Kernel) -> Self {
        Self {
            plus,
            minus,
            pure: None,
            gluon: None,
            valence_sea: None,
            two_lines: None,
        }
    }

    fn with_singlet(self, pure: Kernel, gluon: Kernel) -> Self {
        Self {
            pure: Some(pure),
            gluon: Some(gluon),
            ..self
        }
    }
}

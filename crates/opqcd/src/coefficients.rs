//! One-loop massless coefficient functions of deep-inelastic scattering by photon exchange.
//!
//! Bardeen, Buras, Duke and Muta, Phys. Rev. D18 (1978) 3998, for F2 and FL; Zijlstra and
//! van Neerven, Nucl. Phys. B417 (1994) 61, for g1. Read from APFEL++.

use crate::constants::{CF, TR, ZETA2};
use crate::{Fraction, Kernel, Kind};

/// A structure function of deep-inelastic scattering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum StructureFunction {
    /// The unpolarized F2.
    F2,
    /// The longitudinal FL = F2 - 2x F1.
    FL,
    /// The polarized g1 itself, not 2x g1.
    G1,
}

impl StructureFunction {
    /// The distributions that it probes.
    pub fn kind(self) -> Kind {
        match self {
            Self::F2 | Self::FL => Kind::Unpolarized,
            Self::G1 => Kind::Helicity,
        }
    }

    /// The factor in front of the sum in [`Coefficients`].
    pub fn normalization(self, x: f64) -> f64 {
        match self {
            Self::F2 | Self::FL => 1.0,
            Self::G1 => 0.5 / x,
        }
    }
}

/// `S = normalization Σ_q e_q^2 x [born (q + qbar) + a (quark ⊗ (q + qbar) + gluon ⊗ g)]`,
/// summed over the active flavors.
#[derive(Clone, Debug)]
pub struct Coefficients {
    /// The parton-model term.
    pub born: f64,
    /// The one-loop quark term.
    pub quark: Kernel,
    /// The one-loop gluon term of one flavor, quark and antiquark together.
    pub gluon: Kernel,
}

/// The MSbar coefficient functions to first order in the coupling, at `mu_F = Q`.
pub fn coefficients(function: StructureFunction) -> Coefficients {
    match function {
        StructureFunction::F2 => Coefficients {
            born: 1.0,
            quark: transverse_quark().with_regular(|at| f1_quark(at) + fl_quark(at)),
            gluon: Kernel::of(|at| f1_gluon(at) + fl_gluon(at)),
        },
        StructureFunction::FL => Coefficients {
            born: 0.0,
            quark: Kernel::of(|at| fl_quark(at)),
            gluon: Kernel::of(|at| fl_gluon(at)),
        },
        StructureFunction::G1 => Coefficients {
            born: 1.0,
            quark: transverse_quark().with_regular(|at| f1_quark(at) - 2.0 * CF * at.zbar),
            gluon: Kernel::of(|at| g1_gluon(at)),
        },
    }
}

/// The quark term of 2x F1, whose soft and virtual parts F2 and g1 share.
fn transverse_quark() -> Kernel {
    Kernel::of(|at| f1_quark(at))
        .with_plus([-3.0 * CF, 4.0 * CF])
        .with_delta(-CF * (9.0 + 4.0 * ZETA2))
}

fn f1_quark(
    &Fraction {
        z,
        l1,
        l0_over_zbar,
        ..
    }: &Fraction,
) -> f64 {
    2.0 * CF * (3.0 - (1.0 + z) * l1 - (1.0 + z * z) * l0_over_zbar)
}

fn f1_gluon(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
) -> f64 {
    4.0 * TR * ((z * z + zbar * zbar) * (l1 - l0) + 4.0 * z * zbar - 1.0)
}

fn fl_quark(at: &Fraction) -> f64 {
    4.0 * CF * at.z
}

fn fl_gluon(at: &Fraction) -> f64 {
    16.0 * TR * at.z * at.zbar
}

fn g1_gluon(
    &Fraction {
        z, zbar, l0, l1, ..
    }: &Fraction,
) -> f64 {
    4.0 * TR * ((z - zbar) * (l1 - l0 - 1.0) + 2.0 * zbar)
}

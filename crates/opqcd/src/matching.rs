//! Matching at flavor thresholds: one directory a kind of distribution, one file an order.

pub mod fragmentation;
pub mod helicity;
pub mod intrinsic;
pub mod unpolarized;

use crate::constants::{CF, TR};
use crate::term::TermList;
use crate::{Kernel, Partons, Powers, Sign, Term};

/// The form of the unpolarized two-loop heavy-quark–gluon matrix element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HeavyGluonMatching {
    /// The full expression.
    #[default]
    Exact,
    /// Vogt's fit, with which the Les Houches tables were made.
    Parametrized,
}

/// What the mass of a heavy quark means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum MassScheme {
    /// The pole mass.
    #[default]
    Pole,
    /// The MSbar mass at its own scale, m(m).
    MsBar,
}

/// The choices that the matching depends on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct MatchingOptions {
    /// It concerns only unpolarized densities, from NNLO on.
    pub heavy_gluon: HeavyGluonMatching,
    /// It matters from NNLO on.
    pub mass_scheme: MassScheme,
}

/// One power of the coupling in the step from nl to nl + 1 flavors at `mu = m`.
///
/// Σ and V are the sums of `q + qbar` and of `q - qbar` over the light flavors. A kernel that is
/// `None` vanishes.
#[derive(Default)]
pub struct Matching {
    /// Each light `q + qbar` from itself.
    pub plus: Option<Kernel>,
    /// Each light `q - qbar` from itself.
    pub minus: Option<Kernel>,
    /// Σ from Σ, on top of `plus`.
    pub pure: Option<Kernel>,
    /// Σ from the gluon.
    pub qg: Option<Kernel>,
    /// The gluon from Σ.
    pub gq: Option<Kernel>,
    /// The gluon from itself.
    pub gg: Option<Kernel>,
    /// The new `h + hbar` from Σ.
    pub hq: Option<Kernel>,
    /// The new `h + hbar` from the gluon.
    pub hg: Option<Kernel>,
    /// The new `h - hbar` from V.
    pub hq_valence: Option<Kernel>,
}

impl Matching {
    /// A two-loop matching of densities for a mass in `scheme`, given that for the pole mass and
    /// the one-loop splitting of a gluon into one flavor.
    ///
    /// The one-loop matching is `ln(mu^2 / M^2)` times what the new flavor adds to the splitting
    /// functions, and the pole mass is `M = m(m) (1 + 4 CF a)`.
    pub fn in_scheme(self, scheme: MassScheme, one_flavor: Kernel) -> Self {
        const LOGARITHM: f64 = -8.0 * CF;
        const GLUON_LOSS: f64 = -4.0 / 3.0 * TR;
        match scheme {
            MassScheme::Pole => self,
            MassScheme::MsBar => Self {
                gg: self.gg.map(|gg| gg.adding_delta(LOGARITHM * GLUON_LOSS)),
                hg: self
                    .hg
                    .map(|hg| hg.adding(move |at| LOGARITHM * one_flavor.regular(at))),
                ..self
            },
        }
    }

    pub fn into_terms(self, nl: u8, powers: Powers) -> Vec<Term> {
        let light = |sign| Partons::lightest(nl, sign, 1.0);
        let heavy = |sign| Partons::only(nl + 1, sign);
        let shared = Partons::lightest(nl, Sign::Plus, 1.0 / f64::from(nl));
        let mut list = TermList::new(powers);
        list.diagonal(light(Sign::Plus), self.plus);
        list.diagonal(light(Sign::Minus), self.minus);
        list.mixing(shared, light(Sign::Plus), self.pure);
        list.mixing(shared, Partons::Gluon, self.qg);
        list.mixing(Partons::Gluon, light(Sign::Plus), self.gq);
        list.diagonal(Partons::Gluon, self.gg);
        list.mixing(heavy(Sign::Plus), light(Sign::Plus), self.hq);
        list.mixing(heavy(Sign::Plus), Partons::Gluon, self.hg);
        list.mixing(heavy(Sign::Minus), light(Sign::Minus), self.hq_valence);
        list.into_terms()
    }
}

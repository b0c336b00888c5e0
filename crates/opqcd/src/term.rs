//! An equation as data: which partons gain what from which, at which power of the couplings.
//!
//! Splitting, matching and coefficient functions are all lists of [`Term`]s.

use crate::Kernel;

/// `q + qbar` or `q - qbar`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    /// `q + qbar`.
    Plus,
    /// `q - qbar`.
    Minus,
}

impl Sign {
    /// Both signs.
    pub const BOTH: [Self; 2] = [Self::Plus, Self::Minus];

    /// The factor of the antiquark.
    pub fn factor(self) -> f64 {
        if self == Self::Plus { 1.0 } else { -1.0 }
    }
}

/// A weight for each of d, u, s, c, b and t.
pub type QuarkWeights = [f64; 6];

/// The partons on one side of a [`Term`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Partons {
    /// The gluon.
    Gluon,
    /// The photon.
    Photon,
    /// `q + qbar` or `q - qbar` of each flavor, times its weight.
    Quarks(Sign, QuarkWeights),
}

impl Partons {
    /// The `nf` lightest flavors, each with `weight`.
    pub fn lightest(nf: u8, sign: Sign, weight: f64) -> Self {
        let is_light = |index: usize| f64::from(index < usize::from(nf));
        Self::Quarks(sign, std::array::from_fn(|index| weight * is_light(index)))
    }

    /// The one flavor with this PDG id.
    pub fn only(pdg_id: u8, sign: Sign) -> Self {
        let is_own = |index: usize| f64::from(index + 1 == usize::from(pdg_id));
        Self::Quarks(sign, std::array::from_fn(is_own))
    }
}

/// What the kernel of a [`Term`] is convolved with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Origin {
    /// For each of the receiving partons, its own distribution.
    Itself,
    /// The weighted sum of these partons.
    Sum(Partons),
}

/// The powers of `a = alpha_s / (4 pi)` and of `c = alpha / (4 pi)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Powers {
    /// Of `a`.
    pub strong: usize,
    /// Of `c`.
    pub qed: usize,
}

impl Powers {
    /// `a^power` alone.
    pub const fn strong(power: usize) -> Self {
        Self {
            strong: power,
            qed: 0,
        }
    }
}

/// Each parton of `to` gains its weight times the couplings times `kernel ⊗ from`.
#[derive(Clone, Debug)]
pub struct Term {
    /// The partons that gain.
    pub to: Partons,
    /// What they gain from.
    pub from: Origin,
    /// The function of z.
    pub kernel: Kernel,
    /// The couplings in front.
    pub powers: Powers,
}

/// Collects the terms of one order. A kernel that is `None` vanishes.
pub(crate) struct TermList {
    powers: Powers,
    terms: Vec<Term>,
}

impl TermList {
    pub fn new(powers: Powers) -> Self {
        Self {
            powers,
            terms: Vec::new(),
        }
    }

    /// Each of `partons` gains from itself.
    pub fn diagonal(&mut self, partons: Partons, kernel: impl Into<Option<Kernel>>) {
        self.push(partons, Origin::Itself, kernel.into());
    }

    /// Each of `to` gains from the sum of `from`.
    pub fn mixing(&mut self, to: Partons, from: Partons, kernel: impl Into<Option<Kernel>>) {
        self.push(to, Origin::Sum(from), kernel.into());
    }

    pub fn into_terms(self) -> Vec<Term> {
        self.terms
    }

    fn push(&mut self, to: Partons, from: Origin, kernel: Option<Kernel>) {
        let powers = self.powers;
        self.terms.extend(kernel.map(|kernel| Term {
            to,
            from,
            kernel,
            powers,
        }));
    }
}

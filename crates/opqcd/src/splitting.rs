//! Splitting functions: one directory a kind of distribution, one file an order.

pub mod fragmentation;
pub mod helicity;
pub mod qed;
pub mod transversity;
pub mod unpolarized;

use crate::term::TermList;
use crate::{Kernel, Partons, Powers, Sign, Term};

/// One loop order of `d f / d ln mu^2 = Σ_j a^(j+1) P_j ⊗ f`.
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

impl Splitting {
    pub fn into_terms(self, nf: u8, powers: Powers) -> Vec<Term> {
        let active = |sign| Partons::lightest(nf, sign, 1.0);
        let shared = |sign| Partons::lightest(nf, sign, 1.0 / f64::from(nf));
        let mut list = TermList::new(powers);
        list.diagonal(active(Sign::Plus), self.plus);
        list.diagonal(active(Sign::Minus), self.minus);
        list.mixing(shared(Sign::Minus), active(Sign::Minus), self.valence_sea);
        if let Some(Singlet { pure, qg, gq, gg }) = self.singlet {
            list.mixing(shared(Sign::Plus), active(Sign::Plus), pure);
            list.mixing(shared(Sign::Plus), Partons::Gluon, qg);
            list.mixing(Partons::Gluon, active(Sign::Plus), gq);
            list.diagonal(Partons::Gluon, gg);
        }
        list.into_terms()
    }
}

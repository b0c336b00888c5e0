//! Which kernels exist for each kind of distribution.

use crate::matching::{self, HeavyGluonMatching, Matching};
use crate::splitting::{Splitting, fragmentation, helicity, transversity, unpolarized};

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

/// The perturbative order of the evolution.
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
    const ALL: [Self; 4] = [Self::Lo, Self::Nlo, Self::Nnlo, Self::N3lo];

    /// The number of terms in the splitting functions and the beta function.
    pub fn loops(self) -> usize {
        self as usize + 1
    }
}

type SplittingTerm = fn(nf: f64) -> Splitting;
/// `None` is a term known to vanish at `mu_F = m`.
type MatchingTerm = Option<fn(HeavyGluonMatching) -> Matching>;

struct Known {
    /// From one loop up.
    splitting: &'static [SplittingTerm],
    /// From the first power of the coupling up.
    matching: &'static [MatchingTerm],
}

fn known(kind: Kind) -> Known {
    match kind {
        Kind::Unpolarized => Known {
            splitting: &[
                unpolarized::lo::kernels,
                unpolarized::nlo::kernels,
                unpolarized::nnlo::kernels,
            ],
            matching: &[None, Some(matching::unpolarized::nnlo::kernels)],
        },
        Kind::Helicity => Known {
            splitting: &[
                helicity::lo::kernels,
                helicity::nlo::kernels,
                helicity::nnlo::kernels,
            ],
            matching: &[None],
        },
        Kind::Transversity => Known {
            splitting: &[transversity::lo::kernels, transversity::nlo::kernels],
            matching: &[None],
        },
        Kind::Fragmentation => Known {
            splitting: &[
                fragmentation::lo::kernels,
                fragmentation::nlo::kernels,
                fragmentation::nnlo::kernels,
            ],
            matching: &[Some(matching::fragmentation::nlo::kernels)],
        },
    }
}

/// The splitting functions from one loop up to `order`, or `None` if any is not implemented.
pub fn splitting(kind: Kind, order: Order, nf: u8) -> Option<Vec<Splitting>> {
    let terms = known(kind).splitting.get(..order.loops())?;
    Some(terms.iter().map(|term| term(f64::from(nf))).collect())
}

/// The non-zero terms of the step at a flavor threshold, or `None` if any is not implemented.
///
/// No terms means that the distributions are continuous.
pub fn matching(kind: Kind, order: Order, variant: HeavyGluonMatching) -> Option<Vec<Matching>> {
    let terms = known(kind).matching.get(..order.loops() - 1)?;
    Some(terms.iter().flatten().map(|term| term(variant)).collect())
}

/// The highest order that [`splitting()`] has and, `with_thresholds`, [`matching()`] too.
pub fn highest_order(kind: Kind, with_thresholds: bool) -> Order {
    let known = known(kind);
    let mut highest = known.splitting.len() - 1;
    if with_thresholds {
        highest = highest.min(known.matching.len());
    }
    Order::ALL[highest]
}

//! Which kernels exist for each kind of distribution.

use std::ops::RangeInclusive;

use crate::matching::{self, MassScheme, Matching, MatchingOptions};
use crate::splitting::{Splitting, fragmentation, helicity, transversity, unpolarized};
use crate::{Kind, N3loVariant, Order, Powers, Term};

/// The numbers of flavors for which all kernels are known.
const FLAVORS: RangeInclusive<u8> = 3..=6;

/// The three-loop matching is known for pole masses only.
const HIGHEST_WITH_MSBAR_MASSES: Order = Order::Nnlo;

struct Known {
    /// From one loop up.
    splitting: &'static [fn(nf: f64, N3loVariant) -> Splitting],
    /// From the first power of the coupling up.
    matching: &'static [fn(nl: f64, MatchingOptions) -> Matching],
}

/// A term of the matching that is known to vanish at `mu = m`.
fn continuous(_nl: f64, _: MatchingOptions) -> Matching {
    Matching::default()
}

fn known(kind: Kind) -> Known {
    match kind {
        Kind::Unpolarized => Known {
            splitting: &[
                |nf, _| unpolarized::lo::kernels(nf),
                |nf, _| unpolarized::nlo::kernels(nf),
                |nf, _| unpolarized::nnlo::kernels(nf),
                unpolarized::n3lo::kernels,
            ],
            matching: &[
                continuous,
                |_, options| matching::unpolarized::nnlo::kernels(options),
                |nl, _| matching::unpolarized::n3lo::kernels(nl),
            ],
        },
        Kind::Helicity => Known {
            splitting: &[
                |nf, _| helicity::lo::kernels(nf),
                |nf, _| helicity::nlo::kernels(nf),
                |nf, _| helicity::nnlo::kernels(nf),
            ],
            matching: &[continuous, |_, options| {
                matching::helicity::nnlo::kernels(options.mass_scheme)
            }],
        },
        Kind::Transversity => Known {
            splitting: &[
                |_, _| transversity::lo::kernels(),
                |nf, _| transversity::nlo::kernels(nf),
            ],
            matching: &[continuous],
        },
        Kind::Fragmentation => Known {
            splitting: &[
                |nf, _| fragmentation::lo::kernels(nf),
                |nf, _| fragmentation::nlo::kernels(nf),
                |nf, _| fragmentation::nnlo::kernels(nf),
            ],
            matching: &[|_, _| matching::fragmentation::nlo::kernels()],
        },
    }
}

/// The terms of `d f / d ln mu^2`, from `a` to `a^loops`.
///
/// Returns `None` above [`highest_order`], and unless `nf` is from 3 to 6.
pub fn splitting(kind: Kind, order: Order, nf: u8, variant: N3loVariant) -> Option<Vec<Term>> {
    if order > highest_order(kind) || !FLAVORS.contains(&nf) {
        return None;
    }
    let orders = (1..=order.loops()).zip(known(kind).splitting);
    let terms = orders.flat_map(|(power, kernels)| {
        kernels(f64::from(nf), variant).into_terms(nf, Powers::strong(power))
    });
    Some(terms.collect())
}

/// What the light partons add at `mu = m` on the way from `nl` to `nl + 1` flavors.
///
/// The powers, up to `a^(loops - 1)`, are of the coupling with `nl + 1` flavors. No terms means
/// that the distributions are continuous. Returns `None` above [`highest_matching_order`], and
/// unless `nl` is from 3 to 5.
pub fn matching(kind: Kind, order: Order, nl: u8, options: MatchingOptions) -> Option<Vec<Term>> {
    let has_threshold = FLAVORS.contains(&nl) && FLAVORS.contains(&(nl + 1));
    if order > highest_matching_order(kind, options.mass_scheme) || !has_threshold {
        return None;
    }
    let orders = (1..order.loops()).zip(known(kind).matching);
    let terms = orders.flat_map(|(power, kernels)| {
        kernels(f64::from(nl), options).into_terms(nl, Powers::strong(power))
    });
    Some(terms.collect())
}

/// The highest order that [`splitting()`] has.
pub fn highest_order(kind: Kind) -> Order {
    Order::ALL[known(kind).splitting.len() - 1]
}

/// The highest order that [`matching()`] has.
pub fn highest_matching_order(kind: Kind, mass_scheme: MassScheme) -> Order {
    let highest = Order::ALL[known(kind).matching.len()];
    match mass_scheme {
        MassScheme::Pole => highest,
        MassScheme::MsBar => highest.min(HIGHEST_WITH_MSBAR_MASSES),
    }
}

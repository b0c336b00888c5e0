//! How many flavors are active at a scale.

use std::ops::RangeInclusive;

use opload::Scale;
use opload::internal::{GLUON, PHOTON, ROWS, same_scale};
use opqcd::Partons;

/// The mass, in GeV, from which on a quark is never active; LHAPDF sets use it so.
pub(crate) const NO_QUARK: f64 = 1e10;

/// The weight of each of an operator's rows in `partons`.
pub(crate) fn row_weights(partons: Partons) -> [f64; ROWS] {
    let mut rows = [0.0; ROWS];
    match partons {
        Partons::Gluon => rows[GLUON] = 1.0,
        Partons::Photon => rows[PHOTON] = 1.0,
        Partons::Quarks(sign, weights) => {
            for (id, weight) in (1..).zip(weights).filter(|&(_, weight)| weight != 0.0) {
                (rows[GLUON + id], rows[GLUON - id]) = (weight, sign.factor() * weight);
            }
        }
    }
    rows
}

/// A factorization scale with its number of flavors. The order is that of evolution upward.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct Site {
    pub q2: f64,
    pub nf: u8,
}

impl Site {
    /// The same scale with one flavor more or fewer, whichever is nearer to `nf`.
    pub fn toward(self, nf: u8) -> Self {
        Self {
            nf: nf.clamp(self.nf - 1, self.nf + 1),
            ..self
        }
    }
}

impl From<Site> for Scale {
    fn from(site: Site) -> Self {
        Self::q2(site.q2).with_nf(site.nf)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct HeavyQuark {
    /// In GeV.
    pub mass: f64,
    /// The scale of its threshold, over its mass.
    pub matching_ratio: f64,
}

impl HeavyQuark {
    /// The Q² at which it becomes active.
    pub fn threshold(self) -> f64 {
        let q = self.matching_ratio * self.mass;
        tidy(q * q)
    }

    /// ln(mu^2 / m^2) at its threshold.
    pub fn mass_logarithm(self) -> f64 {
        2.0 * libm::log(self.matching_ratio)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Flavors {
    Fixed(u8),
    /// One to three quarks from charm on, with ascending thresholds.
    Variable(Vec<HeavyQuark>),
}

/// The short decimal that `q2` misses by a few roundings, if there is one: 1.65 * 1.65 is 2.7225.
pub(crate) fn tidy(q2: f64) -> f64 {
    let short = format!("{q2:.11e}").parse().unwrap_or(q2);
    if (short - q2).abs() <= 4.0 * f64::EPSILON * q2 {
        short
    } else {
        q2
    }
}

impl Flavors {
    /// All the nf of the scheme.
    pub fn all_nf(&self) -> RangeInclusive<u8> {
        match self {
            Self::Fixed(nf) => *nf..=*nf,
            Self::Variable(quarks) => 3..=3 + quarks.len() as u8,
        }
    }

    pub fn has_thresholds(&self) -> bool {
        matches!(self, Self::Variable(_))
    }

    /// The quark that makes `nf` flavors `nf + 1`, if one ever does.
    pub fn quark_above(&self, nf: u8) -> Option<HeavyQuark> {
        match self {
            Self::Fixed(_) => None,
            Self::Variable(quarks) => quarks.get(usize::from(nf).checked_sub(3)?).copied(),
        }
    }

    /// The Q² at which `nf` flavors become `nf + 1`, if they ever do.
    pub fn threshold_above(&self, nf: u8) -> Option<f64> {
        self.quark_above(nf).map(HeavyQuark::threshold)
    }

    /// Where evolution from `start` first has `nf` flavors: at the start or at a threshold.
    pub fn entry(&self, start: Site, nf: u8) -> Site {
        let threshold = self.threshold_above(if nf > start.nf { nf - 1 } else { nf });
        threshold
            .filter(|_| nf != start.nf)
            .map_or(start, |q2| Site { q2, nf })
    }

    fn thresholds(&self) -> impl Iterator<Item = f64> {
        self.all_nf().filter_map(|nf| self.threshold_above(nf))
    }

    /// The threshold that `q2` misses only by rounding, or else `q2`.
    pub fn snap(&self, q2: f64) -> f64 {
        self.thresholds()
            .find(|&threshold| same_scale(q2, threshold))
            .unwrap_or(q2)
    }

    /// The nf at `q2`: two of them on a threshold.
    pub fn nf_at(&self, q2: f64) -> RangeInclusive<u8> {
        let (mut lower, mut upper) = (*self.all_nf().start(), *self.all_nf().start());
        for threshold in self.thresholds() {
            let on_it = same_scale(q2, threshold);
            lower += u8::from(threshold < q2 && !on_it);
            upper += u8::from(threshold < q2 || on_it);
        }
        lower..=upper
    }

    /// The site that a scale means when no nf is given: on a threshold, the upper one.
    pub fn site(&self, q2: f64) -> Site {
        Site {
            q2: self.snap(q2),
            nf: *self.nf_at(q2).end(),
        }
    }

    /// The parts of `low..=high` with one nf each. An end on a threshold adds a part of no width.
    pub fn regions(&self, (low, high): (f64, f64)) -> Vec<(Site, Site)> {
        let region = |nf: u8| {
            let below = self
                .threshold_above(nf - 1)
                .map_or(low, |threshold| threshold.max(low));
            let above = self
                .threshold_above(nf)
                .map_or(high, |threshold| threshold.min(high));
            (Site { q2: below, nf }, Site { q2: above, nf })
        };
        (*self.nf_at(low).start()..=*self.nf_at(high).end())
            .map(region)
            .collect()
    }
}

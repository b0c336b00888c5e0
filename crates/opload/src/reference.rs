//! The reference value of alpha_s as a parameter: every stored number is a series in it.

use std::ops::Range;

use crate::format::{header, limits};
use crate::span::Weights;
use crate::{Error, Operator};

pub(crate) fn is_series(terms: &[f64]) -> bool {
    (1..=limits::DEGREE + 1).contains(&terms.len()) && terms.iter().all(|term| term.is_finite())
}

/// The derivatives of this order of the Chebyshev polynomials, with respect to `alpha_s`.
fn chebyshev(range: &header::Reference, alpha_s: f64, order: usize) -> Weights {
    let slope = 2.0 / (range.high - range.low);
    let z = (alpha_s - range.low) * slope - 1.0;
    let mut lower = Weights::default();
    // Differentiating the recurrence n times brings in derivative n - 1. Beyond the highest
    // degree, all vanish.
    for n in 0..=order.min(limits::DEGREE + 1) {
        let gain = n as f64 * slope;
        let mut own = Weights::default();
        own[0] = f64::from(n == 0);
        own[1] = z * own[0] + gain * lower[0];
        for k in 2..own.len() {
            own[k] = 2.0 * (z * own[k - 1] + gain * lower[k - 1]) - own[k - 2];
        }
        lower = own;
    }
    lower
}

/// The weights of a series at `alpha_s`: 1, and then each Chebyshev polynomial less its value at
/// the default, where the first term is therefore the only one to be read.
pub fn reference_weights(range: &header::Reference, alpha_s: f64) -> Weights {
    let (here, default) = (
        chebyshev(range, alpha_s, 0),
        chebyshev(range, range.default, 0),
    );
    std::array::from_fn(|k| if k == 0 { 1.0 } else { here[k] - default[k] })
}

/// The weight of each term of a series in alpha_s, for its value or for a derivative.
pub(crate) struct SeriesWeights(Weights);

impl SeriesWeights {
    pub fn sum(&self, terms: &[f64]) -> f64 {
        terms
            .iter()
            .zip(&self.0)
            .map(|(term, weight)| term * weight)
            .sum()
    }

    /// Those of a map's `sections` that count, with their weights.
    #[inline]
    pub fn non_zero(&self, sections: Range<usize>) -> impl Iterator<Item = (usize, f64)> + Clone {
        sections
            .zip(self.0.iter().copied())
            .filter(|&(_, weight)| weight != 0.0)
    }
}

impl Operator {
    /// The lowest and highest reference value of alpha_s, if the card has `[alpha_s] range`.
    pub fn alpha_s_range(&self) -> Option<(f64, f64)> {
        self.varying().ok().map(|range| (range.low, range.high))
    }

    /// The reference value of alpha_s in use: the card's `[alpha_s] value`, unless this operator
    /// came from [`at`](Self::at). An artifact of format 1 has it only in its card.
    pub fn reference_alpha_s(&self) -> Option<f64> {
        self.varied_alpha_s
            .or(self.shared.reference.map(|range| range.default))
    }

    /// The operator for another reference value of alpha_s, on the same nodes and from the same
    /// file. This costs nothing; but each use then reads the whole series in alpha_s, of which the
    /// card's own value needs only the first term.
    pub fn at(&self, alpha_s: f64) -> Result<Self, Error> {
        let mut op = self.clone();
        op.varied_alpha_s = None;
        if op.reference_alpha_s() != Some(alpha_s) {
            let range = self.varying().map(|range| (range.low, range.high))?;
            if !(range.0..=range.1).contains(&alpha_s) {
                return Err(Error::AlphaSOutOfRange { alpha_s, range });
            }
            op.varied_alpha_s = Some(alpha_s);
        }
        Ok(op)
    }

    fn varying(&self) -> Result<&header::Reference, Error> {
        let range = self.shared.reference.as_ref();
        range
            .filter(|range| range.low < range.high)
            .ok_or(Error::NoAlphaSRange {
                alpha_s: self.reference_alpha_s(),
            })
    }

    #[inline]
    pub(crate) fn series_weights(&self) -> SeriesWeights {
        SeriesWeights(match (&self.shared.reference, self.varied_alpha_s) {
            (Some(range), Some(alpha_s)) => reference_weights(range, alpha_s),
            _ => std::array::from_fn(|k| f64::from(k == 0)),
        })
    }

    /// The weights for a derivative with respect to alpha_s; order 0 is the value.
    pub(crate) fn derivative_weights(&self, order: usize) -> Result<SeriesWeights, Error> {
        if order == 0 {
            return Ok(self.series_weights());
        }
        let range = self.varying()?;
        let alpha_s = self.varied_alpha_s.unwrap_or(range.default);
        Ok(SeriesWeights(chebyshev(range, alpha_s, order)))
    }

    /// Checks the sections of `maps` that `series` reads, unless that has been done.
    #[inline]
    pub(crate) fn ensure_intact(
        &self,
        maps: impl Iterator<Item = usize>,
        series: &SeriesWeights,
    ) -> Result<(), Error> {
        if !self.verifies {
            return Ok(());
        }
        maps.flat_map(|map| series.non_zero(self.shared.maps.sections(map)))
            .try_for_each(|(section, _)| self.shared.artifact.verify_once(section))
    }
}

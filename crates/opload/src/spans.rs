//! All the scales of an artifact, and the search for one among them.

use crate::format::{header, limits, require};
use crate::maps::Maps;
use crate::scale::ROUNDING;
use crate::span::Span;
use crate::{Error, Scale};

/// Both lists ascend in Q², and on a threshold in nf.
pub(crate) struct Spans {
    pub stored: Vec<Span>,
    pub range: Vec<Span>,
    /// The number of terms in an evolved table.
    pub slots: usize,
}

impl Spans {
    pub fn new(
        stored: Vec<header::Span>,
        range: Vec<header::Span>,
        maps: &Maps,
    ) -> Result<Self, Error> {
        require(
            stored.len() <= limits::SCALES && range.len() <= limits::SPANS,
            "too many scales",
        )?;
        let check = |spans: Vec<header::Span>| {
            spans
                .into_iter()
                .map(|span| Span::new(span, maps))
                .collect::<Result<Vec<_>, _>>()
        };
        let (mut stored, mut range) = (check(stored)?, check(range)?);
        let is_point = |span: &Span| span.q2_low == span.q2_high && span.steps.is_empty();
        require(stored.iter().all(is_point), "a stored scale has a width")?;
        require(
            stored.is_sorted_by(|a, b| (a.q2_low, a.nf) < (b.q2_low, b.nf)),
            "scales must ascend",
        )?;
        require(
            range.is_sorted_by(|a, b| a.q2_high == b.q2_low && a.nf <= b.nf),
            "the range has a gap",
        )?;

        let mut slots = 0;
        let mut allot = |span: &mut Span| {
            span.first_slot = Some(slots);
            slots += span.terms();
        };
        range.iter_mut().for_each(&mut allot);
        let outside =
            |span: &&mut Span| find(&range, Scale::q2(span.q2_low).with_nf(span.nf)).is_none();
        stored.iter_mut().filter(outside).for_each(allot);
        Ok(Self {
            stored,
            range,
            slots,
        })
    }

    pub fn q2_range(&self) -> Option<(f64, f64)> {
        Some((self.range.first()?.q2_low, self.range.last()?.q2_high))
    }

    pub fn all(&self) -> impl Iterator<Item = &Span> {
        self.range.iter().chain(&self.stored)
    }

    /// The spans of an evolved table, each with its first slot.
    pub fn tabulated(&self) -> impl Iterator<Item = (&Span, usize)> {
        self.all().filter_map(|span| Some((span, span.first_slot?)))
    }

    /// The span of a scale: a stored one if possible, which takes a single product.
    #[inline]
    pub fn find(&self, scale: Scale) -> Result<&Span, Error> {
        find(&self.stored, scale)
            .or_else(|| find(&self.range, scale))
            .ok_or_else(|| self.missing(scale))
    }

    /// The span of a scale in an evolved table, and its first slot.
    #[inline(always)]
    pub fn find_tabulated(&self, scale: Scale) -> Result<(&Span, usize), Error> {
        let span = find(&self.range, scale).or_else(|| find(&self.stored, scale));
        span.and_then(|span| Some((span, span.first_slot?)))
            .ok_or_else(|| self.missing(scale))
    }

    #[cold]
    fn missing(&self, scale: Scale) -> Error {
        if self.slots == 0 {
            return Error::NoScales;
        }
        let above = self.stored.partition_point(|span| span.q2_low < scale.q2);
        let nearest = &self.stored[above.saturating_sub(2)..self.stored.len().min(above + 2)];
        let nearest = nearest
            .iter()
            .map(|span| Scale::q2(span.q2_low).with_nf(span.nf))
            .collect();
        Error::ScaleNotStored {
            scale,
            nearest,
            q2_range: self.q2_range(),
        }
    }
}

/// The last span that holds `scale`, which on a threshold is that of the upper nf.
#[inline]
fn find(spans: &[Span], scale: Scale) -> Option<&Span> {
    let end = spans.partition_point(|span| span.q2_low * (1.0 - ROUNDING) <= scale.q2);
    let reaching = |span: &&Span| scale.q2 <= span.q2_high * (1.0 + ROUNDING);
    spans[..end]
        .iter()
        .rev()
        .take_while(reaching)
        .find(|span| span.holds(scale))
}

//! Scales that share one nf and one polynomial, and the search for a scale among them.

use pulp::Simd;

use crate::barycentric::Barycentric;
use crate::format::{header, limits, require};
use crate::scale::{ROUNDING, same_scale};
use crate::{Error, Scale, StoredScale};

/// The variable u in which a span is a polynomial. It is zero at the anchor, and the builder
/// chooses `log_scale` so that it is very nearly proportional to the evolution variable t.
#[inline]
pub fn series_variable(q2: f64, q2_anchor: f64, log_scale: f64) -> f64 {
    variable_with(libm::log, q2, q2_anchor, log_scale)
}

#[inline(always)]
fn variable_with(ln: impl Fn(f64) -> f64, q2: f64, q2_anchor: f64, log_scale: f64) -> f64 {
    if same_scale(q2, q2_anchor) {
        0.0
    } else {
        ln(1.0 + ln(q2 / q2_anchor) / log_scale)
    }
}

/// Room for the weights of one polynomial.
pub(crate) type Weights = [f64; limits::DEGREE + 1];

/// A checked [`header::Span`].
pub(crate) struct Span {
    pub nf: u8,
    pub q2_low: f64,
    pub q2_high: f64,
    q2_anchor: f64,
    log_scale: f64,
    /// The map from the input to the anchor.
    pub entry: usize,
    /// The maps from the anchor to the change at each further knot.
    pub steps: Vec<usize>,
    knots: Barycentric,
    alpha_s_knots: Barycentric,
    alpha_s_values: Vec<f64>,
    /// Where its knots start in an evolved table; `None` for a stored scale that the range covers.
    pub first_slot: Option<usize>,
}

impl Span {
    fn new(wire: header::Span) -> Result<Self, Error> {
        let header::Span {
            nf,
            q2_low,
            q2_high,
            q2_anchor,
            log_scale,
            ..
        } = wire;
        require(nf <= 6, "nf exceeds 6")?;
        let valid = [q2_low, q2_high, q2_anchor, log_scale]
            .iter()
            .all(|&value| value.is_normal() && value > 0.0)
            && q2_low <= q2_high
            && [q2_low, q2_high]
                .iter()
                .all(|&q2| series_variable(q2, q2_anchor, log_scale).is_finite())
            && wire.alpha_s.iter().all(|sample| sample.value.is_finite());
        require(valid, "a span's scales or coupling are invalid")?;
        let degree = wire.steps.len().max(wire.alpha_s.len().saturating_sub(1));
        require(degree <= limits::DEGREE, "a span has too many knots")?;
        let polynomial = |knots| {
            Barycentric::new(knots).ok_or(Error::Malformed {
                reason: "a span's knots are invalid",
            })
        };
        Ok(Self {
            nf,
            q2_low,
            q2_high,
            q2_anchor,
            log_scale,
            entry: wire.entry as usize,
            steps: wire.steps.iter().map(|step| step.map as usize).collect(),
            knots: polynomial(
                [0.0]
                    .into_iter()
                    .chain(wire.steps.iter().map(|step| step.u))
                    .collect(),
            )?,
            alpha_s_knots: polynomial(wire.alpha_s.iter().map(|sample| sample.u).collect())?,
            alpha_s_values: wire.alpha_s.iter().map(|sample| sample.value).collect(),
            first_slot: None,
        })
    }

    #[inline]
    fn holds(&self, scale: Scale) -> bool {
        (self.q2_low * (1.0 - ROUNDING)..=self.q2_high * (1.0 + ROUNDING)).contains(&scale.q2)
            && scale.nf.is_none_or(|nf| nf == self.nf)
    }

    #[inline(always)]
    fn u(&self, ln: impl Fn(f64) -> f64, q2: f64) -> f64 {
        variable_with(
            ln,
            q2.clamp(self.q2_low, self.q2_high),
            self.q2_anchor,
            self.log_scale,
        )
    }

    /// The weight of each knot at `q2`, the anchor first.
    #[inline(always)]
    pub fn weights<'a>(&self, q2: f64, buffer: &'a mut Weights) -> &'a [f64] {
        if self.steps.is_empty() {
            &[1.0]
        } else {
            self.knots.basis(self.u(libm::log, q2), 0.0, buffer)
        }
    }

    /// A multiple of [`weights`](Self::weights), and that factor: quicker, for look-ups.
    #[inline(always)]
    pub fn scaled_weights<'a, S: Simd>(
        &self,
        simd: S,
        q2: f64,
        buffer: &'a mut Weights,
    ) -> (&'a [f64], f64) {
        if self.steps.is_empty() {
            return (&[1.0], 1.0);
        }
        let factor = self.knots.scaled_basis(simd, self.u(f64::ln, q2), buffer);
        (&buffer[..=self.steps.len()], factor)
    }

    pub fn alpha_s(&self, q2: f64) -> f64 {
        let mut buffer = Weights::default();
        let basis = self
            .alpha_s_knots
            .basis(self.u(libm::log, q2), 0.0, &mut buffer);
        basis
            .iter()
            .zip(&self.alpha_s_values)
            .map(|(weight, value)| weight * value)
            .sum()
    }

    pub fn maps(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.entry).chain(self.steps.iter().copied())
    }

    pub fn stored_scale(&self) -> StoredScale {
        StoredScale {
            q2: self.q2_low,
            nf: self.nf,
            alpha_s: self.alpha_s(self.q2_low),
        }
    }
}

/// All the scales of an artifact. Both lists ascend in Q², and on a threshold in nf.
pub(crate) struct Spans {
    pub stored: Vec<Span>,
    pub range: Vec<Span>,
    /// The number of knots in an evolved table.
    pub slots: usize,
}

impl Spans {
    pub fn new(stored: Vec<header::Span>, range: Vec<header::Span>) -> Result<Self, Error> {
        require(
            stored.len() <= limits::SCALES && range.len() <= limits::SPANS,
            "too many scales",
        )?;
        let check = |spans: Vec<header::Span>| {
            spans
                .into_iter()
                .map(Span::new)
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
            slots += 1 + span.steps.len();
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

    /// The spans of an evolved table, each with its first slot.
    pub fn tabulated(&self) -> impl Iterator<Item = (&Span, usize)> {
        self.range
            .iter()
            .chain(&self.stored)
            .filter_map(|span| Some((span, span.first_slot?)))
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
            .map(|span| span.stored_scale().into())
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

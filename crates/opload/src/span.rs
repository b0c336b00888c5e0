//! Scales that share one nf and one polynomial.

use pulp::Simd;

use crate::barycentric::Barycentric;
use crate::flavor::{GLUON, RowSet};
use crate::format::{header, limits, require};
use crate::loops::{self, Line};
use crate::maps::Maps;
use crate::reference::{SeriesWeights, is_series};
use crate::scale::{ROUNDING, same_scale};
use crate::{Error, Scale};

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

/// The end of a span that is further from its anchor, in u.
pub fn far_end(span: &header::Span) -> f64 {
    let distance = |q2| series_variable(q2, span.q2_anchor, span.log_scale).abs();
    if distance(span.q2_low) > distance(span.q2_high) {
        span.q2_low
    } else {
        span.q2_high
    }
}

/// Fills `weights` with 1 and then s T_k(2s - 1) for k = 0, 1, ..., where s is u as a share of its
/// value at the far end. The terms of a smooth function fall fast in this basis, and since all but
/// the first vanish at the anchor, so do their rounding errors.
#[inline(always)]
pub fn chebyshev_weights(s: f64, weights: &mut [f64]) {
    let z = 2.0 * s - 1.0;
    // T_(-1) = T_1.
    let (mut previous, mut current) = (s * z, s);
    weights[0] = 1.0;
    for weight in &mut weights[1..] {
        *weight = current;
        (previous, current) = (current, 2.0 * z * current - previous);
    }
}

/// Room for the weights of one polynomial.
pub(crate) type Weights = [f64; limits::DEGREE + 1];

/// The polynomials in u that multiply a span's terms. The first is always 1.
enum Basis {
    Chebyshev { per_u: f64 },
    Lagrange(Barycentric),
}

/// A checked [`header::Span`].
pub(crate) struct Span {
    pub nf: u8,
    pub q2_low: f64,
    pub q2_high: f64,
    q2_anchor: f64,
    log_scale: f64,
    /// The map from the input to the anchor.
    pub entry: usize,
    /// Whether the first term is the anchor itself.
    pub starts_at_anchor: bool,
    /// The maps from the anchor to the other terms.
    pub steps: Vec<usize>,
    basis: Basis,
    alpha_s_knots: Barycentric,
    alpha_s_samples: Vec<header::Sample>,
    /// The rows that are not always zero.
    pub filled: RowSet,
    /// The PDG id of the heaviest quark among them.
    pub heaviest_quark: usize,
    /// Where its terms start in an evolved table; `None` for a stored scale that the range covers.
    pub first_slot: Option<usize>,
}

impl Span {
    /// `wire` must name only maps that exist.
    pub fn new(wire: header::Span, maps: &Maps) -> Result<Self, Error> {
        let header::Span {
            nf,
            q2_low,
            q2_high,
            q2_anchor,
            log_scale,
            starts_at_anchor,
            ..
        } = wire;
        require(nf <= 6, "nf exceeds 6")?;
        let u = |q2| series_variable(q2, q2_anchor, log_scale);
        let valid = [q2_low, q2_high, q2_anchor, log_scale]
            .iter()
            .all(|&value| value.is_normal() && value > 0.0)
            && q2_low <= q2_high
            && [q2_low, q2_high].iter().all(|&q2| u(q2).is_finite())
            && wire.alpha_s.iter().all(|sample| is_series(&sample.alpha_s));
        require(valid, "a span's scales or coupling are invalid")?;
        let terms = usize::from(starts_at_anchor) + wire.steps.len();
        require(
            terms > 0 && terms.max(wire.alpha_s.len()) <= limits::DEGREE + 1,
            "a span has too many terms, or none",
        )?;
        let invalid_knots = || Error::Malformed {
            reason: "a span's knots are invalid",
        };
        let u_end = u(far_end(&wire));
        let basis = match wire.knots.len() {
            0 if terms == 1 => Some(Basis::Chebyshev { per_u: 0.0 }),
            0 => u_end
                .is_normal()
                .then(|| Basis::Chebyshev { per_u: 1.0 / u_end }),
            knots if knots + 1 == terms => {
                Barycentric::new([&[0.0], &wire.knots[..]].concat()).map(Basis::Lagrange)
            }
            _ => None,
        };

        let entry = wire.entry as usize;
        let steps: Vec<usize> = wire.steps.iter().map(|&map| map as usize).collect();
        let is_square = |&map: &usize| maps.layout(map).is_square();
        require(
            steps.iter().chain([&entry]).all(is_square),
            "a span's map is not square",
        )?;
        require(
            steps.is_sorted_by(|&a, &b| std::ptr::eq(maps.layout(a), maps.layout(b))),
            "a span's steps differ in layout",
        )?;
        let mut filled = RowSet::default();
        let filling = steps
            .iter()
            .take(1)
            .chain(starts_at_anchor.then_some(&entry));
        filling
            .flat_map(|&map| maps.layout(map).filled_rows())
            .for_each(|row| filled[row] = true);
        let is_filled = |&id: &usize| filled[GLUON - id] || filled[GLUON + id];
        Ok(Self {
            nf,
            q2_low,
            q2_high,
            q2_anchor,
            log_scale,
            entry,
            starts_at_anchor,
            steps,
            basis: basis.ok_or_else(invalid_knots)?,
            alpha_s_knots: Barycentric::new(wire.alpha_s.iter().map(|sample| sample.u).collect())
                .ok_or_else(invalid_knots)?,
            alpha_s_samples: wire.alpha_s,
            filled,
            heaviest_quark: (1..=6).rfind(is_filled).unwrap_or(0),
            first_slot: None,
        })
    }

    #[inline]
    pub fn holds(&self, scale: Scale) -> bool {
        (self.q2_low * (1.0 - ROUNDING)..=self.q2_high * (1.0 + ROUNDING)).contains(&scale.q2)
            && scale.nf.is_none_or(|nf| nf == self.nf)
    }

    /// The number of terms in its series, each of which takes a slot of an evolved table.
    #[inline(always)]
    pub fn terms(&self) -> usize {
        usize::from(self.starts_at_anchor) + self.steps.len()
    }

    /// Each step's term and map.
    pub fn numbered_steps(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        (usize::from(self.starts_at_anchor)..).zip(self.steps.iter().copied())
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

    /// The weight of each term at `q2`.
    #[inline(always)]
    pub fn weights<'a>(&self, q2: f64, buffer: &'a mut Weights) -> &'a [f64] {
        let (u, weights) = (self.u(libm::log, q2), &mut buffer[..self.terms()]);
        match &self.basis {
            Basis::Chebyshev { per_u } => chebyshev_weights(u * per_u, weights),
            Basis::Lagrange(knots) => {
                knots.basis(u, 0.0, weights);
                weights[0] = 1.0;
            }
        }
        weights
    }

    /// The weight of each step at `q2`.
    pub fn step_weights<'a>(&self, q2: f64, buffer: &'a mut Weights) -> &'a [f64] {
        &self.weights(q2, buffer)[usize::from(self.starts_at_anchor)..]
    }

    /// A multiple of [`weights`](Self::weights), and that factor: quicker, for look-ups.
    #[inline(always)]
    pub fn scaled_weights<'a, S: Simd>(
        &self,
        simd: S,
        q2: f64,
        buffer: &'a mut Weights,
    ) -> (&'a [f64], f64) {
        if self.terms() == 1 {
            return (&[1.0], 1.0);
        }
        let u = self.u(f64::ln, q2);
        match &self.basis {
            Basis::Chebyshev { per_u } => chebyshev_weights(u * per_u, &mut buffer[..self.terms()]),
            Basis::Lagrange(knots) => buffer[0] = knots.scaled_basis(simd, u, buffer),
        }
        (&buffer[..self.terms()], buffer[0])
    }

    /// u for another Q² in each lane.
    #[inline(always)]
    pub fn u_in_lanes<S: Simd>(&self, simd: S, q2: S::f64s) -> S::f64s {
        let q2 = simd.max_f64s(q2, simd.splat_f64s(self.q2_low));
        let q2 = simd.min_f64s(q2, simd.splat_f64s(self.q2_high));
        let one = simd.splat_f64s(1.0);
        let ratio = simd.div_f64s(q2, simd.splat_f64s(self.q2_anchor));
        let distance = simd.abs_f64s(simd.sub_f64s(ratio, one));
        let is_anchor = simd.less_than_or_equal_f64s(distance, simd.splat_f64s(ROUNDING));
        let log = loops::ln(simd, simd.select_f64s(is_anchor, one, ratio));
        let scaled = simd.div_f64s(log, simd.splat_f64s(self.log_scale));
        loops::ln(simd, simd.add_f64s(one, scaled))
    }

    /// [`weights`](Self::weights) for another u in each lane.
    #[inline(always)]
    pub fn weights_in_lanes<S: Simd>(&self, simd: S, u: &Line, weights: &mut [Line]) {
        match &self.basis {
            Basis::Chebyshev { per_u } => {
                for (part, &u) in u.registers::<S>().iter().enumerate() {
                    let s = simd.mul_f64s(u, simd.splat_f64s(*per_u));
                    let z = simd.sub_f64s(simd.add_f64s(s, s), simd.splat_f64s(1.0));
                    let (mut previous, mut current) = (simd.mul_f64s(s, z), s);
                    for weight in &mut weights[1..] {
                        weight.registers_mut::<S>()[part] = current;
                        let product = simd.mul_f64s(simd.add_f64s(z, z), current);
                        (previous, current) = (current, simd.sub_f64s(product, previous));
                    }
                }
            }
            Basis::Lagrange(knots) => knots.basis_in_lanes(simd, u, weights),
        }
        weights[0].0.fill(1.0);
    }

    pub fn alpha_s(&self, q2: f64, series: &SeriesWeights) -> f64 {
        let mut buffer = Weights::default();
        let basis = self
            .alpha_s_knots
            .basis(self.u(libm::log, q2), 0.0, &mut buffer);
        basis
            .iter()
            .zip(&self.alpha_s_samples)
            .map(|(weight, sample)| weight * series.sum(&sample.alpha_s))
            .sum()
    }

    pub fn maps(&self) -> impl Iterator<Item = usize> {
        std::iter::once(self.entry).chain(self.steps.iter().copied())
    }
}

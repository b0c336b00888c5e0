//! The parts of a range, each of which becomes one polynomial.

use opload::internal::{Barycentric, series_variable};

use crate::numerics::chebyshev::lobatto;
use crate::numerics::convolution::Basis;
use crate::physics::{Coupling, Site, ln_a_per_t};
use crate::storage::{DenseMap, RangePart, Source};
use crate::{Error, Setup};

/// The most that ln a changes in one span. Longer ones need higher degrees, which slow look-ups.
const MAX_LN_A: f64 = 1.0;
/// The relative error of the stored coupling.
const ALPHA_S_TOLERANCE: f64 = 1e-13;

/// Scales of one nf on one side of the start. A stored scale is a span of no width.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    /// Where its steps start.
    pub anchor: Site,
    /// The scales that it serves; the nearer is the anchor unless the card fixes `terms`.
    near: f64,
    far: f64,
    log_scale: f64,
}

impl Span {
    pub fn point(site: Site) -> Self {
        Self {
            anchor: site,
            near: site.q2,
            far: site.q2,
            log_scale: 1.0,
        }
    }

    /// The span from `anchor` to `far` whose variable u is as nearly proportional to t as can be:
    /// exactly so at LO, and with the right curvature at the lower end otherwise.
    pub fn new(coupling: &Coupling<'_>, anchor: Site, far: f64) -> Result<Self, Error> {
        let low = Site {
            q2: anchor.q2.min(far),
            ..anchor
        };
        let (a, beta) = (coupling.a(low)?, opqcd::beta(anchor.nf));
        let orders = [beta[0], 2.0 * beta[1] * a, 3.0 * beta[2] * a * a];
        let curvature = a * orders[..coupling.theory.order.loops()].iter().sum::<f64>();
        Ok(Self {
            anchor,
            near: anchor.q2,
            far,
            log_scale: 1.0 / curvature + libm::log(anchor.q2 / low.q2),
        })
    }

    /// The spans of the setup's range, ascending.
    pub fn cover(setup: &Setup, coupling: &Coupling<'_>) -> Result<Vec<Self>, Error> {
        let (start, flavors) = (setup.start, &setup.theory.flavors);
        let mut spans = Vec::new();
        for (low, high) in setup
            .range
            .map(|range| flavors.regions(range))
            .unwrap_or_default()
        {
            if low == high {
                spans.push(Self::point(low));
                continue;
            }
            // Evolution enters this nf at the start or at a threshold, and runs outward from there.
            let threshold = flavors.threshold_above(if low.nf > start.nf {
                low.nf - 1
            } else {
                low.nf
            });
            let entry = Site {
                q2: threshold.filter(|_| low.nf != start.nf).unwrap_or(start.q2),
                ..low
            };
            let near = Site {
                q2: entry.q2.clamp(low.q2, high.q2),
                ..low
            };
            for far in [low.q2, high.q2].into_iter().filter(|&far| far != near.q2) {
                if setup.terms.is_some() {
                    // T^(n) is one step from the entry, which no step from elsewhere reproduces.
                    spans.push(Self {
                        near: near.q2,
                        ..Self::new(coupling, entry, far)?
                    });
                    continue;
                }
                let whole = Self::new(coupling, near, far)?;
                let parts =
                    libm::ceil((ln_a_per_t(near.nf) * coupling.t(near, far)? / MAX_LN_A).abs())
                        .max(1.0);
                let edge = |part: usize| whole.site(whole.u(far) * (part as f64 / parts));
                for part in 0..parts as usize {
                    spans.push(Self::new(coupling, edge(part), edge(part + 1).q2)?);
                }
            }
        }
        spans.sort_by(|a, b| {
            a.anchor
                .nf
                .cmp(&b.anchor.nf)
                .then(a.near.min(a.far).total_cmp(&b.near.min(b.far)))
        });
        Ok(spans)
    }

    pub fn has_width(&self) -> bool {
        self.near != self.far
    }

    pub fn u(&self, q2: f64) -> f64 {
        series_variable(q2, self.anchor.q2, self.log_scale)
    }

    /// The inverse of [`u`](Self::u), exact at the ends.
    pub fn site(&self, u: f64) -> Site {
        let q2 = if u == self.u(self.far) {
            self.far
        } else {
            self.anchor.q2 * libm::exp(self.log_scale * libm::expm1(u))
        };
        Site { q2, ..self.anchor }
    }

    /// The u of the knots of a polynomial, from the anchor on.
    pub fn knots(&self, degree: usize) -> Vec<f64> {
        lobatto(0.0, self.u(self.far), degree).collect()
    }

    /// The weight of each of `knots` at `q2`.
    pub fn weights(&self, knots: &[f64], q2: f64) -> Result<Vec<f64>, Error> {
        let polynomial =
            Barycentric::new(knots.to_vec()).ok_or(Error::Diverged("a range is too narrow"))?;
        Ok(polynomial
            .basis(self.u(q2), 0.0, &mut Basis::default())
            .to_vec())
    }

    /// The scale that lies `share` of the way, in u, through those that the span serves.
    pub fn site_within(&self, share: f64) -> Site {
        let (near, far) = (self.u(self.near), self.u(self.far));
        self.site(far + (near - far) * (1.0 - share))
    }

    /// The span as stored, with its maps: the entry, and one step for each knot after the anchor.
    pub fn part(
        &self,
        coupling: &Coupling<'_>,
        entry: DenseMap,
        steps: Vec<Vec<DenseMap>>,
    ) -> Result<RangePart, Error> {
        Ok(RangePart {
            nf: self.anchor.nf,
            q2_low: self.near.min(self.far),
            q2_high: self.near.max(self.far),
            q2_anchor: self.anchor.q2,
            log_scale: self.log_scale,
            source: Source::Input,
            entry: vec![entry],
            knots: self.knots(steps.len()),
            starts_at_anchor: true,
            steps,
            alpha_s: self.alpha_s_samples(coupling)?,
        })
    }

    fn alpha_s_samples(&self, coupling: &Coupling<'_>) -> Result<Vec<(f64, Vec<f64>)>, Error> {
        let mut degree = usize::from(self.has_width());
        loop {
            let knots = self.knots(degree);
            let values = knots
                .iter()
                .map(|&u| coupling.alpha_s(self.site(u)))
                .collect::<Result<Vec<_>, _>>()?;
            let mut converged = true;
            for site in [0.013, 0.29, 0.53, 0.97].map(|share| self.site_within(share)) {
                let found: f64 = self
                    .weights(&knots, site.q2)?
                    .iter()
                    .zip(&values)
                    .map(|(weight, value)| weight * value)
                    .sum();
                converged &= (found / coupling.alpha_s(site)? - 1.0).abs() < ALPHA_S_TOLERANCE;
            }
            if converged || degree == opload::limits::DEGREE {
                return Ok(knots
                    .into_iter()
                    .zip(values)
                    .map(|(u, value)| (u, vec![value]))
                    .collect());
            }
            degree += 1;
        }
    }
}

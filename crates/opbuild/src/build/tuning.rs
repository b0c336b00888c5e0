//! Chooses the grid and the degree of each span, and measures the error that they leave.

use std::ops::RangeInclusive;

use opload::internal::{Grid, header};
use rayon::prelude::*;

use super::error_measure::{Samples, Values};
use super::span::Span;
use super::{Builder, probes};
use crate::numerics::chebyshev::Design;
use crate::numerics::slab::magnitude;
use crate::numerics::{Model, Solution, State, cubic};
use crate::physics::{Coupling, Site};
use crate::setup::GridKind;
use crate::{Error, Setup};

/// The share of the accuracy that the grid may use up when a range needs the rest.
const GRID_SHARE: f64 = 0.85;
/// Each degree of a piece gains about this factor.
const GAIN_PER_DEGREE: f64 = 4.0;
/// A little less than the factor between the accuracies of two tuned designs.
const NEAR_MISS: f64 = 8.0;
const MAX_ROUNDS: usize = 8;
const MAX_NODES: usize = 320;
/// The accuracy of the Chebyshev grid that a cubic one is measured against.
const CUBIC_REFERENCE: f64 = 1e-7;
/// How closely a range follows the solution on its grid when the card states no accuracy to share:
/// on the cubic grid, and when it asks for exactly T^(n).
const FAITHFUL: f64 = 1e-9;
/// Where a span is probed. Heavy flavors are smallest near its start, and so hardest to get right.
const SHARES: [f64; 18] = [
    0.004, 0.5, 0.02, 0.05, 0.0, 0.1, 0.17, 0.25, 0.33, 0.41, 0.58, 0.66, 0.74, 0.82, 0.89, 0.95,
    0.985, 1.0,
];
/// At most about this many scales of observable points are probed.
const POINT_SCALES: usize = 48;

pub(super) struct Tuned<'a> {
    pub model: Model<'a>,
    /// The spans of the range, each with the degree of its polynomial.
    pub spans: Vec<(Span, usize)>,
    pub accuracy: f64,
}

/// The probes evolved on one grid.
struct Probed<'a> {
    solution: Solution<'a>,
    samples: Samples,
}

impl<'a> Probed<'a> {
    fn new(model: &'a Model<'a>, start: Site, terms: Option<usize>) -> Result<Self, Error> {
        let solution = Solution::new(model, start, probes::state(model, start.nf), terms);
        Ok(Self {
            solution,
            samples: Samples::new(&model.grid)?,
        })
    }

    fn values(&mut self, site: Site) -> Result<Values, Error> {
        Ok(self.samples.values(&self.solution.at(site)?.flavors()))
    }

    /// The largest error at each sample over all `sites`.
    fn errors(&mut self, reference: &mut Probed<'_>, sites: &[Site]) -> Result<Vec<f64>, Error> {
        let mut worst = vec![0.0; self.samples.x.len()];
        for sites in sites.chunks(64) {
            let all = |probed: &mut Probed<'_>| {
                sites
                    .iter()
                    .map(|&site| probed.values(site))
                    .collect::<Result<Vec<_>, _>>()
            };
            let (found, expected) = rayon::join(|| all(self), || all(reference));
            let errors: Vec<Vec<f64>> = found?
                .par_iter()
                .zip(&expected?)
                .map(|(found, expected)| Samples::errors(found, expected))
                .collect();
            for errors in errors {
                worst
                    .iter_mut()
                    .zip(errors)
                    .for_each(|(worst, error)| *worst = error.max(*worst));
            }
        }
        Ok(worst)
    }
}

struct Tuner<'a, 'b> {
    setup: &'a Setup,
    builder: &'b Builder<'b>,
    spans: Vec<Span>,
    /// The scales to measure at, outside the spans.
    sites: Vec<Site>,
    all_nf: RangeInclusive<u8>,
}

pub(super) fn tune<'a>(setup: &'a Setup, builder: &Builder<'_>) -> Result<Tuned<'a>, Error> {
    let spans = Span::cover(setup, &Coupling::new(&setup.theory))?;
    let mut point_scales: Vec<f64> = setup.points.iter().map(|point| point.q2).collect();
    point_scales.sort_by(f64::total_cmp);
    point_scales.dedup();
    let thinned = point_scales
        .iter()
        .step_by(1 + point_scales.len() / POINT_SCALES)
        .chain(point_scales.last());
    let mut sites = setup.stored_sites();
    sites.extend(thinned.map(|&q2| setup.theory.flavors.site(q2)));
    let nfs = sites
        .iter()
        .chain(spans.iter().map(|span| &span.anchor))
        .map(|site| site.nf);
    let all_nf = nfs.clone().fold(setup.start.nf, u8::min)..=nfs.fold(setup.start.nf, u8::max);

    let tuner = Tuner {
        setup,
        builder,
        spans,
        sites,
        all_nf,
    };
    match setup.grid {
        GridKind::Chebyshev { accuracy } => tuner.refine(accuracy),
        GridKind::Cubic { intervals } => {
            let reference = tuner.model(
                Design::first_guess(setup.theory.kind, setup.x_min, CUBIC_REFERENCE)
                    .finer()
                    .grid(),
            )?;
            let model = tuner.model(cubic::grid(setup.x_min, intervals))?;
            let mut probed = Probed::new(&model, setup.start, setup.terms)?;
            let (spans, accuracy) = tuner.measure(
                &mut probed,
                &mut Probed::new(&reference, setup.start, None)?,
                None,
            )?;
            Ok(Tuned {
                model,
                spans,
                accuracy,
            })
        }
    }
}

impl<'a> Tuner<'a, '_> {
    fn model(&self, grid: header::Grid) -> Result<Model<'a>, Error> {
        self.builder.progress(0, 0)?;
        Model::new(
            &self.setup.theory,
            Grid::new(grid)?,
            self.all_nf.clone(),
            self.builder.simd(),
        )
    }

    /// Raises the degrees of the pieces that miss `accuracy`, until none does or nothing helps.
    fn refine(&self, accuracy: f64) -> Result<Tuned<'a>, Error> {
        let Setup {
            start,
            terms,
            x_min,
            ..
        } = *self.setup;
        let target = if self.spans.is_empty() {
            accuracy
        } else {
            GRID_SHARE * accuracy
        };
        let within_spans = self
            .spans
            .iter()
            .flat_map(|span| SHARES.map(|share| span.site_within(share)));
        let sites: Vec<Site> = self.sites.iter().copied().chain(within_spans).collect();
        let kind = self.setup.theory.kind;
        let mut design = Design::first_guess(kind, x_min, accuracy);
        let mut previous = f64::INFINITY;
        let (mut rounds, mut stalls) = (0, 0);
        loop {
            let (model, finer) = (
                self.model(design.grid())?,
                self.model(design.finer().grid())?,
            );
            let (mut probed, mut reference) = (
                Probed::new(&model, start, None)?,
                Probed::new(&finer, start, None)?,
            );
            let errors = probed.errors(&mut reference, &sites)?;
            let worst = magnitude(&errors);
            let mut raises = vec![0; model.grid.pieces().len()];
            for (&x, &error) in probed.samples.x.iter().zip(&errors) {
                let needed = libm::ceil(libm::log(error / target) / libm::log(GAIN_PER_DEGREE))
                    .clamp(0.0, 8.0);
                let raise = &mut raises[model.grid.piece_at(x)];
                *raise = (needed as usize).max(*raise);
            }
            if worst > 0.5 * previous {
                // Errors flow down in x, so one that stays comes from the pieces above.
                stalls += 1;
                raises
                    .iter_mut()
                    .skip_while(|raise| **raise == 0)
                    .for_each(|raise| *raise = (*raise).max(3));
            }
            (previous, rounds) = (worst, rounds + 1);
            let mut next = design.raised(&raises);
            // After a near miss, the next tuned design is the better one unless it is larger.
            let tuned = Design::first_guess(kind, x_min, accuracy / NEAR_MISS);
            let near_miss = rounds == 1 && worst < NEAR_MISS * target;
            if near_miss && tuned != design && tuned.nodes() <= next.nodes() {
                next = tuned;
            }
            if worst <= target || rounds == MAX_ROUNDS || stalls == 3 || next.nodes() > MAX_NODES {
                if terms.is_some() {
                    probed = Probed::new(&model, start, terms)?;
                }
                let goal = terms.is_none().then_some(accuracy.max(worst / GRID_SHARE));
                let (spans, accuracy) = self.measure(&mut probed, &mut reference, goal)?;
                return Ok(Tuned {
                    model,
                    spans,
                    accuracy,
                });
            }
            design = next;
        }
    }

    /// The degree of each span, and the largest error of the artifact that they give.
    fn measure(
        &self,
        probed: &mut Probed<'_>,
        reference: &mut Probed<'_>,
        goal: Option<f64>,
    ) -> Result<(Vec<(Span, usize)>, f64), Error> {
        let mut accuracy = magnitude(&probed.errors(reference, &self.sites)?);
        let mut spans = Vec::new();
        for span in &self.spans {
            self.builder.progress(0, 0)?;
            let sites = SHARES.map(|share| span.site_within(share));
            let at_sites = |probed: &mut Probed<'_>| {
                sites
                    .iter()
                    .map(|&site| probed.values(site))
                    .collect::<Result<Vec<_>, _>>()
            };
            let truth = at_sites(reference)?;
            let own = if goal.is_none() {
                Some(at_sites(probed)?)
            } else {
                None
            };
            let (aim, tolerance) = (own.as_ref().unwrap_or(&truth), goal.unwrap_or(FAITHFUL));

            let mut degree = usize::from(span.has_width());
            while span.has_width()
                && degree < opload::limits::DEGREE
                && span_error(probed, span, degree, aim, tolerance)? > tolerance
            {
                degree += 1;
            }
            accuracy = accuracy.max(span_error(probed, span, degree, &truth, f64::INFINITY)?);
            spans.push((*span, degree));
        }
        Ok((spans, accuracy.min(f64::MAX)))
    }
}

/// The largest error at `SHARES` of a span's polynomial, or the first one found above `enough`.
fn span_error(
    probed: &mut Probed<'_>,
    span: &Span,
    degree: usize,
    expected: &[Values],
    enough: f64,
) -> Result<f64, Error> {
    let knots = span.knots(degree);
    let states = knots
        .iter()
        .map(|&u| probed.solution.at(span.site(u)))
        .collect::<Result<Vec<_>, _>>()?;
    let mut worst: f64 = 0.0;
    for (&share, expected) in SHARES.iter().zip(expected) {
        let mut sum = State::zero(states[0].common, span.anchor.nf);
        for (weight, state) in span
            .weights(&knots, span.site_within(share).q2)?
            .into_iter()
            .zip(&states)
        {
            sum.add(weight, state);
        }
        worst = worst.max(magnitude(&Samples::errors(
            &probed.samples.values(&sum.flavors()),
            expected,
        )));
        if worst > enough {
            break;
        }
    }
    Ok(worst)
}

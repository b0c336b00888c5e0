//! One initial state followed to any scale, through thresholds, in steps of the series.
//!
//! Where the steps fall depends only on the state, so the result at a scale does not depend on
//! which other scales are asked for, nor in what order.

use super::series::Series;
use super::{Model, State};
use crate::Error;
use crate::physics::{Site, ln_a_per_t};

/// The terms in each step when the card does not fix them. More terms allow longer steps.
const TERMS: usize = 30;
/// The unit of t in a series; it only keeps the coefficients of moderate size.
const UNIT: f64 = 0.125;

pub(crate) struct Solution<'a> {
    model: &'a Model<'a>,
    start: Site,
    initial: State,
    /// The paper's n, for exactly T^(n) in one step per nf region.
    terms: Option<usize>,
    legs: Vec<Leg>,
    /// Whether to keep every step's series, or only the last one used.
    keeps_all: bool,
}

/// The way through one nf region, in one direction.
struct Leg {
    start: Site,
    /// `UNIT` upward, its negative downward.
    unit: f64,
    state: State,
    steps: Vec<Step>,
}

struct Step {
    /// Its ends, in units of t from the start of the leg.
    from: f64,
    to: f64,
    /// Decoupled.
    state: State,
    series: Option<Series>,
}

impl<'a> Solution<'a> {
    /// A solution for asking in any order. It keeps all that it computes.
    pub fn new(model: &'a Model<'a>, start: Site, initial: State, terms: Option<usize>) -> Self {
        Self {
            model,
            start,
            initial,
            terms,
            legs: Vec::new(),
            keeps_all: true,
        }
    }

    /// Keeps only one series in memory, which is as fast if the scales come in order.
    pub fn frugal(self) -> Self {
        Self {
            keeps_all: false,
            ..self
        }
    }

    pub fn at(&mut self, site: Site) -> Result<State, Error> {
        let leg = self.leg(site.nf, self.unit_toward(site))?;
        self.along(leg, site.q2)
    }

    /// d/dt of the series at `site`.
    pub fn derivative(&mut self, site: Site) -> Result<State, Error> {
        let (model, unit) = (self.model, self.unit_toward(site));
        let leg = self.leg(site.nf, unit)?;
        let (series, s) = self.series(leg, site.q2)?;
        Ok(model.recoupled(series.derivative(model, s, 1.0 / unit)))
    }

    fn unit_toward(&self, site: Site) -> f64 {
        if site >= self.start { UNIT } else { -UNIT }
    }

    fn leg(&mut self, nf: u8, unit: f64) -> Result<usize, Error> {
        if let Some(known) = self
            .legs
            .iter()
            .position(|leg| leg.start.nf == nf && leg.unit == unit)
        {
            return Ok(known);
        }
        let previous_nf = if unit > 0.0 { nf - 1 } else { nf + 1 };
        let threshold = self
            .model
            .coupling
            .theory
            .flavors
            .threshold_above(nf.min(previous_nf));
        let (start, state) = match threshold.filter(|_| nf != self.start.nf) {
            None => (self.start, self.initial.clone()),
            Some(q2) => {
                let previous = self.leg(previous_nf, unit)?;
                (
                    Site { q2, nf },
                    self.model
                        .cross(&self.along(previous, q2)?, Site { q2, nf })?,
                )
            }
        };
        self.legs.push(Leg {
            start,
            unit,
            state,
            steps: Vec::new(),
        });
        Ok(self.legs.len() - 1)
    }

    fn along(&mut self, leg: usize, q2: f64) -> Result<State, Error> {
        if q2 == self.legs[leg].start.q2 {
            return Ok(self.legs[leg].state.clone());
        }
        let model = self.model;
        let (series, s) = self.series(leg, q2)?;
        let state = model.recoupled(series.value(model, s));
        if state.magnitude() < 1e100 {
            Ok(state)
        } else {
            Err(Error::Diverged("the solution overflows"))
        }
    }

    /// The series that covers `q2`, and its variable there.
    fn series(&mut self, leg: usize, q2: f64) -> Result<(&Series, f64), Error> {
        let model = self.model;
        let s = model.coupling.t(self.legs[leg].start, q2)? / self.legs[leg].unit;
        while self.legs[leg].steps.last().is_none_or(|last| last.to < s) {
            let (from, state) = match self.legs[leg].steps.len().checked_sub(1) {
                None => (0.0, model.decoupled(self.legs[leg].state.clone())),
                Some(last) => {
                    let Step { from, to, .. } = self.legs[leg].steps[last];
                    (to, self.expand(leg, last)?.value(model, to - from))
                }
            };
            let index = self.legs[leg].steps.len();
            self.legs[leg].steps.push(Step {
                from,
                to: f64::INFINITY,
                state,
                series: None,
            });
            if self.terms.is_none() {
                self.legs[leg].steps[index].to = from + self.expand(leg, index)?.reach()?;
            }
        }
        let index = self.legs[leg].steps.partition_point(|step| step.to < s);
        let from = self.legs[leg].steps[index].from;
        Ok((self.expand(leg, index)?, s - from))
    }

    fn expand(&mut self, leg: usize, index: usize) -> Result<&Series, Error> {
        if !self.keeps_all && self.legs[leg].steps[index].series.is_none() {
            self.legs
                .iter_mut()
                .flat_map(|leg| &mut leg.steps)
                .for_each(|step| step.series = None);
        }
        let Leg {
            start, unit, steps, ..
        } = &mut self.legs[leg];
        let step = &mut steps[index];
        let a =
            self.model.coupling.a(*start)? * libm::exp(ln_a_per_t(start.nf) * *unit * step.from);
        let expand = || {
            Series::new(
                self.model,
                step.state.clone(),
                a,
                *unit,
                self.terms.unwrap_or(TERMS),
            )
        };
        Ok(step.series.get_or_insert_with(expand))
    }
}

//! The maps that lead from the input to one scale, with their series summed.

use crate::batch::Scratch;
use crate::channels::{Channels, TransposedChannels};
use crate::layout::Layout;
use crate::packing::Weighted;
use crate::span::{Span, Weights};
use crate::sum::Sum;
use crate::{Error, Operator, Scale, batch};

/// One map of a route.
#[derive(Clone, Default)]
pub(crate) struct Stage {
    /// A map that has its layout.
    map: usize,
    /// Whether it is the first section of `map` as it stands, and not `sum`.
    is_stored: bool,
    sum: Sum,
    /// Whether it gives the change of the distributions, and not their value.
    adds: bool,
}

impl Stage {
    fn numbers<'a>(&'a self, op: &'a Operator) -> std::iter::Once<Weighted<'a>> {
        std::iter::once(if self.is_stored {
            op.shared
                .section(op.shared.maps.sections(self.map).start, 1.0)
        } else {
            self.sum.numbers()
        })
    }
}

/// The stages to a scale. The first never `adds`.
#[derive(Clone, Copy)]
pub(crate) struct Route<'a> {
    pub op: &'a Operator,
    pub stages: &'a [Stage],
}

impl Operator {
    /// Forms the route to `q2` in `span`: its entry, and the sum of its steps if it has any.
    pub(crate) fn plan_route<'a>(
        &self,
        span: &Span,
        q2: f64,
        stages: &'a mut [Stage; 2],
    ) -> Result<&'a [Stage], Error> {
        let (content, series) = (&self.shared, self.series_weights());
        self.ensure_intact(span.maps(), &series)?;
        let [entry, step] = stages;
        (entry.map, entry.is_stored) = (span.entry, self.varied_alpha_s.is_none());
        if !entry.is_stored {
            let parts = content.weighted(span.entry, 1.0, &series);
            entry.sum.set(self.simd, parts);
        }
        let Some(&first) = span.steps.first() else {
            return Ok(&stages[..1]);
        };
        (step.map, step.adds) = (first, span.starts_at_anchor);
        let mut buffer = Weights::default();
        let parts = content.weighted_sum(&span.steps, span.step_weights(q2, &mut buffer), &series);
        step.sum.set(self.simd, parts);
        Ok(stages)
    }

    pub(crate) fn with_route(
        &self,
        scale: Scale,
        run: impl FnOnce(Route<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let span = self.shared.spans.find(scale)?;
        let run_in = |stages: &mut [Stage; 2]| {
            let stages = self.plan_route(span, scale.q2, stages)?;
            run(Route { op: self, stages })
        };
        if span.steps.is_empty() && self.varied_alpha_s.is_none() {
            // Nothing to sum, so even the first call needs no memory.
            return run_in(&mut Default::default());
        }
        self.shared
            .scratch
            .with(|scratch| run_in(&mut scratch.stages))
    }
}

impl Route<'_> {
    pub fn apply(self, xf0: &[f64], xf: &mut [f64]) -> Result<(), Error> {
        self.for_each_tile(xf0, xf, Self::forward)
    }

    pub fn apply_transposed(self, weights: &[f64], gradient: &mut [f64]) -> Result<(), Error> {
        self.for_each_tile(weights, gradient, Self::backward)
    }

    fn layout(&self, stage: &Stage) -> &Layout {
        self.op.shared.maps.layout(stage.map)
    }

    fn for_each_tile(
        self,
        input: &[f64],
        output: &mut [f64],
        tile: impl Fn(Self, &mut Scratch, &[f64], &mut [f64]) + Sync,
    ) -> Result<(), Error> {
        let len = self.op.input_len();
        batch::check_batch((input.len(), len), (output.len(), len))?;
        let work = || {
            self.stages
                .iter()
                .map(|stage| self.layout(stage).work())
                .sum()
        };
        self.op.for_each_tile(
            (input, len),
            (output, len),
            work,
            |scratch, input, output| {
                tile(self, scratch, input, output);
            },
        )
    }

    fn forward(self, scratch: &mut Scratch, xf0: &[f64], xf: &mut [f64]) {
        let len = self.op.input_len();
        for (index, stage) in self.stages.iter().enumerate() {
            let (members, memory) = (if index == 0 { xf0 } else { &*xf }, &mut scratch.channels);
            let mut channels = Channels::load(
                self.layout(stage),
                (self.op.simd, memory),
                members.chunks(len),
            );
            channels.multiply(stage.numbers(self.op));
            for (member, xf) in xf.chunks_mut(len).enumerate() {
                channels.store(member, stage.adds, xf);
            }
        }
    }

    fn backward(self, scratch: &mut Scratch, weights: &[f64], gradient: &mut [f64]) {
        let len = self.op.input_len();
        for (weights, gradient) in weights.chunks(len).zip(gradient.chunks_mut(len)) {
            gradient.copy_from_slice(weights);
            for stage in self.stages.iter().rev() {
                let memory = (self.op.simd, &mut scratch.channels);
                let mut channels = TransposedChannels::new(self.layout(stage), memory);
                channels.add(stage.numbers(self.op), gradient);
                channels.store(stage.adds, gradient);
            }
        }
    }
}

//! The maps that lead from the input to one scale, with their series summed.

use crate::batch::Scratch;
use crate::channels::{Channels, TransposedChannels};
use crate::layout::Layout;
use crate::loops::{self, AddStrips, Line, VectorLoop};
use crate::packing::{Number, Packing, Strip, Weighted};
use crate::span::Weights;
use crate::{Error, Operator, Scale, Simd, batch};

/// One map of a route. It keeps its memory when it is set anew.
#[derive(Clone, Default)]
pub(crate) struct Stage {
    /// A map that has its layout.
    map: usize,
    /// Whether it is the first section of `map` as it stands. Otherwise it is `packing` and `lines`.
    is_stored: bool,
    /// Whether it gives the change of the distributions, and not their value.
    adds: bool,
    packing: Packing,
    lines: Vec<Line>,
}

impl Stage {
    fn stored(map: usize) -> Self {
        Self {
            map,
            is_stored: true,
            ..Self::default()
        }
    }

    /// Sums sections into `f64` strips, one for each panel of each block.
    fn sum<'a>(
        &mut self,
        layout: &Layout,
        simd: Simd,
        parts: impl Iterator<Item = Weighted<'a>> + Clone,
    ) {
        let Packing { strips, ends, .. } = &mut self.packing;
        strips.clear();
        ends.clear();
        let mut lines = 0;
        for block in 0..layout.blocks.len() {
            let first = strips.len();
            strips.extend((0..layout.panels()).map(|panel| Strip {
                panel,
                first_column: 0,
                columns: 0,
                number: Number::F64,
                first_line: 0,
                stride: 1,
                turn: 0,
            }));
            for strip in parts.clone().flat_map(|part| part.packing.block(block)) {
                strips[first + strip.panel].widen_to(strip);
            }
            for strip in &mut strips[first..] {
                strip.first_line = lines;
                lines += strip.columns;
            }
            ends.push(strips.len());
        }
        let sum = loops::reserve(&mut self.lines, lines);
        sum.fill(Line::default());
        // Block by block, so that the sum stays in the fastest cache.
        for block in 0..layout.blocks.len() {
            for part in parts.clone() {
                AddStrips {
                    strips: part.packing.block(block),
                    section: part.section,
                    weight: part.weight,
                    sum_strips: self.packing.block(block),
                    sum,
                }
                .dispatch(simd);
            }
        }
    }

    fn numbers<'a>(&'a self, op: &'a Operator) -> std::iter::Once<Weighted<'a>> {
        let (packing, section) = if self.is_stored {
            let section = op.shared.maps.sections(self.map).start;
            (
                op.shared.maps.packing(section),
                op.shared.artifact.section(section),
            )
        } else {
            (&self.packing, bytemuck::cast_slice(&self.lines))
        };
        std::iter::once(Weighted {
            packing,
            section,
            weight: 1.0,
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
    /// Forms the route to `scale` at the start of `stages`, and returns its length.
    pub(crate) fn plan_route(&self, scale: Scale, stages: &mut Vec<Stage>) -> Result<usize, Error> {
        let (content, series, mut len) = (&self.shared, self.series_weights(), 0);
        let target = content.spans.find(scale)?;
        content.spans.follow(target, scale.q2, &mut |span, q2| {
            self.ensure_intact(span.maps(), &series)?;
            stages.resize_with(stages.len().max(len + 2), Stage::default);
            let entry = &mut stages[len];
            (entry.map, entry.adds) = (span.entry, false);
            entry.is_stored = self.varied_alpha_s.is_none();
            if !entry.is_stored {
                let parts = content.weighted(span.entry, 1.0, &series);
                entry.sum(content.maps.layout(span.entry), self.simd, parts);
            }
            len += 1;
            if let Some(&first) = span.steps.first() {
                let (step, mut buffer) = (&mut stages[len], Weights::default());
                (step.map, step.adds, step.is_stored) = (first, span.starts_at_anchor, false);
                let parts =
                    content.weighted_sum(&span.steps, span.step_weights(q2, &mut buffer), &series);
                step.sum(content.maps.layout(first), self.simd, parts);
                len += 1;
            }
            Ok(())
        })?;
        Ok(len)
    }

    pub(crate) fn with_route(
        &self,
        scale: Scale,
        run: impl FnOnce(Route<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let span = self.shared.spans.find(scale)?;
        if span.steps.is_empty() && span.source.is_none() && self.varied_alpha_s.is_none() {
            // Nothing to sum, so even the first call needs no memory.
            self.ensure_intact(span.maps(), &self.series_weights())?;
            return run(Route {
                op: self,
                stages: &[Stage::stored(span.entry)],
            });
        }
        self.shared.scratch.with(|scratch| {
            let len = self.plan_route(scale, &mut scratch.stages)?;
            run(Route {
                op: self,
                stages: &scratch.stages[..len],
            })
        })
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

//! Evolution to all scales at once: the terms of every span, as a table.

use std::borrow::BorrowMut;

use crate::batch::{self, Scratch};
use crate::channels::Channels;
use crate::format::PANEL;
use crate::loops;
use crate::reference::SeriesWeights;
use crate::span::Span;
use crate::{Error, Evolved, Operator};

/// The weights in alpha_s of the maps. With those of a `derivative`, there are two members: a value
/// and its derivative.
pub(crate) struct Pass {
    pub value: SeriesWeights,
    pub derivative: Option<SeriesWeights>,
}

impl Pass {
    pub fn ensure_intact(&self, op: &Operator, span: &Span) -> Result<(), Error> {
        let mut all = self.derivative.iter().chain([&self.value]);
        all.try_for_each(|series| op.ensure_intact(span.maps(), series))
    }

    /// Applies the sum of `maps`, each times its factor.
    pub fn multiply(
        &self,
        op: &Operator,
        channels: &mut Channels<'_>,
        maps: &[usize],
        factors: &[f64],
    ) {
        channels.multiply(op.shared.weighted_sum(maps, factors, &self.value));
        if let Some(series) = &self.derivative {
            channels.add_derivative(op.shared.weighted_sum(maps, factors, series));
        }
    }
}

impl Operator {
    /// Evolves one input to all the scales that the operator holds.
    pub fn evolve(&self, xf0: &[f64]) -> Result<Evolved, Error> {
        let mut evolved = self.blank_evolved()?;
        evolved.update(xf0)?;
        Ok(evolved)
    }

    /// Evolves a batch of inputs into `results`, one for each. Results that are already there lend
    /// their memory, so that a loop allocates only in its first round.
    pub fn evolve_batch(&self, xf0: &[f64], results: &mut Vec<Evolved>) -> Result<(), Error> {
        let members = xf0.len() / self.input_len();
        batch::check_batch((xf0.len(), self.input_len()), (members, 1))?;
        // One file's tables have one shape at any alpha_s, and all of each is written anew.
        results.retain(|result| result.op.digest() == self.digest());
        results.truncate(members);
        let pass = self.checked_pass(None)?;
        results
            .iter_mut()
            .for_each(|result| result.op = self.clone());
        while results.len() < members {
            results.push(self.blank_evolved()?);
        }
        self.fill_tables(&pass, xf0, results)
    }

    pub(crate) fn blank_evolved(&self) -> Result<Evolved, Error> {
        match self.shared.spans.slots {
            0 => Err(Error::NoScales),
            slots => Ok(Evolved {
                op: self.clone(),
                table: batch::zeros((slots * self.input_len()).div_ceil(PANEL) + 1)?,
            }),
        }
    }

    /// A pass for which all the sections of a table are intact.
    pub(crate) fn checked_pass(&self, derivative: Option<SeriesWeights>) -> Result<Pass, Error> {
        let pass = Pass {
            value: self.series_weights(),
            derivative,
        };
        let mut spans = self.shared.spans.tabulated();
        spans.try_for_each(|(span, _)| pass.ensure_intact(self, span))?;
        Ok(pass)
    }

    fn fill_tables(&self, pass: &Pass, xf0: &[f64], results: &mut [Evolved]) -> Result<(), Error> {
        let maps = self
            .shared
            .spans
            .tabulated()
            .flat_map(|(span, _)| span.maps());
        self.for_each_tile(
            (xf0, self.input_len()),
            (results, 1),
            || maps.map(|map| self.shared.maps.layout(map).work()).sum(),
            |scratch, xf0, results| self.fill_tile(pass, scratch, xf0, results),
        )
    }

    pub(crate) fn fill_tile(
        &self,
        pass: &Pass,
        scratch: &mut Scratch,
        xf0: &[f64],
        results: &mut [impl BorrowMut<Evolved>],
    ) {
        let (content, len) = (&self.shared, self.input_len());
        let store = |channels: &Channels<'_>, results: &mut [_], slot: usize| {
            for (member, result) in results.iter_mut().enumerate() {
                let Evolved { table, .. } = BorrowMut::borrow_mut(result);
                channels.store(member, false, &mut loops::values_mut(table)[slot * len..]);
            }
        };
        for (span, slot) in content.spans.tabulated() {
            let memory = (self.simd, &mut scratch.channels);
            let mut channels =
                Channels::load(content.maps.layout(span.entry), memory, xf0.chunks(len));
            pass.multiply(self, &mut channels, &[span.entry], &[1.0]);
            // Unless the anchor is the first term, the first step takes its slot again.
            store(&channels, results, slot);
            let Some(&first) = span.steps.first() else {
                continue;
            };
            let anchors = results
                .iter()
                .map(|result| &loops::values(&result.borrow().table)[slot * len..]);
            let memory = (self.simd, &mut scratch.channels);
            let mut channels = Channels::load(content.maps.layout(first), memory, anchors);
            for (term, map) in span.numbered_steps() {
                pass.multiply(self, &mut channels, &[map], &[1.0]);
                store(&channels, results, slot + term);
            }
        }
    }
}

impl Evolved {
    /// Evolves another input into the same memory.
    pub fn update(&mut self, xf0: &[f64]) -> Result<(), Error> {
        let op = self.op.clone();
        batch::check_len("the input", xf0.len(), op.input_len())?;
        op.fill_tables(&op.checked_pass(None)?, xf0, std::slice::from_mut(self))
    }
}

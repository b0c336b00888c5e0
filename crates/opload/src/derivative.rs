//! Derivatives of evolved distributions with respect to the reference value of alpha_s.
//!
//! A scale in a range lies two maps from the input, so a value and its derivative travel together,
//! as two members of a batch, and each map applies the product rule.

use crate::channels::Channels;
use crate::span::Weights;
use crate::tabulate::Pass;
use crate::{Error, Evolved, Operator, Scale, batch, loops};

/// Sets `pair` to an input, which does not depend on alpha_s, and its derivative.
fn begin(xf0: &[f64], pair: &mut [f64]) {
    let (value, derivative) = pair.split_at_mut(xf0.len());
    value.copy_from_slice(xf0);
    derivative.fill(0.0);
}

impl Operator {
    /// The derivative of [`alpha_s`](Self::alpha_s) with respect to its reference value.
    pub fn alpha_s_derivative(&self, scale: Scale) -> Result<f64, Error> {
        let series = self.derivative_weights(1)?;
        Ok(self.shared.spans.find(scale)?.alpha_s(scale.q2, &series))
    }

    /// The derivative of [`apply`](Self::apply) with respect to the reference value of alpha_s,
    /// for one input or a batch.
    pub fn apply_derivative(
        &self,
        scale: Scale,
        xf0: &[f64],
        derivative: &mut [f64],
    ) -> Result<(), Error> {
        let (content, len) = (&self.shared, self.input_len());
        let pass = Pass {
            value: self.series_weights(),
            derivative: Some(self.derivative_weights(1)?),
        };
        let span = content.spans.find(scale)?;
        pass.ensure_intact(self, span)?;
        batch::check_batch((xf0.len(), len), (derivative.len(), len))?;
        let mut buffer = Weights::default();
        let stages = [
            (&[span.entry][..], &[1.0][..], false),
            (
                &span.steps,
                span.step_weights(scale.q2, &mut buffer),
                span.starts_at_anchor,
            ),
        ];
        content.scratch.with(|scratch| {
            let pair = loops::reserve_values(&mut scratch.between, 2 * len);
            for (xf0, derivative) in xf0.chunks(len).zip(derivative.chunks_mut(len)) {
                begin(xf0, pair);
                for (maps, factors, adds) in stages.into_iter().filter(|stage| !stage.0.is_empty())
                {
                    let memory = (self.simd, &mut scratch.channels);
                    let mut channels =
                        Channels::load(content.maps.layout(maps[0]), memory, pair.chunks(len));
                    pass.multiply(self, &mut channels, maps, factors);
                    for (member, xf) in pair.chunks_mut(len).enumerate() {
                        channels.store(member, adds, xf);
                    }
                }
                derivative.copy_from_slice(&pair[len..]);
            }
        });
        Ok(())
    }

    /// As [`evolve`](Self::evolve), with a second table whose look-ups give the derivatives of
    /// x f(x) with respect to the reference value of alpha_s.
    pub fn evolve_with_derivative(&self, xf0: &[f64]) -> Result<(Evolved, Evolved), Error> {
        let (mut evolved, mut derivative) = (self.blank_evolved()?, self.blank_evolved()?);
        evolved.update_with_derivative(xf0, &mut derivative)?;
        Ok((evolved, derivative))
    }
}

impl Evolved {
    /// As [`Operator::evolve_with_derivative`], into the memory of this table and `derivative`.
    pub fn update_with_derivative(
        &mut self,
        xf0: &[f64],
        derivative: &mut Self,
    ) -> Result<(), Error> {
        let op = self.op.clone();
        batch::check_len("the input", xf0.len(), op.input_len())?;
        let pass = op.checked_pass(Some(op.derivative_weights(1)?))?;
        if derivative.op.digest() == op.digest() {
            derivative.op = op.clone();
        } else {
            *derivative = op.blank_evolved()?;
        }
        op.shared.scratch.with(|scratch| {
            let mut inputs = std::mem::take(&mut scratch.table);
            let pair = loops::reserve_values(&mut inputs, 2 * xf0.len());
            begin(xf0, pair);
            op.fill_tile(&pass, scratch, pair, &mut [self, derivative]);
            scratch.table = inputs;
        });
        Ok(())
    }
}

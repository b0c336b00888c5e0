//! Evolution to one scale.

use std::fmt;

use crate::batch::{self, Scratch};
use crate::flavor::FLAVOR_COUNT;
use crate::kernel::{self, AddScaled, Kernel, Line};
use crate::map::{Channels, Layout};
use crate::span::{Span, Weights};
use crate::{Error, Operator, Scale};

/// The maps to one scale: to the anchor of its span and, within a range, on from there.
struct Route<'a> {
    op: &'a Operator,
    entry: usize,
    step: Option<(&'a Layout, &'a [Line])>,
}

impl<'a> Route<'a> {
    fn new(op: &'a Operator, span: &Span, step: &'a [Line]) -> Self {
        let step = span.steps.first().map(|&map| (op.shared.layout(map), step));
        Self {
            op,
            entry: span.entry,
            step,
        }
    }

    fn run(
        &self,
        input: &[f64],
        output: &mut [f64],
        tile: impl Fn(&Self, &mut Scratch, &[f64], &mut [f64]) + Sync,
    ) -> Result<(), Error> {
        let len = self.op.input_len();
        batch::check_batch((input.len(), len), (output.len(), len))?;
        let work = self.op.shared.layout(self.entry).work()
            + self.step.map_or(0, |(layout, _)| layout.work());
        self.op.for_each_tile(
            (input, len),
            (output, len),
            work,
            |scratch, input, output| {
                tile(self, scratch, input, output);
            },
        )
    }

    fn forward(&self, scratch: &mut Scratch, xf0: &[f64], xf: &mut [f64]) {
        let (shared, simd, len) = (&self.op.shared, self.op.simd, self.op.input_len());
        let mut channels = Channels::load(
            shared.layout(self.entry),
            (simd, &mut scratch.channels),
            xf0.chunks(len),
        );
        channels.multiply(shared.section(self.entry));
        let Some((layout, section)) = self.step else {
            return xf
                .chunks_mut(len)
                .enumerate()
                .for_each(|(member, xf)| channels.store(member, None, xf));
        };
        let anchor = kernel::reserve_values(&mut scratch.between, xf0.len());
        anchor
            .chunks_mut(len)
            .enumerate()
            .for_each(|(member, xf)| channels.store(member, None, xf));
        let mut channels =
            Channels::load(layout, (simd, &mut scratch.channels), anchor.chunks(len));
        channels.multiply(section);
        for (member, (xf, anchor)) in xf.chunks_mut(len).zip(anchor.chunks(len)).enumerate() {
            channels.store(member, Some(anchor), xf);
        }
    }

    fn backward(&self, scratch: &mut Scratch, weights: &[f64], gradient: &mut [f64]) {
        let (shared, simd, len) = (&self.op.shared, self.op.simd, self.op.input_len());
        for (mut weights, gradient) in weights.chunks(len).zip(gradient.chunks_mut(len)) {
            if let Some((layout, section)) = self.step {
                let anchor = kernel::reserve_values(&mut scratch.between, len);
                layout.apply_transposed(
                    (simd, &mut scratch.channels),
                    section,
                    weights,
                    Some(weights),
                    anchor,
                );
                weights = anchor;
            }
            let section = shared.section(self.entry);
            shared.layout(self.entry).apply_transposed(
                (simd, &mut scratch.channels),
                section,
                weights,
                None,
                gradient,
            );
        }
    }
}

impl Operator {
    /// Evolves `xf0`, one input or a batch, to a stored scale or to any scale of the range.
    ///
    /// Flavors that are not active at the start are ignored, and those not active at `scale` come
    /// out as exactly 0. Repeated calls allocate nothing. Within a range each call sums the series
    /// anew; [`matrix`](Self::matrix) does that once.
    pub fn apply(&self, scale: Scale, xf0: &[f64], xf: &mut [f64]) -> Result<(), Error> {
        self.with_route(scale, |route| route.run(xf0, xf, Route::forward))
    }

    /// The gradient with respect to the input of the sum of `weights` times the result of
    /// [`apply`](Self::apply), for one set of weights or a batch.
    pub fn apply_transposed(
        &self,
        scale: Scale,
        weights: &[f64],
        gradient: &mut [f64],
    ) -> Result<(), Error> {
        self.with_route(scale, |route| route.run(weights, gradient, Route::backward))
    }

    /// The operator for one scale, with the series of a range summed once and for all.
    pub fn matrix(&self, scale: Scale) -> Result<Matrix, Error> {
        let span = self.shared.spans.find(scale)?;
        self.ensure_intact(span.maps())?;
        let mut step = Vec::new();
        self.sum_steps(span, scale.q2, &mut step);
        Ok(Matrix {
            op: self.clone(),
            scale,
            step,
        })
    }

    fn with_route(
        &self,
        scale: Scale,
        run: impl FnOnce(Route<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let span = self.shared.spans.find(scale)?;
        self.ensure_intact(span.maps())?;
        if span.steps.is_empty() {
            return run(Route::new(self, span, &[]));
        }
        self.shared.scratch.with(|scratch| {
            run(Route::new(
                self,
                span,
                self.sum_steps(span, scale.q2, &mut scratch.large),
            ))
        })
    }

    /// The map from the span's anchor to the change at `q2`.
    fn sum_steps<'a>(&self, span: &Span, q2: f64, buffer: &'a mut Vec<Line>) -> &'a [Line] {
        let sum = kernel::reserve(
            buffer,
            span.steps
                .first()
                .map_or(0, |&map| self.shared.section(map).len()),
        );
        sum.fill(Line::default());
        let mut weights = Weights::default();
        for (&map, &weight) in span.steps.iter().zip(&span.weights(q2, &mut weights)[1..]) {
            AddScaled {
                sum,
                weight,
                lines: self.shared.section(map),
            }
            .dispatch(self.simd);
        }
        sum
    }
}

/// The operator for one scale, from [`Operator::matrix`].
#[derive(Clone)]
pub struct Matrix {
    op: Operator,
    scale: Scale,
    step: Vec<Line>,
}

impl Matrix {
    fn route(&self) -> Result<Route<'_>, Error> {
        Ok(Route::new(
            &self.op,
            self.op.shared.spans.find(self.scale)?,
            &self.step,
        ))
    }

    /// As [`Operator::apply`].
    pub fn apply(&self, xf0: &[f64], xf: &mut [f64]) -> Result<(), Error> {
        self.route()?.run(xf0, xf, Route::forward)
    }

    /// As [`Operator::apply_transposed`].
    pub fn apply_transposed(&self, weights: &[f64], gradient: &mut [f64]) -> Result<(), Error> {
        self.route()?.run(weights, gradient, Route::backward)
    }

    /// The plain array with axes [output flavor, `x_out`, input flavor, input node], in row-major
    /// order. It acts on x f(x).
    pub fn dense(&self, x_out: &[f64]) -> Result<Vec<f64>, Error> {
        let (nodes, len) = (self.op.x().len(), self.op.input_len());
        let mut dense = batch::zeros(FLAVOR_COUNT.saturating_mul(x_out.len()).saturating_mul(len))?;
        let (mut buffer, mut unit) = (Weights::default(), vec![0.0; len]);
        for (point, &x) in x_out.iter().enumerate() {
            let (first, weights) = self.op.shared.grid.weights(x, &mut buffer)?;
            for flavor in 0..FLAVOR_COUNT {
                unit.fill(0.0);
                unit[flavor * nodes + first..][..weights.len()].copy_from_slice(weights);
                self.apply_transposed(
                    &unit,
                    &mut dense[(flavor * x_out.len() + point) * len..][..len],
                )?;
            }
        }
        Ok(dense)
    }
}

impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("op", &self.op)
            .field("scale", &self.scale)
            .finish_non_exhaustive()
    }
}

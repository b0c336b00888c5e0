//! The transpose of evolving to all scales and reading off a set of points.

use crate::batch::{self, Scratch};
use crate::channels::TransposedChannels;
use crate::format::PANEL;
use crate::loops::{self, Scatter, VectorLoop};
use crate::span::{Span, Weights};
use crate::{Error, Operator, Scale};

impl Operator {
    /// The gradient with respect to the input of the sum of `weights` times the result of
    /// [`Evolved::xf_at_points`](crate::Evolved::xf_at_points) at the points (`x[i]`, `q2[i]`).
    ///
    /// `weights` holds a value for each flavor, point after point. The cost is that of one evolution and one
    /// look-up a point.
    pub fn evolve_transposed(
        &self,
        x: &[f64],
        q2: &[f64],
        weights: &[f64],
        gradient: &mut [f64],
    ) -> Result<(), Error> {
        batch::check_len("q2, like x,", q2.len(), x.len())?;
        let rows = self.flavors().len();
        batch::check_len("the weights", weights.len(), rows * x.len())?;
        batch::check_len("the output", gradient.len(), self.input_len())?;
        self.shared.scratch.with(|scratch| {
            // With a spare line, for the padding of the last row.
            let table_len = self.shared.spans.slots * self.input_len() + PANEL;
            let table = loops::reserve_values(&mut scratch.table, table_len);
            table.fill(0.0);
            for ((&x, &q2), weights) in x.iter().zip(q2).zip(weights.chunks(rows)) {
                self.scatter(x, q2, weights, table)?;
            }
            gradient.fill(0.0);
            let mut spans = self.shared.spans.tabulated();
            spans.try_for_each(|span| self.pull_back(span, scratch, gradient))
        })
    }

    /// Takes the weights in a span's slots back to the input, and adds them to `gradient`.
    fn pull_back(
        &self,
        (span, slot): (&Span, usize),
        scratch: &mut Scratch,
        gradient: &mut [f64],
    ) -> Result<(), Error> {
        let (content, len, series) = (&self.shared, self.input_len(), self.series_weights());
        let table = loops::values(&scratch.table);
        let terms = &table[slot * len..][..span.terms() * len];
        if terms.iter().all(|&weight| weight == 0.0) {
            return Ok(());
        }
        self.ensure_intact(span.maps(), &series)?;
        let anchor = loops::reserve_values(&mut scratch.between, len);
        anchor.copy_from_slice(&terms[..len]);
        if let Some(&first) = span.steps.first() {
            let memory = (self.simd, &mut scratch.channels);
            let mut channels = TransposedChannels::new(content.maps.layout(first), memory);
            for (term, map) in span.numbered_steps() {
                channels.add(content.weighted(map, 1.0, &series), &terms[term * len..]);
            }
            channels.store(span.starts_at_anchor, anchor);
        }
        let memory = (self.simd, &mut scratch.channels);
        let mut channels = TransposedChannels::new(content.maps.layout(span.entry), memory);
        channels.add(content.weighted(span.entry, 1.0, &series), anchor);
        channels.store(true, gradient);
        Ok(())
    }

    /// Spreads one point's weights over the entries of the table that a look-up would read.
    fn scatter(&self, x: f64, q2: f64, weights: &[f64], table: &mut [f64]) -> Result<(), Error> {
        let (mut term_buffer, mut node_buffer) = (Weights::default(), Weights::default());
        let (span, slot) = self.shared.spans.find_tabulated(Scale::q2(q2))?;
        let (first_node, node_weights) = self.shared.grid.weights(x, &mut node_buffer)?;
        let count = node_weights.len();
        // This also clears the weight of x = 1, which belongs to no node.
        node_buffer[count..].fill(0.0);
        Scatter {
            term_weights: span.weights(q2, &mut term_buffer),
            row_weights: weights,
            node_weights: &node_buffer[..count.next_multiple_of(PANEL)],
            table: &mut table[slot * self.input_len() + first_node..],
            row_stride: self.x().len(),
        }
        .dispatch(self.simd.for_stores());
        Ok(())
    }
}

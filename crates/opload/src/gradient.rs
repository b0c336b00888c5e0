//! The transpose of evolving to all scales and reading off a set of points.

use crate::batch::{self, Scratch};
use crate::flavor::FLAVOR_COUNT;
use crate::kernel;
use crate::span::Weights;
use crate::{Error, Operator, Scale};

impl Operator {
    /// The gradient with respect to the input of the sum of `weights` times the result of
    /// [`Evolved::xf_at_points`](crate::Evolved::xf_at_points) at the points (`x[i]`, `q2[i]`).
    ///
    /// `weights` holds 13 values for each point. The cost is that of one evolution and one
    /// look-up a point.
    pub fn evolve_transposed(
        &self,
        x: &[f64],
        q2: &[f64],
        weights: &[f64],
        gradient: &mut [f64],
    ) -> Result<(), Error> {
        batch::check_len("q2, like x,", q2.len(), x.len())?;
        batch::check_len("the weights", weights.len(), FLAVOR_COUNT * x.len())?;
        batch::check_len("the output", gradient.len(), self.input_len())?;
        self.shared.scratch.with(
            |Scratch {
                 channels,
                 between,
                 large,
             }| {
                let (shared, len) = (&self.shared, self.input_len());
                let table = kernel::reserve_values(large, shared.spans.slots * len);
                table.fill(0.0);
                for ((&x, &q2), weights) in x.iter().zip(q2).zip(weights.as_chunks().0) {
                    self.scatter(x, q2, weights, table)?;
                }

                let sum = kernel::reserve_values(between, len);
                gradient.fill(0.0);
                for (span, slot) in shared.spans.tabulated() {
                    let knots = &mut table[slot * len..][..(1 + span.steps.len()) * len];
                    if knots.iter().all(|&weight| weight == 0.0) {
                        continue;
                    }
                    self.ensure_intact(span.maps())?;
                    let (anchor, further) = knots.split_at_mut(len);
                    for (&map, weights) in span.steps.iter().zip(further.chunks(len)) {
                        // A knot is the anchor plus its step.
                        sum.iter_mut()
                            .zip(&*anchor)
                            .zip(weights)
                            .for_each(|((sum, a), b)| *sum = a + b);
                        shared.layout(map).apply_transposed(
                            (self.simd, channels),
                            shared.section(map),
                            weights,
                            Some(sum),
                            anchor,
                        );
                    }
                    sum.copy_from_slice(gradient);
                    let (layout, section) = (shared.layout(span.entry), shared.section(span.entry));
                    layout.apply_transposed(
                        (self.simd, channels),
                        section,
                        anchor,
                        Some(sum),
                        gradient,
                    );
                }
                Ok(())
            },
        )
    }

    /// Spreads one point's weights over the entries of the table that a look-up would read.
    fn scatter(
        &self,
        x: f64,
        q2: f64,
        weights: &[f64; FLAVOR_COUNT],
        table: &mut [f64],
    ) -> Result<(), Error> {
        let (mut knot_buffer, mut node_buffer) = (Weights::default(), Weights::default());
        let (span, slot) = self.shared.spans.find_tabulated(Scale::q2(q2))?;
        let (first_node, node_weights) = self.shared.grid.weights(x, &mut node_buffer)?;
        for (knot, knot_weight) in span.weights(q2, &mut knot_buffer).iter().enumerate() {
            for (flavor, weight) in weights
                .iter()
                .enumerate()
                .filter(|&(_, &weight)| weight != 0.0)
            {
                let row = (slot + knot) * FLAVOR_COUNT + flavor;
                let factor = knot_weight * weight;
                for (entry, node_weight) in table[row * self.x().len() + first_node..]
                    .iter_mut()
                    .zip(node_weights)
                {
                    *entry += factor * node_weight;
                }
            }
        }
        Ok(())
    }
}

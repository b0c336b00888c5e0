//! Reads an evolved table at one point.

use pulp::WithSimd;

use crate::flavor::{GLUON, PHOTON, ROWS};
use crate::loops::contract;
use crate::span::Weights;
use crate::{Error, Operator, Scale};

/// Writes one flavor, or all the active ones, into `values`.
pub(crate) struct LookUp<'a> {
    pub op: &'a Operator,
    pub table: &'a [f64],
    pub x: f64,
    pub scale: Scale,
    pub flavor: Option<usize>,
    pub values: &'a mut [f64; ROWS],
}

impl WithSimd for LookUp<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) -> Self::Output {
        let (op, x) = (self.op, self.x);
        let (nodes, len) = (op.x().len(), op.input_len());
        let (span, slot) = op.shared.spans.find_tabulated(self.scale)?;
        let piece = op.shared.grid.checked_piece(x)?;
        // The system's logarithm is quicker than the portable one, which only the builder needs.
        let coordinate = piece.coordinate.with(f64::ln, x);
        let (mut knot_buffer, mut node_buffer) = (Weights::default(), Weights::default());
        let (knot_weights, knot_factor) =
            span.scaled_weights(simd, self.scale.q2, &mut knot_buffer);
        let node_factor = piece
            .polynomial
            .scaled_basis(simd, coordinate, &mut node_buffer);
        let mut count = piece.polynomial.abscissae().len();
        if piece.first_node + count > nodes {
            // The weight of x = 1 belongs to no node.
            count -= 1;
            node_buffer[count] = 0.0;
        }
        let node_weights = &node_buffer[..count.next_multiple_of(S::F64_LANES)];
        let table = &self.table[slot * len + piece.first_node..];
        let normalization = 1.0 / (knot_factor * node_factor);

        macro_rules! read {
            ($first:expr, $rows:literal) => {{
                let sums = contract::<S, $rows>(
                    simd,
                    &table[$first * nodes..],
                    (len, nodes),
                    knot_weights,
                    node_weights,
                );
                for (value, sum) in self.values[$first..].iter_mut().zip(sums) {
                    // Adding zero turns the -0 of a negative normalization into 0.
                    *value = sum * normalization + 0.0;
                }
            }};
        }
        match (self.flavor, span.heaviest_quark) {
            (Some(row), _) => read!(row, 1),
            (None, ..=4) => read!(GLUON - 4, 9),
            (None, 5) => read!(GLUON - 5, 11),
            (None, _) => read!(0, 13),
        }
        if self.flavor.is_none() && span.filled[PHOTON] {
            read!(PHOTON, 1);
        }
        Ok(())
    }
}

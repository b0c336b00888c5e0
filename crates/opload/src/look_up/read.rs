//! Reading the table at the points of a plan.

use pulp::{Simd, WithSimd};

use super::plan::{Bundle, Plan, Scattered, SharedScale};
use super::point::LookUp;
use super::rows::{for_each_block, main_rows, reads_photon};
use crate::flavor::ROWS;
use crate::format::limits;
use crate::loops::{self, Line, contract_lanes, registers, sum_terms};
use crate::span::Span;
use crate::{Error, Operator, Scale, simd};

/// The scales of one span whose terms are summed in one pass over the table.
const TILE: usize = 3;

/// Where the value of a row at a position goes.
pub(crate) struct Output<'a> {
    pub values: &'a mut [f64],
    /// 0 if only one flavor is asked for.
    pub row_stride: usize,
    pub position_stride: usize,
}

/// Writes one flavor, or all, at the points of `plan`.
pub(crate) struct ReadPlan<'a> {
    pub op: &'a Operator,
    pub table: &'a [f64],
    pub plan: &'a Plan,
    pub flavor: Option<usize>,
    pub output: Output<'a>,
    /// Room for the distributions at a few scales.
    pub buffer: &'a mut Vec<Line>,
}

impl WithSimd for ReadPlan<'_> {
    type Output = Result<(), Error>;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Self::Output {
        for scattered in &self.plan.scattered {
            if scattered.is_sparse() {
                self.read_one_by_one(scattered)?;
            } else {
                self.read_scattered(simd, scattered)?;
            }
        }
        for in_one_span in self.plan.scales.chunk_by(|a, b| a.slot == b.slot) {
            for scales in in_one_span.chunks(TILE) {
                self.read_scales(simd, scales)?;
            }
        }
        Ok(())
    }
}

impl ReadPlan<'_> {
    fn read_one_by_one(&mut self, Scattered { bundle, q2, .. }: &Scattered) -> Result<(), Error> {
        for (lane, &position) in bundle.positions[..bundle.count].iter().enumerate() {
            let mut values = [0.0; ROWS];
            let job = LookUp {
                op: self.op,
                table: self.table,
                x: bundle.x.0[lane],
                scale: Scale::q2(q2[lane]),
                flavor: self.flavor,
                values: &mut values,
            };
            simd::dispatch(self.op.simd, job)?;
            let output = &mut self.output;
            let all = 0..self.op.flavors().len();
            for row in self.flavor.map_or(all, |row| row..row + 1) {
                output.values[row * output.row_stride + position * output.position_stride] =
                    values[row];
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn read_scattered<S: Simd>(&mut self, simd: S, scattered: &Scattered) -> Result<(), Error> {
        let (op, Scattered { bundle, q2, u }) = (self.op, scattered);
        let (span, slot) = op.shared.spans.find_tabulated(Scale::q2(q2[0]))?;
        let piece = &op.shared.grid.pieces()[bundle.piece];
        let mut term_weights = [simd.splat_f64s(0.0); limits::DEGREE + 1];
        let mut node_weights = term_weights;
        let term_weights = &mut term_weights[..span.terms()];
        let node_weights = &mut node_weights[..piece.polynomial.abscissae().len()];
        let lines = [bundle.x, *u];
        let (coordinates, u) = (registers::<S>(&lines[..1]), registers::<S>(&lines[1..]));
        for (part, positions) in parts::<S>(bundle).enumerate() {
            span.weights_in_lanes(simd, u[part], term_weights);
            let polynomial = &piece.polynomial;
            polynomial.basis_in_lanes(simd, coordinates[part], node_weights);
            let sum = LaneSum::<S> {
                op,
                table: &self.table[slot * op.input_len()..],
                first_node: piece.first_node,
                term_weights: Some(term_weights),
                node_weights,
                positions,
                offset: 0,
                output: &mut self.output,
            };
            sum.read_all(simd, self.flavor, span);
        }
        Ok(())
    }

    /// Sums the terms at each of `scales`, and interpolates the results in x.
    #[inline(always)]
    fn read_scales<S: Simd>(&mut self, simd: S, scales: &[SharedScale]) -> Result<(), Error> {
        let (op, nodes, len) = (self.op, self.op.x().len(), self.op.input_len());
        let (span, slot) = op.shared.spans.find_tabulated(scales[0].scale)?;
        let mut rows = main_rows(self.flavor, span);
        if reads_photon(self.flavor, span) {
            rows.end = ROWS;
        }
        let summed = rows.start * nodes..rows.end * nodes;
        let buffer = loops::reserve_values(self.buffer, TILE * len);
        let (terms, sums) = (&self.table[slot * len..], (&mut *buffer, len));
        let weights = |scale: usize| &scales[scale].term_weights[..span.terms()];
        match scales.len() {
            1 => sum_terms::<S, 1>(simd, terms, std::array::from_fn(weights), summed, sums),
            2 => sum_terms::<S, 2>(simd, terms, std::array::from_fn(weights), summed, sums),
            _ => sum_terms::<S, TILE>(simd, terms, std::array::from_fn(weights), summed, sums),
        }
        for (scale, table) in scales.iter().zip(buffer.chunks(len)) {
            for bundle in &self.plan.bundles[scale.bundles.clone()] {
                let piece = &op.shared.grid.pieces()[bundle.piece];
                let count = piece.polynomial.abscissae().len();
                let weights = registers::<S>(&self.plan.node_weights[bundle.first_weight..]);
                for (part, positions) in parts::<S>(bundle).enumerate() {
                    let sum = LaneSum::<S> {
                        op,
                        table,
                        first_node: piece.first_node,
                        term_weights: None,
                        node_weights: &weights[part * count..][..count],
                        positions,
                        offset: scale.offset,
                        output: &mut self.output,
                    };
                    sum.read_all(simd, self.flavor, span);
                }
            }
        }
        Ok(())
    }
}

/// The positions of a bundle's points, one register's worth at a time.
#[inline(always)]
fn parts<S: Simd>(bundle: &Bundle) -> impl Iterator<Item = &[usize]> {
    bundle.positions[..bundle.count].chunks(S::F64_LANES)
}

/// The sums for the points in the lanes of one register.
struct LaneSum<'a, 'b, S: Simd> {
    op: &'a Operator,
    table: &'a [f64],
    first_node: usize,
    /// `None` if `table` holds their sum.
    term_weights: Option<&'a [S::f64s]>,
    node_weights: &'a [S::f64s],
    positions: &'a [usize],
    offset: usize,
    output: &'a mut Output<'b>,
}

impl<S: Simd> LaneSum<'_, '_, S> {
    #[inline(always)]
    fn read_all(mut self, simd: S, flavor: Option<usize>, span: &Span) {
        if flavor.is_none() {
            let filled = main_rows(flavor, span);
            for row in 0..filled.start {
                self.write(simd, row, [simd.splat_f64s(0.0)]);
            }
            for row in filled.end..self.op.flavors().len() {
                self.write(simd, row, [simd.splat_f64s(0.0)]);
            }
        }
        let sum = &mut self;
        for_each_block!(flavor, span, sum.read(simd));
    }

    #[inline(always)]
    fn read<T, const R: usize>(&mut self, simd: T, first_row: usize)
    where
        T: Simd<f64s = S::f64s>,
    {
        let nodes = self.op.x().len();
        // The weight of x = 1 belongs to no node.
        let count = self.node_weights.len().min(nodes - self.first_node);
        let sums = contract_lanes::<T, R>(
            simd,
            &self.table[first_row * nodes + self.first_node..],
            (self.op.input_len(), nodes),
            self.term_weights,
            &self.node_weights[..count],
        );
        self.write(simd, first_row, sums);
    }

    #[inline(always)]
    fn write<T: Simd, const R: usize>(&mut self, simd: T, first_row: usize, sums: [T::f64s; R]) {
        let (positions, output) = (self.positions, &mut *self.output);
        let (row_stride, stride) = (output.row_stride, output.position_stride);
        let values = &mut output.values[first_row * row_stride + self.offset * stride..];
        if stride == 1 && positions.is_sorted_by(|a, b| a + 1 == *b) {
            for (row, sum) in sums.into_iter().enumerate() {
                let values = &mut values[row * row_stride + positions[0]..][..positions.len()];
                match T::as_mut_simd_f64s(values) {
                    ([whole], _) => *whole = sum,
                    (_, part) => simd.partial_store_f64s(part, sum),
                }
            }
            return;
        }
        let sums: &[f64] = bytemuck::cast_slice(&sums);
        for (lane, position) in positions.iter().enumerate() {
            let values = &mut values[position * stride..][..=(R - 1) * row_stride];
            for row in 0..R {
                values[row * row_stride] = sums[row * T::F64_LANES + lane];
            }
        }
    }
}

//! Takes the parts of an operator one at a time, and writes each before the next.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use opload::internal::header::{self, Header};
use opload::internal::{Grid, PDG_IDS, far_end, series_variable};
use opload::{Digest, FLAVORS};

use super::blocks::{self, StoredBlock};
use super::composition::compose;
use super::gauge::Gauge;
use super::packing::Packed;
use super::probes::Probes;
use super::rounding::Widths;
use super::sections::Sections;
use super::sensitivity::{Reading, Samples, of_prediction};
use super::series::Series;
use super::truncation::truncate;
use super::{DenseMap, Description, RangePart, Source, predictions};
use crate::Error;

/// The share of the tolerance that goes to a span's entry, whose errors the steps may magnify.
const ENTRY_SHARE: f64 = 0.15;

pub(crate) struct Writer<'a> {
    sections: Sections<'a>,
    rows: usize,
    nodes: usize,
    couplings: usize,
    in_alpha_s: Series,
    tolerance: f64,
    truncation: f64,
    samples: Samples,
    probes: Probes,
    /// For each span, the maps that lead from the input to its far end, for each coupling.
    ways: Vec<Vec<Vec<DenseMap>>>,
}

impl<'a> Writer<'a> {
    /// Starts an artifact in an empty `file`, which lies in `directory`. `probes` are typical
    /// inputs, each rows x nodes, against whose size rounding errors are judged.
    pub fn new(
        file: &'a mut File,
        directory: &'a Path,
        description: Description,
        probes: Vec<Vec<f64>>,
    ) -> Result<Self, Error> {
        let (couplings, default) = (&description.couplings, description.default_coupling);
        let (low, high) = match couplings[..] {
            [low, .., high] => (low, high),
            _ => (default, default),
        };
        let reference = header::Reference { low, high, default };
        let in_alpha_s = Series::in_alpha_s(&reference, couplings)?;
        let header = Header {
            numerics_version: description.numerics_version,
            card: description.card,
            accuracy: description.accuracy,
            flavors: if description.has_photon {
                PDG_IDS.into()
            } else {
                FLAVORS.into()
            },
            grid: description.grid,
            start: Some(header::Start {
                q2: description.start.0,
                nf: description.start.1,
                alpha_s: in_alpha_s.transform_numbers(&description.start_alpha_s),
            }),
            reference: Some(reference),
            points: description.points,
            ..Header::default()
        };
        Ok(Self {
            rows: header.flavors.len(),
            nodes: header.grid.x.len(),
            couplings: couplings.len(),
            in_alpha_s,
            tolerance: description.tolerance,
            truncation: description.truncation,
            samples: Samples::new(&Grid::new(header.grid.clone())?)?,
            probes: Probes::new(&probes, header.grid.x.len()),
            ways: Vec::new(),
            sections: Sections::new(file, directory, header)?,
        })
    }

    /// Adds a stored scale, with alpha_s there and the map to it for each coupling. Scales ascend.
    pub fn push_scale(
        &mut self,
        q2: f64,
        nf: u8,
        alpha_s: &[f64],
        maps: &[DenseMap],
    ) -> Result<(), Error> {
        let span = header::Span {
            nf,
            q2_low: q2,
            q2_high: q2,
            q2_anchor: q2,
            log_scale: 1.0,
            // Users chain and invert these maps, which would magnify any rounding.
            entry: self.push_square(maps, None)?,
            starts_at_anchor: true,
            steps: Vec::new(),
            knots: Vec::new(),
            alpha_s: vec![self.sample(0.0, alpha_s)],
        };
        self.sections.header.scales.push(span);
        Ok(())
    }

    /// Adds a span of the range. It comes after its source, and otherwise in any order.
    pub fn push_span(&mut self, mut part: RangePart) -> Result<(), Error> {
        if let Source::EndOf(span) = part.source {
            let way = self.ways[span].iter().chain([&part.entry]).cloned();
            part.entry = way
                .reduce(|before, after| compose(&after, &before, self.nodes))
                .unwrap_or_default();
        }
        let way = [Some(&part.entry), part.steps.last()].into_iter().flatten();
        self.ways.push(way.cloned().collect());
        let anchor = self.probes.mapped(self.typical(&part.entry));
        let at_knots = part
            .steps
            .iter()
            .map(|maps| anchor.mapped(self.typical(maps)));
        let course = part
            .starts_at_anchor
            .then(|| anchor.clone())
            .into_iter()
            .chain(at_knots);
        let course: Vec<Reading> = course.map(|probes| self.samples.read(&probes)).collect();
        // An error at the anchor stays through the span, while a flavor may fall far below it.
        let suffering: Vec<_> = course.iter().map(|reading| (1.0, reading)).collect();
        let gauge = Gauge {
            inputs: self.probes.clone(),
            sensitivity: self.samples.sensitivity(&suffering),
            tolerance: self.tolerance * ENTRY_SHARE,
            exact_matrices: 0,
        };
        let mut span = header::Span {
            nf: part.nf,
            q2_low: part.q2_low,
            q2_high: part.q2_high,
            q2_anchor: part.q2_anchor,
            log_scale: part.log_scale,
            entry: self.push_square(&part.entry, Some(gauge))?,
            starts_at_anchor: part.starts_at_anchor,
            steps: Vec::new(),
            knots: Vec::new(),
            alpha_s: part
                .alpha_s
                .iter()
                .map(|(u, values)| self.sample(*u, values))
                .collect(),
        };
        if !part.steps.is_empty() {
            let u_end = series_variable(far_end(&span), span.q2_anchor, span.log_scale);
            span.steps = self.push_steps(&part, u_end, anchor, &course)?;
        }
        self.sections.header.range.push(span);
        Ok(())
    }

    /// Writes the terms of a span's series in u. `anchor` holds the probes that they act on.
    fn push_steps(
        &mut self,
        part: &RangePart,
        u_end: f64,
        anchor: Probes,
        course: &[Reading],
    ) -> Result<Vec<u32>, Error> {
        let in_u = Series::in_u(&part.knots, u_end)?;
        let steps: Vec<&[DenseMap]> = part.steps.iter().map(Vec::as_slice).collect();
        let mut blocks = blocks::distinct(&steps, &self.in_alpha_s);
        for block in &mut blocks {
            block.transform(&in_u, self.couplings, part.starts_at_anchor);
        }
        if !part.starts_at_anchor {
            blocks::add_passes(&mut blocks, steps[0][0].passes, self.nodes);
        }
        blocks::remove_idle_uses(&mut blocks, &part.entry);
        // No term has a larger weight than the first step.
        let largest_weight = |u: f64| {
            if part.starts_at_anchor {
                u / u_end
            } else {
                1.0
            }
        };
        let suffering: Vec<_> = part
            .knots
            .iter()
            .map(|&u| largest_weight(u))
            .zip(course)
            .collect();
        let gauge = Gauge {
            sensitivity: self.samples.sensitivity(&suffering),
            inputs: anchor,
            tolerance: self.tolerance * (1.0 - ENTRY_SHARE),
            exact_matrices: 0,
        };
        if self.truncation > 0.0 {
            truncate(
                &mut blocks,
                self.nodes,
                (&gauge, self.truncation),
                |matrix| self.largest_weight(matrix),
            );
        }
        self.push_maps(&blocks, steps.len(), (self.nodes, self.rows), Some(gauge))
    }

    /// Adds the predictions for at most `opload::limits::HEIGHT` of the points: for each coupling,
    /// an array of points x rows x nodes.
    pub fn push_predictions(
        &mut self,
        points: Range<usize>,
        rows: &[Vec<f64>],
    ) -> Result<(), Error> {
        let terms = self.in_alpha_s.transform(rows.to_vec());
        let arranged = predictions::arrange(&terms, self.rows, self.nodes);
        let len = self.rows * self.nodes;
        let typical = self.typical(rows);
        let in_order = arranged
            .order
            .iter()
            .map(|point| &typical[point * len..][..len]);
        let gauge = Gauge {
            inputs: self.probes.clone(),
            sensitivity: in_order
                .map(|row| of_prediction(row, &self.probes))
                .collect(),
            tolerance: self.tolerance,
            // At the card's own alpha_s, relations between points, such as isospin, hold to rounding.
            exact_matrices: 1,
        };
        let map = self.push_maps(&arranged.blocks, 1, (points.len(), 1), Some(gauge))?[0];
        let points = arranged
            .order
            .iter()
            .map(|index| (points.start + index) as u32)
            .collect();
        self.sections
            .header
            .predictions
            .push(header::Predictions { map, points });
        Ok(())
    }

    /// Completes the file.
    pub fn finish(mut self) -> Result<Digest, Error> {
        let header = &mut self.sections.header;
        if !header.range.is_empty() || (!header.predictions.is_empty() && self.couplings > 1) {
            header.accuracy += self.tolerance;
        }
        if !header.range.is_empty() {
            header.accuracy += self.truncation;
        }
        header.range.sort_by(|a, b| {
            let by_scale = a
                .q2_low
                .total_cmp(&b.q2_low)
                .then(a.q2_high.total_cmp(&b.q2_high));
            a.nf.cmp(&b.nf).then(by_scale)
        });
        self.sections.finish()
    }

    fn sample(&self, u: f64, values: &[f64]) -> header::Sample {
        header::Sample {
            u,
            alpha_s: self.in_alpha_s.transform_numbers(values),
        }
    }

    /// Of one item for each coupling, the one that sets the size of the probes.
    fn typical<'b, T>(&self, for_each_coupling: &'b [T]) -> &'b T {
        &for_each_coupling[self.couplings / 2]
    }

    /// Of one of a block's matrices. A term in alpha_s has a difference of two Chebyshev polynomials.
    fn largest_weight(&self, matrix: usize) -> f64 {
        if matrix.is_multiple_of(self.couplings) {
            1.0
        } else {
            2.0
        }
    }

    fn push_square(&mut self, maps: &[DenseMap], gauge: Option<Gauge>) -> Result<u32, Error> {
        let mut blocks = blocks::distinct(&[maps], &self.in_alpha_s);
        blocks::add_passes(&mut blocks, maps[0].passes, self.nodes);
        Ok(self.push_maps(&blocks, 1, (self.nodes, self.rows), gauge)?[0])
    }

    /// Writes the `count` maps that `blocks` hold, and returns their numbers.
    fn push_maps(
        &mut self,
        blocks: &[StoredBlock],
        count: usize,
        (height, outputs): (usize, usize),
        gauge: Option<Gauge>,
    ) -> Result<Vec<u32>, Error> {
        let (nodes, couplings) = (self.nodes, self.couplings);
        let mut widths = Widths::full(blocks, height, nodes);
        if let Some(gauge) = gauge.filter(|gauge| gauge.tolerance > 0.0) {
            widths.reduce(blocks, (height, nodes), &gauge, |matrix| {
                self.largest_weight(matrix)
            });
        }
        let layout = blocks::layout(blocks, height, outputs);
        let push = |map: usize| {
            let terms = (map * couplings..)
                .take(couplings)
                .map(|index| Packed::new(blocks, &widths, index, nodes));
            self.sections
                .push_map(layout.clone(), terms.collect::<Result<_, _>>()?)
        };
        (0..count).map(push).collect()
    }
}

//! Computes the maps of an artifact one at a time, and hands each to the writer.

use std::fs::File;
use std::path::Path;

use opload::Digest;
use opload::internal::header;

use super::blocks::{self, Columns, Shape};
use super::tuning::Tuned;
use super::{Builder, NUMERICS_VERSION, predictions, probes};
use crate::numerics::slab::LANES;
use crate::physics::Site;
use crate::setup::Point;
use crate::storage::{DenseMap, Description, Writer};
use crate::{Error, Setup};

pub(super) fn write<'a>(
    setup: &'a Setup,
    tuned: &'a Tuned<'a>,
    file: &mut File,
    directory: &Path,
    builder: &Builder<'_>,
) -> Result<Digest, Error> {
    let (model, start) = (&tuned.model, setup.start);
    let point = |point: &Point| header::Point {
        observable: point.observable.name().into(),
        target: point.target.name().into(),
        x: point.x,
        q2: point.q2,
        ..header::Point::default()
    };
    let alpha_s = model.coupling.alpha_s(start)?;
    let description = Description {
        numerics_version: NUMERICS_VERSION,
        card: setup.card(),
        accuracy: tuned.accuracy,
        tolerance: 0.0,
        has_photon: false,
        grid: model.grid.wire().clone(),
        points: setup.points.iter().map(point).collect(),
        start: (start.q2, start.nf),
        start_alpha_s: vec![alpha_s],
        couplings: vec![alpha_s],
        default_coupling: alpha_s,
    };
    let flavors = probes::state(model, start.nf).flavors();
    let probe = |lane: usize| {
        let value = |i: usize| {
            flavors[i / model.nodes()]
                .get(i % model.nodes())
                .map_or(0.0, |lanes| lanes[lane])
        };
        (0..13 * model.nodes()).map(value).collect()
    };
    let mut writer = Writer::new(
        file,
        directory,
        description,
        (0..LANES).map(probe).collect(),
    )?;

    // Entries and steps each keep their columns, to go on from where the last one ended.
    let (mut entries, mut steps) = (None, None);
    let map = |columns: &mut Option<Columns<'a>>, start: Site, site: Site| {
        if site == start {
            return Ok(DenseMap {
                passes: blocks::active(model, start.nf),
                blocks: Vec::new(),
            });
        }
        columns
            .take_if(|columns| columns.start != start || columns.common != start.nf.min(site.nf));
        let shape = Shape {
            nf_in: start.nf,
            nf_out: site.nf,
        };
        columns
            .get_or_insert_with(|| Columns::of_shape(model, start, shape, setup.terms))
            .map(site)
    };
    let (sites, chunks) = (
        setup.stored_sites(),
        setup.points.chunks(opload::limits::HEIGHT),
    );
    let (mut done, total) = (0, sites.len() + tuned.spans.len() + chunks.len());
    for site in sites {
        builder.progress(done, total)?;
        let alpha_s = model.coupling.alpha_s(site)?;
        writer.push_scale(
            site.q2,
            site.nf,
            &[alpha_s],
            &[map(&mut entries, start, site)?],
        )?;
        done += 1;
    }
    for (span, degree) in &tuned.spans {
        builder.progress(done, total)?;
        let step = |&u: &f64| Ok(vec![map(&mut steps, span.anchor, span.site(u))?]);
        let steps = span.knots(*degree)[1..]
            .iter()
            .map(step)
            .collect::<Result<_, Error>>()?;
        writer.push_span(span.part(
            &model.coupling,
            map(&mut entries, start, span.anchor)?,
            steps,
        )?)?;
        done += 1;
    }
    for (first, points) in (0..).step_by(opload::limits::HEIGHT).zip(chunks) {
        let rows = predictions::section(setup, model, points, || builder.progress(done, total))?;
        writer.push_predictions(first..first + points.len(), &[rows])?;
        done += 1;
    }
    builder.progress(total, total)?;
    writer.finish()
}

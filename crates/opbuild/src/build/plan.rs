//! The header of an artifact, with the recipe for each of its sections.

use std::fs::File;
use std::path::Path;

use opload::Digest;
use opload::internal::header::{self, Header};

use super::blocks::{self, Columns, Shape};
use super::span::Span;
use super::tuning::Tuned;
use super::writer::Writer;
use super::{Builder, NUMERICS_VERSION, predictions};
use crate::numerics::Model;
use crate::physics::Site;
use crate::setup::Point;
use crate::{Error, Setup};

enum Recipe<'a> {
    Identity,
    /// The operator from the start to a site.
    Entry(Site),
    /// The operator from an anchor to a knot, less the identity.
    Step {
        anchor: Site,
        knot: Site,
    },
    Predictions(&'a [Point]),
}

pub(super) struct Plan<'a> {
    setup: &'a Setup,
    model: &'a Model<'a>,
    header: Header,
    recipes: Vec<Recipe<'a>>,
}

impl<'a> Plan<'a> {
    pub fn new(setup: &'a Setup, tuned: &'a Tuned<'a>) -> Result<Self, Error> {
        let point = |point: &Point| header::Point {
            observable: point.observable.name().into(),
            target: point.target.name().into(),
            x: point.x,
            q2: point.q2,
        };
        let header = Header {
            numerics_version: NUMERICS_VERSION,
            card: setup.card(),
            accuracy: tuned.accuracy,
            grid: tuned.model.grid.wire().clone(),
            points: setup.points.iter().map(point).collect(),
            ..Header::default()
        };
        let mut plan = Self {
            setup,
            model: &tuned.model,
            header,
            recipes: Vec::new(),
        };
        for site in setup.stored_sites() {
            let span = plan.add_span(&Span::point(site), 0)?;
            plan.header.scales.push(span);
        }
        for (span, degree) in &tuned.spans {
            let span = plan.add_span(span, *degree)?;
            plan.header.range.push(span);
        }
        for points in setup.points.chunks(predictions::POINTS_PER_MAP) {
            let map = plan.add_map(
                predictions::layout(setup.start.nf, points.len()),
                Recipe::Predictions(points),
            );
            plan.header.predictions.push(map);
        }
        Ok(plan)
    }

    fn add_span(&mut self, span: &Span, degree: usize) -> Result<header::Span, Error> {
        let (start, anchor) = (self.setup.start, span.anchor);
        let entry = if anchor == start {
            self.add_map(
                blocks::identity_layout(self.model, start.nf),
                Recipe::Identity,
            )
        } else {
            self.add_map(
                Shape {
                    nf_in: start.nf,
                    nf_out: anchor.nf,
                }
                .layout(self.model),
                Recipe::Entry(anchor),
            )
        };
        let shape = Shape {
            nf_in: anchor.nf,
            nf_out: anchor.nf,
        };
        let step = |&u: &f64| {
            self.add_map(
                shape.layout(self.model),
                Recipe::Step {
                    anchor,
                    knot: span.site(u),
                },
            )
        };
        let steps: Vec<u32> = span.knots(degree)[1..].iter().map(step).collect();
        span.wire(&self.model.coupling, entry, &steps)
    }

    fn add_map(&mut self, layout: header::Layout, recipe: Recipe<'a>) -> u32 {
        let layouts = &mut self.header.layouts;
        let layout = layouts
            .iter()
            .position(|known| *known == layout)
            .unwrap_or_else(|| {
                layouts.push(layout);
                layouts.len() - 1
            });
        self.header.maps.push(header::Map {
            layout: layout as u32,
            hash: [0; 32],
        });
        self.recipes.push(recipe);
        self.recipes.len() as u32 - 1
    }

    /// Computes the sections one at a time, and writes each before the next.
    pub fn write(
        self,
        file: &mut File,
        directory: &Path,
        builder: &Builder<'_>,
    ) -> Result<Digest, Error> {
        let Self {
            setup,
            model,
            header,
            recipes,
        } = self;
        let mut writer = Writer::new(file, directory, header)?;
        // Entries and steps each keep their columns, to go on from where the last one ended.
        let (mut entries, mut steps) = (None, None);
        let section = |columns: &mut Option<Columns<'a>>, start: Site, site: Site, identity| {
            columns.take_if(|columns| {
                columns.start != start || columns.common != start.nf.min(site.nf)
            });
            let shape = Shape {
                nf_in: start.nf,
                nf_out: site.nf,
            };
            columns
                .get_or_insert_with(|| Columns::of_shape(model, start, shape, setup.terms))
                .section(site, identity)
        };
        for (done, recipe) in recipes.iter().enumerate() {
            let pulse = || builder.progress(done, recipes.len());
            pulse()?;
            writer.push(&match *recipe {
                Recipe::Identity => Vec::new(),
                Recipe::Entry(site) => section(&mut entries, setup.start, site, 0.0)?,
                Recipe::Step { anchor, knot } => section(&mut steps, anchor, knot, 1.0)?,
                Recipe::Predictions(points) => predictions::section(setup, model, points, pulse)?,
            })?;
        }
        builder.progress(recipes.len(), recipes.len())?;
        writer.finish()
    }
}

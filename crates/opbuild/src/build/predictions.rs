//! Evolution, coefficient functions and interpolation folded into one row for each point.

use opfiles::Target;
use opqcd::Order;
use rayon::prelude::*;

use super::blocks::Columns;
use crate::numerics::convolution::{self, Basis, Convolution};
use crate::numerics::slab::{self, LANES};
use crate::numerics::{Channel, Model, Sign, State};
use crate::physics::{Site, structure_function};
use crate::setup::Point;
use crate::{Error, Setup};

/// The photon sees only the gluon and each q + qbar.
fn channels(nf: u8) -> Vec<Channel> {
    [Channel::Gluon]
        .into_iter()
        .chain((1..=nf).map(|id| State::quark(Sign::Plus, id)))
        .collect()
}

/// The section for `points`. `pulse` is called now and then, and may cancel.
pub(super) fn section(
    setup: &Setup,
    model: &Model<'_>,
    points: &[Point],
    pulse: impl Fn() -> Result<(), Error>,
) -> Result<Vec<f64>, Error> {
    let (nodes, channels) = (model.nodes(), channels(setup.start.nf));
    let mut section = vec![0.0; points.len() * 13 * nodes];
    let convolution = Convolution::new(&model.grid);
    let mut columns = Columns::new(model, setup.start, 1, channels, setup.terms);

    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| points[a].q2.total_cmp(&points[b].q2));
    for same_scale in order.chunk_by(|&a, &b| points[a].q2 == points[b].q2) {
        pulse()?;
        let site = setup.theory.flavors.site(points[same_scale[0]].q2);
        let states = columns.at(site)?;
        let results = same_scale
            .par_iter()
            .map(|&index| row(model, &convolution, points[index], site, &states));
        for (&index, values) in same_scale
            .iter()
            .zip(results.collect::<Result<Vec<_>, _>>()?)
        {
            for (id, values) in values.chunks(nodes.next_multiple_of(LANES)).enumerate() {
                for row in [6 - id, 6 + id] {
                    section[(index * 13 + row) * nodes..][..nodes]
                        .copy_from_slice(&values[..nodes]);
                }
            }
        }
    }
    Ok(section)
}

/// The squared charge that the quark with this id in a proton has in `target`, by isospin.
fn charge_squared(target: Target, id: u8) -> f64 {
    let own = if id.is_multiple_of(2) {
        4.0 / 9.0
    } else {
        1.0 / 9.0
    };
    match (target, id) {
        (Target::Neutron, 1 | 2) => 5.0 / 9.0 - own,
        (Target::Deuteron, 1 | 2) => 5.0 / 18.0,
        _ => own,
    }
}

/// The prediction from each of the evolved `states`, one after another.
fn row(
    model: &Model<'_>,
    convolution: &Convolution<'_>,
    point: Point,
    site: Site,
    states: &[State],
) -> Result<Vec<f64>, Error> {
    let function = structure_function(point.observable);
    let coefficients = opqcd::coefficients(function);
    let (mut quark, mut gluon) = (vec![0.0; model.nodes()], vec![0.0; model.nodes()]);
    let mut buffer = Basis::default();
    let (first, weights) = model.grid.weights(point.x, &mut buffer)?;
    convolution::add(&mut quark[first..], coefficients.born, weights);
    if model.coupling.theory.order > Order::Lo {
        let (a, rows) = (
            model.coupling.a(site)?,
            convolution.rows(&[coefficients.quark, coefficients.gluon], point.x)?,
        );
        convolution::add(&mut quark, a, &rows[0]);
        convolution::add(&mut gluon, a, &rows[1]);
    }
    let prediction = |state: &State| {
        let (mut sum, from_gluon) = (
            [0.0; LANES],
            slab::dot(state.get(Channel::Gluon), 0, &gluon),
        );
        for id in 1..=site.nf {
            let factor = function.normalization(point.x) * charge_squared(point.target, id);
            slab::add_lanes(
                &mut sum,
                factor,
                &slab::dot(state.get(State::quark(Sign::Plus, id)), 0, &quark),
            );
            slab::add_lanes(&mut sum, factor, &from_gluon);
        }
        sum
    };
    Ok(states.iter().flat_map(prediction).collect())
}

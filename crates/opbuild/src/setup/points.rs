//! The table [observables]: a file of points, or the points themselves.

use std::path::Path;

use opfiles::{Observable, Target};
use opqcd::Order;

use super::document::Entry;
use super::theory::{KINDS, name};
use super::{Point, Setup};
use crate::physics::{Coupling, structure_function};
use crate::{Error, limits};

pub(super) fn read(
    entry: &Entry<'_>,
    directory: Option<&Path>,
    setup: &Setup,
    coupling: &Coupling<'_>,
) -> Result<Vec<Point>, Error> {
    if setup.theory.order > Order::Nlo {
        return Err(entry.error("structure functions are implemented at LO and NLO"));
    }
    let check_count = |count| match count {
        1..=limits::POINTS => Ok(()),
        _ => Err(entry.error(format!(
            "{count} points are outside the limits, 1 to {}",
            limits::POINTS
        ))),
    };
    if let (Some(file), Some(directory)) = (entry.text(), directory) {
        let path = directory.join(file);
        let rows = opfiles::read_points(&path)?;
        check_count(rows.len())?;
        let convert = |row: opfiles::PointRow| {
            let point = Point {
                observable: row.observable,
                target: row.target,
                x: row.x,
                q2: row.q2,
            };
            check(point, setup, coupling).map_err(|cause| {
                Error::Input(format!("{}, line {}: {cause}", path.display(), row.line))
            })
        };
        return rows.into_iter().map(convert).collect();
    }
    let rows = entry.items();
    check_count(rows.len())?;
    rows.iter()
        .map(|row| check(inline(row)?, setup, coupling).map_err(|cause| row.error(cause)))
        .collect()
}

fn inline(row: &Entry<'_>) -> Result<Point, Error> {
    let [observable, target, x, q2] = row.items()[..] else {
        return Err(row.error("must name a file, or list points as [observable, target, x, q2]"));
    };
    Ok(Point {
        observable: observable
            .text()
            .and_then(Observable::from_name)
            .ok_or_else(|| row.error("the observable must be \"F2\", \"FL\" or \"g1\""))?,
        target: target.text().and_then(Target::from_name).ok_or_else(|| {
            row.error("the target must be \"proton\", \"neutron\" or \"deuteron\"")
        })?,
        x: x.finite()?,
        q2: q2.finite()?,
    })
}

fn check(point: Point, setup: &Setup, coupling: &Coupling<'_>) -> Result<Point, String> {
    let (Point { x, q2, .. }, x_min) = (point, setup.x_min);
    let kind = structure_function(point.observable).kind();
    if kind != setup.theory.kind {
        return Err(format!(
            "{} needs theory.kind = \"{}\"",
            point.observable.name(),
            name(&KINDS, kind)
        ));
    }
    if !(x_min..=1.0).contains(&x) {
        return Err(format!(
            "x = {x:?} is outside the grid, which runs from grid.x_min = {x_min:?} to 1"
        ));
    }
    if !limits::Q2.contains(&q2) {
        return Err(format!(
            "q2 = {q2:?} is outside the limits, {:?} to {:?}",
            limits::Q2.start(),
            limits::Q2.end()
        ));
    }
    coupling
        .check_path(setup.start, q2)
        .map_err(|error| error.to_string())?;
    Ok(point)
}

//! The scales of a card: [start], [targets] and the coupling's reference.

use opload::internal::same_scale;

use super::document::{Entry, Table};
use crate::physics::{Coupling, Flavors, Site, tidy};
use crate::{Error, limits};

/// A scale given as Q or Q², as the key says, moved onto a threshold that it misses by rounding.
fn q2(entry: &Entry<'_>, flavors: &Flavors) -> Result<f64, Error> {
    let q2 = if entry.key.starts_with("q2") {
        entry.number(limits::Q2)?
    } else {
        let q = entry.number(limits::Q2.start().sqrt()..=3e9)?;
        q * q
    };
    Ok(flavors.snap(tidy(q2)))
}

/// A table's `q` or `q2` with its `nf`, which may also be that at `q2 / scale_ratio`.
pub(super) fn site(table: &Table<'_>, flavors: &Flavors, scale_ratio: f64) -> Result<Site, Error> {
    let entry = table.require_one_of(&["q", "q2"])?;
    let q2 = q2(&entry, flavors)?;
    let (lower, upper) = flavors.nf_at(q2).into_inner();
    let choices = if lower == upper {
        format!("nf = {lower}")
    } else {
        format!("nf = {lower} or nf = {upper}")
    };
    let Some(nf_entry) = table.get("nf") else {
        if lower == upper {
            return Ok(Site { q2, nf: lower });
        }
        return Err(entry.error(format!(
            "this scale is on a heavy-quark threshold; add {choices}"
        )));
    };
    let nf = nf_entry.integer(3..=6)? as u8;
    if [q2, q2 / scale_ratio]
        .iter()
        .any(|&q2| flavors.nf_at(q2).contains(&nf))
    {
        return Ok(Site { q2, nf });
    }
    Err(nf_entry.error(format!(
        "nf = {nf} contradicts [flavors], by which q2 = {q2:?} has {choices}"
    )))
}

pub(super) fn start(table: &Table<'_>, coupling: &Coupling<'_>) -> Result<Site, Error> {
    let start = site(table, &coupling.theory.flavors, 1.0)?;
    let entry = table.require_one_of(&["q", "q2"])?;
    coupling
        .check_path(start, start.q2)
        .map_err(|error| entry.error(error))?;
    Ok(start)
}

/// The stored scales, ascending and distinct, and the range.
type Targets = (Vec<f64>, Option<(f64, f64)>);

pub(super) fn targets(
    table: &Table<'_>,
    coupling: &Coupling<'_>,
    start: Site,
) -> Result<Targets, Error> {
    let flavors = &coupling.theory.flavors;
    let target = |entry: &Entry<'_>| {
        let q2 = if entry.key == "t" {
            from_t(entry, coupling, start)?
        } else {
            q2(entry, flavors)?
        };
        let q2 = if same_scale(q2, start.q2) {
            start.q2
        } else {
            q2
        };
        coupling
            .check_path(start, q2)
            .map_err(|error| entry.error(error))?;
        Ok::<_, Error>(q2)
    };

    let mut stored = Vec::new();
    if let Some(entry) = table.one_of(&["q2", "q", "t"])? {
        let items = entry.items();
        if items.len() > limits::TARGETS {
            return Err(entry.error(format!(
                "over the limit of {} scales; use `q2_range`",
                limits::TARGETS
            )));
        }
        stored = items.iter().map(target).collect::<Result<_, _>>()?;
        stored.sort_by(f64::total_cmp);
        stored.dedup_by(|a, b| same_scale(*a, *b));
    }
    let Some(entry) = table.one_of(&["q2_range", "q_range"])? else {
        return Ok((stored, None));
    };
    let [low, high] = entry.items()[..] else {
        return Err(entry.error("must be [lowest, highest]"));
    };
    let (low, high) = (target(&low)?, target(&high)?);
    if low > high || same_scale(low, high) {
        return Err(entry.error("must be [lowest, highest], and the two must differ"));
    }
    Ok((stored, Some((low, high))))
}

fn from_t(entry: &Entry<'_>, coupling: &Coupling<'_>, start: Site) -> Result<f64, Error> {
    if !matches!(coupling.theory.flavors, Flavors::Fixed(_)) {
        return Err(entry.error("t is defined at fixed nf; with thresholds give `q2` or `q`"));
    }
    let t = entry.finite()?;
    coupling.q2_at_t(start, t).ok_or_else(|| {
        entry.error(format!(
            "t = {t:?} lies near the Landau pole or beyond q2 = {:?}",
            limits::Q2.end()
        ))
    })
}

//! The tables [theory], [flavors] and [alpha_s].

use opqcd::{HeavyGluonMatching, Kind, Order};

use super::document::{Document, Entry, Table};
use super::{Theory, scales};
use crate::physics::{CouplingInput, Flavors, NO_QUARK};
use crate::{Error, limits};

pub(super) const KINDS: [(&str, Kind); 4] = [
    ("unpolarized", Kind::Unpolarized),
    ("helicity", Kind::Helicity),
    ("transversity", Kind::Transversity),
    ("fragmentation", Kind::Fragmentation),
];
pub(super) const ORDERS: [(&str, Order); 3] = [
    ("lo", Order::Lo),
    ("nlo", Order::Nlo),
    ("nnlo", Order::Nnlo),
];
pub(super) const SOLUTIONS: [(&str, bool); 2] = [("exact", false), ("expanded", true)];
pub(super) const MATCHINGS: [(&str, HeavyGluonMatching); 2] = [
    ("exact", HeavyGluonMatching::Exact),
    ("parametrized", HeavyGluonMatching::Parametrized),
];

/// The word that a card uses for `value`.
pub(super) fn name<T: PartialEq>(options: &[(&'static str, T)], value: T) -> &'static str {
    options
        .iter()
        .find(|(_, option)| *option == value)
        .map_or("", |(name, _)| name)
}

pub(super) fn read(card: &Document<'_>) -> Result<Theory, Error> {
    let table = card.required_table("theory")?;
    let kind = table.require("kind")?.choice(&KINDS)?;
    let order = table.require("order")?.choice(&ORDERS)?;
    let flavors = read_flavors(&card.required_table("flavors")?)?;
    let has_thresholds = matches!(flavors, Flavors::Masses(_));
    if order > opqcd::highest_order(kind, has_thresholds) {
        let highest =
            |thresholds| name(&ORDERS, opqcd::highest_order(kind, thresholds)).to_uppercase();
        return Err(table.require("order")?.error(format!(
            "{} evolution is implemented up to {} with thresholds (flavors.masses) and up to {} at fixed nf (flavors.fixed)",
            name(&KINDS, kind),
            highest(true),
            highest(false),
        )));
    }
    let matching = table
        .choice("matching", &MATCHINGS)?
        .unwrap_or(HeavyGluonMatching::Exact);
    if matching != HeavyGluonMatching::Exact && !(has_thresholds && order == Order::Nnlo) {
        table.forbid(
            "matching",
            "it selects the two-loop matching of NNLO evolution with thresholds",
        )?;
    }
    let scale_ratio = table
        .get("mu_r2_over_mu_f2")
        .map_or(Ok(1.0), |entry| entry.number(limits::SCALE_RATIO))?;
    // At LO the two equations are one and the same.
    let expanded = table.choice("solution", &SOLUTIONS)?.unwrap_or(false) && order > Order::Lo;
    let coupling = read_coupling(
        &card.required_table("alpha_s")?,
        order,
        &flavors,
        scale_ratio,
    )?;
    Ok(Theory {
        kind,
        order,
        expanded,
        scale_ratio,
        matching,
        flavors,
        coupling,
    })
}

fn read_flavors(table: &Table<'_>) -> Result<Flavors, Error> {
    let entry = table.require_one_of(&["masses", "fixed"])?;
    if entry.key == "fixed" {
        return Ok(Flavors::Fixed(entry.integer(3..=6)? as u8));
    }
    let mut masses = entry
        .items()
        .iter()
        .map(Entry::finite)
        .collect::<Result<Vec<_>, _>>()?;
    if masses.len() > 3 {
        return Err(entry.error("takes at most three masses: charm, bottom and top"));
    }
    while masses.pop_if(|mass| *mass >= NO_QUARK).is_some() {}
    let ascends = |a: &f64, b: &f64| a < b && !opload::internal::same_scale(a * a, b * b);
    if !masses.is_sorted_by(ascends)
        || masses
            .first()
            .is_some_and(|&charm| charm < limits::Q2.start().sqrt())
    {
        return Err(entry.error("the masses must be positive and ascend: charm, bottom, top"));
    }
    Ok(if masses.is_empty() {
        Flavors::Fixed(3)
    } else {
        Flavors::Masses(masses)
    })
}

fn read_coupling(
    table: &Table<'_>,
    order: Order,
    flavors: &Flavors,
    scale_ratio: f64,
) -> Result<CouplingInput, Error> {
    let entry = table.require_one_of(&["value", "lambda"])?;
    if entry.key == "lambda" {
        for key in ["q", "q2", "nf"] {
            table.forbid(key, "`lambda` fixes the coupling by itself")?;
        }
        if matches!(flavors, Flavors::Masses(_)) || order == Order::Nnlo {
            return Err(entry.error(
                "the paper's formula is for fixed nf up to NLO; give `value` and `q` instead",
            ));
        }
        return Ok(CouplingInput::Lambda(entry.number(1e-3..=10.0)?));
    }
    let value = entry.finite()?;
    if value > limits::ALPHA_S {
        return Err(entry.error(format!(
            "above {:?}, the coupling is too near the Landau pole",
            limits::ALPHA_S
        )));
    }
    entry.number(1e-3..=limits::ALPHA_S)?;
    // The reference is a renormalization scale, and the coupling steps at mu_R^2 = ratio * m^2.
    Ok(CouplingInput::Reference {
        value,
        at: scales::site(table, flavors, scale_ratio)?,
    })
}

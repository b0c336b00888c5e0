//! The table [theory], and what it allows in the tables that complete it.
//!
//! A choice that changes nothing at the card's order is replaced by the default, so that cards
//! which mean the same give one artifact.

use opqcd::{HeavyGluonMatching, Kind, MassScheme, N3loVariant, Order};

use super::document::{Document, Table};
use super::names::{self, name};
use super::{couplings, flavors};
use crate::physics::{Flavors, InverseMatching, Running, ScaleVariation, SolutionKind, Theory};
use crate::{Error, limits};

pub(super) fn read(card: &Document<'_>) -> Result<Theory, Error> {
    let table = card.required_table("theory")?;
    let kind = table.require("kind")?.choice(names::KINDS)?;
    let order = table.require("order")?.choice(names::ORDERS)?;
    if order > opqcd::highest_order(kind) {
        let (highest, kind) = (shout(opqcd::highest_order(kind)), name(names::KINDS, kind));
        let message = format!("{kind} evolution is implemented up to {highest}");
        return Err(table.error_at("order", message));
    }
    let flavors_table = card.required_table("flavors")?;
    let (flavors, mass_scheme) = flavors::read(&flavors_table)?;
    let matching_order = matching_order(&table, kind, order, &flavors, mass_scheme)?;

    let scale_ratio = table.number_or("mu_r2_over_mu_f2", 1.0, limits::SCALE_RATIO)?;
    let scale_variation = match table.choice("scale_variation", names::SCALE_VARIATIONS)? {
        _ if scale_ratio == 1.0 => ScaleVariation::Exponentiated,
        chosen => chosen,
    };
    let alpha_s = card.required_table("alpha_s")?;
    let ratio_in_kernels = scale_variation.ratio_in_kernels(scale_ratio);
    let coupling = couplings::alpha_s(&alpha_s, order, &flavors, ratio_in_kernels)?;
    let qed = table.choice("qed", names::QED_ORDERS)?;
    let mut theory = Theory {
        kind,
        order,
        n3lo_variant: n3lo_variant(&table, order)?,
        qed: couplings::alpha_em(card, qed, coupling, &flavors)?,
        solution: table.choice("solution", names::SOLUTIONS)?,
        scale_ratio,
        scale_variation,
        intrinsic: flavors::intrinsic(&flavors_table, &flavors)?,
        flavors,
        mass_scheme,
        matching_order,
        heavy_gluon: table.choice("matching", names::MATCHINGS)?,
        inverse_matching: table.choice("inverse_matching", names::INVERSE_MATCHINGS)?,
        coupling,
        running: alpha_s.choice("running", names::RUNNINGS)?,
    };
    if order == Order::Lo {
        (theory.solution, theory.running) = (SolutionKind::Exact, Running::Exact);
    }
    if theory.heavy_gluon != HeavyGluonMatching::Exact && !theory.has_two_loop_matching() {
        let reason = "it selects the two-loop matching of unpolarized evolution with thresholds, from NNLO on";
        table.forbid("matching", reason)?;
    }
    if theory.inverse_matching != InverseMatching::Exact && flavors_table.get("fixed").is_some() {
        table.forbid("inverse_matching", "flavors.fixed has no thresholds")?;
    }
    if matching_order == Order::Lo || !theory.flavors.has_thresholds() {
        theory.inverse_matching = InverseMatching::Exact;
    }
    if theory.qed.is_some() {
        check_qed(&theory, &table, &alpha_s)?;
    }
    Ok(theory)
}

fn shout(order: Order) -> String {
    name(names::ORDERS, order).to_uppercase()
}

fn matching_order(
    table: &Table<'_>,
    kind: Kind,
    order: Order,
    flavors: &Flavors,
    mass_scheme: MassScheme,
) -> Result<Order, Error> {
    let entry = table.get("matching_order");
    let asked = entry.map_or(Ok(order), |entry| entry.choice(names::ORDERS))?;
    if asked > order {
        let message = format!(
            "it cannot exceed the order of the evolution, {}",
            shout(order)
        );
        return Err(table.error_at("matching_order", message));
    }
    if !flavors.has_thresholds() {
        if asked < order {
            table.forbid("matching_order", "there are no thresholds at fixed nf")?;
        }
        return Ok(order);
    }
    // The step of alpha_s keeps the order of the evolution, so a lower matching order is no way out.
    if mass_scheme == MassScheme::MsBar && order > Order::Nnlo {
        let message = "with flavors.mass_scheme = \"msbar\", thresholds are implemented up to NNLO; N3LO needs pole masses";
        return Err(table.error_at("order", message));
    }
    let highest = opqcd::highest_matching_order(kind, mass_scheme);
    if asked <= highest {
        return Ok(asked);
    }
    let message = format!(
        "{} evolution is implemented up to {} with thresholds (flavors.masses) and up to {} at fixed nf \
         (flavors.fixed); to match at the lower order as an approximation, set matching_order = \"{}\"",
        name(names::KINDS, kind),
        shout(highest),
        shout(opqcd::highest_order(kind)),
        name(names::ORDERS, highest),
    );
    Err(table.error_at(entry.map_or("order", |entry| entry.key), message))
}

fn n3lo_variant(table: &Table<'_>, order: Order) -> Result<N3loVariant, Error> {
    let Some(entry) = table.get("n3lo_variant") else {
        return Ok(N3loVariant::default());
    };
    let entries = entry
        .fields(["gg", "gq", "qg", "ps"])?
        .unwrap_or([Some(entry); 4]);
    let [gg, gq, qg, ps] = entries.map(|entry| {
        entry.map_or(Ok(Default::default()), |entry| {
            entry.choice(names::APPROXIMATIONS)
        })
    });
    let variant = N3loVariant {
        gg: gg?,
        gq: gq?,
        qg: qg?,
        ps: ps?,
    };
    if variant != N3loVariant::default() && order != Order::N3lo {
        table.forbid(
            "n3lo_variant",
            "it selects the four-loop kernels of order = \"n3lo\"",
        )?;
    }
    Ok(variant)
}

fn check_qed(theory: &Theory, table: &Table<'_>, alpha_s: &Table<'_>) -> Result<(), Error> {
    if theory.kind != Kind::Unpolarized {
        let message = "the QED kernels are implemented for kind = \"unpolarized\" only";
        return Err(table.error_at("qed", message));
    }
    let message = "must be \"exact\" with QED (theory.qed): the expansions are defined for one coupling, not two";
    if theory.solution != SolutionKind::Exact {
        return Err(table.error_at("solution", message));
    }
    if theory.running != Running::Exact {
        return Err(alpha_s.error_at("running", message));
    }
    Ok(())
}

//! The canonical card. Stores find artifacts by this text, so it must not change for a setup that
//! an earlier release could express.

use opqcd::Order;

use super::theory::{KINDS, MATCHINGS, ORDERS, SOLUTIONS, name};
use super::{GridKind, Setup};
use crate::physics::{CouplingInput, Flavors, Site};

pub(super) fn card(setup: &Setup) -> String {
    let theory = &setup.theory;
    let mut lines = vec![
        "[theory]".to_owned(),
        format!("kind = \"{}\"", name(&KINDS, theory.kind)),
        format!("order = \"{}\"", name(&ORDERS, theory.order)),
        format!("solution = \"{}\"", name(&SOLUTIONS, theory.expanded)),
        format!("mu_r2_over_mu_f2 = {:?}", theory.scale_ratio),
    ];
    let has_thresholds = matches!(theory.flavors, Flavors::Masses(_));
    if has_thresholds && theory.order == Order::Nnlo {
        lines.push(format!(
            "matching = \"{}\"",
            name(&MATCHINGS, theory.matching)
        ));
    }
    lines.push(match &theory.flavors {
        Flavors::Fixed(nf) => format!("\n[flavors]\nfixed = {nf}"),
        Flavors::Masses(masses) => format!("\n[flavors]\nmasses = {masses:?}"),
    });
    let site = |Site { q2, nf }| {
        if has_thresholds {
            format!("q2 = {q2:?}\nnf = {nf}")
        } else {
            format!("q2 = {q2:?}")
        }
    };
    lines.push(match theory.coupling {
        CouplingInput::Reference { value, at } => {
            format!("\n[alpha_s]\nvalue = {value:?}\n{}", site(at))
        }
        CouplingInput::Lambda(lambda) => format!("\n[alpha_s]\nlambda = {lambda:?}"),
    });
    lines.push(format!("\n[start]\n{}", site(setup.start)));

    if !setup.targets.is_empty() || setup.range.is_some() {
        lines.push("\n[targets]".to_owned());
    }
    if !setup.targets.is_empty() {
        lines.push(format!("q2 = {:?}", setup.targets));
    }
    lines.extend(
        setup
            .range
            .map(|(low, high)| format!("q2_range = [{low:?}, {high:?}]")),
    );
    let (kind, size) = match setup.grid {
        GridKind::Chebyshev { accuracy } => ("chebyshev", format!("accuracy = {accuracy:e}")),
        GridKind::Cubic { intervals } => ("cubic", format!("intervals = {intervals}")),
    };
    lines.push(format!(
        "\n[grid]\nkind = \"{kind}\"\nx_min = {:e}\n{size}",
        setup.x_min
    ));
    lines.extend(
        setup
            .terms
            .map(|terms| format!("\n[series]\nterms = {terms}")),
    );

    if !setup.points.is_empty() {
        lines.push("\n[observables]\npoints = [".to_owned());
        lines.extend(setup.points.iter().map(|point| {
            format!(
                "    [\"{}\", \"{}\", {:?}, {:?}],",
                point.observable.name(),
                point.target.name(),
                point.x,
                point.q2
            )
        }));
        lines.push("]".to_owned());
    }
    lines.join("\n") + "\n"
}

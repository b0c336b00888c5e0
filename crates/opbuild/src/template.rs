//! Commented cards to start from.

use std::path::Path;

use crate::physics::{Flavors, tidy};
use crate::{Error, Setup, lhapdf, limits};

/// The lines of a card that depend on where its settings come from.
struct Settings {
    title: String,
    order: &'static str,
    flavors: Flavors,
    /// The value and its scale in GeV.
    alpha_s: (f64, f64),
    q_range: (f64, f64),
    x_min: f64,
    accuracy: f64,
}

/// A valid card with a typical NNLO setup, and comments that explain every key.
pub fn card_template() -> String {
    print(&Settings {
        title: "A setup for opbuild.".into(),
        order: "nnlo",
        flavors: Flavors::Variable(
            [1.51, 4.92, 172.5]
                .map(|mass| crate::physics::HeavyQuark {
                    mass,
                    matching_ratio: 1.0,
                })
                .into(),
        ),
        alpha_s: (0.118, lhapdf::MZ),
        q_range: (1.65, 1e4),
        x_min: 1e-7,
        accuracy: 1e-6,
    })
}

/// A commented card with the settings of an LHAPDF set, named as for [`Input::read`](crate::Input::read).
///
/// Sets do not say which kind of distribution they hold; the card says unpolarized.
pub fn card_from_set(source: impl AsRef<Path>) -> Result<String, Error> {
    let source = source.as_ref();
    let set = lhapdf::find(source)?.ok_or_else(|| {
        Error::Input(format!(
            "`{}` is not an LHAPDF set's directory, member file or name on LHAPDF_DATA_PATH",
            source.display()
        ))
    })?;
    let member = set.member(set.members()[0])?;
    let (info, name) = (member.info(), set.name().escape_debug().to_string());
    let lacks = |what: &str| {
        Error::Input(format!(
            "the set {name} does not state {what}; start from `opbuild init` instead"
        ))
    };

    let (q_min, q_max) = member.q_range();
    let flavors = lhapdf::flavors(info).ok_or_else(|| lacks("its quark masses"))?;
    // Knots are printed with few digits, and may just miss the mass that they stand for.
    let masses = info.masses.into_iter().flatten();
    let q_min = masses
        .clone()
        .find(|mass| (mass / q_min - 1.0).abs() < 1e-6)
        .unwrap_or(q_min);
    let from_table = info
        .alpha_s_table()
        .and_then(|(q, values)| Some((*values.last()?, *q.last()?)));
    let at_mz = info
        .alpha_s_mz
        .map(|value| (value, info.mz.unwrap_or(lhapdf::MZ)));
    let order = info
        .order_qcd
        .and_then(|order| ["lo", "nlo", "nnlo"].get(order as usize));
    let card = print(&Settings {
        title: format!(
            "The settings of the LHAPDF set {name}. Sets do not state their `kind`: check it."
        ),
        order: order.ok_or_else(|| lacks("an OrderQCD of 0, 1 or 2"))?,
        flavors,
        alpha_s: at_mz.or(from_table).ok_or_else(|| lacks("alpha_s"))?,
        q_range: (q_min, q_max),
        x_min: member.x_range().0.max(*limits::X_MIN.start()),
        // A set's own interpolation is no better than this.
        accuracy: 1e-4,
    });
    Setup::parse(&card).map_err(|error| {
        Error::Input(format!(
            "the settings of the set {name} give an invalid {error}"
        ))
    })?;
    Ok(card)
}

fn print(settings: &Settings) -> String {
    let Settings {
        title,
        order,
        flavors,
        alpha_s: (alpha_s, q_alpha_s),
        q_range: (q_min, q_max),
        x_min,
        accuracy,
    } = settings;
    let scheme = match flavors {
        Flavors::Fixed(nf) => format!("fixed = {nf}"),
        Flavors::Variable(quarks) => format!(
            "masses = {:?}",
            quarks.iter().map(|quark| quark.mass).collect::<Vec<_>>()
        ),
    };
    let nf = |q: f64| match flavors.nf_at(tidy(q * q)).into_inner() {
        (lower, upper) if lower == upper => String::new(),
        (_, upper) => format!("\nnf = {upper}"),
    };
    let (start_nf, alpha_s_nf) = (nf(*q_min), nf(*q_alpha_s));
    format!(
        r#"# {title}

[theory]
# "unpolarized", "helicity", "transversity" or "fragmentation"
kind = "unpolarized"
# "lo", "nlo" or "nnlo"
order = "{order}"
# solution = "exact"        # "expanded" expands P / beta in alpha_s
# mu_r2_over_mu_f2 = 1.0
# matching = "exact"        # or "parametrized", at NNLO with thresholds

[flavors]
# `masses`: charm, bottom and top pole masses in GeV; a shorter list caps nf. Or `fixed`: one nf.
{scheme}

[alpha_s]
# The value at `q` in GeV, or at `q2`. On a threshold, `nf` says on which side.
value = {alpha_s:?}
q = {q_alpha_s:?}{alpha_s_nf}

[start]
# Where the input is given: `q` or `q2`. On a threshold, `nf` says on which side.
q = {q_min:?}{start_nf}

[targets]
# Every scale in between: `q_range` or `q2_range`.
q_range = [{q_min:?}, {q_max:?}]
# Scales with a matrix of their own, the fastest to apply: `q` or `q2`.
# q2 = [10.0, 100.0]

[grid]
x_min = {x_min:e}
# The relative error for x <= 0.9, from 1e-3 to 1e-8.
accuracy = {accuracy:e}

# [series]
# terms = 12                # cut the series in t, instead of summing it to convergence

# [observables]
# points = "points.csv"     # columns observable, target, x, q2; up to NLO
"#
    )
}

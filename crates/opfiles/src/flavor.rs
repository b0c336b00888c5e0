//! The ways people spell the flavors.

use opload::internal::{FLAVOR_NAMES, GLUON, PHOTON, row_of};

use crate::text;

const QUARK_WORDS: [&str; 6] = ["down", "up", "strange", "charm", "bottom", "top"];

/// The index of a flavor given by PDG id (gluon 21 or 0) or by name in any case: `ubar`, `u_bar`,
/// `anti-up`, `gluon`, and with a factor x as in `xg`, `x*u` or `xu(x)`.
pub fn flavor_index(name_or_pdg_id: &str) -> Option<usize> {
    if let Some(id) = text::integer(name_or_pdg_id) {
        return row_of(id);
    }
    let name = name_or_pdg_id.to_lowercase();
    // Other hyphens stay, since `u-` is the valence combination.
    let name = name
        .replace("anti-", "anti")
        .replace("-bar", "bar")
        .replace(['_', ' ', '*', '·'], "");
    // A bare `u(x)` stays unknown: it suggests f(x) where x f(x) is needed.
    let name = match name.strip_prefix('x') {
        Some(rest) => rest.strip_suffix("(x)").unwrap_or(rest),
        None => &name,
    };
    if matches!(name, "g" | "gluon") {
        return Some(GLUON);
    }
    if matches!(name, "photon" | "gamma" | "γ") {
        return Some(PHOTON);
    }
    let antiquark = (name.strip_prefix("anti"))
        .or_else(|| name.strip_suffix("bar"))
        .or_else(|| name.strip_suffix('~'));
    match antiquark {
        Some(quark) => Some(GLUON - quark_id(quark)?),
        None => Some(GLUON + quark_id(name)?),
    }
}

fn quark_id(name: &str) -> Option<usize> {
    (1..=QUARK_WORDS.len())
        .find(|id| name == FLAVOR_NAMES[GLUON + id] || name == QUARK_WORDS[id - 1])
}

//! The thirteen flavors and the ways people spell them.

use crate::text;

/// The flavors in the order of every array. The PDG id is the index minus 6, and 21 for the gluon.
pub const FLAVOR_NAMES: [&str; 13] = [
    "tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t",
];

pub(crate) const FLAVORS: usize = FLAVOR_NAMES.len();
const GLUON: usize = 6;
const GLUON_ID: i32 = 21;
const QUARK_WORDS: [&str; 6] = ["down", "up", "strange", "charm", "bottom", "top"];

/// The index of a flavor given by PDG id (gluon 21 or 0) or by name in any case: `ubar`, `u_bar`,
/// `anti-up`, `gluon`, and with a factor x as in `xg`, `x*u` or `xu(x)`.
pub fn flavor_index(name_or_pdg_id: &str) -> Option<usize> {
    if let Some(id) = text::integer(name_or_pdg_id) {
        return index_of_id(id);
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

pub(crate) fn index_of_id(id: i32) -> Option<usize> {
    match id {
        GLUON_ID => Some(GLUON),
        -6..=6 => GLUON.checked_add_signed(id as isize),
        _ => None,
    }
}

pub(crate) fn id_of_index(index: usize) -> i32 {
    match index {
        GLUON => GLUON_ID,
        _ => index as i32 - GLUON as i32,
    }
}

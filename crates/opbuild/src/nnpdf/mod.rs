//! Translates NNPDF's theory cards into ours.
//!
//! The keys and their defaults are those of `nnpdf_data/theory.py` in nnpdf-data 4.1.5. What each
//! means for the evolution was read in pineko 0.6 (`evolve.py`) and EKO 0.15.8 (`io/runcards.py`).

mod flavors;
mod keys;

use std::path::Path;

use self::flavors::HeavyQuarks;
use self::keys::Keys;
use crate::{Error, Setup};

const ORDERS: [(&str, &str); 4] = [("0", "lo"), ("1", "nlo"), ("2", "nnlo"), ("3", "n3lo")];
const QED_ORDERS: [(&str, Option<&str>); 3] = [("0", None), ("1", Some("lo")), ("2", Some("nlo"))];
const SCALE_VARIATIONS: [(&str, &str); 2] =
    [("expanded", "expanded"), ("exponentiated", "exponentiated")];
/// The parts of NNPDF's FONLL tables, which have one nf at every scale.
const FONLL_PARTS: [&str; 2] = ["FONLL-FFNS", "FONLL-FFN0"];
/// Where NNPDF's LHAPDF sets end, in GeV.
const Q_MAX: f64 = 1e5;

/// The card for an NNPDF theory.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NnpdfCard {
    /// The commented card. It holds the notes too.
    pub text: String,
    /// Where the card does not give what NNPDF's tools compute for this theory.
    pub notes: Vec<String>,
}

/// Translates an NNPDF theory card, a YAML file.
///
/// Theories do not say which kind of distribution they are for; the card says unpolarized.
pub fn card_from_nnpdf(path: impl AsRef<Path>) -> Result<NnpdfCard, Error> {
    let path = path.as_ref();
    let origin = path.display().to_string();
    let keys = Keys::parse(&opfiles::text::read(path)?, origin.clone())?;

    let name = path.file_name().unwrap_or_default().to_string_lossy();

    let (start, xif) = (number(&keys, "Q0")?, number(&keys, "XIF")?);
    let mut card = translate(&keys, &name, start)?;
    // The expanded scale variation takes alpha_s at XIF times each scale, which may be too low.
    if xif < 1.0 && Setup::parse(&card.text).is_err() {
        card = translate(&keys, &name, start / xif)?;
    }
    Setup::parse(&card.text).map_err(|error| match error {
        // The line is that of a text which the user has not seen.
        Error::Card { message, .. } => Error::Card {
            origin,
            line: None,
            message: format!("this theory has no valid card: {message}"),
        },
        other => other,
    })?;
    Ok(card)
}

/// The card whose range begins at `q_min`.
fn translate(keys: &Keys, name: &str, q_min: f64) -> Result<NnpdfCard, Error> {
    let order = keys.required("PTO", keys.choice("PTO", &ORDERS)?)?;
    let order = keys.choice("PTOEKO", &ORDERS)?.unwrap_or(order);
    let (quarks, mut notes) = (HeavyQuarks::read(keys)?, keys.unknown());
    let tables = [
        theory_table(keys, order, &quarks, &mut notes)?,
        quarks.table(),
        coupling_tables(keys, &quarks)?,
        scale_tables(keys, &quarks, q_min, &mut notes)?,
    ];
    let mut text = format!("# The NNPDF theory {}.\n", name.escape_debug());
    text += &fk_table_comment(keys)?;
    text.extend(notes.iter().map(|note| format!("# Note: {note}.\n")));
    text.extend(tables.iter().map(|table| format!("\n{table}")));
    Ok(NnpdfCard { text, notes })
}

/// Whether a path is meant as a theory card: no file of an LHAPDF set has these endings.
pub(crate) fn is_theory_card(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ending.eq_ignore_ascii_case("yaml") || ending.eq_ignore_ascii_case("yml")
}

fn number(keys: &Keys, key: &str) -> Result<f64, Error> {
    keys.required(key, keys.positive(key)?)
}

fn qed_order(keys: &Keys) -> Result<Option<&'static str>, Error> {
    keys.required("QED", keys.choice("QED", &QED_ORDERS)?)
}

fn is_truncated(keys: &Keys) -> Result<bool, Error> {
    let methods = [("EXA", false), ("TRN", true)];
    keys.required("ModEv", keys.choice("ModEv", &methods)?)
}

fn theory_table(
    keys: &Keys,
    order: &str,
    quarks: &HeavyQuarks,
    notes: &mut Vec<String>,
) -> Result<String, Error> {
    let mut table = format!(
        "[theory]\n\
         # Theories do not state it. Also \"helicity\" and \"fragmentation\".\n\
         kind = \"unpolarized\"\n\
         order = \"{order}\"\n"
    );
    if is_truncated(keys)? {
        if order == "nnlo" {
            table += "# Cut strictly, as by EKO up to 0.15.1. Later versions differ at small x.\n";
        }
        table += "solution = \"truncated\"\n";
    }
    if !quarks.is_fixed() && order != "lo" {
        table += &matching(keys, order)?;
    }
    if let Some(qed) = qed_order(keys)? {
        table += &format!("qed = \"{qed}\"\n");
    }
    let xif = number(keys, "XIF")?;
    if let Some(scheme) = keys.choice("ModSV", &SCALE_VARIATIONS)?
        && xif != 1.0
    {
        let ratio = xif * xif;
        table += &format!("mu_r2_over_mu_f2 = {ratio:?}\nscale_variation = \"{scheme}\"\n");
    }
    if order == "n3lo" {
        table += &n3lo_variant(keys, notes)?;
    }
    Ok(table)
}

fn matching(keys: &Keys, order: &str) -> Result<String, Error> {
    let mut lines = String::from(if is_truncated(keys)? {
        "inverse_matching = \"expanded\"\n"
    } else {
        "# To go down through the charm threshold, add inverse_matching = \"expanded\".\n"
    });
    if let Some(matching_order) = keys.choice("PTO_matching", &ORDERS)?
        && matching_order != order
    {
        lines += &format!("matching_order = \"{matching_order}\"\n");
    }
    Ok(lines)
}

/// The line that selects the fits of the four-loop singlet kernels, if any is not the central one.
fn n3lo_variant(keys: &Keys, notes: &mut Vec<String>) -> Result<String, Error> {
    const KEY: &str = "n3lo_ad_variation";
    let variation: [u8; 7] = keys.counts(KEY)?.unwrap_or_default();
    let booleans = [("true", true), ("false", false)];
    let is_fhmruvv = keys.choice("use_fhmruvv", &booleans)?.unwrap_or(true);
    if !is_fhmruvv && variation != [0; 7] {
        let cause = "this theory varies EKO's own N3LO approximations (use_fhmruvv is false), \
                     which are superseded and not implemented; a theory with use_fhmruvv varies \
                     the present ones";
        return Err(keys.error(KEY, cause));
    }
    if variation.iter().any(|&choice| choice > 2) {
        return Err(keys.error(KEY, "with use_fhmruvv, each entry must be 0, 1 or 2"));
    }
    notes.push(
        "our N3LO kernels and matching are newer than EKO's, so results differ from NNPDF's".into(),
    );
    let (singlet, non_singlet) = variation.split_at(4);
    if non_singlet != [0; 3] {
        notes.push(format!(
            "{KEY} varies a non-singlet kernel; ours have no variants, so it is the central one"
        ));
    }
    if singlet == [0; 4] {
        return Ok(String::new());
    }
    let variants = ["gg", "gq", "qg", "ps"].iter().zip(singlet);
    let variants: Vec<String> = variants
        .map(|(kernel, &choice)| {
            let variant = ["central", "a", "b"][usize::from(choice)];
            format!("{kernel} = \"{variant}\"")
        })
        .collect();
    Ok(format!("n3lo_variant = {{ {} }}\n", variants.join(", ")))
}

fn coupling_tables(keys: &Keys, quarks: &HeavyQuarks) -> Result<String, Error> {
    let (value, q) = (number(keys, "alphas")?, number(keys, "Qref")?);
    let nf = keys.nf("nfref")?.unwrap_or(quarks.nf_at(q));
    let mut tables = format!("[alpha_s]\nvalue = {value:?}\nq = {q:?}\nnf = {nf}\n");
    if is_truncated(keys)? {
        tables += "running = \"expanded\"\n";
    }
    if qed_order(keys)?.is_some() {
        if keys.positive("Qedref")?.is_some_and(|other| other != q) {
            return Err(keys.error("Qedref", "must equal Qref, as in NNPDF's own tools"));
        }
        let value = number(keys, "alphaqed")?;
        tables += &format!("\n[alpha_em]\nvalue = {value:?}\nrunning = true\nq = {q:?}\n");
    }
    Ok(tables)
}

fn scale_tables(
    keys: &Keys,
    quarks: &HeavyQuarks,
    q_min: f64,
    notes: &mut Vec<String>,
) -> Result<String, Error> {
    let q = number(keys, "Q0")?;
    if q_min != q {
        notes.push(format!(
            "the range begins at {q_min:?} GeV, since XIF times Q0 is too near the Landau pole"
        ));
    }
    let nf = keys.nf("nf0")?.unwrap_or(quarks.nf_at(q));
    let mut tables =
        format!("[start]\nq = {q:?}\nnf = {nf}\n\n[targets]\nq_range = [{q_min:?}, {Q_MAX:e}]\n");
    let scheme = keys.text("FNS")?.unwrap_or_default().to_uppercase();
    if FONLL_PARTS.contains(&scheme.as_str()) {
        let missing = || keys.error("NfFF", format!("is needed with FNS: {scheme}"));
        let nf = keys.nf("NfFF")?.ok_or_else(missing)?;
        tables += &format!("nf = {nf}\n");
    } else if scheme.starts_with("FFN") && !quarks.is_fixed() {
        notes.push(
            "FNS asks for fixed nf, but NNPDF's tools evolve through the theory's thresholds, \
             and so does this card"
                .into(),
        );
    }
    Ok(tables + "\n[grid]\nx_min = 1e-7\naccuracy = 1e-6\n")
}

/// The theory's scale factors that act on PineAPPL grids, and not on the evolution.
fn fk_table_comment(keys: &Keys) -> Result<String, Error> {
    let factor = |key| Ok::<_, Error>(keys.positive(key)?.unwrap_or(1.0));
    let in_evolution = keys.choice("ModSV", &SCALE_VARIATIONS)?.is_some();
    let xif = if in_evolution { 1.0 } else { factor("XIF")? };
    let xi = (factor("XIR")?, xif, factor("XIA")?);
    Ok(if xi == (1.0, 1.0, 1.0) {
        String::new()
    } else {
        format!("# Its FK tables take xi={xi:?}.\n")
    })
}

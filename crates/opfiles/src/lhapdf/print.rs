//! The text of the files of a valid [`NewSet`].

use super::NewSet;
use super::digits::{VALUE_BYTES, ValuePrinter};
use crate::flavor::{FLAVORS, id_of_index};
use crate::limits::MAX_MAGNITUDE;
use crate::{Error, FLAVOR_NAMES};

pub fn info(set: &NewSet) -> String {
    let list = |items: String| format!("[{items}]");
    let mut keys = vec![
        ("SetDesc", quoted(&set.description)),
        // The set has no number in LHAPDF's catalogue, but NeoPDF insists on the key.
        ("SetIndex", "0".to_owned()),
        ("Authors", quoted(&set.authors)),
        ("Format", "lhagrid1".to_owned()),
        ("DataVersion", "1".to_owned()),
        ("NumMembers", set.pdf_types.len().to_string()),
        ("Particle", set.particle.to_string()),
        ("Flavors", list(ids(set, ", "))),
        ("OrderQCD", set.order_qcd.to_string()),
        ("FlavorScheme", set.flavor_scheme.name().to_owned()),
        ("NumFlavors", set.num_flavors.to_string()),
        ("ErrorType", word(&set.error_type)),
    ];
    keys.extend(
        set.error_conf_level
            .map(|level| ("ErrorConfLevel", exact(level))),
    );
    let numbers = [
        ("XMin", set.x[0]),
        ("XMax", 1.0),
        ("QMin", set.blocks[0].q[0]),
        ("QMax", set.q_knots().fold(0.0, f64::max)),
        ("MZ", set.mz),
        ("MUp", 0.0),
        ("MDown", 0.0),
        ("MStrange", 0.0),
        ("MCharm", set.masses[0]),
        ("MBottom", set.masses[1]),
        ("MTop", set.masses[2]),
        ("AlphaS_MZ", set.alpha_s_mz),
    ];
    keys.extend(numbers.map(|(key, number)| (key, exact(number))));
    keys.extend([
        ("AlphaS_OrderQCD", set.order_qcd.to_string()),
        ("AlphaS_Type", "ipol".to_owned()),
        ("AlphaS_Qs", list(joined(set.q_knots(), ", "))),
        ("AlphaS_Vals", list(joined(set.alpha_s_values(), ", "))),
    ]);
    keys.iter()
        .map(|(key, value)| format!("{key}: {value}\n"))
        .collect()
}

/// `values` is `[q knot over all blocks][13][x knot]`.
pub fn member(set: &NewSet, member: usize, values: &[f64]) -> Result<Vec<u8>, Error> {
    let (nx, nq) = (set.x.len(), set.q_knots().count());
    if values.len() != nq * FLAVORS * nx {
        return Err(Error::BadNewSet {
            rule: "a member needs 13 values for each pair of knots",
        });
    }
    let mut out = format!(
        "PdfType: {}\nFormat: lhagrid1\n---\n",
        word(&set.pdf_types[member])
    )
    .into_bytes();
    out.reserve((nq * set.flavors.len() + 2 * set.blocks.len()) * (nx + 1) * VALUE_BYTES);
    let printer = ValuePrinter::new();
    let (x_line, id_line) = (joined(set.x.iter().copied(), " "), ids(set, " "));
    let mut first_q = 0;
    for block in &set.blocks {
        let q_line = joined(block.q.iter().copied(), " ");
        out.extend(format!("{x_line}\n{q_line}\n{id_line}\n").bytes());
        for (ix, &x) in set.x.iter().enumerate() {
            for (iq, &q) in (first_q..).zip(&block.q) {
                for &flavor in &set.flavors {
                    let value = values[(iq * FLAVORS + flavor) * nx + ix];
                    if value.is_nan() || value.abs() > MAX_MAGNITUDE {
                        return Err(Error::UnwritableValue {
                            member,
                            flavor: FLAVOR_NAMES[flavor],
                            x,
                            q,
                            value,
                        });
                    }
                    printer.push(&mut out, value);
                    out.push(b' ');
                }
                out.pop();
                out.push(b'\n');
            }
        }
        out.extend(b"---\n");
        first_q += block.q.len();
    }
    Ok(out)
}

fn ids(set: &NewSet, separator: &str) -> String {
    let ids: Vec<_> = set
        .flavors
        .iter()
        .map(|&flavor| id_of_index(flavor).to_string())
        .collect();
    ids.join(separator)
}

fn joined(numbers: impl Iterator<Item = f64>, separator: &str) -> String {
    numbers.map(exact).collect::<Vec<_>>().join(separator)
}

/// The shortest digits that round-trip. YAML 1.1 needs a point and a signed exponent to see a float.
fn exact(number: f64) -> String {
    let shortest = format!("{number:?}");
    let Some((mantissa, exponent)) = shortest.split_once('e') else {
        return shortest;
    };
    let point = if mantissa.contains('.') { "" } else { ".0" };
    let sign = if exponent.starts_with('-') { "" } else { "+" };
    format!("{mantissa}{point}e{sign}{exponent}")
}

/// Text that is usually a keyword such as `symmhessian+as`, and then goes unquoted as is customary.
fn word(text: &str) -> String {
    const NOT_STRINGS: [&str; 9] = ["null", "true", "false", "yes", "no", "on", "off", "y", "n"];
    let is_plain = text.starts_with(|c: char| c.is_ascii_lowercase())
        && text
            .chars()
            .all(|c| c.is_ascii_lowercase() || c == '+' || c == '_')
        && !NOT_STRINGS.contains(&text);
    if is_plain {
        text.to_owned()
    } else {
        quoted(text)
    }
}

/// A YAML string on one line of ASCII, which reads the same in any locale.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", u32::from(c)),
        _ => format!("\\U{:08x}", u32::from(c)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

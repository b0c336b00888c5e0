//! Commented cards to start from.

mod lines;

pub(crate) use lines::CardLines;

/// Tables are set off by empty lines. A key or table that is left out stands behind `# `.
const TEMPLATE: &str = include_str!("card.toml");

/// A valid card with a typical NNLO setup, and comments that explain every key.
pub fn card_template() -> String {
    format!("# A setup for opbuild.\n\n{TEMPLATE}")
}

/// The template with the keys of `card` in the place of its own.
pub(crate) fn commented(title: &str, card: &CardLines) -> String {
    let tables = TEMPLATE
        .split("\n\n")
        .map(|table| commented_table(table, card));
    format!("# {title}\n\n{}\n", tables.collect::<Vec<_>>().join("\n\n"))
}

fn commented_table(template: &str, card: &CardLines) -> String {
    let mut lines = template.lines();
    let header = lines.next().unwrap_or_default().trim_start_matches("# ");
    let table = header.trim_matches(['[', ']']);
    let mut unplaced: Vec<_> = card.table(table).collect();
    if unplaced.is_empty() {
        return template.trim_end().to_owned();
    }
    let assignment = |(key, value): (&str, &str)| format!("{key} = {value}");
    let (mut printed, mut after_keys) = (vec![header.to_owned()], 1);
    for line in lines {
        let key = line.trim_start_matches("# ").split(" = ").next();
        match unplaced.iter().position(|(given, _)| Some(*given) == key) {
            Some(position) => printed.push(assignment(unplaced.remove(position))),
            None if line.starts_with('#') => printed.push(line.to_owned()),
            None => {}
        }
        if !line.starts_with('#') {
            after_keys = printed.len();
        }
    }
    printed.splice(after_keys..after_keys, unplaced.into_iter().map(assignment));
    printed.join("\n")
}

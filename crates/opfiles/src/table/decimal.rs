//! Numbers with decimal commas, and whether `1,234` or `1.234` can be trusted.

use crate::error::excerpt;
use crate::{Error, Place, text};

/// How a table has used one of the two marks so far.
#[derive(Default)]
struct Usage {
    /// Some number such as `0,25` leaves no doubt that it sets off decimals.
    is_decimal: bool,
    /// The first number in which it might set off thousands, with its line.
    doubtful: Option<(String, usize)>,
}

/// Reads the numbers of one table, whose decimal mark only the whole table can show.
#[derive(Default)]
pub struct Numbers {
    point: Usage,
    comma: Usage,
}

impl Numbers {
    pub fn read(&mut self, cell: &str, line: usize) -> Option<f64> {
        let value = parse(cell)?;
        for (mark, usage) in [('.', &mut self.point), (',', &mut self.comma)] {
            if may_be_thousands(cell, mark) {
                usage.doubtful.get_or_insert_with(|| (excerpt(cell), line));
            } else if cell.contains(mark) {
                usage.is_decimal = true;
            }
        }
        Some(value)
    }

    /// Refuses the doubtful numbers that the others have not settled as decimal.
    pub fn finish(self, origin: &str) -> Result<(), Error> {
        let comma_is_settled = self.comma.is_decimal && !self.point.is_decimal;
        let comma = self.comma.doubtful.filter(|_| !comma_is_settled);
        let point = self.point.doubtful.filter(|_| self.comma.is_decimal);
        match comma.or(point) {
            Some((text, line)) => Err(Error::AmbiguousNumber {
                place: Place::new(origin, line),
                text,
            }),
            None => Ok(()),
        }
    }
}

/// A number with either decimal mark.
pub fn parse(cell: &str) -> Option<f64> {
    if cell.contains(',') {
        text::number(&cell.replace(',', "."))
    } else {
        text::number(cell)
    }
}

/// Whether a cell that is not a number looks like `1,234.5` or `10 000`.
pub fn has_thousands_separators(cell: &str) -> bool {
    let mut groups = cell.split(|c: char| c.is_whitespace() || ".,'".contains(c));
    groups.clone().all(|group| group.parse::<i64>().is_ok())
        && groups.nth(1).is_some_and(|group| group.len() == 3)
}

fn may_be_thousands(number: &str, mark: char) -> bool {
    let unsigned = number.trim_start_matches(['+', '-', '\u{2212}']);
    unsigned.split_once(mark).is_some_and(|(before, after)| {
        (1..=3).contains(&before.len())
            && !before.starts_with('0')
            && after.len() == 3
            && after.bytes().all(|byte| byte.is_ascii_digit())
    })
}

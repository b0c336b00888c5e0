//! Parses the blocks of a member: x knots, Q knots, particle ids, then a row for each pair of knots.

use super::knots::{self, PRINTED_KNOT};
use crate::error::excerpt;
use crate::flavor::index_of_id;
use crate::limits::{MAX_COLUMNS, MAX_KNOTS, MAX_MAGNITUDE, MAX_MEMBER_VALUES};
use crate::{Error, Place, text};

/// Ends the header and each block.
pub const SEPARATOR: &str = "---";

/// One block as the file has it. Both axes have at least two knots.
#[derive(Clone, Debug)]
pub struct Grid {
    pub x: Vec<f64>,
    /// Ascending, but a threshold inside the block occurs twice.
    pub q: Vec<f64>,
    pub ids: Vec<i32>,
    /// `[x][q][id]`.
    pub values: Vec<f64>,
}

impl Grid {
    pub fn value(&self, x: usize, q: usize, column: usize) -> f64 {
        self.values[(x * self.q.len() + q) * self.ids.len() + column]
    }
}

/// The blocks in `body`, which follows line `header_lines` of its file. There is at least one.
pub fn parse(body: &str, header_lines: usize, origin: &str) -> Result<Vec<Grid>, Error> {
    let mut reader = Reader {
        lines: body.lines(),
        line: header_lines,
        origin,
        q_knots: 0,
        values: 0,
    };
    let mut grids: Vec<Grid> = Vec::new();
    while let Some(x_line) = reader.next() {
        let previous_q = grids.last().and_then(|grid| grid.q.last().copied());
        let mut grid = reader.axes(x_line, previous_q)?;
        let is_closed = reader.rows(&mut grid)?;
        // Without the separator, only a line end shows that the last number is whole.
        if !is_closed && !body.ends_with('\n') {
            return Err(reader.truncated("the closing `---`"));
        }
        grids.push(grid);
    }
    if grids.is_empty() {
        return Err(reader.truncated("the first block"));
    }
    Ok(grids)
}

struct Reader<'a> {
    lines: std::str::Lines<'a>,
    line: usize,
    origin: &'a str,
    /// Totals so far, for the limits.
    q_knots: usize,
    values: usize,
}

impl<'a> Reader<'a> {
    /// The next line that is neither blank nor a comment.
    fn next(&mut self) -> Option<&'a str> {
        let counted = self.lines.by_ref().inspect(|_| self.line += 1);
        counted
            .map(str::trim)
            .find(|line| !line.is_empty() && !line.starts_with('#'))
    }

    fn place(&self) -> Place {
        Place::new(self.origin, self.line)
    }

    fn truncated(&self, expected: &'static str) -> Error {
        Error::Truncated {
            place: self.place(),
            expected,
        }
    }

    fn bad_knots(&self, axis: &'static str, rule: &'static str) -> Error {
        Error::BadKnots {
            place: self.place(),
            axis,
            rule,
        }
    }

    #[inline]
    fn number(&self, word: &str, within: &str) -> Result<f64, Error> {
        text::number(word)
            .filter(|value| value.abs() <= MAX_MAGNITUDE)
            .ok_or_else(|| Error::NotANumber {
                place: self.place(),
                text: excerpt(word),
                within: within.to_owned(),
                hint: if text::number(word).is_some() {
                    " of at most 1e99 in size"
                } else {
                    ""
                },
            })
    }

    /// A block's first three lines, with no values yet.
    fn axes(&mut self, x_line: &str, previous_q: Option<f64>) -> Result<Grid, Error> {
        let x = self.knots(x_line, "x", 0)?;
        if !x.is_sorted_by(|&a, &b| knots::ascend(a, b) && b <= 1.0 + PRINTED_KNOT) {
            return Err(self.bad_knots("x", "ascend from above 0 to at most 1"));
        }

        let q_line = self.next().ok_or_else(|| self.truncated("the Q knots"))?;
        let q = self.knots(q_line, "Q", self.q_knots)?;
        if !q.is_sorted() || knots::pieces(&q).any(|piece| piece.len() < 2) {
            return Err(self.bad_knots("Q", "be positive and ascend"));
        }
        if previous_q.is_some_and(|previous| !knots::same_knot(previous, q[0])) {
            return Err(self.bad_knots("Q", "start where those of the previous block end"));
        }

        let id_line = self
            .next()
            .ok_or_else(|| self.truncated("the particle ids"))?;
        let ids = self.ids(id_line)?;
        self.q_knots += q.len();
        self.values = self
            .values
            .saturating_add((x.len() * q.len()).saturating_mul(ids.len()));
        if self.values > MAX_MEMBER_VALUES {
            return Err(Error::too_large(
                self.origin,
                "values in a member",
                MAX_MEMBER_VALUES,
            ));
        }
        Ok(Grid {
            x,
            q,
            ids,
            values: Vec::new(),
        })
    }

    fn knots(
        &self,
        line: &str,
        axis: &'static str,
        earlier_knots: usize,
    ) -> Result<Vec<f64>, Error> {
        let words = line.split_ascii_whitespace();
        if words.clone().nth(MAX_KNOTS - earlier_knots).is_some() {
            return Err(Error::too_large(
                &self.place().to_string(),
                "knots",
                MAX_KNOTS,
            ));
        }
        let knots: Vec<f64> = words
            .map(|word| self.number(word, "the knots"))
            .collect::<Result<_, _>>()?;
        if knots.len() < 2 {
            return Err(self.bad_knots(axis, "be at least two"));
        }
        Ok(knots)
    }

    fn ids(&self, line: &str) -> Result<Vec<i32>, Error> {
        let mut ids = Vec::new();
        for word in line.split_ascii_whitespace() {
            let bad = |cause| Error::BadParticleId {
                place: self.place(),
                text: excerpt(word),
                cause,
            };
            let id = text::integer(word).ok_or_else(|| bad("is not a particle id"))?;
            let is_same = |&other: &i32| {
                other == id
                    || index_of_id(id).is_some_and(|flavor| index_of_id(other) == Some(flavor))
            };
            if ids.iter().any(is_same) {
                return Err(bad("repeats a particle"));
            }
            if ids.len() == MAX_COLUMNS {
                return Err(Error::too_large(
                    &self.place().to_string(),
                    "columns",
                    MAX_COLUMNS,
                ));
            }
            ids.push(id);
        }
        Ok(ids)
    }

    /// Fills in the values, and tells whether a separator follows them.
    fn rows(&mut self, grid: &mut Grid) -> Result<bool, Error> {
        let (expected, width) = (grid.x.len() * grid.q.len(), grid.ids.len());
        let mut found = 0;
        while let Some(row) = self.next() {
            if row == SEPARATOR {
                if found != expected {
                    return Err(Error::BlockLength {
                        place: self.place(),
                        expected,
                        found,
                    });
                }
                return Ok(true);
            }
            found += 1;
            if found > expected {
                continue;
            }
            let mut words = row.split_ascii_whitespace();
            for word in words.by_ref().take(width) {
                grid.values.push(self.number(word, "the grid")?);
            }
            if grid.values.len() != found * width || words.next().is_some() {
                let found = row.split_ascii_whitespace().count();
                return Err(match self.lines.clone().next() {
                    None if found < width => self.truncated("the end of a row"),
                    _ => Error::RowLength {
                        place: self.place(),
                        expected: width,
                        found,
                        hint: "",
                    },
                });
            }
        }
        match found.cmp(&expected) {
            std::cmp::Ordering::Less => Err(self.truncated("the last row of a block")),
            std::cmp::Ordering::Equal => Ok(false),
            std::cmp::Ordering::Greater => Err(Error::BlockLength {
                place: self.place(),
                expected,
                found,
            }),
        }
    }
}

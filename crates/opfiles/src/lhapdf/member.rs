//! One member of a set, and its values at a scale.

use std::collections::BTreeSet;

use super::Info;
use super::block::{self, Grid, SEPARATOR};
use super::knots::{self, PRINTED_KNOT, Side, Weights};
use crate::flavor::{FLAVORS, index_of_id};
use crate::interpolation::is_momentum_fraction;
use crate::{Error, Place, text};

/// From a last x knot this high, values fall linearly to zero at x = 1.
const EARLIEST_END: f64 = 0.99;

/// The grids of one member file.
#[derive(Clone, Debug)]
pub struct Member {
    origin: String,
    info: Info,
    /// At least one, ascending in Q.
    grids: Vec<Grid>,
    other_ids: Vec<i32>,
}

impl Member {
    /// Parses the text of a member file, whose keys override those of `set`.
    pub fn parse(text: &str, origin: &str, set: &Info) -> Result<Member, Error> {
        let text = text::normalize(text);
        let (header, body) = split_header(&text).ok_or_else(|| Error::Truncated {
            place: Place::new(origin, text.lines().count().max(1)),
            expected: "the `---` that follows the header of an LHAPDF member",
        })?;
        let info = set.overridden(header, origin)?;
        let grids = block::parse(body, header.lines().count() + 1, origin)?;
        let other_ids: BTreeSet<i32> = grids.iter().flat_map(non_zero_other_ids).collect();
        Ok(Self {
            origin: origin.to_owned(),
            info,
            grids,
            other_ids: other_ids.into_iter().collect(),
        })
    }

    /// The set's keys, overridden by the member's own.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// `PdfType`, such as `central`, `replica` or `error`.
    pub fn pdf_type(&self) -> Option<&str> {
        self.info.pdf_type.as_deref()
    }

    /// The range of x that the knots of every block cover.
    pub fn x_range(&self) -> (f64, f64) {
        let ranges = self.grids.iter().map(|grid| ends(&grid.x));
        ranges.fold((0.0, 1.0), |(min, max), (first, last)| {
            (first.max(min), last.min(max))
        })
    }

    /// The first and last Q knots, in GeV.
    pub fn q_range(&self) -> (f64, f64) {
        (
            self.grids[0].q[0],
            ends(&self.grids[self.grids.len() - 1].q).1,
        )
    }

    /// The ids of columns that are neither quarks nor the gluon, nor all zero, such as a photon's.
    /// [`sample`](Self::sample) leaves them out.
    pub fn other_ids(&self) -> &[i32] {
        &self.other_ids
    }

    /// x f(x) at `q` GeV as `[13][node]`, by LHAPDF's log-bicubic interpolation and with its
    /// `ForcePositive`. Unlike LHAPDF, this never extrapolates.
    pub fn sample(&self, nodes: &[f64], q: f64, side: Side) -> Result<Vec<f64>, Error> {
        let (min, max) = self.q_range();
        let pieces = self.grids.iter().flat_map(|grid| {
            knots::pieces(&grid.q).map(move |piece| ((grid, piece.clone()), &grid.q[piece]))
        });
        let q_on_knots = knots::onto_knots(q, (min, max), self.info.q_min, self.info.q_max);
        let ((grid, piece), in_q) =
            knots::locate(pieces, q_on_knots, side).ok_or_else(|| Error::ScaleNotCovered {
                origin: self.origin.clone(),
                q,
                min,
                max,
            })?;
        self.check_coverage(grid, nodes)?;

        // With only two Q knots, LHAPDF is linear in both directions.
        let x_weights = if piece.len() == 2 {
            Weights::linear
        } else {
            Weights::cubic
        };
        let floor = match self.info.force_positive {
            Some(1) => 0.0,
            Some(2) => 1e-10,
            _ => f64::NEG_INFINITY,
        };
        let last_x = ends(&grid.x).1;
        let mut xf = vec![0.0; FLAVORS * nodes.len()];
        for (node, &x) in nodes.iter().enumerate() {
            let in_x = x_weights(&grid.x, x);
            let fall = if x > last_x {
                (1.0 - x) / (1.0 - last_x)
            } else {
                1.0
            };
            for (column, &id) in grid.ids.iter().enumerate() {
                if let Some(flavor) = index_of_id(id) {
                    let value =
                        in_q.apply(|iq| in_x.apply(|ix| grid.value(ix, piece.start + iq, column)));
                    xf[flavor * nodes.len() + node] = (fall * value).max(floor);
                }
            }
        }
        Ok(xf)
    }

    fn check_coverage(&self, grid: &Grid, nodes: &[f64]) -> Result<(), Error> {
        if let Some(&x) = nodes.iter().find(|&&x| !is_momentum_fraction(x)) {
            return Err(Error::BadNode { x });
        }
        let (first, last) = ends(&grid.x);
        let lowest = nodes.iter().copied().fold(1.0, f64::min);
        if lowest < first * (1.0 - PRINTED_KNOT) {
            return Err(Error::SmallXNotCovered {
                origin: self.origin.clone(),
                first,
                needed: lowest,
            });
        }
        let highest = nodes.iter().copied().fold(0.0, f64::max);
        if last < EARLIEST_END && highest > last * (1.0 + PRINTED_KNOT) {
            return Err(Error::LargeXNotCovered {
                origin: self.origin.clone(),
                last,
                needed: highest,
            });
        }
        Ok(())
    }
}

fn ends(knots: &[f64]) -> (f64, f64) {
    (knots[0], knots[knots.len() - 1])
}

/// The text before and after the separator that ends the header.
fn split_header(text: &str) -> Option<(&str, &str)> {
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let end = start + line.len();
        // YAML writers may also open the header with a separator.
        let opens_header = || start == 0 && text[end..].starts_with(char::is_alphabetic);
        if line.trim() == SEPARATOR && !opens_header() {
            return Some((&text[..start], &text[end..]));
        }
        start = end;
    }
    None
}

fn non_zero_other_ids(grid: &Grid) -> impl Iterator<Item = i32> {
    let is_zero = |column: usize| {
        grid.values[column..]
            .iter()
            .step_by(grid.ids.len())
            .all(|&value| value == 0.0)
    };
    let columns = grid.ids.iter().copied().enumerate();
    columns
        .filter(move |&(column, id)| index_of_id(id).is_none() && !is_zero(column))
        .map(|(_, id)| id)
}

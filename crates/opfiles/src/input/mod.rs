//! Tables of x f(x) at the starting scale.

mod parse;
mod sample;

use std::path::Path;

use crate::interpolation::{Knot, largest_magnitude};
use crate::{Error, text};
pub use sample::{InterpolationError, Sampled};

/// A table whose header names `x` and any flavors. A missing flavor is zero.
#[derive(Clone, Debug)]
pub struct InputTable {
    origin: String,
    /// Strictly ascending. The last is at x = 1, and is zero if the table has no such row.
    knots: Vec<Knot>,
    /// How many of the knots are rows of the table: at least one.
    rows: usize,
    q2: Option<f64>,
}

impl InputTable {
    /// Reads a file or a pipe.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::parse(&text::read(path)?, &path.display().to_string())
    }

    /// Parses text, which messages will call `origin`.
    pub fn parse(text: &str, origin: &str) -> Result<Self, Error> {
        let (mut knots, q2) = parse::knots(&text::normalize(text), origin)?;
        let rows = knots.len();
        if knots.last().is_some_and(|last| last.x < 1.0) {
            knots.push(Knot {
                x: 1.0,
                xf: Default::default(),
            });
        }
        Ok(Self {
            origin: origin.to_owned(),
            knots,
            rows,
            q2,
        })
    }

    /// The scale in GeV² that the table states in a column `q2` or `q`.
    pub fn q2(&self) -> Option<f64> {
        self.q2
    }
}

/// The size that values near x = 1 are small against. The rise at small x would flatter them.
fn valence_size<'a>(knots: impl Iterator<Item = &'a Knot>) -> f64 {
    let valence_region = knots.filter(|knot| knot.x >= 0.05);
    valence_region
        .map(|knot| largest_magnitude(&knot.xf))
        .fold(0.0, f64::max)
}

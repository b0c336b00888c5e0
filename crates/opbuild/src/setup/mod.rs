//! A physics setup in canonical form, read from a card and printed as one.

mod document;
mod points;
mod print;
mod scales;
mod spelling;
mod theory;

use std::path::Path;

use opfiles::{Observable, Target};
use opload::Operator;
use opqcd::{HeavyGluonMatching, Kind, Order};

use crate::physics::{Coupling, CouplingInput, Flavors, Site};
use crate::{Error, limits};
use document::{Document, Table};

const DEFAULT_X_MIN: f64 = 1e-7;
const DEFAULT_ACCURACY: f64 = 1e-6;

/// Everything that determines an artifact. Cards that mean the same give equal setups.
#[derive(Clone, Debug, PartialEq)]
pub struct Setup {
    pub(crate) theory: Theory,
    pub(crate) start: Site,
    /// Ascending and distinct.
    pub(crate) targets: Vec<f64>,
    pub(crate) range: Option<(f64, f64)>,
    pub(crate) x_min: f64,
    pub(crate) grid: GridKind,
    pub(crate) terms: Option<usize>,
    pub(crate) points: Vec<Point>,
}

/// The evolution equation and its coupling.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Theory {
    pub kind: Kind,
    pub order: Order,
    /// Whether P / beta is expanded in alpha_s, as in the paper.
    pub expanded: bool,
    /// mu_R^2 / mu_F^2.
    pub scale_ratio: f64,
    pub matching: HeavyGluonMatching,
    pub flavors: Flavors,
    pub coupling: CouplingInput,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GridKind {
    Chebyshev { accuracy: f64 },
    Cubic { intervals: usize },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub observable: Observable,
    pub target: Target,
    pub x: f64,
    pub q2: f64,
}

impl Setup {
    /// Reads a card. A file of points is looked for beside it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = opfiles::text::read(path)?;
        Self::from_text(
            &text,
            &path.display().to_string(),
            Some(path.parent().unwrap_or(Path::new(""))),
        )
    }

    /// Parses the text of a card. A file of points is looked for in the working directory.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::from_text(
            text.trim_start_matches('\u{feff}'),
            "card",
            Some(Path::new("")),
        )
    }

    /// The setup that an artifact was built from.
    pub fn of(operator: &Operator) -> Result<Self, Error> {
        // An artifact is complete in itself, and must not make us open other files.
        Self::from_text(operator.card(), "the artifact's card", None)
    }

    /// The canonical card: the text that an artifact holds and is found by.
    pub fn card(&self) -> String {
        print::card(self)
    }

    fn from_text(text: &str, origin: &str, directory: Option<&Path>) -> Result<Self, Error> {
        if text.len() > limits::CARD_BYTES {
            let message = format!("the card is over the limit of {} bytes", limits::CARD_BYTES);
            return Err(Error::Card {
                origin: origin.into(),
                line: None,
                message,
            });
        }
        let text = spelling::normalize(text);
        let card = Document::parse(&text, origin)?;
        let theory = theory::read(&card)?;
        let coupling = Coupling::new(&theory);
        let start = scales::start(&card.required_table("start")?, &coupling)?;
        let (targets, range) = scales::targets(&card.table("targets"), &coupling, start)?;
        let (x_min, grid) = read_grid(&card.table("grid"))?;
        let terms = card
            .table("series")
            .get("terms")
            .map(|terms| terms.integer(limits::TERMS))
            .transpose()?;
        let mut setup = Self {
            theory: theory.clone(),
            start,
            targets,
            range,
            x_min,
            grid,
            terms,
            points: Vec::new(),
        };
        if let Some(entry) = card.table("observables").get("points") {
            setup.points = points::read(&entry, directory, &setup, &coupling)?;
        }
        if setup.targets.is_empty() && setup.range.is_none() && setup.points.is_empty() {
            let message = "nothing to build: give `q2` or `q2_range` under [targets], or `points` under [observables]";
            return Err(card.table("targets").error(message));
        }
        Ok(setup)
    }

    /// The stored scales, ascending; one on a threshold comes with both its nf.
    pub(crate) fn stored_sites(&self) -> Vec<Site> {
        let sites = |&q2: &f64| self.theory.flavors.nf_at(q2).map(move |nf| Site { q2, nf });
        self.targets.iter().flat_map(sites).collect()
    }

    /// The accuracy that the card asks for; the cubic grid takes none.
    pub(crate) fn accuracy(&self) -> Option<f64> {
        match self.grid {
            GridKind::Chebyshev { accuracy } => Some(accuracy),
            GridKind::Cubic { .. } => None,
        }
    }
}

fn read_grid(table: &Table<'_>) -> Result<(f64, GridKind), Error> {
    let x_min = table
        .get("x_min")
        .map_or(Ok(DEFAULT_X_MIN), |entry| entry.number(limits::X_MIN))?;
    let cubic = table
        .choice("kind", &[("chebyshev", false), ("cubic", true)])?
        .unwrap_or(false);
    let kind = if cubic {
        table.forbid("accuracy", "the cubic grid is set by `intervals`")?;
        GridKind::Cubic {
            intervals: table.require("intervals")?.integer(limits::INTERVALS)?,
        }
    } else {
        table.forbid(
            "intervals",
            "the Chebyshev grid is set by `accuracy`; for the paper's, add kind = \"cubic\"",
        )?;
        let accuracy = table
            .get("accuracy")
            .map_or(Ok(DEFAULT_ACCURACY), |entry| entry.number(limits::ACCURACY))?;
        GridKind::Chebyshev { accuracy }
    };
    Ok((x_min, kind))
}

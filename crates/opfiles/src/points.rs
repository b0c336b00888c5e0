//! Lists of the points at which observables are wanted.

use std::path::Path;

use crate::error::excerpt;
use crate::table::{Layout, Row, Table, plain_name};
use crate::{Error, text};

/// A structure function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Observable {
    /// The unpolarized structure function F2.
    F2,
    /// The longitudinal structure function.
    FL,
    /// The spin structure function g1.
    G1,
}

impl Observable {
    /// `F2`, `FL` or `g1`.
    pub fn name(self) -> &'static str {
        match self {
            Self::F2 => "F2",
            Self::FL => "FL",
            Self::G1 => "g1",
        }
    }

    /// The inverse of [`name`](Self::name), in any case; also `F_2` and the like.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.trim().replace('_', "");
        [Self::F2, Self::FL, Self::G1]
            .into_iter()
            .find(|observable| observable.name().eq_ignore_ascii_case(&name))
    }
}

/// What the lepton scatters off.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    /// A proton.
    Proton,
    /// A neutron.
    Neutron,
    /// A deuteron.
    Deuteron,
}

impl Target {
    /// `proton`, `neutron` or `deuteron`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proton => "proton",
            Self::Neutron => "neutron",
            Self::Deuteron => "deuteron",
        }
    }

    /// The inverse of [`name`](Self::name), in any case; also `p`, `n` and `d`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_lowercase();
        [Self::Proton, Self::Neutron, Self::Deuteron]
            .into_iter()
            .find(|target| name == target.name() || name == target.name()[..1])
    }
}

/// One row of a points file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PointRow {
    /// What is measured.
    pub observable: Observable,
    /// On what.
    pub target: Target,
    /// Bjorken's x, in (0, 1].
    pub x: f64,
    /// The positive scale, in GeV².
    pub q2: f64,
    /// The line of the file, counted from 1, for the caller's messages.
    pub line: usize,
}

/// Reads a points file; see [`parse_points`].
pub fn read_points(path: &Path) -> Result<Vec<PointRow>, Error> {
    parse_points(&text::read(path)?, &path.display().to_string())
}

/// Parses a table with the columns `observable`, `target`, `x` and `q2`, and ignores any others.
/// Order and repeats are kept.
///
/// A table of measurements may do without `observable` if just one column is named after one.
pub fn parse_points(text: &str, origin: &str) -> Result<Vec<PointRow>, Error> {
    let text = text::normalize(text);
    let table = Table::<PointsLayout>::new(&text, origin)?;
    let observable = match (
        table.require(Column::Observable, "`observable`"),
        measured_observable(table.names()),
    ) {
        (Ok(column), _) => ObservableSource::Column(column),
        (Err(_), Some(observable)) => ObservableSource::Header(observable),
        (Err(missing), None) => return Err(missing),
    };
    let target = table.require(Column::Target, "`target`")?;
    let x = table.require(Column::X, "`x`")?;
    let q2 = table.require(Column::Q2, "`q2`, the squared scale in GeV^2")?;
    table.rows(|row| {
        let point = PointRow {
            observable: match observable {
                ObservableSource::Column(column) => named(
                    row,
                    column,
                    Observable::from_name,
                    "observable",
                    "F2, FL or g1",
                )?,
                ObservableSource::Header(observable) => observable,
            },
            target: named(
                row,
                target,
                Target::from_name,
                "target",
                "proton, neutron or deuteron",
            )?,
            x: row.x(x)?,
            q2: row.number(q2)?,
            line: row.line,
        };
        if point.q2 <= 0.0 {
            return Err(Error::OutOfRange {
                place: row.place(),
                name: "q2",
                value: point.q2,
                allowed: "positive",
            });
        }
        Ok(point)
    })
}

enum ObservableSource {
    Column(usize),
    Header(Observable),
}

fn measured_observable(names: &[String]) -> Option<Observable> {
    let mut observables = names.iter().filter_map(|name| Observable::from_name(name));
    observables.next().filter(|_| observables.next().is_none())
}

fn named<T>(
    row: &Row,
    column: usize,
    from_name: fn(&str) -> Option<T>,
    what: &'static str,
    allowed: &'static str,
) -> Result<T, Error> {
    let text = row.text(column)?;
    from_name(text).ok_or_else(|| Error::UnknownName {
        place: row.place(),
        what,
        text: excerpt(text),
        allowed,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Column {
    Observable,
    Target,
    X,
    Q2,
}

struct PointsLayout;

impl Layout for PointsLayout {
    type Column = Column;
    const EXPECTED_HEADER: &'static str = "`observable,target,x,q2`";

    fn column(name: &str) -> Option<Column> {
        match plain_name(name).as_str() {
            "observable" => Some(Column::Observable),
            "target" => Some(Column::Target),
            "x" => Some(Column::X),
            "q2" => Some(Column::Q2),
            _ => None,
        }
    }

    fn is_complete(names: &[String]) -> bool {
        let has = |column| names.iter().any(|name| Self::column(name) == Some(column));
        [Column::Target, Column::X, Column::Q2].into_iter().all(has)
            && (has(Column::Observable) || measured_observable(names).is_some())
    }
}

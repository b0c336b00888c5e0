//! The reader behind both kinds of table. It decides what is a header, a row, a cell and a number.

mod cells;
mod decimal;
mod header;

use crate::error::excerpt;
use crate::limits::{MAX_FILE_BYTES, MAX_ROWS};
use crate::{Error, Place};
use cells::{Separator, Splitter};
use decimal::Numbers;
use header::Header;

/// The columns of one kind of table.
pub trait Layout {
    type Column: Copy + PartialEq;
    /// Completes "above the rows, put ...".
    const EXPECTED_HEADER: &'static str;

    fn column(name: &str) -> Option<Self::Column>;
    /// Whether these names make a valid header.
    fn is_complete(names: &[String]) -> bool;
    /// Whether a row may leave this column empty.
    fn is_optional(_column: Self::Column) -> bool {
        false
    }
}

/// A table whose header has been found.
pub struct Table<'a, L: Layout> {
    text: &'a str,
    origin: &'a str,
    header: Header,
    columns: Vec<Option<L::Column>>,
    splitter: Splitter,
}

impl<'a, L: Layout> Table<'a, L> {
    /// Finds the header in text that went through [`crate::text::normalize`].
    pub fn new(text: &'a str, origin: &'a str) -> Result<Self, Error> {
        if text.len() > MAX_FILE_BYTES {
            return Err(Error::too_large(origin, "bytes", MAX_FILE_BYTES));
        }
        if text
            .lines()
            .filter(|line| !line.is_empty())
            .nth(MAX_ROWS)
            .is_some()
        {
            return Err(Error::too_large(origin, "rows", MAX_ROWS));
        }
        let mut splitter = Splitter::new();
        let header = Header::find::<L>(text, origin, &mut splitter)?;
        let columns: Vec<_> = header.names.iter().map(|name| L::column(name)).collect();
        let table = Self {
            text,
            origin,
            header,
            columns,
            splitter,
        };
        for (index, column) in table.columns() {
            if let Some(first) = table.position(column).filter(|&first| first < index) {
                return Err(Error::RepeatedColumn {
                    place: table.header_place(),
                    first: excerpt(&table.names()[first]),
                    second: excerpt(&table.names()[index]),
                });
            }
        }
        Ok(table)
    }

    pub fn names(&self) -> &[String] {
        &self.header.names
    }

    pub fn header_place(&self) -> Place {
        Place::new(self.origin, self.header.line)
    }

    /// The known columns with their positions.
    pub fn columns(&self) -> impl Iterator<Item = (usize, L::Column)> {
        (self.columns.iter().enumerate()).filter_map(|(index, column)| Some((index, (*column)?)))
    }

    pub fn position(&self, column: L::Column) -> Option<usize> {
        self.columns.iter().position(|&other| other == Some(column))
    }

    pub fn require(&self, column: L::Column, name: &'static str) -> Result<usize, Error> {
        self.position(column).ok_or_else(|| Error::MissingColumn {
            place: self.header_place(),
            name,
        })
    }

    /// Converts every row, in the order of the file. There is at least one.
    pub fn rows<T>(
        mut self,
        mut convert: impl FnMut(&mut Row) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut lines = self.text.lines().zip(1..).skip(self.header.line);
        let mut numbers = Numbers::default();
        let mut row_separator = None;
        let mut rows = Vec::new();
        while let Some((content, line)) = lines.next() {
            if cells::is_blank(content)
                || self.repeats_header(content, line)?
                || cells::comment(content).is_some()
            {
                continue;
            }
            let separator = *row_separator.get_or_insert_with(|| self.separator_of(content));
            let cells = self.cells(content, line, separator, || Some(lines.next()?.0))?;
            rows.push(convert(&mut Row {
                origin: self.origin,
                line,
                names: &self.header.names,
                cells: &cells,
                numbers: &mut numbers,
            })?);
        }
        numbers.finish(self.origin)?;
        if rows.is_empty() {
            return Err(Error::NoRows {
                origin: self.origin.to_owned(),
            });
        }
        Ok(rows)
    }

    /// Joined files repeat their header, which is harmless unless it changes.
    fn repeats_header(&mut self, content: &str, line: usize) -> Result<bool, Error> {
        // Every header names x, and hardly any row does.
        let mut words = content.split(|c: char| !c.is_ascii_alphanumeric());
        if !words.any(|word| word.eq_ignore_ascii_case("x")) {
            return Ok(false);
        }
        let Some(other) = Header::from_line::<L>(content, line, &mut self.splitter)
            .filter(|other| other.complete && other.names.len() == self.columns.len())
        else {
            return Ok(false);
        };
        if !other
            .names
            .iter()
            .map(|name| L::column(name))
            .eq(self.columns.iter().copied())
        {
            return Err(Error::SecondHeader {
                place: Place::new(self.origin, line),
                header_line: self.header.line,
            });
        }
        Ok(true)
    }

    /// The rows need not follow the header here: NumPy takes the two from different arguments.
    fn separator_of(&mut self, first_row: &str) -> Separator {
        let mut numbers_with = |separator| match self.splitter.split(first_row, separator) {
            Ok(cells)
                if separator == self.header.separator || cells.len() == self.columns.len() =>
            {
                count_numbers(&cells)
            }
            Ok(_) => 0,
            // A quotation that goes on in the next line.
            Err(_) if separator == self.header.separator => usize::MAX,
            Err(_) => 0,
        };
        // The last of equals wins.
        let candidates = Separator::ALL
            .into_iter()
            .rev()
            .chain([self.header.separator]);
        candidates
            .max_by_key(|&separator| numbers_with(separator))
            .unwrap_or(self.header.separator)
    }

    /// The cells of a row, one for each name in the header.
    fn cells(
        &mut self,
        content: &str,
        line: usize,
        separator: Separator,
        next_line: impl FnMut() -> Option<&'a str>,
    ) -> Result<Vec<String>, Error> {
        let width = self.columns.len();
        let place = || Place::new(self.origin, line);
        let split = self.splitter.split_continued(content, separator, next_line);
        let mut cells = without_tail(split.map_err(|error| error.at(place()))?, width);
        if separator == Separator::Tab
            && (cells.len() != width || cells.iter().any(String::is_empty))
        {
            // Columns lined up by hand mix tabs and spaces.
            let by_blanks = self
                .splitter
                .split(content, Separator::Blanks)
                .map(|cells| without_tail(cells, width));
            let all_known = self.columns.iter().all(Option::is_some);
            cells = by_blanks
                .ok()
                .filter(|cells| all_known && cells.len() == width)
                .unwrap_or(cells);
        }
        // Some programs leave out empty cells at the end. Between blanks, an ignored cell
        // may be the missing one.
        let is_dispensable = |column: &Option<L::Column>| column.is_none_or(L::is_optional);
        let may_be_padded = (separator != Separator::Blanks || !self.columns.contains(&None))
            && (self.columns.get(cells.len()..))
                .is_some_and(|rest| rest.iter().all(is_dispensable));
        if cells.len() != width && !may_be_padded {
            let hint = match separator {
                Separator::Comma if cells.len() > width => {
                    "; with decimal commas, separate the columns by semicolons"
                }
                _ => "",
            };
            return Err(Error::RowLength {
                place: place(),
                expected: width,
                found: cells.len(),
                hint,
            });
        }
        cells.resize(width, String::new());
        Ok(cells)
    }
}

/// Drops a comment and empty cells after the last column. Before that, `#` is ordinary text.
fn without_tail(mut cells: Vec<String>, width: usize) -> Vec<String> {
    if let Some(last) = cells.get_mut(width - 1)
        && let Some((value, _)) = last.split_once('#').filter(|(value, _)| !value.is_empty())
    {
        last.truncate(value.trim_end().len());
        cells.truncate(width);
    }
    let first_extra = cells.iter().skip(width).find(|cell| !cell.is_empty());
    if first_extra.is_none_or(|cell| cell.starts_with('#')) {
        cells.truncate(width);
    }
    cells
}

fn count_numbers(cells: &[String]) -> usize {
    cells.iter().filter_map(|cell| decimal::parse(cell)).count()
}

/// A column's name in lower case, without decoration: `Q^2 [GeV^2]` becomes `q2`.
pub fn plain_name(name: &str) -> String {
    let name = name.to_lowercase().replace('²', "2");
    let name = name.replace(|c: char| c.is_whitespace() || "_^*[]()/".contains(c), "");
    match name.as_str() {
        "q2gev2" => "q2".to_owned(),
        _ => name,
    }
}

/// One row, with a cell for each name in the header.
pub struct Row<'a> {
    origin: &'a str,
    pub line: usize,
    pub names: &'a [String],
    pub cells: &'a [String],
    numbers: &'a mut Numbers,
}

impl Row<'_> {
    pub fn place(&self) -> Place {
        Place::new(self.origin, self.line)
    }

    /// A cell that must not be empty.
    pub fn text(&self, column: usize) -> Result<&str, Error> {
        match self.cells[column].as_str() {
            "" => Err(Error::EmptyCell {
                place: self.place(),
                column: excerpt(&self.names[column]),
            }),
            cell => Ok(cell),
        }
    }

    pub fn number(&mut self, column: usize) -> Result<f64, Error> {
        self.text(column)?;
        let cell = &self.cells[column];
        self.numbers
            .read(cell, self.line)
            .ok_or_else(|| Error::NotANumber {
                place: self.place(),
                text: excerpt(cell),
                hint: if decimal::has_thousands_separators(cell) {
                    "; write it without thousands separators"
                } else {
                    ""
                },
                within: format!("column `{}`", excerpt(&self.names[column])),
            })
    }

    /// A momentum fraction.
    pub fn x(&mut self, column: usize) -> Result<f64, Error> {
        let value = self.number(column)?;
        if !crate::interpolation::is_momentum_fraction(value) {
            return Err(Error::OutOfRange {
                place: self.place(),
                name: "x",
                value,
                allowed: "above 0 (at least 1e-99) and at most 1",
            });
        }
        Ok(value)
    }
}

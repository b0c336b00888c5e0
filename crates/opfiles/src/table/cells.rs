//! Splits lines into cells.

use csv_core::{ReadFieldResult, Reader, ReaderBuilder};

use crate::limits::{MAX_CELL_BYTES, MAX_COLUMNS};
use crate::{Error, Place};

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Tab,
    Semicolon,
    Comma,
    Bar,
    /// Any run of white space. It cannot show an empty cell, so it is the last resort.
    Blanks,
}

impl Separator {
    pub const ALL: [Self; 5] = [
        Self::Tab,
        Self::Semicolon,
        Self::Comma,
        Self::Bar,
        Self::Blanks,
    ];

    pub fn may_split(self, line: &str) -> bool {
        self == Self::Blanks || line.as_bytes().contains(&self.byte())
    }

    fn byte(self) -> u8 {
        match self {
            Self::Tab => b'\t',
            Self::Semicolon => b';',
            Self::Comma => b',',
            Self::Bar => b'|',
            Self::Blanks => b' ',
        }
    }
}

/// Why a row has no cells.
pub enum SplitError {
    UnclosedQuote,
    LongCell,
    ManyCells,
}

impl SplitError {
    pub fn at(self, place: Place) -> Error {
        match self {
            Self::UnclosedQuote => Error::UnclosedQuote { place },
            Self::LongCell => {
                Error::too_large(&place.to_string(), "bytes in a cell", MAX_CELL_BYTES)
            }
            Self::ManyCells => Error::too_large(&place.to_string(), "columns", MAX_COLUMNS),
        }
    }
}

/// A CSV reader for each separator, kept because they are slow to set up.
pub struct Splitter {
    readers: [Reader; Separator::ALL.len()],
    buffer: Vec<u8>,
}

impl Splitter {
    pub fn new() -> Self {
        Self {
            readers: Separator::ALL
                .map(|separator| ReaderBuilder::new().delimiter(separator.byte()).build()),
            buffer: vec![0; MAX_CELL_BYTES + 1],
        }
    }

    /// The trimmed cells of one line.
    pub fn split(&mut self, line: &str, separator: Separator) -> Result<Vec<String>, SplitError> {
        self.split_continued(line, separator, || None)
    }

    /// The trimmed cells of a row, which goes on in `next_line` while a quotation is open.
    pub fn split_continued<'a>(
        &mut self,
        line: &str,
        separator: Separator,
        mut next_line: impl FnMut() -> Option<&'a str>,
    ) -> Result<Vec<String>, SplitError> {
        let terminated = |line: &str| match separator {
            Separator::Blanks => line.trim().replace(char::is_whitespace, " ") + "\n",
            _ => format!("{line}\n"),
        };
        let reader = &mut self.readers[separator as usize];
        reader.reset();
        let mut cells = Vec::new();
        if line.trim().is_empty() {
            return Ok(cells);
        }
        let mut line = terminated(line);
        let (mut position, mut filled) = (0, 0);
        loop {
            // Skipping blanks merges runs of them, and lets a quotation start after `, `.
            while filled == 0 && line.as_bytes().get(position) == Some(&b' ') {
                position += 1;
            }
            let (result, read, written) =
                reader.read_field(&line.as_bytes()[position..], &mut self.buffer[filled..]);
            position += read;
            filled += written;
            match result {
                ReadFieldResult::Field { .. } if cells.len() == MAX_COLUMNS => {
                    return Err(SplitError::ManyCells);
                }
                ReadFieldResult::Field { record_end } => {
                    let cell = String::from_utf8_lossy(&self.buffer[..filled]);
                    cells.push(cell.trim_matches(is_padding).to_owned());
                    filled = 0;
                    if record_end {
                        return Ok(cells);
                    }
                }
                ReadFieldResult::InputEmpty => {
                    line = terminated(next_line().ok_or(SplitError::UnclosedQuote)?);
                    position = 0;
                }
                ReadFieldResult::OutputFull => return Err(SplitError::LongCell),
                ReadFieldResult::End => return Ok(cells),
            }
        }
    }
}

/// White space, and the zero-width space that comes along when copying from the web.
fn is_padding(c: char) -> bool {
    c.is_whitespace() || c == '\u{200b}'
}

/// The text of a comment line, or `None` for any other line.
pub fn comment(line: &str) -> Option<&str> {
    const SPREADSHEET_ERRORS: [&str; 6] =
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"];
    let line = line.trim_start();
    // A spreadsheet quotes a comment that holds a comma.
    let line = line
        .strip_prefix("\"")
        .filter(|rest| rest.starts_with("# "))
        .unwrap_or(line);
    let text = line.trim_start_matches(['#', '%', '!']);
    let text = text.strip_prefix("//").unwrap_or(text);
    let is_comment = text.len() < line.len()
        && !SPREADSHEET_ERRORS
            .iter()
            .any(|error| line.starts_with(error));
    is_comment.then(|| text.trim_start())
}

/// Whether a line holds only separators, or is a rule such as `-----` or a Markdown fence.
pub fn is_blank(line: &str) -> bool {
    let is_rule = line.contains("---") || line.contains("===");
    line.starts_with("```")
        || line
            .chars()
            .all(|c| is_padding(c) || ",;|\"".contains(c) || (is_rule && "-=+:".contains(c)))
}

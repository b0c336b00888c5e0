//! From bytes to text, however the file was saved, and from words to numbers.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Error;
use crate::limits::MAX_FILE_BYTES;

/// Enough of a file to tell what it is.
pub(crate) const HEAD_BYTES: usize = 4096;
const BYTE_ORDER_MARK: char = '\u{feff}';
const DOS_END_OF_FILE: char = '\u{1a}';

/// Reads a file or pipe of at most [`MAX_FILE_BYTES`] and [`decode`]s it.
pub fn read(path: &Path) -> Result<String, Error> {
    if path.is_dir() {
        return Err(Error::Directory {
            path: path.to_owned(),
        });
    }
    let origin = path.display().to_string();
    let failed = Error::io("read", path);
    let file = File::open(path).map_err(&failed)?;
    let size = file.metadata().map_err(&failed)?.len();
    check_size(size, &origin)?;

    // Pipes and devices have no size: refuse binary ones by their head, and cut the others off.
    let mut bytes = Vec::new();
    bytes
        .try_reserve(size as usize)
        .map_err(|full| failed(full.into()))?;
    let mut stream = file.take(MAX_FILE_BYTES as u64 + 1);
    let mut head = stream.by_ref().take(HEAD_BYTES as u64);
    if head.read_to_end(&mut bytes).map_err(&failed)? == HEAD_BYTES {
        decode(&bytes, &origin)?;
        stream.read_to_end(&mut bytes).map_err(&failed)?;
    }
    decode(&bytes, &origin)
}

/// Decodes UTF-8, or UTF-16 with or without a byte-order mark, and ends all lines with `\n`.
///
/// A line that is not UTF-8 is read as Windows-1252. That may garble a comment in another code
/// page, but never a number or a key, which are ASCII.
pub fn decode(bytes: &[u8], origin: &str) -> Result<String, Error> {
    check_size(bytes.len() as u64, origin)?;
    let not_text = |cause| Error::NotText {
        origin: origin.to_owned(),
        cause,
    };
    if let Some(cause) = binary_format(bytes) {
        return Err(not_text(cause));
    }
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or((unmarked_encoding(bytes), 0));
    let bytes = &bytes[mark_length..];
    let text = if encoding == UTF_8 {
        utf8_or_legacy(bytes)
    } else {
        encoding.decode_without_bom_handling(bytes).0
    };
    if text.contains('\0') {
        return Err(not_text(
            "it holds zero bytes; if it is text, save it as UTF-8",
        ));
    }
    Ok(normalize(&text).into_owned())
}

fn check_size(bytes: u64, origin: &str) -> Result<(), Error> {
    if bytes > MAX_FILE_BYTES as u64 {
        return Err(Error::too_large(origin, "bytes", MAX_FILE_BYTES));
    }
    Ok(())
}

fn binary_format(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x1f, 0x8b, ..] => Some("it is compressed; unpack it first"),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            Some("it is a spreadsheet or an archive; export the table as CSV")
        }
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => {
            Some("it is a NumPy array; write it with `savetxt` and a header")
        }
        _ => None,
    }
}

/// Our files are mostly ASCII, so in UTF-16 every other byte tends to be zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let units = bytes[..bytes.len().min(HEAD_BYTES)].chunks_exact(2);
    let often_zero = |i: usize| 4 * units.clone().filter(|unit| unit[i] == 0).count() > units.len();
    match (often_zero(0), often_zero(1)) {
        (false, true) => UTF_16LE,
        (true, false) => UTF_16BE,
        _ => UTF_8,
    }
}

fn utf8_or_legacy(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = str::from_utf8(bytes) {
        return text.into();
    }
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let decoded = lines.map(|line| match str::from_utf8(line) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
    });
    decoded.collect::<String>().into()
}

/// Unifies line ends and drops byte-order marks, which joined files also have in the middle.
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    let text = text.trim_end_matches(DOS_END_OF_FILE);
    if !text.contains('\r') && (text.is_ascii() || !text.contains(BYTE_ORDER_MARK)) {
        return text.into();
    }
    // Python's csv module on Windows doubles the carriage return.
    let text = text.replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.replace('\r', "\n").replace(BYTE_ORDER_MARK, "").into()
}

/// A finite number, also as Fortran prints it (`1.0D-03`, `1.0-100`) or with a typeset minus.
#[inline]
pub fn number(word: &str) -> Option<f64> {
    let value = word.parse().ok().or_else(|| unusual_number(word))?;
    value.is_finite().then_some(value)
}

#[cold]
fn unusual_number(word: &str) -> Option<f64> {
    let mut word = word
        .trim()
        .replace('\u{2212}', "-")
        .replace(['d', 'D'], "e");
    // Fortran drops the letter only before three digits, so `1-2` and `0.1-0.2` are not numbers.
    if let [
        mantissa @ ..,
        b'0'..=b'9',
        b'+' | b'-',
        b'1'..=b'9',
        b'0'..=b'9',
        b'0'..=b'9',
    ] = word.as_bytes()
        && mantissa.contains(&b'.')
    {
        word.insert(word.len() - 4, 'e');
    }
    word.parse().ok()
}

/// The number that `text` starts with, as C's `strtod` reads it, and the rest. It may be NaN or
/// infinite.
pub(crate) fn number_prefix(text: &str) -> Option<(f64, &str)> {
    const LONGEST: usize = 64;
    (1..=text.len().min(LONGEST)).rev().find_map(|length| {
        let (number, rest) = text.split_at_checked(length)?;
        Some((number.parse().ok()?, rest))
    })
}

/// A whole number, which may be written as a float.
pub(crate) fn integer(word: &str) -> Option<i32> {
    whole(number(word)?)
}

pub(crate) fn whole(value: f64) -> Option<i32> {
    (f64::from(value as i32) == value).then_some(value as i32)
}

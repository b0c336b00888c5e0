//! The names of a set's files.

use std::path::Path;

pub fn file_name(path: &Path) -> Option<&str> {
    path.file_name()?.to_str()
}

pub fn info_file(set: &str) -> String {
    format!("{set}.info")
}

pub fn member_file(set: &str, index: usize) -> String {
    format!("{set}_{index:04}.dat")
}

/// The inverse of [`info_file`].
pub fn set_of_info_file(file: &str) -> Option<&str> {
    // macOS leaves `._NAME.info` behind in archives.
    file.strip_suffix(".info")
        .filter(|set| !set.is_empty() && !set.starts_with("._"))
}

/// The inverse of [`member_file`].
pub fn parts_of_member_file(file: &str) -> Option<(&str, usize)> {
    let (set, digits) = file.strip_suffix(".dat")?.rsplit_once('_')?;
    let index = digits.parse().ok()?;
    (format!("{index:04}") == digits).then_some((set, index))
}

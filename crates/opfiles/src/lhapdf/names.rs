//! The names of a set's files.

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
    let is_index = digits.len() == 4 && digits.bytes().all(|byte| byte.is_ascii_digit());
    Some((set, digits.parse().ok().filter(|_| is_index)?))
}

//! The hidden files and directories in which output grows until it is whole.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// How their names start.
pub const PREFIX: &str = ".partial-";
/// One that nobody has locked or written to for this long was left by a killed process.
pub const ABANDONED_AFTER: Duration = Duration::from_secs(3600);

/// Opens and locks a file or directory, until the result is dropped. Where the system cannot, the
/// work goes on without.
pub fn lock(path: &Path) -> Option<File> {
    File::open(path).ok().filter(|file| file.lock().is_ok())
}

/// The abandoned ones in `directory`.
pub fn abandoned(directory: &Path) -> impl Iterator<Item = PathBuf> {
    let is_old = |metadata: fs::Metadata| {
        let age = metadata
            .modified()
            .ok()
            .and_then(|time| time.elapsed().ok());
        (metadata.is_file() || metadata.is_dir()) && age > Some(ABANDONED_AFTER)
    };
    let is_locked =
        |file: File| matches!(file.try_lock_shared(), Err(fs::TryLockError::WouldBlock));
    let entries = fs::read_dir(directory).into_iter().flatten().flatten();
    entries
        .filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX))
        .filter(move |entry| entry.metadata().is_ok_and(is_old))
        .map(|entry| entry.path())
        .filter(move |path| !File::open(path).is_ok_and(is_locked))
}

/// At best effort: Windows and some network file systems cannot sync a directory.
pub fn sync_directory(directory: &Path) {
    let _ = File::open(directory).and_then(|directory| directory.sync_all());
}

//! A set's directory, which gets its files all together or not at all.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::names;
use crate::{Error, partial};

/// The two directories inside a partial one.
const NEW: &str = "new";
const OLD: &str = "old";

/// Where a set is to go.
#[derive(Clone, Copy, Debug)]
pub struct Destination<'a> {
    pub(super) dir: &'a Path,
    pub(super) name: &'a str,
    overwrite: bool,
}

impl<'a> Destination<'a> {
    /// The set is named after `dir`, which must be absent or empty. With `overwrite` it may also
    /// hold a set of that name and nothing else.
    pub fn new(dir: &'a Path, overwrite: bool) -> Result<Self, Error> {
        let name = names::file_name(dir).filter(|name| !name.contains(char::is_control));
        let name = name.ok_or_else(|| Error::BadSetName {
            path: dir.to_owned(),
        })?;
        let destination = Self {
            dir,
            name,
            overwrite,
        };
        destination.files_to_replace().map(|_| destination)
    }

    /// The files of an earlier set, its info last; an error if anything there must be kept.
    fn files_to_replace(&self) -> Result<Vec<String>, Error> {
        let path = self.dir.to_owned();
        if !path.is_dir() {
            return match path.with_file_name(self.name).symlink_metadata() {
                // Another writer may have made it a set just now, which then stays as well.
                Ok(_) => Err(Error::Occupied { path }),
                Err(_) => Ok(Vec::new()),
            };
        }
        let failed = Error::io("list", self.dir);
        let (info, mut has_info, mut files) = (names::info_file(self.name), false, Vec::new());
        let is_member =
            |file| names::parts_of_member_file(file).is_some_and(|(set, _)| set == self.name);
        let entries = fs::read_dir(self.dir).and_then(Iterator::collect::<io::Result<Vec<_>>>);
        let entries: Vec<_> = entries
            .map_err(failed)?
            .iter()
            .map(fs::DirEntry::path)
            .collect();
        for entry in entries.iter().filter(|entry| !is_partial_set(entry)) {
            match names::file_name(entry).filter(|_| entry.is_file()) {
                Some(file) if file == info => has_info = true,
                Some(file) if is_member(file) => files.push(file.to_owned()),
                _ => return Err(Error::Occupied { path }),
            }
        }
        match has_info {
            false if files.is_empty() => Ok(files),
            false => Err(Error::Occupied { path }),
            true if self.overwrite => Ok([files, vec![info]].concat()),
            true => Err(Error::SetExists { path }),
        }
    }
}

fn is_partial_set(path: &Path) -> bool {
    let is_ours = |entry: fs::DirEntry| entry.file_name() == NEW || entry.file_name() == OLD;
    names::file_name(path).is_some_and(|name| name.starts_with(partial::PREFIX))
        && fs::read_dir(path).is_ok_and(|entries| entries.flatten().all(is_ours))
}

/// A partial directory, which is removed when this is dropped.
pub(super) struct Staging {
    root: TempDir,
    /// The destination with its links followed.
    target: PathBuf,
    _lock: Option<File>,
}

impl Staging {
    /// Lies beside the destination, or inside it if that cannot be replaced as a whole, being a
    /// mount point or in a directory that is not ours.
    pub fn new(destination: &Destination<'_>) -> io::Result<Self> {
        let Destination { dir, name, .. } = *destination;
        let target =
            fs::canonicalize(dir).or_else(|_| std::path::absolute(dir.with_file_name(name)))?;
        let parent = target.parent().unwrap_or(&target);
        fs::create_dir_all(parent)?;
        for directory in [parent, &target] {
            for path in partial::abandoned(directory).filter(|path| is_partial_set(path)) {
                let _ = fs::remove_dir_all(path);
            }
        }
        let root_in = |dir| {
            tempfile::Builder::new()
                .prefix(partial::PREFIX)
                .tempdir_in(dir)
        };
        let root = if target.is_dir() {
            // Moving a directory out shows whether files can be moved in.
            let inside = root_in(target.as_path())?;
            let beside = root_in(parent).ok();
            beside
                .filter(|beside| fs::rename(inside.path(), beside.path().join(NEW)).is_ok())
                .unwrap_or(inside)
        } else {
            root_in(parent)?
        };
        let staging = Self {
            _lock: partial::lock(root.path()),
            root,
            target,
        };
        fs::create_dir_all(staging.files())?;
        Ok(staging)
    }

    /// Where the files of the new set go.
    pub fn files(&self) -> PathBuf {
        self.root.path().join(NEW)
    }

    /// Puts the `files` in place, of which the info is the last.
    pub fn publish(self, destination: &Destination<'_>, files: &[String]) -> Result<(), Error> {
        let (new, old, target) = (self.files(), self.root.path().join(OLD), &self.target);
        let parent = target.parent().unwrap_or(target);
        let failed = Error::io("write", destination.dir);
        partial::sync_directory(&new);
        let _turn = partial::lock(parent);
        // Again, because the members may have taken a while.
        let replaced = destination.files_to_replace()?;
        // Renaming fails onto a directory that is not empty, so the loser of a race destroys nothing.
        let mut whole = vec![(new.clone(), target.clone())];
        if !replaced.is_empty() {
            whole.insert(0, (target.clone(), old.clone()));
        }
        let mut moved = rename_all(&whole);
        if moved.as_ref().is_err_and(|failure| failure.is_undone) && target.is_dir() {
            // The old info goes first and the new one comes last: in between, there is no set.
            let replaced = destination.files_to_replace()?;
            fs::create_dir(&old).map_err(&failed)?;
            let out = replaced
                .iter()
                .rev()
                .map(|file| (target.join(file), old.join(file)));
            let back = files.iter().map(|file| (new.join(file), target.join(file)));
            moved = rename_all(&out.chain(back).collect::<Vec<_>>());
            partial::sync_directory(target);
        }
        partial::sync_directory(parent);
        moved.map_err(|failure| {
            if !failure.is_undone {
                // It holds what is left of the old set.
                let _ = self.root.keep();
            }
            failed(failure.cause)
        })
    }
}

struct Failure {
    cause: io::Error,
    is_undone: bool,
}

/// Makes all the moves, or takes back those that it has made.
fn rename_all(moves: &[(PathBuf, PathBuf)]) -> Result<(), Failure> {
    for (done, (from, to)) in moves.iter().enumerate() {
        fs::rename(from, to).map_err(|cause| Failure {
            cause,
            is_undone: (moves[..done].iter().rev()).all(|(from, to)| fs::rename(to, from).is_ok()),
        })?;
    }
    Ok(())
}

//! Puts a set on disk, whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;
use tempfile::TempDir;

use super::{NewSet, names, print};
use crate::Error;
use crate::limits::MAX_YAML_BYTES;

/// Writes the set named after `dir` into `dir`, its members in parallel. `values(member)` gives
/// x f(x) as `[q knot over all blocks][13][x knot]`, of which nine digits are kept.
///
/// `dir` must be absent or empty. With `overwrite` it may also hold a set of that name and nothing
/// else. After an error it is as it was.
pub fn write<E: From<Error> + Send>(
    dir: &Path,
    set: &NewSet,
    overwrite: bool,
    values: impl Fn(usize) -> Result<Vec<f64>, E> + Sync,
) -> Result<(), E> {
    let name = dir
        .file_name()
        .and_then(|name| name.to_str())
        .filter(|name| !name.contains(char::is_control));
    let name = name.ok_or_else(|| Error::BadSetName {
        path: dir.to_owned(),
    })?;
    set.validate(name)?;
    let info = print::info(set);
    if info.len() > MAX_YAML_BYTES {
        return Err(Error::too_large(name, "bytes of YAML", MAX_YAML_BYTES).into());
    }
    // Early, so that a refusal costs no work.
    holds_set_to_replace(dir, name, overwrite)?;

    // A link is followed, not replaced.
    let target = fs::canonicalize(dir).unwrap_or_else(|_| dir.with_file_name(name));
    let parent = target
        .parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."));
    let failed = Error::io("write", dir);
    fs::create_dir_all(parent).map_err(&failed)?;
    let staging = tempfile::Builder::new()
        .prefix(".partial-")
        .tempdir_in(parent)
        .map_err(&failed)?;
    let new = staging.path().join("new");
    fs::create_dir(&new).map_err(&failed)?;

    (0..set.pdf_types.len())
        .into_par_iter()
        .try_for_each(|member| -> Result<(), E> {
            let text = print::member(set, member, &values(member)?)?;
            Ok(
                write_synced(&new.join(names::member_file(name, member)), &text)
                    .map_err(&failed)?,
            )
        })?;
    write_synced(&new.join(names::info_file(name)), info.as_bytes()).map_err(&failed)?;
    sync_directory(&new);

    // Again, because the members may have taken a while.
    if holds_set_to_replace(dir, name, overwrite)? {
        replace(&new, &target, staging).map_err(&failed)?;
    } else {
        // Both fail on a directory that is not empty, so the loser of a race destroys nothing.
        let _ = fs::remove_dir(&target);
        fs::rename(&new, &target).map_err(&failed)?;
    }
    sync_directory(parent);
    Ok(())
}

/// `false` if `dir` is absent or empty, and an error if it holds something that must be kept.
fn holds_set_to_replace(dir: &Path, name: &str, overwrite: bool) -> Result<bool, Error> {
    let occupied = || Error::Occupied {
        path: dir.to_owned(),
    };
    if !dir.is_dir() {
        return if dir.with_file_name(name).symlink_metadata().is_ok() {
            Err(occupied())
        } else {
            Ok(false)
        };
    }
    let failed = Error::io("list", dir);
    let (mut has_info, mut has_members) = (false, false);
    for entry in fs::read_dir(dir).map_err(&failed)? {
        let entry = entry.map_err(&failed)?;
        match entry
            .file_name()
            .to_str()
            .filter(|_| entry.path().is_file())
        {
            Some(file) if file == names::info_file(name) => has_info = true,
            Some(file) if names::parts_of_member_file(file).is_some_and(|(set, _)| set == name) => {
                has_members = true
            }
            _ => return Err(occupied()),
        }
    }
    match (has_info, has_members) {
        (false, false) => Ok(false),
        (false, true) => Err(occupied()),
        (true, _) if overwrite => Ok(true),
        (true, _) => Err(Error::SetExists {
            path: dir.to_owned(),
        }),
    }
}

/// Moves the old set into `staging`, to be deleted with it once the new one is in place.
fn replace(new: &Path, target: &Path, staging: TempDir) -> io::Result<()> {
    let old = staging.path().join("old");
    fs::rename(target, &old)?;
    fs::rename(new, target).inspect_err(|_| {
        if fs::rename(&old, target).is_err() {
            let _ = staging.keep();
        }
    })
}

fn write_synced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

/// At best effort: Windows and some network file systems cannot sync a directory.
fn sync_directory(dir: &Path) {
    let _ = File::open(dir).and_then(|dir| dir.sync_all());
}

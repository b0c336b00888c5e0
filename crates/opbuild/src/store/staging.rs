//! A file that enters a directory whole or not at all: write, sync, rename.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use opfiles::partial::{self, PREFIX};
use tempfile::TempPath;

pub(super) struct Staged<'a> {
    directory: &'a Path,
    pub file: File,
    /// `None` for a file without a name, which not even a kill can leave behind.
    path: Option<TempPath>,
}

fn names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(PREFIX);
    names
}

impl<'a> Staged<'a> {
    pub fn new(directory: &'a Path) -> io::Result<Self> {
        fs::create_dir_all(directory)?;
        sweep(directory);
        match unnamed::create(directory) {
            Some(file) => Ok(Self {
                directory,
                file,
                path: None,
            }),
            None => Self::named(directory),
        }
    }

    fn named(directory: &'a Path) -> io::Result<Self> {
        // Opened here rather than by tempfile, whose files only their owner can read.
        let create = |path: &Path| {
            File::options()
                .read(true)
                .write(true)
                .create_new(true)
                .open(path)
        };
        let (file, path) = names().make_in(directory, create)?.into_parts();
        // Without locks on this file system, the file's age alone protects it.
        let _ = file.try_lock();
        Ok(Self {
            directory,
            file,
            path: Some(path),
        })
    }

    /// Gives the file its name, unless a file that `is_intact` has it already. Whoever has mapped
    /// a damaged one keeps that.
    pub fn publish(
        self,
        destination: &Path,
        is_intact: impl Fn() -> io::Result<bool>,
    ) -> io::Result<()> {
        self.file.sync_all()?;
        let named = match self.path {
            Some(path) => path
                .persist_noclobber(destination)
                .map_err(|failure| (failure.error, Some(failure.path))),
            None => unnamed::link(&self.file, destination).map_err(|error| (error, None)),
        };
        if let Err((error, path)) = named {
            // Some file systems cannot name a file on the condition that the name is free.
            if error.kind() != io::ErrorKind::AlreadyExists && path.is_none() {
                return Err(error);
            }
            // In turn, so that nobody replaces a file that another has just mended.
            let _turn = partial::lock(self.directory);
            if is_intact()? {
                return Ok(());
            }
            let link = || names().make_in(self.directory, |path| unnamed::link(&self.file, path));
            let path = path.map_or_else(|| link().map(|file| file.into_temp_path()), Ok)?;
            path.persist(destination)?;
        }
        partial::sync_directory(self.directory);
        Ok(())
    }
}

/// Removes abandoned partial files, as far as it may.
fn sweep(directory: &Path) {
    for path in partial::abandoned(directory) {
        let _ = fs::remove_file(path);
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub fn create(directory: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(directory, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(
            CWD,
            handle(file),
            CWD,
            path,
            AtFlags::SYMLINK_FOLLOW,
        )?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::time::SystemTime;

    use super::*;

    #[test]
    fn a_named_file_is_published_or_removed() {
        let directory = tempfile::tempdir().unwrap();
        drop(Staged::named(directory.path()).unwrap());
        let mut staged = Staged::named(directory.path()).unwrap();
        staged.file.write_all(b"whole").unwrap();
        let path = directory.path().join("a.op");
        staged.publish(&path, || Ok(false)).unwrap();
        let second = Staged::named(directory.path()).unwrap();
        second.publish(&path, || Ok(true)).unwrap();
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 1);
        assert_eq!(fs::read(directory.path().join("a.op")).unwrap(), b"whole");
    }

    #[test]
    fn only_old_unlocked_partial_files_are_swept() {
        let directory = tempfile::tempdir().unwrap();
        let long_ago = SystemTime::now() - 2 * partial::ABANDONED_AFTER;
        let in_use = Staged::named(directory.path()).unwrap();
        in_use.file.set_modified(long_ago).unwrap();
        for name in [".partial-killed", "card.toml"] {
            File::create(directory.path().join(name))
                .unwrap()
                .set_modified(long_ago)
                .unwrap();
        }
        File::create(directory.path().join(".partial-recent")).unwrap();
        sweep(directory.path());
        assert!(!directory.path().join(".partial-killed").exists());
        assert_eq!(fs::read_dir(directory.path()).unwrap().count(), 3);
    }
}

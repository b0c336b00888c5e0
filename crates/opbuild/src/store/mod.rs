//! A store: a plain directory of artifacts, named by their digests.
//!
//! There is no index. Each file's header says what it is, so a file that is copied in is found.

mod staging;

use std::env;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use opload::internal::preamble::MAGIC;
use opload::{Digest, Operator};

use crate::{Builder, Error, NUMERICS_VERSION, Setup};
use staging::Staged;

const EXTENSION: &str = "op";

/// A directory that builds are written to, and others that are only searched.
#[derive(Clone, Debug)]
pub struct Store {
    directory: PathBuf,
    read_only: Vec<PathBuf>,
}

/// An artifact and its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stored {
    /// Where it is.
    pub path: PathBuf,
    /// The artifact, opened.
    pub operator: Operator,
}

impl Stored {
    /// Opens a file; an error names it.
    pub fn open(path: impl Into<PathBuf>) -> Result<Self, Error> {
        let path = path.into();
        let operator = Operator::open(&path).map_err(Error::artifact(&path))?;
        Ok(Self { path, operator })
    }

    /// Checks all its bytes, and that a name which is a digest is its own.
    pub fn verify(&self) -> Result<(), Error> {
        self.check_name()?;
        self.operator.verify().map_err(Error::artifact(&self.path))
    }

    fn check_name(&self) -> Result<(), Error> {
        let Some(named) = digest_in_name(&self.path) else {
            return Ok(());
        };
        self.operator
            .clone()
            .with_digest(named)
            .map(drop)
            .map_err(Error::artifact(&self.path))
    }
}

fn digest_in_name(path: &Path) -> Option<Digest> {
    path.file_stem()?.to_str()?.parse().ok()
}

/// The artifacts' files in a directory, sorted. A directory that does not exist has none.
fn files_in(directory: &Path) -> Result<Vec<PathBuf>, Error> {
    let entries = match fs::read_dir(directory) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
        entries => entries
            .and_then(Iterator::collect::<io::Result<Vec<_>>>)
            .map_err(Error::io("list", directory))?,
    };
    let mut paths: Vec<PathBuf> = entries.iter().map(fs::DirEntry::path).collect();
    paths.retain(|path| {
        path.extension()
            .is_some_and(|extension| extension == EXTENSION)
    });
    paths.sort();
    Ok(paths)
}

impl Store {
    /// The store in `directory`, which is created when something is first written to it.
    pub fn new(directory: impl Into<PathBuf>) -> Self {
        Self {
            directory: directory.into(),
            read_only: Vec::new(),
        }
    }

    /// The store that the command uses: `directory`, else `$OPBUILD_STORE`, else `./operators`,
    /// with the directories of `$OPBUILD_READ_STORES` as read-only stores.
    pub fn from_env(directory: Option<PathBuf>) -> Self {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty());
        let directory = directory.or_else(|| variable("OPBUILD_STORE").map(PathBuf::from));
        let read_only = variable("OPBUILD_READ_STORES").unwrap_or_default();
        let read_only = env::split_paths(&read_only).filter(|path| !path.as_os_str().is_empty());
        read_only.fold(
            Self::new(directory.unwrap_or_else(|| "operators".into())),
            Self::with_read_only,
        )
    }

    /// Also searches `directory`, after those given so far, and never writes to it.
    #[must_use]
    pub fn with_read_only(mut self, directory: impl Into<PathBuf>) -> Self {
        self.read_only.push(directory.into());
        self
    }

    /// The directory that builds are written to.
    pub fn directory(&self) -> &Path {
        &self.directory
    }

    /// All `.op` files, whether intact or not: the store's own, then the read-only ones.
    pub fn files(&self) -> Result<Vec<PathBuf>, Error> {
        let directories = std::iter::once(&self.directory).chain(&self.read_only);
        Ok(directories
            .map(|directory| files_in(directory))
            .collect::<Result<Vec<_>, _>>()?
            .concat())
    }

    /// The artifact of `setup`: one that is stored and intact, or else a new one.
    pub fn build(&self, setup: &Setup, builder: &Builder<'_>) -> Result<Stored, Error> {
        let card = setup.card();
        let mut reported = Vec::new();
        for stored in self
            .files()?
            .into_iter()
            .filter_map(|path| Stored::open(path).ok())
        {
            if stored.operator.numerics_version() != NUMERICS_VERSION
                || stored.operator.card() != card
            {
                continue;
            }
            match stored.verify() {
                Ok(()) => {
                    builder.warn_of_shortfall(setup, &stored.operator);
                    return Ok(stored);
                }
                Err(error) => builder.warn(format!(
                    "{error}; it is not used, and will be rebuilt unless there is an intact copy"
                )),
            }
            reported.push(stored.path);
        }

        let mut staged =
            Staged::new(&self.directory).map_err(Error::io("write in", &self.directory))?;
        let digest = builder.write(setup, &mut staged.file, &self.directory)?;
        // Only now is it known which of the files without a readable header were this one.
        for path in self
            .files()?
            .iter()
            .filter(|path| digest_in_name(path) == Some(digest) && !reported.contains(path))
        {
            if let Err(error) = Stored::open(path).and_then(|stored| stored.verify()) {
                builder.warn(format!("{error}; it has been rebuilt"));
            }
        }
        let stored = self.admit(staged, digest)?;
        builder.warn_of_shortfall(setup, &stored.operator);
        Ok(stored)
    }

    /// Copies an artifact into the store, if all its bytes are intact.
    pub fn add(&self, path: impl AsRef<Path>) -> Result<Stored, Error> {
        let source = Stored::open(path.as_ref())?;
        source.check_name()?;
        let mut staged =
            Staged::new(&self.directory).map_err(Error::io("write in", &self.directory))?;
        File::open(&source.path)
            .and_then(|mut file| io::copy(&mut file, &mut staged.file))
            .map_err(Error::io("copy", &source.path))?;
        // The copy is what gets checked: the source could change while it is read.
        let copy = opload::internal::map_open_file(&staged.file)
            .and_then(|copy| copy.verify().map(|()| copy));
        self.admit(
            staged,
            copy.map_err(Error::artifact(&source.path))?.digest(),
        )
    }

    fn admit(&self, staged: Staged<'_>, digest: Digest) -> Result<Stored, Error> {
        let path = self.directory.join(format!("{digest}.{EXTENSION}"));
        staged.publish(&path).map_err(Error::io("write", &path))?;
        Stored::open(path)
    }

    /// The files, intact or not, of the one artifact whose digest starts with `prefix`.
    pub(crate) fn files_of(&self, prefix: &str) -> Result<Vec<PathBuf>, Error> {
        let lowercase = prefix.trim_end_matches(".op").to_ascii_lowercase();
        let mut matches = Vec::new();
        for path in self.files()? {
            let digest =
                digest_in_name(&path).or_else(|| Some(Operator::open(&path).ok()?.digest()));
            matches.extend(
                digest
                    .filter(|digest| {
                        !lowercase.is_empty() && digest.to_string().starts_with(&lowercase)
                    })
                    .map(|digest| (digest, path)),
            );
        }
        let Some((first, _)) = matches.first() else {
            let store = self.directory.display();
            return Err(Error::NotInStore(format!(
                "`{prefix}` is neither a file nor the digest of an operator in the store {store}"
            )));
        };
        if let Some((other, _)) = matches.iter().find(|(digest, _)| digest != first) {
            return Err(Error::NotInStore(format!(
                "`{prefix}` is ambiguous: it matches {first} and {other}"
            )));
        }
        Ok(matches.into_iter().map(|(_, path)| path).collect())
    }

    /// The artifact with this digest, or with the only one that starts so.
    pub fn find(&self, prefix: &str) -> Result<Stored, Error> {
        let open = |path: &PathBuf| {
            Stored::open(path).and_then(|stored| stored.check_name().map(|()| stored))
        };
        let files = self.files_of(prefix)?;
        // Only when there is a choice is it worth reading whole files to make it.
        let intact = |path| open(path).ok().filter(|stored| stored.verify().is_ok());
        files
            .iter()
            .filter(|_| files.len() > 1)
            .find_map(intact)
            .map_or_else(|| open(&files[0]), Ok)
    }

    /// The artifact that `operator` means: a path, a digest or a prefix of one, or a card, which is
    /// built if need be.
    pub fn resolve(
        &self,
        operator: impl AsRef<Path>,
        builder: &Builder<'_>,
    ) -> Result<Stored, Error> {
        let path = operator.as_ref();
        match Reference::of(path) {
            Reference::Digest(prefix) => self.find(prefix),
            Reference::Card => self.build(&Setup::read(path)?, builder),
            Reference::Artifact => {
                Stored::open(path).and_then(|stored| stored.check_name().map(|()| stored))
            }
        }
    }

    /// The files, intact or not, that `operator` means, without building anything.
    pub(crate) fn locate(&self, operator: &Path) -> Result<Vec<PathBuf>, Error> {
        match Reference::of(operator) {
            Reference::Digest(prefix) => self.files_of(prefix),
            Reference::Artifact => Ok(vec![operator.to_owned()]),
            Reference::Card => {
                let card = Setup::read(operator)?.card();
                let mut files = self.files()?;
                files.retain(|path| Operator::open(path).is_ok_and(|stored| stored.card() == card));
                if files.is_empty() {
                    return Err(Error::NotInStore(format!(
                        "the store {} holds no operator for {}",
                        self.directory.display(),
                        operator.display()
                    )));
                }
                Ok(files)
            }
        }
    }

    /// Deletes the store's own files of an artifact, given as for [`resolve`](Self::resolve), and
    /// returns their paths. Programs that have it open are not disturbed.
    pub fn remove(&self, operator: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let identity = |path: &Path| {
            Some((
                std::path::absolute(path)
                    .ok()?
                    .parent()?
                    .canonicalize()
                    .ok()?,
                path.file_name()?.to_owned(),
            ))
        };
        let own: Vec<_> = files_in(&self.directory)?
            .iter()
            .filter_map(|path| identity(path))
            .collect();
        let mut files = self.locate(operator.as_ref())?;
        files.retain(|path| identity(path).is_some_and(|file| own.contains(&file)));
        files.dedup_by_key(|path| identity(path));
        if files.is_empty() {
            let (operator, store) = (operator.as_ref().display(), self.directory.display());
            return Err(Error::NotInStore(format!(
                "{operator} is not in the store {store}, and nothing outside it is removed"
            )));
        }
        files
            .iter()
            .try_for_each(|path| fs::remove_file(path).map_err(Error::io("remove", path)))?;
        Ok(files)
    }
}

/// What a word that names an operator is.
enum Reference<'a> {
    Digest(&'a str),
    Card,
    Artifact,
}

impl<'a> Reference<'a> {
    fn of(path: &'a Path) -> Self {
        let is_hex = |word: &&str| {
            word.trim_end_matches(".op")
                .bytes()
                .all(|byte| byte.is_ascii_hexdigit())
        };
        if let Some(prefix) = path.to_str().filter(is_hex).filter(|_| !path.is_file()) {
            return Self::Digest(prefix);
        }
        match path
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == EXTENSION => Self::Artifact,
            Some(extension) if extension == "toml" => Self::Card,
            // A pipe can hold only a card, and must not be read here.
            _ if path.exists() && !path.is_file() && !path.is_dir() => Self::Card,
            _ => {
                let mut start = Vec::new();
                let _ =
                    File::open(path).and_then(|file| file.take(1 << 16).read_to_end(&mut start));
                let text = opfiles::text::decode(&start, "")
                    .unwrap_or_default()
                    .to_lowercase();
                if !start.starts_with(&MAGIC) && text.contains("theory") {
                    Self::Card
                } else {
                    Self::Artifact
                }
            }
        }
    }
}

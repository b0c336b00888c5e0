//! Finds a set and its members on disk.

use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::names::{self, file_name};
use super::{Info, Member};
use crate::limits::MAX_MEMBERS;
use crate::{Error, text};

/// What failed where it is not even known whether there is a set.
const LOOK_FOR: &str = "look for";

/// A set whose info has been read. Members are read on demand, from any thread.
#[derive(Clone, Debug)]
pub struct Set {
    name: String,
    dir: PathBuf,
    info: Info,
    /// Ascending, and not empty.
    members: Vec<usize>,
    /// The file of a member that was found without its set, under whatever name.
    lone_file: Option<PathBuf>,
}

impl Set {
    /// Finds a set by its directory, its info file, one member file, or its name in a directory of
    /// `search_path`. `NAME/3` is member 3.
    ///
    /// `Ok(None)` if `spec` is none of these, so that it may be tried as a table. A pipe is not read.
    /// `passed_over` gets the causes why directories on the way could not be used.
    pub fn find(
        spec: &Path,
        search_path: &[PathBuf],
        passed_over: &mut Vec<Error>,
    ) -> Result<Option<Set>, Error> {
        let found = if spec.is_file() {
            Self::from_file(spec)?
        } else if spec.exists() && !spec.is_dir() {
            None
        } else {
            let index = file_name(spec).and_then(|index| index.parse().ok());
            let mut causes = Vec::new();
            match (
                Self::from_name(spec, search_path, &mut causes),
                spec.parent(),
                index,
            ) {
                (None, Some(name), Some(index)) if !name.as_os_str().is_empty() => {
                    causes.clear();
                    let set = Self::from_name(name, search_path, &mut causes);
                    outcome(set, causes, passed_over)?
                        .map(|set| set.only(index))
                        .transpose()?
                }
                (set, ..) => outcome(set, causes, passed_over)?,
            }
        };
        match found {
            Some(set) if set.members.len() > 1 && set.members.last() >= Some(&MAX_MEMBERS) => {
                let origin = format!("the set {}", set.name);
                Err(Error::too_large(&origin, "members", MAX_MEMBERS))
            }
            found => Ok(found),
        }
    }

    /// The name that the set's files start with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The keys of the info file. All are absent for a member file that has none beside it.
    pub fn info(&self) -> &Info {
        &self.info
    }

    /// The members whose files are present, ascending, or the one that was named. Never empty.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// `NumMembers`, which may be more than are present.
    pub fn declared_members(&self) -> Option<usize> {
        self.info.num_members.map(|count| count as usize)
    }

    /// Reads one of [`members`](Self::members).
    pub fn member(&self, index: usize) -> Result<Member, Error> {
        let path = self.member_path(index)?;
        Member::parse(&text::read(&path)?, &path.display().to_string(), &self.info)
    }

    /// Reads only the keys of one of [`members`](Self::members).
    pub fn member_info(&self, index: usize) -> Result<Info, Error> {
        let path = self.member_path(index)?;
        Member::parse_info(&text::read(&path)?, &path.display().to_string(), &self.info)
    }

    fn member_path(&self, index: usize) -> Result<PathBuf, Error> {
        let path = self.dir.join(names::member_file(&self.name, index));
        if self.members.binary_search(&index).is_ok() {
            return Ok(self.lone_file.clone().unwrap_or(path));
        }
        let hint = match self.members[..] {
            [] => "; the set has no member files".to_owned(),
            [only] => format!("; only member {only} is available"),
            [first, .., last] => format!(
                "; {} members from {first} to {last} are available",
                self.members.len()
            ),
        };
        Err(Error::MissingMember { path, hint })
    }

    fn only(self, index: usize) -> Result<Self, Error> {
        self.member_path(index)?;
        Ok(Self {
            members: vec![index],
            ..self
        })
    }

    /// The first set of that name. As for LHAPDF, a directory that cannot be read, or that lacks
    /// the set's files, does not end the search.
    fn from_name(name: &Path, search_path: &[PathBuf], causes: &mut Vec<Error>) -> Option<Self> {
        if name.as_os_str().is_empty() {
            return None;
        }
        let is_bare = name.is_relative() && !name.starts_with(".") && !name.starts_with("..");
        let elsewhere = search_path.iter().filter(|_| is_bare);
        for dir in [name.to_owned()]
            .into_iter()
            .chain(elsewhere.map(|dir| dir.join(name)))
        {
            match Self::from_dir(&dir) {
                Ok(None) => {}
                Ok(set) => return set,
                Err(cause) if is_out_of_reach(&cause) => causes.push(cause),
                Err(cause) => {
                    causes.insert(0, cause);
                    return None;
                }
            }
        }
        None
    }

    fn from_dir(dir: &Path) -> Result<Option<Self>, Error> {
        match fs::metadata(dir) {
            Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
                return Err(Error::io(LOOK_FOR, dir)(cause));
            }
            Ok(metadata) if metadata.is_dir() => {}
            _ => return Ok(None),
        }
        if let Some(name) = file_name(dir).filter(|name| dir.join(names::info_file(name)).is_file())
        {
            return Self::open(dir, name).map(Some);
        }
        let files = files_in(dir)?;
        let sets: Vec<_> = files
            .iter()
            .filter_map(|file| names::set_of_info_file(file))
            .collect();
        let has_members = |set: &str| members_among(&files, set).next().is_some();
        match (file_name(dir), &sets[..]) {
            // The directory was renamed, or is spelt `.`.
            (_, [name]) if has_members(name) => Self::open(dir, name).map(Some),
            (Some(name), _) if has_members(name) => Err(Error::MissingInfo {
                path: dir.join(names::info_file(name)),
            }),
            _ => Ok(None),
        }
    }

    fn from_file(path: &Path) -> Result<Option<Self>, Error> {
        let (Some(dir), Some(file)) = (path.parent(), file_name(path)) else {
            return Ok(None);
        };
        if let Some(name) = names::set_of_info_file(file) {
            return Self::open(dir, name).map(Some);
        }
        let parts = names::parts_of_member_file(file);
        if let Some((name, index)) = parts
            && dir.join(names::info_file(name)).is_file()
        {
            return Self::open(dir, name)?.only(index).map(Some);
        }
        if !starts_like_a_member(path) {
            return Ok(None);
        }
        let (name, index) = parts.unwrap_or((file.strip_suffix(".dat").unwrap_or(file), 0));
        Ok(Some(Self {
            name: name.to_owned(),
            dir: dir.to_owned(),
            info: Info::default(),
            members: vec![index],
            lone_file: Some(path.to_owned()),
        }))
    }

    fn open(dir: &Path, name: &str) -> Result<Self, Error> {
        let info_path = dir.join(names::info_file(name));
        let info = Info::parse(&text::read(&info_path)?, &info_path.display().to_string())?;
        let is_present = |&index: &usize| dir.join(names::member_file(name, index)).is_file();
        let mut members: Vec<_> = match files_in(dir) {
            Ok(files) => members_among(&files, name).collect(),
            // LHAPDF opens members by name, and needs no right to list them.
            Err(_) => (0..=MAX_MEMBERS).filter(is_present).collect(),
        };
        members.sort_unstable();
        let set = Self {
            name: name.to_owned(),
            dir: dir.to_owned(),
            info,
            members,
            lone_file: None,
        };
        set.member_path(set.members.first().copied().unwrap_or(0))?;
        Ok(set)
    }
}

fn is_out_of_reach(cause: &Error) -> bool {
    matches!(
        cause,
        Error::Io { .. } | Error::MissingInfo { .. } | Error::MissingMember { .. }
    )
}

/// A search that found nothing fails with the first cause that is a set's own fault.
fn outcome(
    set: Option<Set>,
    mut causes: Vec<Error>,
    passed_over: &mut Vec<Error>,
) -> Result<Option<Set>, Error> {
    let is_of_a_set = |cause: &Error| {
        !matches!(
            cause,
            Error::Io {
                action: LOOK_FOR,
                ..
            }
        )
    };
    if let Some(first) = causes
        .iter()
        .position(is_of_a_set)
        .filter(|_| set.is_none())
    {
        return Err(causes.swap_remove(first));
    }
    passed_over.append(&mut causes);
    Ok(set)
}

/// The names of the info and member files in `dir`.
fn files_in(dir: &Path) -> Result<Vec<String>, Error> {
    let dir = if dir.as_os_str().is_empty() {
        Path::new(".")
    } else {
        dir
    };
    let failed = Error::io("list", dir);
    let mut files = Vec::new();
    for entry in fs::read_dir(dir).map_err(&failed)? {
        let path = entry.map_err(&failed)?.path();
        let belongs = |file: &&str| {
            names::set_of_info_file(file).is_some() || names::parts_of_member_file(file).is_some()
        };
        files.extend(
            file_name(&path)
                .filter(belongs)
                .filter(|_| path.is_file())
                .map(str::to_owned),
        );
    }
    Ok(files)
}

fn members_among(files: &[String], set: &str) -> impl Iterator<Item = usize> {
    let parts = files
        .iter()
        .filter_map(|file| names::parts_of_member_file(file));
    parts
        .filter(move |&(name, _)| name == set)
        .map(|(_, index)| index)
}

/// A file that cannot be read does not; the reader of tables will then say why.
fn starts_like_a_member(path: &Path) -> bool {
    let mut head = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(text::HEAD_BYTES as u64).read_to_end(&mut head));
    let is_member_key = |line: &str| {
        line.starts_with("PdfType:") || (line.starts_with("Format:") && line.contains("lhagrid"))
    };
    read.is_ok() && text::decode(&head, "").is_ok_and(|head| head.lines().any(is_member_key))
}

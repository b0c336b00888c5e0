//! An artifact's bytes, and its sections, each checked when it is first used.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use memmap2::{Mmap, MmapMut};

use crate::format::header::Header;
use crate::format::preamble::Preamble;
use crate::format::{require, version1};
use crate::loops::Line;
use crate::{Digest, Error};

pub(crate) fn open_file(path: &Path) -> Result<File, Error> {
    // Asked before opening, which would block on a named pipe.
    if !fs::metadata(path)?.is_file() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "not a regular file").into());
    }
    Ok(File::open(path)?)
}

pub(crate) fn map_file(file: &File) -> Result<Mmap, Error> {
    // SAFETY: a map is sound while nobody writes to the file. Artifacts are immutable: opbuild
    // only ever replaces one by renaming, and `Operator::open` asks the same of everyone else.
    Ok(unsafe { Mmap::map(file) }?)
}

/// A copy in page-aligned memory.
pub(crate) fn map_copy(bytes: &[u8]) -> Result<Mmap, Error> {
    let mut copy = MmapMut::map_anon(bytes.len())?;
    copy.copy_from_slice(bytes);
    Ok(copy.make_read_only()?)
}

/// The preamble and the header of an artifact, the header in the form of format 2.
pub fn read_header(bytes: &[u8]) -> Result<(Preamble, Header), Error> {
    let preamble = Preamble::decode(bytes)?;
    let header = &bytes[preamble.header_and_sections().0];
    if blake3::hash(header) != preamble.header_hash {
        return Err(Error::damaged("the header"));
    }
    let header = match preamble.version {
        1 => version1::decode(header)?,
        _ => Header::decode(header)?,
    };
    Ok((preamble, header))
}

struct Section {
    bytes: Range<usize>,
    hash: [u8; 32],
    verified: AtomicBool,
}

pub(crate) struct Artifact {
    bytes: Mmap,
    version: u32,
    digest: Digest,
    sections: Vec<Section>,
}

impl Artifact {
    /// `sections` gives the size and the hash of each.
    pub fn new(
        bytes: Mmap,
        preamble: &Preamble,
        sections: impl Iterator<Item = (u64, [u8; 32])>,
    ) -> Result<Self, Error> {
        let all = preamble.header_and_sections().1;
        let mut end = all.start;
        let locate = |(size, hash): (u64, [u8; 32])| {
            require(
                size <= (all.end - end) as u64,
                "a section ends beyond the file",
            )?;
            require(size.is_multiple_of(64), "a section is not aligned")?;
            let start = end;
            end += size as usize;
            Ok(Section {
                bytes: start..end,
                hash,
                verified: AtomicBool::new(false),
            })
        };
        let sections = sections.map(locate).collect::<Result<_, Error>>()?;
        require(end == all.end, "the sections do not fill the file")?;
        Ok(Self {
            bytes,
            version: preamble.version,
            digest: preamble.digest(),
            sections,
        })
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn version(&self) -> u32 {
        self.version
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// A section's numbers, whether verified or not.
    #[inline]
    pub fn section(&self, index: usize) -> &[Line] {
        // Cannot fail: the map is page-aligned, and all offsets are multiples of 64.
        bytemuck::cast_slice(&self.bytes[self.sections[index].bytes.clone()])
    }

    /// Hashes a section, unless that has been done.
    #[inline]
    pub fn verify_once(&self, index: usize) -> Result<(), Error> {
        // Relaxed is enough: the flag guards no write, and a race only hashes twice.
        if !self.sections[index].verified.load(Ordering::Relaxed) {
            self.verify_section(index)?;
        }
        Ok(())
    }

    #[cold]
    fn verify_section(&self, index: usize) -> Result<(), Error> {
        let section = &self.sections[index];
        if blake3::hash(&self.bytes[section.bytes.clone()]) != section.hash {
            return Err(Error::damaged(format!("section {index}")));
        }
        section.verified.store(true, Ordering::Relaxed);
        Ok(())
    }

    /// Hashes every section, and the file as a whole.
    pub fn verify(&self) -> Result<(), Error> {
        let mut whole = blake3::Hasher::new();
        let mut done = 0;
        for (index, section) in self.sections.iter().enumerate() {
            self.verify_section(index)?;
            whole.update(&self.bytes[done..section.bytes.end]);
            done = section.bytes.end;
        }
        whole.update(&self.bytes[done..]);
        if whole.finalize() != *self.digest.as_bytes() {
            return Err(Error::damaged("the file as a whole"));
        }
        Ok(())
    }
}

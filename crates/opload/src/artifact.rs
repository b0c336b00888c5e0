//! An artifact's bytes, and its sections, each checked when it is first used.

use std::fs::{self, File};
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use memmap2::{Mmap, MmapMut};

use crate::format::header::Header;
use crate::format::preamble::{self, Preamble};
use crate::format::require;
use crate::kernel::Line;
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

pub(crate) fn read_header(bytes: &[u8]) -> Result<(Preamble, Header), Error> {
    let preamble = Preamble::decode(bytes)?;
    let header = &bytes[preamble::BYTES..][..preamble.header_bytes as usize];
    if blake3::hash(header) != preamble.header_hash {
        return Err(Error::damaged("the header"));
    }
    Ok((preamble, Header::decode(header)?))
}

struct Section {
    bytes: Range<usize>,
    hash: [u8; 32],
    verified: AtomicBool,
}

pub(crate) struct Artifact {
    bytes: Mmap,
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
        let mut end = preamble::BYTES + preamble.header_bytes as usize;
        let locate = |(size, hash): (u64, [u8; 32])| {
            require(
                size <= (bytes.len() - end) as u64,
                "a section ends beyond the file",
            )?;
            let start = end;
            end += size as usize;
            Ok(Section {
                bytes: start..end,
                hash,
                verified: AtomicBool::new(false),
            })
        };
        let sections = sections.map(locate).collect::<Result<_, Error>>()?;
        require(end == bytes.len(), "the sections do not fill the file")?;
        Ok(Self {
            bytes,
            digest: preamble.digest(),
            sections,
        })
    }

    pub fn digest(&self) -> Digest {
        self.digest
    }

    pub fn len(&self) -> usize {
        self.bytes.len()
    }

    /// A section's numbers, whether verified or not.
    pub fn lines(&self, index: usize) -> &[Line] {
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
        let first = self
            .sections
            .first()
            .map_or(self.len(), |section| section.bytes.start);
        whole.update(&self.bytes[..first]);
        for (index, section) in self.sections.iter().enumerate() {
            self.verify_section(index)?;
            whole.update(&self.bytes[section.bytes.clone()]);
        }
        if whole.finalize() != *self.digest.as_bytes() {
            return Err(Error::damaged("the file as a whole"));
        }
        Ok(())
    }
}

//! Streams sections into a file, then puts the header and the preamble before them.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::Path;

use opload::Digest;
use opload::internal::header::Header;
use opload::internal::preamble::{self, Preamble};

use crate::Error;

pub(super) struct Writer<'a> {
    file: &'a mut File,
    directory: &'a Path,
    header: Header,
    written: usize,
    first_section: u64,
    file_bytes: u64,
}

impl<'a> Writer<'a> {
    /// `header` is complete but for the hashes of its maps, which do not change its size.
    pub fn new(file: &'a mut File, directory: &'a Path, header: Header) -> Result<Self, Error> {
        let first_section = (preamble::BYTES + header.encode()?.len()) as u64;
        let sizes = header
            .maps
            .iter()
            .map(|map| header.layouts[map.layout as usize].section_bytes(header.grid.x.len()));
        let file_bytes = first_section + sizes.sum::<u64>();
        file.seek(SeekFrom::Start(first_section))
            .map_err(Error::io("write in", directory))?;
        Ok(Self {
            file,
            directory,
            header,
            written: 0,
            first_section,
            file_bytes,
        })
    }

    pub fn push(&mut self, section: &[f64]) -> Result<(), Error> {
        if !section.iter().all(|value| value.is_finite()) {
            return Err(Error::Diverged("a matrix entry is not finite"));
        }
        let bytes: Vec<[u8; 8]> = section.iter().map(|value| value.to_le_bytes()).collect();
        self.header.maps[self.written].hash = blake3::hash(bytes.as_flattened()).into();
        self.written += 1;
        self.file
            .write_all(bytes.as_flattened())
            .map_err(Error::io("write in", self.directory))
    }

    pub fn finish(self) -> Result<Digest, Error> {
        let failed = Error::io("write in", self.directory);
        let header = self.header.encode()?;
        self.file
            .seek(SeekFrom::Start(self.first_section))
            .map_err(&failed)?;
        let preamble = Preamble::describe(&header, self.file_bytes, &mut *self.file)?;
        self.file.rewind().map_err(&failed)?;
        self.file.write_all(&preamble.encode()).map_err(&failed)?;
        self.file.write_all(&header).map_err(&failed)?;
        Ok(preamble.digest())
    }
}

//! Puts a set on disk, whole or not at all.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rayon::prelude::*;

use super::staging::Staging;
use super::{Destination, NewMember, NewSet, names, print};
use crate::Error;
use crate::limits::MAX_YAML_BYTES;

/// Writes a set, whose members `member(index)` gives in parallel. After an error the destination
/// is as it was.
pub fn write<E: From<Error> + Send>(
    destination: &Destination<'_>,
    set: &NewSet,
    member: impl Fn(usize) -> Result<NewMember, E> + Sync,
) -> Result<(), E> {
    let name = destination.name;
    set.validate(name)?;
    let info = print::info(set);
    if info.len() > MAX_YAML_BYTES {
        return Err(Error::too_large(name, "bytes of YAML", MAX_YAML_BYTES).into());
    }
    let failed = Error::io("write", destination.dir);
    let staging = Staging::new(destination).map_err(&failed)?;
    let dir = staging.files();
    let members = (0..set.members).map(|index| names::member_file(name, index));
    let files: Vec<_> = members.chain([names::info_file(name)]).collect();

    (0..set.members)
        .into_par_iter()
        .try_for_each(|index| -> Result<(), E> {
            let member = member(index)?;
            set.validate_member(index, &member)?;
            let print = |out: &mut dyn Write| print::member(set, index, &member, out);
            Ok(write_synced(&dir.join(&files[index]), print).map_err(&failed)?)
        })?;
    let print = |out: &mut dyn Write| out.write_all(info.as_bytes());
    write_synced(&dir.join(&files[set.members]), print).map_err(&failed)?;
    Ok(staging.publish(destination, &files)?)
}

fn write_synced(path: &Path, print: impl Fn(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, File::create_new(path)?);
    print(&mut out)?;
    out.into_inner()?.sync_all()
}

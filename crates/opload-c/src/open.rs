//! The life of an operator's handle.

use std::ffi::{CStr, OsStr, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use opload::{Digest, Error, Operator};

use crate::arguments::{Out, input, required, text};
use crate::describe::Description;
use crate::status::{Failure, Status, guard};

/// `opload_operator`.
pub struct OperatorHandle {
    pub operator: Operator,
    pub description: Description,
}

impl OperatorHandle {
    fn new(mut operator: Operator, digest: Option<Digest>) -> Result<Self, Error> {
        if let Some(digest) = digest {
            operator = operator.with_digest(digest)?;
        }
        Ok(Self {
            description: Description::new(&operator),
            operator,
        })
    }
}

/// The operator behind the argument `op`.
pub fn operator(op: Option<&OperatorHandle>) -> Result<&Operator, Failure> {
    Ok(&required("op", op)?.operator)
}

fn parse_digest(digest: Option<&CStr>) -> Result<Option<Digest>, Error> {
    digest.map(|hex| hex.to_string_lossy().parse()).transpose()
}

/// # Safety
/// `path` and `digest` are as [`text`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_open(
    path: *const c_char,
    digest: *const c_char,
    op: Out<*mut OperatorHandle>,
) -> c_int {
    guard(|| {
        op.create("op", || {
            // SAFETY: the caller vouches for both strings.
            let (path, digest) = unsafe { (text(path), text(digest)) };
            let path = Path::new(OsStr::from_bytes(required("path", path)?.to_bytes()));
            let digest = parse_digest(digest)?;
            Operator::open(path)
                .and_then(|operator| OperatorHandle::new(operator, digest))
                .map_err(|error| {
                    let Failure { status, message } = error.into();
                    status.because(format!("{}: {message}", path.display()))
                })
        })
    })
}

/// # Safety
/// `bytes` is as [`input`] requires, and `digest` as [`text`] does.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_open_bytes(
    bytes: *const u8,
    bytes_len: usize,
    digest: *const c_char,
    op: Out<*mut OperatorHandle>,
) -> c_int {
    guard(|| {
        op.create("op", || {
            // SAFETY: the caller vouches for the array and the string.
            let (bytes, digest) = unsafe { (input(("bytes", bytes, bytes_len))?, text(digest)) };
            let digest = parse_digest(digest)?;
            Ok(OperatorHandle::new(Operator::from_bytes(bytes)?, digest)?)
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_close(op: Option<Box<OperatorHandle>>) {
    drop(op);
}

#[unsafe(no_mangle)]
extern "C" fn opload_set_threads(op: Option<&mut OperatorHandle>, threads: c_int) -> c_int {
    guard(|| {
        let operator = &mut required("op", op)?.operator;
        let threads = usize::try_from(threads).map_err(|_| {
            Status::InvalidArgument
                .because(format!("cannot use {threads} threads; 0 means all cores"))
        })?;
        *operator = operator.clone().with_threads(threads);
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_verify(op: Option<&OperatorHandle>) -> c_int {
    guard(|| Ok(operator(op)?.verify()?))
}

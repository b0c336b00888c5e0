//! Turning errors and panics into a status and a message.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::io::ErrorKind;
use std::panic::{AssertUnwindSafe, catch_unwind};

use opload::Error;

/// The codes of the header, which are frozen.
#[derive(Clone, Copy, Debug)]
pub enum Status {
    Ok = 0,
    NullPointer = 1,
    InvalidArgument = 2,
    Shape = 3,
    Overlap = 4,
    Io = 5,
    OutOfMemory = 6,
    NotAnArtifact = 7,
    NewerFormat = 8,
    Truncated = 9,
    Damaged = 10,
    Malformed = 11,
    InvalidDigest = 12,
    DigestMismatch = 13,
    XOutOfRange = 14,
    ScaleNotStored = 15,
    UnknownFlavor = 16,
    NoScales = 17,
    NoRange = 18,
    NoPoints = 19,
    Internal = 20,
    AlphaSOutOfRange = 21,
    NoAlphaSRange = 22,
    NotRecorded = 23,
}

impl Status {
    #[cold]
    pub fn because(self, message: impl Into<String>) -> Failure {
        Failure {
            status: self,
            message: message.into(),
        }
    }
}

pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match &error {
            Error::Io(cause) if cause.kind() == ErrorKind::OutOfMemory => Status::OutOfMemory,
            Error::Io(_) => Status::Io,
            Error::NotAnArtifact => Status::NotAnArtifact,
            Error::NewerFormat { .. } | Error::UnknownAddition { .. } => Status::NewerFormat,
            Error::Truncated { .. } => Status::Truncated,
            Error::Damaged { .. } => Status::Damaged,
            Error::Malformed { .. } => Status::Malformed,
            Error::DigestMismatch { .. } => Status::DigestMismatch,
            Error::InvalidDigest { .. } => Status::InvalidDigest,
            Error::Shape { .. } => Status::Shape,
            Error::XOutOfRange { .. } => Status::XOutOfRange,
            Error::ScaleNotStored { .. } => Status::ScaleNotStored,
            Error::NoScales => Status::NoScales,
            Error::NoPoints => Status::NoPoints,
            Error::UnknownFlavor { .. } => Status::UnknownFlavor,
            Error::AlphaSOutOfRange { .. } => Status::AlphaSOutOfRange,
            Error::NoAlphaSRange { .. } => Status::NoAlphaSRange,
            Error::InvalidMoment { .. } => Status::InvalidArgument,
            // The others come from calls that this crate does not make.
            _ => Status::Internal,
        };
        status.because(error.to_string())
    }
}

/// The text for C, with any NUL spelt out so that the rest is not lost.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

pub fn set_last_error(message: &str) {
    // An exit handler may call after the thread's storage is gone. The status must then suffice.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(message)));
}

/// Runs the body of an exported function, so that no panic leaves it.
pub fn guard(body: impl FnOnce() -> Result<(), Failure>) -> c_int {
    // A panic can leave behind only wrong numbers in outputs, which an error makes unspecified.
    let failure = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return Status::Ok as c_int,
        Ok(Err(failure)) => failure,
        Err(payload) => panicked(&*payload),
    };
    set_last_error(&failure.message);
    failure.status as c_int
}

fn panicked(payload: &dyn Any) -> Failure {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let cause = formatted.or_else(|| payload.downcast_ref().copied());
    Status::Internal.because(format!("a bug in opload: {}", cause.unwrap_or("a panic")))
}

#[unsafe(no_mangle)]
extern "C" fn opload_last_error() -> *const c_char {
    LAST_ERROR
        .try_with(|last| last.borrow().as_ptr())
        .unwrap_or(c"no message is kept while a thread ends".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_error() -> String {
        LAST_ERROR.with_borrow(|last| last.to_string_lossy().into_owned())
    }

    #[test]
    fn a_panic_becomes_a_status_with_its_text() {
        assert_eq!(guard(|| panic!("plain")), Status::Internal as c_int);
        assert_eq!(last_error(), "a bug in opload: plain");
        let index = std::hint::black_box(7);
        assert_eq!(guard(|| panic!("at {index}")), Status::Internal as c_int);
        assert_eq!(last_error(), "a bug in opload: at 7");
    }

    #[test]
    fn a_nul_does_not_cut_a_message_short() {
        guard(|| Err(Status::Io.because("a\0b")));
        assert_eq!(last_error(), "a\\0b");
    }

    #[test]
    fn lack_of_memory_has_its_own_status() {
        let status = guard(|| Err(Error::Io(ErrorKind::OutOfMemory.into()).into()));
        assert_eq!(status, Status::OutOfMemory as c_int);
    }
}

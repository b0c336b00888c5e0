//! The functions that take no handle.

use std::ffi::c_char;

use crate::arguments::required;
use crate::export::export;
use crate::status::set_last_error;

#[unsafe(no_mangle)]
extern "C" fn opload_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

export! {
    fn opload_set_last_error(message: Option<&CStr>) {
        // Copied first, since it may be the very message that it replaces.
        let copy = required("message", message)?.to_string_lossy().into_owned();
        set_last_error(&copy);
        Ok(())
    }
}

//! Checking what C passes, and handing results back.

use std::ffi::{CStr, CString, c_char, c_int};
use std::{ptr, slice};

use opload::Scale;

use crate::status::{Failure, Status};

const DEFAULT_NF: c_int = -1;

pub fn required<T>(name: &str, argument: Option<T>) -> Result<T, Failure> {
    argument.ok_or_else(|| null(name))
}

fn null(name: &str) -> Failure {
    Status::NullPointer.because(format!("`{name}` is null"))
}

pub fn scale(q2: f64, nf: c_int) -> Result<Scale, Failure> {
    match nf {
        DEFAULT_NF => Ok(Scale::q2(q2)),
        0..=6 => Ok(Scale::q2(q2).with_nf(nf as u8)),
        _ => Err(Status::InvalidArgument.because(format!(
            "nf = {nf} is neither a number of flavors nor OPLOAD_DEFAULT_NF"
        ))),
    }
}

/// # Safety
/// `pointer` is null, or a NUL-terminated string that stays unchanged during `'a`.
pub unsafe fn text<'a>(pointer: *const c_char) -> Option<&'a CStr> {
    // SAFETY: it is not null, and the caller vouches for the rest.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) })
}

/// The text for C, with any NUL spelt out so that the rest is not lost.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// A `T *` for one result. Only C makes one, so it is null or writable. It is no `&mut T`, because
/// it may be uninitialized, or the same as another.
#[repr(transparent)]
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    pub fn set(&self, name: &str, value: T) -> Result<(), Failure> {
        if self.0.is_null() {
            return Err(null(name));
        }
        // SAFETY: an `Out` that is not null is writable.
        unsafe { self.0.write_unaligned(value) };
        Ok(())
    }
}

impl<T> Out<*mut T> {
    /// Gives C a new handle, or null if `make` fails.
    pub fn create(
        &self,
        name: &str,
        make: impl FnOnce() -> Result<T, Failure>,
    ) -> Result<(), Failure> {
        self.set(name, ptr::null_mut())?;
        self.set(name, Box::into_raw(Box::new(make()?)))
    }
}

/// An array's name in the header, its start and its length.
pub type Array<Pointer> = (&'static str, Pointer, usize);

/// Checks all that can be checked of an array that is not empty.
fn check<T>((name, start, len): Array<*const T>) -> Result<(), Failure> {
    if start.is_null() {
        Err(null(name))
    } else if !start.is_aligned() {
        Err(Status::InvalidArgument.because(format!("`{name}` is misaligned")))
    } else if len > isize::MAX as usize / size_of::<T>() {
        // What a negative length turns into.
        Err(Status::Shape.because(format!("`{name}` cannot hold {len} values")))
    } else {
        Ok(())
    }
}

/// # Safety
/// The array is null, or readable for its length and unchanged during `'a`.
pub unsafe fn input<'a, T>(array: Array<*const T>) -> Result<&'a [T], Failure> {
    let (_, start, len) = array;
    if len == 0 {
        return Ok(&[]);
    }
    check(array)?;
    // SAFETY: it is aligned, not null and not too long; the caller vouches for the rest.
    Ok(unsafe { slice::from_raw_parts(start, len) })
}

/// The inputs and the output of one call.
///
/// # Safety
/// Each input is as [`input`] requires. The output is null, or writable for its length and not
/// used by another thread during `'a`.
pub unsafe fn arrays<'a, const N: usize>(
    inputs: [Array<*const f64>; N],
    (name, start, len): Array<*mut f64>,
) -> Result<([&'a [f64]; N], &'a mut [f64]), Failure> {
    let mut slices: [&[f64]; N] = [&[]; N];
    for (slice, array) in slices.iter_mut().zip(inputs) {
        // SAFETY: the caller vouches for each input.
        *slice = unsafe { input(array) }?;
    }
    if len == 0 {
        return Ok((slices, &mut []));
    }
    check((name, start.cast_const(), len))?;
    let written = start.cast_const()..start.wrapping_add(len);
    for (slice, (input_name, ..)) in slices.iter().zip(inputs) {
        let read = slice.as_ptr_range();
        if read.start.max(written.start) < read.end.min(written.end) {
            return Err(Status::Overlap.because(format!("`{name}` overlaps `{input_name}`")));
        }
    }
    // SAFETY: it is aligned, not null, not too long and apart from the inputs; the caller vouches
    // for the rest. It may be uninitialized, but the loader reads no output before writing it.
    Ok((slices, unsafe { slice::from_raw_parts_mut(start, len) }))
}

pub fn check_len(name: &str, found: usize, expected: usize) -> Result<(), Failure> {
    if found == expected {
        return Ok(());
    }
    Err(Status::Shape.because(format!("`{name}` must hold {expected} values, not {found}")))
}

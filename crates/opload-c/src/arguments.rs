//! Checking what C passes, and handing results back.

use std::ffi::{CStr, c_char, c_int};
use std::ops::Range;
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

/// A `T *` for one result. It is no `&mut T`, because it may be uninitialized, or the same as
/// another.
pub struct Out<T>(*mut T);

impl<T: Copy> Out<T> {
    /// # Safety
    /// `pointer` is null, or writable for as long as the result is kept.
    pub unsafe fn new(name: &str, pointer: *mut T) -> Result<Self, Failure> {
        required(name, (!pointer.is_null()).then_some(Self(pointer)))
    }

    pub fn set(&self, value: T) {
        // SAFETY: `new` was promised that it is writable.
        unsafe { self.0.write_unaligned(value) };
    }
}

impl<T> Out<*const T> {
    /// Lends C a list that a handle owns.
    pub fn lend(&self, list: &[T], count: &Out<usize>) {
        self.set(list.as_ptr());
        count.set(list.len());
    }
}

/// A `T **` for a handle, which is null until it is set.
pub struct NewHandle<T>(Out<*mut T>);

impl<T> NewHandle<T> {
    /// # Safety
    /// As for [`Out::new`].
    pub unsafe fn new(name: &str, pointer: *mut *mut T) -> Result<Self, Failure> {
        // SAFETY: the caller makes the same promise.
        let out = unsafe { Out::new(name, pointer) }?;
        out.set(ptr::null_mut());
        Ok(Self(out))
    }

    pub fn set(self, handle: T) {
        self.0.set(Box::into_raw(Box::new(handle)));
    }
}

/// The most arrays that one function takes.
const MAX_ARRAYS: usize = 4;

/// The names and addresses of a call's arrays so far, which an output may not overlap.
#[derive(Default)]
pub struct Arrays {
    seen: [(&'static str, Range<usize>); MAX_ARRAYS],
    count: usize,
}

impl Arrays {
    /// Checks all that can be checked of an array that is not empty, and returns its addresses.
    #[inline]
    fn admit<T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
    ) -> Result<Range<usize>, Failure> {
        if start.is_null() {
            return Err(null(name));
        }
        if !start.is_aligned() {
            return Err(Status::InvalidArgument.because(format!("`{name}` is misaligned")));
        }
        if len > isize::MAX as usize / size_of::<T>() {
            // What a negative length turns into.
            return Err(Status::Shape.because(format!("`{name}` cannot hold {len} values")));
        }
        let addresses = start.addr()..start.wrapping_add(len).addr();
        self.seen[self.count] = (name, addresses.clone());
        self.count += 1;
        Ok(addresses)
    }

    /// # Safety
    /// The array is null, or readable for its length and unchanged during `'a`.
    #[inline]
    pub unsafe fn input<'a, T>(
        &mut self,
        name: &'static str,
        start: *const T,
        len: usize,
    ) -> Result<&'a [T], Failure> {
        if len == 0 {
            return Ok(&[]);
        }
        self.admit(name, start, len)?;
        // SAFETY: it is aligned, not null and not too long; the caller vouches for the rest.
        Ok(unsafe { slice::from_raw_parts(start, len) })
    }

    /// # Safety
    /// The array is null, or writable for its length and not used by another thread during `'a`.
    /// No input follows it.
    #[inline]
    pub unsafe fn output<'a>(
        &mut self,
        name: &'static str,
        start: *mut f64,
        len: usize,
    ) -> Result<&'a mut [f64], Failure> {
        if len == 0 {
            return Ok(&mut []);
        }
        let written = self.admit(name, start.cast_const(), len)?;
        for (other, used) in &self.seen[..self.count - 1] {
            if used.start.max(written.start) < used.end.min(written.end) {
                return Err(Status::Overlap.because(format!("`{name}` overlaps `{other}`")));
            }
        }
        // SAFETY: it is aligned, not null, not too long and apart from the others; the caller
        // vouches for the rest. It may be uninitialized, but the loader reads no output before
        // writing it.
        Ok(unsafe { slice::from_raw_parts_mut(start, len) })
    }
}

pub fn check_len(name: &str, found: usize, expected: usize) -> Result<(), Failure> {
    if found == expected {
        return Ok(());
    }
    Err(Status::Shape.because(format!("`{name}` must hold {expected} values, not {found}")))
}

//! Evolution to one scale, and reading its result between the nodes.

use std::ffi::c_int;

use opload::FLAVORS;

use crate::arguments::{arrays, check_len, scale};
use crate::open::{OperatorHandle, operator};
use crate::status::guard;

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_apply(
    op: Option<&OperatorHandle>,
    q2: f64,
    nf: c_int,
    xf0: *const f64,
    xf0_len: usize,
    xf: *mut f64,
    xf_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([xf0], xf) = unsafe { arrays([("xf0", xf0, xf0_len)], ("xf", xf, xf_len)) }?;
        Ok(operator(op)?.apply(scale(q2, nf)?, xf0, xf)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_apply_transposed(
    op: Option<&OperatorHandle>,
    q2: f64,
    nf: c_int,
    weights: *const f64,
    weights_len: usize,
    gradient: *mut f64,
    gradient_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([weights], gradient) = unsafe {
            arrays(
                [("weights", weights, weights_len)],
                ("gradient", gradient, gradient_len),
            )
        }?;
        Ok(operator(op)?.apply_transposed(scale(q2, nf)?, weights, gradient)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_interpolate(
    op: Option<&OperatorHandle>,
    xf: *const f64,
    xf_len: usize,
    x: f64,
    values: *mut f64,
    values_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([xf], values) =
            unsafe { arrays([("xf", xf, xf_len)], ("values", values, values_len)) }?;
        check_len("values", values.len(), FLAVORS.len())?;
        values.copy_from_slice(&operator(op)?.interpolate(xf, x)?);
        Ok(())
    })
}

//! Predictions for the observable points.

use std::ffi::c_int;

use crate::arguments::arrays;
use crate::open::{OperatorHandle, operator};
use crate::status::guard;

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_predict(
    op: Option<&OperatorHandle>,
    xf0: *const f64,
    xf0_len: usize,
    values: *mut f64,
    values_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([xf0], values) =
            unsafe { arrays([("xf0", xf0, xf0_len)], ("values", values, values_len)) }?;
        Ok(operator(op)?.predict(xf0, values)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_predict_transposed(
    op: Option<&OperatorHandle>,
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
        Ok(operator(op)?.predict_transposed(weights, gradient)?)
    })
}

//! Evolution to all scales at once, look-ups, and their transpose.

use std::ffi::c_int;

use opload::{Evolved, FLAVORS};

use crate::arguments::{Out, arrays, check_len, input, required, scale};
use crate::open::{OperatorHandle, operator};
use crate::status::guard;

/// # Safety
/// `xf0` is as [`input`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_evolve(
    op: Option<&OperatorHandle>,
    xf0: *const f64,
    xf0_len: usize,
    evolved: Out<*mut Evolved>,
) -> c_int {
    guard(|| {
        evolved.create("evolved", || {
            // SAFETY: the caller vouches for the array.
            let xf0 = unsafe { input(("xf0", xf0, xf0_len)) }?;
            Ok(operator(op)?.evolve(xf0)?)
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_evolved_free(evolved: Option<Box<Evolved>>) {
    drop(evolved);
}

/// # Safety
/// `xf0` is as [`input`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_evolved_update(
    evolved: Option<&mut Evolved>,
    xf0: *const f64,
    xf0_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the array.
        let xf0 = unsafe { input(("xf0", xf0, xf0_len)) }?;
        Ok(required("evolved", evolved)?.update(xf0)?)
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_evolved_flavor(
    evolved: Option<&Evolved>,
    pdg_id: c_int,
    x: f64,
    q2: f64,
    nf: c_int,
    value: Out<f64>,
) -> c_int {
    guard(|| {
        let evolved = required("evolved", evolved)?;
        value.set("value", evolved.flavor(pdg_id, x, scale(q2, nf)?)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_evolved_xf(
    evolved: Option<&Evolved>,
    x: f64,
    q2: f64,
    nf: c_int,
    values: *mut f64,
    values_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([], values) = unsafe { arrays([], ("values", values, values_len)) }?;
        check_len("values", values.len(), FLAVORS.len())?;
        values.copy_from_slice(&required("evolved", evolved)?.xf(x, scale(q2, nf)?)?);
        Ok(())
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_evolved_flavor_at_points(
    evolved: Option<&Evolved>,
    pdg_id: c_int,
    x: *const f64,
    x_len: usize,
    q2: *const f64,
    q2_len: usize,
    values: *mut f64,
    values_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([x, q2], values) = unsafe {
            arrays(
                [("x", x, x_len), ("q2", q2, q2_len)],
                ("values", values, values_len),
            )
        }?;
        Ok(required("evolved", evolved)?.flavor_at_points(pdg_id, x, q2, values)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_evolved_xf_at_points(
    evolved: Option<&Evolved>,
    x: *const f64,
    x_len: usize,
    q2: *const f64,
    q2_len: usize,
    values: *mut f64,
    values_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([x, q2], values) = unsafe {
            arrays(
                [("x", x, x_len), ("q2", q2, q2_len)],
                ("values", values, values_len),
            )
        }?;
        Ok(required("evolved", evolved)?.xf_at_points(x, q2, values)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_evolve_transposed(
    op: Option<&OperatorHandle>,
    x: *const f64,
    x_len: usize,
    q2: *const f64,
    q2_len: usize,
    weights: *const f64,
    weights_len: usize,
    gradient: *mut f64,
    gradient_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([x, q2, weights], gradient) = unsafe {
            arrays(
                [
                    ("x", x, x_len),
                    ("q2", q2, q2_len),
                    ("weights", weights, weights_len),
                ],
                ("gradient", gradient, gradient_len),
            )
        }?;
        Ok(operator(op)?.evolve_transposed(x, q2, weights, gradient)?)
    })
}

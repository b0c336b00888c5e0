//! The operator for one scale.

use std::ffi::c_int;

use opload::{FLAVORS, Matrix};

use crate::arguments::{Out, arrays, check_len, required, scale};
use crate::open::{OperatorHandle, operator};
use crate::status::guard;

/// `opload_matrix`.
struct MatrixHandle {
    matrix: Matrix,
    input_len: usize,
}

#[unsafe(no_mangle)]
extern "C" fn opload_matrix_create(
    op: Option<&OperatorHandle>,
    q2: f64,
    nf: c_int,
    matrix: Out<*mut MatrixHandle>,
) -> c_int {
    guard(|| {
        matrix.create("matrix", || {
            let operator = operator(op)?;
            Ok(MatrixHandle {
                matrix: operator.matrix(scale(q2, nf)?)?,
                input_len: operator.input_len(),
            })
        })
    })
}

#[unsafe(no_mangle)]
extern "C" fn opload_matrix_free(matrix: Option<Box<MatrixHandle>>) {
    drop(matrix);
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_matrix_apply(
    matrix: Option<&MatrixHandle>,
    xf0: *const f64,
    xf0_len: usize,
    xf: *mut f64,
    xf_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([xf0], xf) = unsafe { arrays([("xf0", xf0, xf0_len)], ("xf", xf, xf_len)) }?;
        Ok(required("matrix", matrix)?.matrix.apply(xf0, xf)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_matrix_apply_transposed(
    matrix: Option<&MatrixHandle>,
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
        let handle = required("matrix", matrix)?;
        Ok(handle.matrix.apply_transposed(weights, gradient)?)
    })
}

/// # Safety
/// The arrays are as [`arrays`] requires.
#[unsafe(no_mangle)]
unsafe extern "C" fn opload_matrix_dense(
    matrix: Option<&MatrixHandle>,
    x: *const f64,
    x_len: usize,
    dense: *mut f64,
    dense_len: usize,
) -> c_int {
    guard(|| {
        // SAFETY: the caller vouches for the arrays.
        let ([x], dense) = unsafe { arrays([("x", x, x_len)], ("dense", dense, dense_len)) }?;
        let MatrixHandle { matrix, input_len } = required("matrix", matrix)?;
        check_len(
            "dense",
            dense.len(),
            x.len().saturating_mul(FLAVORS.len() * input_len),
        )?;
        // One x at a time, so that the whole array is never in memory twice.
        for (point, &x_out) in x.iter().enumerate() {
            let rows = dense.chunks_mut(*input_len).skip(point).step_by(x.len());
            for (row, values) in rows.zip(matrix.dense(&[x_out])?.chunks(*input_len)) {
                row.copy_from_slice(values);
            }
        }
        Ok(())
    })
}

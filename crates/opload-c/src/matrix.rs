//! The operator for one scale.

use std::ffi::c_int;

use opload::Matrix;

use crate::arguments::{check_len, scale};
use crate::export::export;
use crate::handle::OperatorHandle;

/// `opload_matrix`.
struct MatrixHandle {
    matrix: Matrix,
    op: OperatorHandle,
}

export! {
    fn opload_matrix_create(
        op: &OperatorHandle,
        q2: f64,
        nf: c_int,
        matrix: NewHandle<MatrixHandle>,
    ) {
        matrix.set(MatrixHandle {
            matrix: op.operator.matrix(scale(q2, nf)?)?,
            op: op.sibling(op.operator.clone()),
        });
        Ok(())
    }

    fn opload_matrix_apply(matrix: &MatrixHandle, xf0: &[f64], xf: &mut [f64]) {
        matrix.op.check_batch("xf0", xf0)?;
        Ok(matrix.matrix.apply(xf0, xf)?)
    }

    fn opload_matrix_apply_transposed(
        matrix: &MatrixHandle,
        weights: &[f64],
        gradient: &mut [f64],
    ) {
        matrix.op.check_batch("weights", weights)?;
        Ok(matrix.matrix.apply_transposed(weights, gradient)?)
    }

    fn opload_matrix_dense(matrix: &MatrixHandle, x: &[f64], dense: &mut [f64]) {
        let MatrixHandle { matrix, op } = matrix;
        let (rows, input_len) = (op.operator.flavors().len(), op.operator.input_len());
        check_len("dense", dense.len(), x.len().saturating_mul(rows * input_len))?;
        // One x at a time, so that the whole array is never in memory twice.
        for (point, &x_out) in x.iter().enumerate() {
            let rows = dense.chunks_mut(input_len).skip(point).step_by(x.len());
            for (row, values) in rows.zip(matrix.dense(&[x_out])?.chunks(input_len)) {
                row.copy_from_slice(values);
            }
        }
        Ok(())
    }
}

#[unsafe(no_mangle)]
extern "C" fn opload_matrix_free(matrix: Option<Box<MatrixHandle>>) {
    drop(matrix);
}

//! Evolution to one scale, and reading its result between the nodes.

use std::ffi::c_int;

use crate::arguments::scale;
use crate::export::export;
use crate::handle::OperatorHandle;

export! {
    fn opload_apply(op: &OperatorHandle, q2: f64, nf: c_int, xf0: &[f64], xf: &mut [f64]) {
        op.check_batch("xf0", xf0)?;
        Ok(op.operator.apply(scale(q2, nf)?, xf0, xf)?)
    }

    fn opload_apply_transposed(
        op: &OperatorHandle,
        q2: f64,
        nf: c_int,
        weights: &[f64],
        gradient: &mut [f64],
    ) {
        op.check_batch("weights", weights)?;
        Ok(op.operator.apply_transposed(scale(q2, nf)?, weights, gradient)?)
    }

    fn opload_interpolate(op: &OperatorHandle, xf: &[f64], x: f64, values: &mut [f64]) {
        Ok(op.operator.interpolate_into(xf, x, values)?)
    }
}

//! Evolution to one scale, and reading its result between the nodes.

use std::ffi::c_int;

use opload::FLAVORS;

use crate::arguments::{check_len, scale};
use crate::export::export;
use crate::handle::OperatorHandle;

export! {
    fn opload_apply(op: &OperatorHandle, q2: f64, nf: c_int, xf0: &[f64], xf: &mut [f64]) {
        Ok(op.operator.apply(scale(q2, nf)?, xf0, xf)?)
    }

    fn opload_apply_transposed(
        op: &OperatorHandle,
        q2: f64,
        nf: c_int,
        weights: &[f64],
        gradient: &mut [f64],
    ) {
        Ok(op.operator.apply_transposed(scale(q2, nf)?, weights, gradient)?)
    }

    fn opload_interpolate(op: &OperatorHandle, xf: &[f64], x: f64, values: &mut [f64]) {
        check_len("values", values.len(), FLAVORS.len())?;
        values.copy_from_slice(&op.operator.interpolate(xf, x)?);
        Ok(())
    }
}

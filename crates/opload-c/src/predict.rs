//! Predictions for the observable points.

use std::ffi::c_int;

use crate::arguments::check_len;
use crate::export::export;
use crate::handle::OperatorHandle;
use crate::status::{Failure, Status};

fn derivative(order: c_int) -> Result<usize, Failure> {
    usize::try_from(order)
        .map_err(|_| Status::InvalidArgument.because(format!("no derivative has order {order}")))
}

export! {
    fn opload_predict(op: &OperatorHandle, xf0: &[f64], values: &mut [f64]) {
        Ok(op.operator.predict(xf0, values)?)
    }

    fn opload_predict_transposed(op: &OperatorHandle, weights: &[f64], gradient: &mut [f64]) {
        Ok(op.operator.predict_transposed(weights, gradient)?)
    }

    fn opload_predict_at(op: &OperatorHandle, alpha_s: f64, xf0: &[f64], values: &mut [f64]) {
        Ok(op.operator.predict_at(alpha_s, xf0, values)?)
    }

    fn opload_predict_derivative(
        op: &OperatorHandle,
        order: c_int,
        xf0: &[f64],
        values: &mut [f64],
    ) {
        Ok(op.operator.predict_derivative(derivative(order)?, xf0, values)?)
    }

    fn opload_predict_derivative_transposed(
        op: &OperatorHandle,
        order: c_int,
        weights: &[f64],
        gradient: &mut [f64],
    ) {
        Ok(op.operator.predict_derivative_transposed(derivative(order)?, weights, gradient)?)
    }

    fn opload_prediction_matrix(op: &OperatorHandle, order: c_int, matrix: &mut [f64]) {
        let entries = op.operator.prediction_matrix(derivative(order)?)?;
        check_len("matrix", matrix.len(), entries.len())?;
        matrix.copy_from_slice(&entries);
        Ok(())
    }
}

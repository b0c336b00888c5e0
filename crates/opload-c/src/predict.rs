//! Predictions for the observable points.

use crate::export::export;
use crate::handle::OperatorHandle;

export! {
    fn opload_predict(op: &OperatorHandle, xf0: &[f64], values: &mut [f64]) {
        Ok(op.operator.predict(xf0, values)?)
    }

    fn opload_predict_transposed(op: &OperatorHandle, weights: &[f64], gradient: &mut [f64]) {
        Ok(op.operator.predict_transposed(weights, gradient)?)
    }
}

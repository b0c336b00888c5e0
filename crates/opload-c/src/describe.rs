//! What an operator says about itself.

use std::ffi::{c_char, c_int};

use opload::Scale;

use crate::arguments::scale;
use crate::export::export;
use crate::handle::{OperatorHandle, Point, StoredScale};
use crate::status::Status;

export! {
    fn opload_digest(op: &OperatorHandle, digest: Out<*const c_char>) {
        digest.set(op.digest.as_ptr());
        Ok(())
    }

    fn opload_card(op: &OperatorHandle, card: Out<*const c_char>) {
        card.set(op.card.as_ptr());
        Ok(())
    }

    fn opload_accuracy(op: &OperatorHandle, accuracy: Out<f64>) {
        accuracy.set(op.operator.accuracy());
        Ok(())
    }

    fn opload_nodes(op: &OperatorHandle, x: Out<*const f64>, count: Out<usize>) {
        x.lend(op.operator.x(), &count);
        Ok(())
    }

    fn opload_scales(op: &OperatorHandle, scales: Out<*const StoredScale>, count: Out<usize>) {
        scales.lend(&op.scales, &count);
        Ok(())
    }

    fn opload_q2_range(op: &OperatorHandle, q2_min: Out<f64>, q2_max: Out<f64>) {
        let (low, high) = op.operator.q2_range().ok_or_else(|| {
            Status::NoRange.because("the operator holds no range: its card has no q2_range")
        })?;
        q2_min.set(low);
        q2_max.set(high);
        Ok(())
    }

    fn opload_points(op: &OperatorHandle, points: Out<*const Point>, count: Out<usize>) {
        points.lend(&op.points, &count);
        Ok(())
    }

    fn opload_alpha_s(op: &OperatorHandle, q2: f64, nf: c_int, alpha_s: Out<f64>) {
        alpha_s.set(op.operator.alpha_s(scale(q2, nf)?)?);
        Ok(())
    }

    fn opload_nf(op: &OperatorHandle, q2: f64, nf: Out<c_int>) {
        nf.set(op.operator.nf(Scale::q2(q2))?.into());
        Ok(())
    }
}

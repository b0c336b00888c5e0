//! Evolution to all scales at once, and its transpose.

use opload::Evolved;

use crate::export::export;
use crate::handle::OperatorHandle;

export! {
    fn opload_evolve(op: &OperatorHandle, xf0: &[f64], evolved: NewHandle<Evolved>) {
        evolved.set(op.operator.evolve(xf0)?);
        Ok(())
    }

    fn opload_evolved_update(evolved: &mut Evolved, xf0: &[f64]) {
        Ok(evolved.update(xf0)?)
    }

    fn opload_evolve_transposed(
        op: &OperatorHandle,
        x: &[f64],
        q2: &[f64],
        weights: &[f64],
        gradient: &mut [f64],
    ) {
        Ok(op.operator.evolve_transposed(x, q2, weights, gradient)?)
    }
}

#[unsafe(no_mangle)]
extern "C" fn opload_evolved_free(evolved: Option<Box<Evolved>>) {
    drop(evolved);
}

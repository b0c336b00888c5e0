//! Evolution to all scales at once, look-ups, and their transpose.

use std::ffi::c_int;

use opload::{Evolved, FLAVORS};

use crate::arguments::{check_len, scale};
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

    fn opload_evolved_flavor(
        evolved: &Evolved,
        pdg_id: c_int,
        x: f64,
        q2: f64,
        nf: c_int,
        value: Out<f64>,
    ) {
        value.set(evolved.flavor(pdg_id, x, scale(q2, nf)?)?);
        Ok(())
    }

    fn opload_evolved_xf(evolved: &Evolved, x: f64, q2: f64, nf: c_int, values: &mut [f64]) {
        check_len("values", values.len(), FLAVORS.len())?;
        values.copy_from_slice(&evolved.xf(x, scale(q2, nf)?)?);
        Ok(())
    }

    fn opload_evolved_flavor_at_points(
        evolved: &Evolved,
        pdg_id: c_int,
        x: &[f64],
        q2: &[f64],
        values: &mut [f64],
    ) {
        Ok(evolved.flavor_at_points(pdg_id, x, q2, values)?)
    }

    fn opload_evolved_xf_at_points(evolved: &Evolved, x: &[f64], q2: &[f64], values: &mut [f64]) {
        Ok(evolved.xf_at_points(x, q2, values)?)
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

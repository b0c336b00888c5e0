//! Look-ups in an evolved input.

use std::ffi::c_int;

use opload::{Evolved, Prepared};

use crate::arguments::scale;
use crate::export::export;
use crate::handle::OperatorHandle;

export! {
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
        Ok(evolved.xf_into(x, scale(q2, nf)?, values)?)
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

    fn opload_evolved_flavor_at_scale(
        evolved: &Evolved,
        pdg_id: c_int,
        x: &[f64],
        q2: f64,
        nf: c_int,
        values: &mut [f64],
    ) {
        Ok(evolved.flavor_at_scale(pdg_id, x, scale(q2, nf)?, values)?)
    }

    fn opload_evolved_xf_at_scale(
        evolved: &Evolved,
        x: &[f64],
        q2: f64,
        nf: c_int,
        values: &mut [f64],
    ) {
        Ok(evolved.xf_at_scale(x, scale(q2, nf)?, values)?)
    }

    fn opload_evolved_flavor_on_grid(
        evolved: &Evolved,
        pdg_id: c_int,
        x: &[f64],
        q2: &[f64],
        values: &mut [f64],
    ) {
        Ok(evolved.flavor_on_grid(pdg_id, x, q2, values)?)
    }

    fn opload_evolved_xf_on_grid(evolved: &Evolved, x: &[f64], q2: &[f64], values: &mut [f64]) {
        Ok(evolved.xf_on_grid(x, q2, values)?)
    }

    fn opload_prepare(op: &OperatorHandle, x: &[f64], q2: &[f64], points: NewHandle<Prepared>) {
        points.set(op.operator.prepare(x, q2)?);
        Ok(())
    }

    fn opload_evolved_flavor_prepared(
        evolved: &Evolved,
        pdg_id: c_int,
        points: &Prepared,
        values: &mut [f64],
    ) {
        Ok(evolved.flavor_prepared(pdg_id, points, values)?)
    }

    fn opload_evolved_xf_prepared(evolved: &Evolved, points: &Prepared, values: &mut [f64]) {
        Ok(evolved.xf_prepared(points, values)?)
    }
}

#[unsafe(no_mangle)]
extern "C" fn opload_prepared_free(points: Option<Box<Prepared>>) {
    drop(points);
}

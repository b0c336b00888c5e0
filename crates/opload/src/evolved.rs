//! An input evolved to all scales, and the ways to read it.

use std::fmt;

use crate::batch;
use crate::flavor::ROWS;
use crate::look_up::LookUp;
use crate::loops::{self, Line};
use crate::{Error, Operator, Scale, simd};

/// One input evolved over the whole range, and to the stored scales outside it.
///
/// All the matrix work is done; a look-up is a short sum.
#[derive(Clone)]
pub struct Evolved {
    pub(crate) op: Operator,
    /// By term of a span, then flavor, then node, with a spare line for look-ups to read past the end.
    pub(crate) table: Vec<Line>,
}

impl Evolved {
    /// As `clone`, but a lack of memory is an error instead of the end of the process.
    pub fn try_clone(&self) -> Result<Self, Error> {
        let mut copy = self.op.blank_evolved()?;
        copy.table.copy_from_slice(&self.table);
        Ok(copy)
    }

    /// The operator that made it.
    pub fn operator(&self) -> &Operator {
        &self.op
    }

    /// x f(x) of the quarks and the gluon, in the order of [`FLAVORS`](crate::FLAVORS).
    pub fn xf(&self, x: f64, scale: Scale) -> Result<[f64; 13], Error> {
        let [values @ .., _photon] = self.look_up(None, x, scale)?;
        Ok(values)
    }

    /// x f(x) of all the operator's [`flavors`](Operator::flavors), a photon included.
    pub fn xf_into(&self, x: f64, scale: Scale, values: &mut [f64]) -> Result<(), Error> {
        batch::check_len("the output", values.len(), self.op.flavors().len())?;
        values.copy_from_slice(&self.look_up(None, x, scale)?[..values.len()]);
        Ok(())
    }

    /// x f(x) of the flavor with this PDG id. The gluon is 21 or 0.
    pub fn flavor(&self, pdg_id: i32, x: f64, scale: Scale) -> Result<f64, Error> {
        let row = self.op.flavor_index(pdg_id)?;
        Ok(self.look_up(Some(row), x, scale)?[row])
    }

    #[inline(always)]
    fn look_up(&self, flavor: Option<usize>, x: f64, scale: Scale) -> Result<[f64; ROWS], Error> {
        let mut values = [0.0; ROWS];
        let job = LookUp {
            op: &self.op,
            table: loops::values(&self.table),
            x,
            scale,
            flavor,
            values: &mut values,
        };
        simd::dispatch(self.op.simd, job)?;
        Ok(values)
    }

    /// As [`Operator::alpha_s`].
    pub fn alpha_s(&self, scale: Scale) -> Result<f64, Error> {
        self.op.alpha_s(scale)
    }
}

impl fmt::Debug for Evolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Evolved")
            .field("op", &self.op)
            .finish_non_exhaustive()
    }
}

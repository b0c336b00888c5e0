//! Evolution to all scales at once.

use std::fmt;

use crate::batch::{self, Scratch};
use crate::flavor::FLAVOR_COUNT;
use crate::format::PANEL;
use crate::kernel::{self, Line};
use crate::look_up::LookUp;
use crate::map::Channels;
use crate::{Error, Operator, Scale, flavor_index, simd};

/// One input evolved over the whole range, and to the stored scales outside it.
///
/// All the matrix work is done; a look-up is a short sum.
#[derive(Clone)]
pub struct Evolved {
    op: Operator,
    /// By knot, then flavor, then node, with a spare line for look-ups to read past the end.
    table: Vec<Line>,
}

impl Operator {
    /// Evolves one input to all the scales that the operator holds.
    pub fn evolve(&self, xf0: &[f64]) -> Result<Evolved, Error> {
        let mut evolved = self.blank_evolved()?;
        evolved.update(xf0)?;
        Ok(evolved)
    }

    /// Evolves a batch of inputs into `results`, one for each. Results that are already there lend
    /// their memory, so that a loop allocates only in its first round.
    pub fn evolve_batch(&self, xf0: &[f64], results: &mut Vec<Evolved>) -> Result<(), Error> {
        let members = xf0.len() / self.input_len();
        batch::check_batch((xf0.len(), self.input_len()), (members, 1))?;
        results.retain(|result| result.op.digest() == self.digest());
        results.truncate(members);
        results
            .iter_mut()
            .for_each(|result| result.op = self.clone());
        while results.len() < members {
            results.push(self.blank_evolved()?);
        }
        self.fill_tables(xf0, results)
    }

    fn blank_evolved(&self) -> Result<Evolved, Error> {
        match self.shared.spans.slots {
            0 => Err(Error::NoScales),
            slots => Ok(Evolved {
                op: self.clone(),
                table: batch::zeros((slots * self.input_len()).div_ceil(PANEL) + 1)?,
            }),
        }
    }

    fn fill_tables(&self, xf0: &[f64], results: &mut [Evolved]) -> Result<(), Error> {
        let maps = || {
            self.shared
                .spans
                .tabulated()
                .flat_map(|(span, _)| span.maps())
        };
        self.ensure_intact(maps())?;
        let work = if results.len() > 1 {
            maps().map(|map| self.shared.layout(map).work()).sum()
        } else {
            0
        };
        self.for_each_tile(
            (xf0, self.input_len()),
            (results, 1),
            work,
            |scratch, xf0, results| {
                self.fill_tile(scratch, xf0, results);
            },
        )
    }

    fn fill_tile(&self, scratch: &mut Scratch, xf0: &[f64], results: &mut [Evolved]) {
        let (shared, len) = (&self.shared, self.input_len());
        for (span, slot) in shared.spans.tabulated() {
            let mut channels = Channels::load(
                shared.layout(span.entry),
                (self.simd, &mut scratch.channels),
                xf0.chunks(len),
            );
            channels.multiply(shared.section(span.entry));
            for (member, result) in results.iter_mut().enumerate() {
                channels.store(
                    member,
                    None,
                    &mut kernel::values_mut(&mut result.table)[slot * len..][..len],
                );
            }
            let Some(&first_step) = span.steps.first() else {
                continue;
            };
            let anchors = results
                .iter()
                .map(|result| &kernel::values(&result.table)[slot * len..][..len]);
            let mut channels = Channels::load(
                shared.layout(first_step),
                (self.simd, &mut scratch.channels),
                anchors,
            );
            for (step, &map) in span.steps.iter().enumerate() {
                channels.multiply(shared.section(map));
                for (member, result) in results.iter_mut().enumerate() {
                    let (anchor, further) =
                        kernel::values_mut(&mut result.table)[slot * len..].split_at_mut(len);
                    channels.store(member, Some(anchor), &mut further[step * len..][..len]);
                }
            }
        }
    }
}

impl Evolved {
    /// Evolves another input into the same memory.
    pub fn update(&mut self, xf0: &[f64]) -> Result<(), Error> {
        batch::check_len("the input", xf0.len(), self.op.input_len())?;
        self.op.clone().fill_tables(xf0, std::slice::from_mut(self))
    }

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

    /// x f(x) of all flavors, in the order of [`FLAVORS`](crate::FLAVORS).
    pub fn xf(&self, x: f64, scale: Scale) -> Result<[f64; 13], Error> {
        self.look_up(None, x, scale)
    }

    /// x f(x) of the flavor with this PDG id. The gluon is 21 or 0.
    pub fn flavor(&self, pdg_id: i32, x: f64, scale: Scale) -> Result<f64, Error> {
        let row = flavor_index(pdg_id)?;
        Ok(self.look_up(Some(row), x, scale)?[row])
    }

    #[inline(always)]
    fn look_up(&self, flavor: Option<usize>, x: f64, scale: Scale) -> Result<[f64; 13], Error> {
        let mut values = [0.0; FLAVOR_COUNT];
        let job = LookUp {
            op: &self.op,
            table: kernel::values(&self.table),
            x,
            scale,
            flavor,
            values: &mut values,
        };
        simd::dispatch(self.op.simd, job)?;
        Ok(values)
    }

    /// [`xf`](Self::xf) at the points (`x[i]`, `q2[i]`): 13 values for each, point after point.
    pub fn xf_at_points(&self, x: &[f64], q2: &[f64], values: &mut [f64]) -> Result<(), Error> {
        batch::check_len("q2, like x,", q2.len(), x.len())?;
        batch::check_len("the output", values.len(), FLAVOR_COUNT * x.len())?;
        for ((&x, &q2), values) in x.iter().zip(q2).zip(values.as_chunks_mut().0) {
            *values = self.xf(x, Scale::q2(q2))?;
        }
        Ok(())
    }

    /// [`flavor`](Self::flavor) at the points (`x[i]`, `q2[i]`).
    pub fn flavor_at_points(
        &self,
        pdg_id: i32,
        x: &[f64],
        q2: &[f64],
        values: &mut [f64],
    ) -> Result<(), Error> {
        batch::check_len("q2, like x,", q2.len(), x.len())?;
        batch::check_len("the output", values.len(), x.len())?;
        for ((&x, &q2), value) in x.iter().zip(q2).zip(values) {
            *value = self.flavor(pdg_id, x, Scale::q2(q2))?;
        }
        Ok(())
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

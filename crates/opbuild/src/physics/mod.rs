//! A setup's flavors, coupling and equation: everything that does not depend on the x grid.

mod coupling;
mod equation;
mod flavors;

use opfiles::Observable;
use opqcd::StructureFunction;

pub(crate) use coupling::{Coupling, CouplingInput};
pub(crate) use equation::{kernel_weights, ln_a_per_t};
pub(crate) use flavors::{Flavors, NO_QUARK, Site, tidy};

pub(crate) fn structure_function(observable: Observable) -> StructureFunction {
    match observable {
        Observable::F2 => StructureFunction::F2,
        Observable::FL => StructureFunction::FL,
        Observable::G1 => StructureFunction::G1,
    }
}

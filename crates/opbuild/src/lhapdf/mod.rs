//! LHAPDF sets as an operator's input and output. The text format itself is in `opfiles`.

mod knots;
mod read;
mod write;

use std::env;
use std::path::Path;

use opfiles::lhapdf::{FlavorScheme, Info, Set};

pub(crate) use read::{Provenance, read};
pub use write::LhapdfWriter;

use crate::Error;
use crate::physics::{Flavors, HeavyQuark, NO_QUARK};

/// The Z mass in GeV, where a set does not give its own.
pub(crate) const MZ: f64 = 91.1876;

/// The set that `source` names, if it names one.
pub(crate) fn find(source: &Path) -> Result<Option<Set>, Error> {
    let search_path: Vec<_> = env::var_os("LHAPDF_DATA_PATH")
        .iter()
        .flat_map(env::split_paths)
        .collect();
    Ok(Set::find(source, &search_path)?)
}

/// The flavor scheme of a set, as far as it states one.
pub(crate) fn flavors(info: &Info) -> Option<Flavors> {
    let highest = info.num_flavors.unwrap_or(6).clamp(3, 6) as u8;
    if info.flavor_scheme == Some(FlavorScheme::Fixed) || highest == 3 {
        return info.num_flavors.map(|_| Flavors::Fixed(highest));
    }
    let masses = info
        .masses
        .iter()
        .take(usize::from(highest - 3))
        .map_while(|mass| mass.filter(|&mass| mass < NO_QUARK));
    Some(masses.collect::<Vec<_>>())
        .filter(|masses| !masses.is_empty())
        .map(|masses| {
            Flavors::Variable(
                masses
                    .into_iter()
                    .map(|mass| HeavyQuark {
                        mass,
                        matching_ratio: 1.0,
                    })
                    .collect(),
            )
        })
}

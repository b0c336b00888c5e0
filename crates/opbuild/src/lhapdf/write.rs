//! An evolved input as a complete LHAPDF set.

use std::path::Path;

use opfiles::lhapdf::{self, Block, FlavorScheme, NewSet};
use opload::Operator;

use super::{MZ, knots};
use crate::physics::{Coupling, Flavors, NO_QUARK, Site};
use crate::{Builder, Error, Input, Setup};

const PROTON: i32 = 2212;

/// Writes LHAPDF sets. What is not set here comes from the input's own set, if it has one.
#[derive(Clone, Debug, Default)]
pub struct LhapdfWriter {
    overwrite: bool,
    description: Option<String>,
    particle: Option<i32>,
}

impl LhapdfWriter {
    /// A writer that never overwrites.
    pub fn new() -> Self {
        Self::default()
    }

    /// Whether to replace a set of the same name. Anything else in the way is never touched.
    #[must_use]
    pub fn with_overwrite(self, overwrite: bool) -> Self {
        Self { overwrite, ..self }
    }

    /// The set's `SetDesc`.
    #[must_use]
    pub fn with_description(self, description: impl Into<String>) -> Self {
        Self {
            description: Some(description.into()),
            ..self
        }
    }

    /// The PDG id of the hadron; by default the proton's.
    #[must_use]
    pub fn with_particle(self, particle: i32) -> Self {
        Self {
            particle: Some(particle),
            ..self
        }
    }

    /// Evolves each member of `input` over the operator's range, and writes the set that is named
    /// after `directory` into it: whole, or not at all.
    pub fn write(
        &self,
        operator: &Operator,
        input: &Input,
        directory: impl AsRef<Path>,
    ) -> Result<(), Error> {
        let setup = Setup::of(operator)?;
        let range = setup.targets.range.ok_or_else(|| {
            Error::Input(
                "an LHAPDF set needs an operator with a range: add `q2_range` under [targets]"
                    .into(),
            )
        })?;
        let coupling = Coupling::new(&setup.theory);
        let regions = setup
            .theory
            .flavors
            .regions(range)
            .into_iter()
            .filter(|(low, high)| low != high);
        let blocks = regions
            .map(|(low, high)| knots::scales(&coupling, low, high.q2))
            .collect::<Result<Vec<_>, _>>()?;
        let set = self.describe(&setup, operator, input, &blocks)?;

        let sites = blocks.concat();
        let values = |position: usize| {
            let evolved = operator.evolve(input.member(position))?;
            let mut values = vec![0.0; sites.len() * 13 * set.x.len()];
            for (&site, values) in sites.iter().zip(values.chunks_mut(13 * set.x.len())) {
                for (knot, &x) in set.x.iter().enumerate() {
                    for (flavor, value) in evolved.xf(x, site.into())?.into_iter().enumerate() {
                        values[flavor * set.x.len() + knot] = value;
                    }
                }
            }
            Ok(values)
        };
        let directory = directory.as_ref();
        Builder::new().in_threads(|| lhapdf::write(directory, &set, self.overwrite, values))
    }

    fn describe(
        &self,
        setup: &Setup,
        operator: &Operator,
        input: &Input,
        blocks: &[Vec<Site>],
    ) -> Result<NewSet, Error> {
        let (coupling, flavors) = (Coupling::new(&setup.theory), &setup.theory.flavors);
        let block = |sites: &Vec<Site>| {
            let alpha_s = sites
                .iter()
                .map(|&site| coupling.alpha_s(site))
                .collect::<Result<_, _>>()?;
            Ok::<_, Error>(Block {
                q: sites.iter().map(|site| site.q2.sqrt()).collect(),
                alpha_s,
            })
        };
        let nf = blocks.iter().flatten().map(|site| site.nf).fold(3, u8::max);
        let (flavor_scheme, masses) = match flavors {
            // A fixed scheme has no masses, but LHAPDF takes a quark to be active above its own.
            Flavors::Fixed(_) => (
                FlavorScheme::Fixed,
                [4, 5, 6].map(|id| if id <= nf { 0.0 } else { NO_QUARK }),
            ),
            Flavors::Variable(masses) => (
                FlavorScheme::Variable,
                [0, 1, 2].map(|heavy| masses.get(heavy).map_or(NO_QUARK, |quark| quark.mass)),
            ),
        };
        let source = input.provenance.as_ref();
        let info = source.map(|source| source.info.clone()).unwrap_or_default();
        let pdf_type =
            |position: usize| match source.and_then(|source| source.pdf_types[position].clone()) {
                _ if position == 0 => "central".into(),
                pdf_type => pdf_type.unwrap_or_else(|| "replica".into()),
            };
        let mz = info.mz.unwrap_or(MZ);
        let description = format!(
            "{}, evolved with the opbuild operator {}",
            input.name,
            operator.digest()
        );
        Ok(NewSet {
            description: self.description.clone().unwrap_or(description),
            authors: info.authors.unwrap_or_else(|| "not stated".into()),
            x: knots::x(setup.x_min),
            blocks: blocks.iter().map(block).collect::<Result<_, _>>()?,
            flavors: (6 - usize::from(nf)..=6 + usize::from(nf)).collect(),
            order_qcd: setup.theory.order.loops() as u32 - 1,
            flavor_scheme,
            num_flavors: nf.into(),
            masses,
            mz,
            alpha_s_mz: coupling.alpha_s(flavors.site(mz * mz))?,
            particle: self.particle.or(info.particle).unwrap_or(PROTON),
            error_type: info.error_type.unwrap_or_else(|| "replicas".into()),
            error_conf_level: info.error_conf_level,
            pdf_types: (0..input.members().len()).map(pdf_type).collect(),
        })
    }
}

//! Samples a set at an operator's start, and compares its settings with the operator's.

use opfiles::lhapdf::{Info, Set, Side};
use rayon::prelude::*;

use super::MZ;
use crate::physics::{Coupling, Flavors};
use crate::{Error, Setup};

/// The relative differences that rounded masses and interpolated couplings explain.
const MASS_TOLERANCE: f64 = 1e-4;
const ALPHA_S_TOLERANCE: f64 = 2e-3;

/// What a set that is written from an input keeps of the set that it was read from.
#[derive(Clone, Debug)]
pub(crate) struct Provenance {
    pub(super) info: Info,
    pub(super) pdf_types: Vec<Option<String>>,
}

pub(crate) struct Read {
    pub xf: Vec<f64>,
    pub provenance: Provenance,
    pub warnings: Vec<String>,
}

pub(crate) fn read(set: &Set, setup: &Setup, nodes: &[f64]) -> Result<Read, Error> {
    let start = setup.start;
    let sample = |&index: &usize| {
        let member = set.member(index)?;
        // The block below a repeated knot has too few flavors, unless the next quark starts there.
        let set_nf = super::flavors(member.info())
            .map(|flavors| flavors.site(start.q2 * (1.0 + MASS_TOLERANCE)).nf);
        let upper_nf = set_nf.unwrap_or(setup.theory.flavors.site(start.q2).nf);
        let side = if start.nf < upper_nf {
            Side::Below
        } else {
            Side::Above
        };
        let xf = member.sample(nodes, start.q2.sqrt(), side)?;
        Ok::<_, Error>((
            xf,
            member.info().clone(),
            member.pdf_type().map(str::to_owned),
            member.other_ids().to_vec(),
        ))
    };
    let members: Vec<_> = set
        .members()
        .par_iter()
        .map(sample)
        .collect::<Vec<_>>()
        .into_iter()
        .collect::<Result<_, _>>()?;

    let (_, info, _, other_ids) = &members[0];
    let mut warnings = disagreements(info, setup);
    if !other_ids.is_empty() {
        warnings.push(format!(
            "its particles {other_ids:?} are ignored: only quarks and the gluon are evolved"
        ));
    }
    if let Some(declared) = set
        .declared_members()
        .filter(|&declared| (2..declared).contains(&members.len()))
    {
        warnings.push(format!(
            "only {} of its {declared} members are present",
            members.len()
        ));
    }
    Ok(Read {
        warnings: warnings
            .iter()
            .map(|warning| format!("the set {}: {warning}", set.name()))
            .collect(),
        provenance: Provenance {
            info: info.clone(),
            pdf_types: members.iter().map(|member| member.2.clone()).collect(),
        },
        xf: members.into_iter().flat_map(|member| member.0).collect(),
    })
}

fn disagreements(info: &Info, setup: &Setup) -> Vec<String> {
    let mut warnings = Vec::new();
    let order_name = |order: u32| format!("{}LO", "N".repeat(order.min(9) as usize));
    let order = setup.theory.order.loops() as u32 - 1;
    if let Some(own) = info.order_qcd.filter(|&own| own != order) {
        warnings.push(format!(
            "its order is {}, and the operator's {}",
            order_name(own),
            order_name(order)
        ));
    }
    if let Some(flavors) = super::flavors(info) {
        warnings.extend(mass_disagreements(&flavors, setup));
    }

    let coupling = Coupling::new(&setup.theory);
    let (start, mz) = (setup.start, info.mz.unwrap_or(MZ));
    let side = if start == setup.theory.flavors.site(start.q2) {
        Side::Above
    } else {
        Side::Below
    };
    let values = [
        (setup.theory.flavors.site(mz * mz), info.alpha_s_mz),
        (start, info.alpha_s(start.q2.sqrt(), side)),
    ];
    warnings.extend(values.into_iter().find_map(|(site, own)| {
        let (own, ours, q) = (own?, coupling.alpha_s(site).ok()?, site.q2.sqrt());
        ((own / ours - 1.0).abs() > ALPHA_S_TOLERANCE)
            .then(|| format!("its alpha_s at {q:.4} GeV is {own:.5}, and the operator's {ours:.5}"))
    }));
    warnings
}

fn mass_disagreements(own: &Flavors, setup: &Setup) -> Vec<String> {
    let scales = setup
        .targets
        .stored
        .iter()
        .copied()
        .chain(setup.targets.range.into_iter().flat_map(<[f64; 2]>::from));
    let scales = scales.chain(setup.observables.points.iter().map(|point| point.q2));
    let (low, high) = scales.fold((setup.start.q2, setup.start.q2), |(low, high), q2| {
        (low.min(q2), high.max(q2))
    });
    let disagreement = |(nf, quark): (u8, &str)| {
        let onset = |flavors: &Flavors| match flavors.threshold_above(nf) {
            Some(m2) => (m2.sqrt(), format!("a {quark} mass of {:.4} GeV", m2.sqrt())),
            None if flavors.all_nf().contains(&(nf + 1)) => (0.0, format!("{quark} always active")),
            None => (f64::INFINITY, format!("no {quark}")),
        };
        let ((theirs, their_words), (ours, our_words)) = (onset(own), onset(&setup.theory.flavors));
        // Against a quark without a threshold, only a mass that the evolution meets matters.
        let both_have_mass = theirs.is_normal() && ours.is_normal();
        let seen = |mass: f64| {
            if both_have_mass {
                mass
            } else {
                mass.clamp(low.sqrt(), high.sqrt())
            }
        };
        ((seen(theirs) / seen(ours) - 1.0).abs() > MASS_TOLERANCE)
            .then(|| format!("it has {their_words}, and the operator {our_words}"))
    };
    (3..)
        .zip(["charm", "bottom", "top"])
        .filter_map(disagreement)
        .collect()
}

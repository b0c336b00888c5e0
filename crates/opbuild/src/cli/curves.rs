//! The curves that `evolve --plot` draws.

use opload::{Operator, Scale};

use super::plot::{self, Curve, Panel};
use super::thinned;
use crate::Error;
use crate::check::distributions::{
    self, D_VALENCE, Distribution, GLUON, PHOTON, SINGLET, U_VALENCE,
};
use crate::measure::spread;
use crate::physics::Site;

const POINTS: usize = 500;
const HIGHEST_X: f64 = 0.999;

/// The input, and its evolution to `sites`. Unless these `are_chosen`, the two ends of a range get
/// round scales between them.
pub(super) fn panels(
    operator: &Operator,
    xf0: &[f64],
    sites: &[Site],
    are_chosen: bool,
) -> Result<Vec<Panel>, Error> {
    let mut sites = sites.to_vec();
    if let (&[low, high], 0, false) = (&sites[..], operator.scales().len(), are_chosen) {
        let round = std::iter::successors(Some(1.0), |q2| Some(100.0 * q2))
            .take_while(|&q2| 3.0 * q2 < high.q2);
        for q2 in round.filter(|&q2| q2 > 3.0 * low.q2) {
            sites.insert(
                sites.len() - 1,
                Site {
                    q2,
                    nf: operator.nf(Scale::q2(q2))?,
                },
            );
        }
    }
    // The start would hide the input's curve.
    let start = operator.start().map(|start| Site {
        q2: start.q2,
        nf: start.nf,
    });
    sites.retain(|&site| Some(site) != start);
    let input_label = start.map_or("input".into(), |start| {
        format!("input, {}", plot::label(start))
    });
    let mut states = vec![(input_label, xf0.to_vec())];
    for site in thinned(&sites, plot::MAX_CURVES - 1) {
        let mut xf = vec![0.0; xf0.len()];
        operator.apply(site.into(), xf0, &mut xf)?;
        states.push((plot::label(site), xf));
    }

    let xs = spread(operator.x()[0], HIGHEST_X, POINTS);
    let panel = |(name, partons): Distribution| {
        let curve = |(label, xf): &(String, Vec<f64>)| {
            let mut rows = vec![0.0; operator.flavors().len()];
            let point = |&x: &f64| {
                operator.interpolate_into(xf, x, &mut rows)?;
                Ok((x, distributions::combine(partons, &rows)))
            };
            Ok(Curve {
                label: label.clone(),
                points: xs.iter().map(point).collect::<Result<_, Error>>()?,
            })
        };
        Ok(Panel {
            title: name.into(),
            curves: states.iter().map(curve).collect::<Result<_, Error>>()?,
        })
    };
    let photon = operator.flavors().contains(&22).then_some(PHOTON);
    [SINGLET, GLUON, U_VALENCE, D_VALENCE]
        .into_iter()
        .chain(photon)
        .map(panel)
        .collect()
}

//! The paper's E(x, t): the left side of the evolution equation minus its right side.
//!
//! The left side is the derivative of the series. The right side is integrated anew over the
//! interpolated output of the stored operator, and between the nodes, where no matrix has a row.

use opload::{Operator, internal};
use opqcd::Kernel;

use super::{Combination, GLUON, SINGLET, TRIPLET, U_VALENCE, combine, spread};
use crate::numerics::convolution::Convolution;
use crate::numerics::slab::Slab;
use crate::numerics::{Model, Solution, State};
use crate::physics::{Site, kernel_weights};
use crate::{Error, Setup};

const SAMPLES: usize = 300;
const X_MAX: f64 = 0.95;

/// Both sides of the equation for one distribution at one scale.
pub(crate) struct Residual {
    pub site: Site,
    pub name: &'static str,
    /// x, the left side and the right side.
    pub rows: Vec<[f64; 3]>,
}

pub(crate) fn residuals(
    setup: &Setup,
    operator: &Operator,
    xf0: &[f64],
    sites: &[Site],
) -> Result<Vec<Residual>, Error> {
    let (start, grid, nodes) = (setup.start, internal::grid(operator), operator.x().len());
    let nfs = || sites.iter().map(|site| site.nf);
    let all_nf = nfs().fold(start.nf, u8::min)..=nfs().fold(start.nf, u8::max);
    let model = Model::new(&setup.theory, grid.clone(), all_nf, operator.simd())?;
    let input: [Slab; 13] = std::array::from_fn(|row| {
        xf0[row * nodes..][..nodes]
            .iter()
            .map(|&value| [value; 8])
            .collect()
    });
    let mut solution = Solution::new(
        &model,
        start,
        State::from_flavors(start.nf, &input),
        setup.terms,
    );
    let distributions: &[Combination] = if model.has_gluon() {
        &[SINGLET, GLUON, TRIPLET, U_VALENCE]
    } else {
        &[SINGLET, TRIPLET, U_VALENCE]
    };

    let (convolution, samples) = (
        Convolution::new(grid),
        spread(operator.x()[0], X_MAX, SAMPLES),
    );
    let (mut residuals, mut xf) = (Vec::new(), vec![0.0; xf0.len()]);
    for &site in sites {
        operator.apply(site.into(), xf0, &mut xf)?;
        let padded =
            |slab: Slab| (0..nodes).map(move |node| slab.get(node).map_or(0.0, |lanes| lanes[0]));
        let derivative: Vec<f64> = solution
            .derivative(site)?
            .flavors()
            .into_iter()
            .flat_map(padded)
            .collect();
        let terms = equation(&model, site)?;
        let kernels: Vec<Kernel> = terms.iter().map(|term| term.kernel).collect();

        let first = residuals.len();
        residuals.extend(distributions.iter().map(|&(name, _)| Residual {
            site,
            name,
            rows: Vec::new(),
        }));
        for &x in &samples {
            let mut right = [0.0; 13];
            for (term, row) in terms.iter().zip(convolution.rows(&kernels, x)?) {
                let integrals: Vec<f64> = xf
                    .chunks(nodes)
                    .map(|values| row.iter().zip(values).map(|(a, b)| a * b).sum())
                    .collect();
                for (to, right) in right.iter_mut().enumerate() {
                    *right += term.weight
                        * integrals
                            .iter()
                            .enumerate()
                            .map(|(from, value)| term.mixing.share(to, from, site.nf) * value)
                            .sum::<f64>();
                }
            }
            let left = operator.interpolate(&derivative, x)?;
            for (residual, (_, weights)) in residuals[first..].iter_mut().zip(distributions) {
                residual
                    .rows
                    .push([x, combine(weights, left), combine(weights, right)]);
            }
        }
    }
    Ok(residuals)
}

/// How a kernel connects flavors, written out apart from the builder's channels.
#[derive(Clone, Copy)]
enum Mixing {
    Plus,
    Minus,
    PureSinglet,
    ValenceSea,
    QuarkFromGluon,
    GluonFromQuark,
    GluonFromGluon,
}

impl Mixing {
    fn share(self, to: usize, from: usize, nf: u8) -> f64 {
        let (to, from, sea) = (to as i32 - 6, from as i32 - 6, 0.5 / f64::from(nf));
        let sign = f64::from((to * from).signum());
        match (self, to, from) {
            _ if to.abs() > nf.into() => 0.0,
            (Self::Plus, ..) if to.abs() == from.abs() => 0.5 * sign.abs(),
            (Self::Minus, ..) if to.abs() == from.abs() => 0.5 * sign,
            (Self::PureSinglet, ..) => sea * sign.abs(),
            (Self::ValenceSea, ..) => sea * sign,
            (Self::QuarkFromGluon, _, 0) if to != 0 => sea,
            (Self::GluonFromQuark, 0, _) if from != 0 => 1.0,
            (Self::GluonFromGluon, 0, 0) => 1.0,
            _ => 0.0,
        }
    }
}

struct Term {
    weight: f64,
    kernel: Kernel,
    mixing: Mixing,
}

/// The terms of Omega at `site`.
fn equation(model: &Model<'_>, site: Site) -> Result<Vec<Term>, Error> {
    let theory = model.coupling.theory;
    let weights = kernel_weights(theory, site.nf, model.coupling.a(site)?, 1.0, 1);
    let mut terms = Vec::new();
    for (order, weights) in opqcd::splitting(theory.kind, theory.order, site.nf)
        .into_iter()
        .flatten()
        .zip(weights)
    {
        let parts = [
            (Some(order.plus), Mixing::Plus),
            (Some(order.minus), Mixing::Minus),
            (order.valence_sea, Mixing::ValenceSea),
            (
                order.singlet.and_then(|singlet| singlet.pure),
                Mixing::PureSinglet,
            ),
            (
                order.singlet.map(|singlet| singlet.qg),
                Mixing::QuarkFromGluon,
            ),
            (
                order.singlet.map(|singlet| singlet.gq),
                Mixing::GluonFromQuark,
            ),
            (
                order.singlet.map(|singlet| singlet.gg),
                Mixing::GluonFromGluon,
            ),
        ];
        terms.extend(parts.into_iter().filter_map(|(kernel, mixing)| {
            Some(Term {
                weight: weights[0],
                kernel: kernel?,
                mixing,
            })
        }));
    }
    Ok(terms)
}

//! The coupling a = alpha_s / (4 pi) of a setup, through its thresholds.

use std::f64::consts::PI;

use super::{Site, ln_a_per_t};
use crate::setup::Theory;
use crate::{Error, limits};

/// How a card fixes the coupling.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum CouplingInput {
    /// alpha_s at a renormalization scale.
    Reference { value: f64, at: Site },
    /// Lambda of the paper's formula, in GeV.
    Lambda(f64),
}

pub(crate) struct Coupling<'a> {
    pub theory: &'a Theory,
    /// For each nf, a renormalization scale squared and the coupling there, if it is finite.
    references: [Option<(f64, f64)>; 7],
}

impl<'a> Coupling<'a> {
    /// Runs outward from the reference, stepping where mu_F is a mass.
    pub fn new(theory: &'a Theory) -> Self {
        let mut coupling = Self {
            theory,
            references: [None; 7],
        };
        let CouplingInput::Reference { value, at } = theory.coupling else {
            return coupling;
        };
        coupling.references[usize::from(at.nf)] = Some((at.q2, value / (4.0 * PI)));
        let (order, log_ratio) = (theory.order, libm::log(theory.scale_ratio));
        let upward = (at.nf..*theory.flavors.all_nf().end()).map(|nf| (nf, nf + 1));
        let downward = (*theory.flavors.all_nf().start()..at.nf)
            .rev()
            .map(|nf| (nf + 1, nf));
        for (from, to) in upward.chain(downward) {
            let step = if to > from {
                opqcd::step_coupling_up
            } else {
                opqcd::step_coupling_down
            };
            coupling.references[usize::from(to)] =
                theory.flavors.threshold_above(from.min(to)).and_then(|m2| {
                    let mu_r2 = theory.scale_ratio * m2;
                    Some((
                        mu_r2,
                        step(coupling.at_mu_r2(mu_r2, from).ok()?, log_ratio, order),
                    ))
                });
        }
        coupling
    }

    fn at_mu_r2(&self, mu_r2: f64, nf: u8) -> Result<f64, Error> {
        let order = self.theory.order;
        let a = match self.theory.coupling {
            CouplingInput::Lambda(lambda) => {
                opqcd::lambda_coupling(libm::log(mu_r2 / (lambda * lambda)), nf, order)
            }
            CouplingInput::Reference { .. } => self.references[usize::from(nf)]
                .and_then(|(q2, a)| opqcd::run_coupling(a, libm::log(mu_r2 / q2), nf, order)),
        };
        a.filter(|&a| a > 0.0 && a <= limits::ALPHA_S / (4.0 * PI))
            .ok_or(Error::LandauPole { q2: mu_r2, nf })
    }

    /// The coupling in the kernels at a factorization scale: a(mu_R).
    pub fn a(&self, site: Site) -> Result<f64, Error> {
        self.at_mu_r2(self.theory.scale_ratio * site.q2, site.nf)
    }

    /// alpha_s(Q²), as an artifact reports it.
    pub fn alpha_s(&self, site: Site) -> Result<f64, Error> {
        Ok(4.0 * PI * self.at_mu_r2(site.q2, site.nf)?)
    }

    /// The paper's t from `from` to `q2`, at the nf of `from`.
    pub fn t(&self, from: Site, q2: f64) -> Result<f64, Error> {
        Ok(libm::log(self.a(Site { q2, ..from })? / self.a(from)?) / ln_a_per_t(from.nf))
    }

    /// The inverse of [`t`](Self::t), if it lies within the limits.
    pub fn q2_at_t(&self, from: Site, t: f64) -> Option<f64> {
        let (mut low, mut high) = limits::Q2.into_inner();
        for _ in 0..64 {
            let middle = (low * high).sqrt();
            if self.t(from, middle).is_ok_and(|found| found >= t) {
                high = middle
            } else {
                low = middle
            }
        }
        self.t(from, high)
            .is_ok_and(|found| (found - t).abs() < 1e-12)
            .then_some(high)
    }

    /// Checks that the coupling is small enough all the way from `start` to `q2`.
    pub fn check_path(&self, start: Site, q2: f64) -> Result<(), Error> {
        for (low, _) in self
            .theory
            .flavors
            .regions((start.q2.min(q2), start.q2.max(q2)))
        {
            self.alpha_s(low)?;
            self.a(low)?;
        }
        Ok(())
    }
}

//! The observable points of a setup, with the scales and couplings that they are computed with.

use opqcd::{Electroweak, Measurement, Process, StructureFunction};

use super::flavors::Site;
use super::theory::Theory;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Observables {
    pub points: Vec<Measurement>,
    /// mu_R / Q in the coefficient functions. By default they share the coupling of the kernels.
    pub mu_r_over_q: Option<f64>,
    pub mu_f_over_q: f64,
    pub electroweak: Electroweak,
}

/// The scales of a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HardScales {
    pub q2: f64,
    pub mu_r2: f64,
    /// It also gives the nf of the coupling and of the coefficient functions.
    pub mu_f: Site,
}

impl Observables {
    /// Whether any point involves the Z or the W, and so depends on `electroweak`.
    pub fn has_weak_bosons(&self) -> bool {
        let is_weak =
            |point: &Measurement| point.process.is_some_and(|process| process != Process::Em);
        self.points.iter().any(is_weak)
    }

    pub fn scales(&self, theory: &Theory, q2: f64) -> HardScales {
        let mu_r2_over_q2 = self.mu_r_over_q.map(|ratio| ratio * ratio);
        let mu_f2_over_q2 = self.mu_f_over_q * self.mu_f_over_q;
        let mu_f = theory.flavors.site(mu_f2_over_q2 * q2);
        // mu_F may have moved onto a threshold that it missed by rounding.
        let q2 = mu_f.q2 / mu_f2_over_q2;
        HardScales {
            q2,
            mu_r2: mu_r2_over_q2.unwrap_or(theory.ratio_in_kernels()) * q2,
            mu_f,
        }
    }

    /// The structure functions in `points` at `nf`, each with whether its current is neutral.
    pub fn functions<'a>(
        &self,
        points: impl IntoIterator<Item = &'a Measurement>,
        nf: u8,
    ) -> Vec<(StructureFunction, bool)> {
        let mut functions = Vec::new();
        for point in points {
            for (function, ..) in point.weights(nf, &self.electroweak) {
                if !functions.contains(&(function, point.is_neutral())) {
                    functions.push((function, point.is_neutral()));
                }
            }
        }
        functions
    }
}

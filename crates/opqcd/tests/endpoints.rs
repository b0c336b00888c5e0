//! Every regular part keeps its precision toward z = 0 and z = 1.

mod common;

use common::{matching_kernels, splitting_kernels};
use opqcd::HeavyGluonMatching::{Exact, Parametrized};
use opqcd::Kind::{Fragmentation, Helicity, Transversity, Unpolarized};
use opqcd::{Fraction, Kernel, highest_order, matching, splitting};

fn every_kernel() -> Vec<(String, Kernel)> {
    let mut all = Vec::new();
    for kind in [Unpolarized, Helicity, Transversity, Fragmentation] {
        let terms = splitting(kind, highest_order(kind, false), 5).expect("the highest order");
        let steps = [Exact, Parametrized].into_iter().flat_map(|variant| {
            matching(kind, highest_order(kind, true), variant).expect("the highest order")
        });
        let groups = terms
            .into_iter()
            .map(splitting_kernels)
            .chain(steps.map(matching_kernels));
        for (i, group) in groups.enumerate() {
            all.extend(
                group
                    .into_iter()
                    .map(|(name, k)| (format!("{kind:?} {i} {name}"), k)),
            );
        }
    }
    all
}

/// Samples a decade apart lie on a quartic in the logarithm if their fifth differences vanish.
fn assert_quartic(name: &str, samples: &[f64], tolerance: f64) {
    for window in samples.windows(6) {
        let size = window
            .iter()
            .fold(1.0, |size: f64, value| size.max(value.abs()));
        let weights = [1.0, -5.0, 10.0, -10.0, 5.0, -1.0];
        let difference: f64 = window.iter().zip(weights).map(|(value, w)| value * w).sum();
        assert!(difference.abs() <= tolerance * size, "{name}: {window:?}");
    }
}

#[test]
fn toward_one_only_powers_of_the_logarithm_remain() {
    for (name, kernel) in every_kernel() {
        let samples: Vec<f64> = (15..=30)
            .map(|decade| 0.1_f64.powi(decade))
            .map(|zbar| kernel.regular(&Fraction::new(1.0 - zbar, zbar)))
            .collect();
        // What vanishes at z = 1 is still 1e-15 times a large logarithm at the first sample.
        assert_quartic(&name, &samples, 1e-8);
        assert_quartic(&name, &samples[7..], 1e-13);
    }
}

#[test]
fn toward_zero_only_a_pole_times_powers_of_the_logarithm_remains() {
    for (name, kernel) in every_kernel() {
        let samples: Vec<f64> = (13..=20)
            .map(|decade| 0.1_f64.powi(decade))
            .map(|z| z * kernel.regular(&Fraction::new(z, 1.0 - z)))
            .collect();
        // The terms without a pole reach 1e-13 times 500 ln^4 z.
        assert_quartic(&name, &samples, 1e-4);
    }
}

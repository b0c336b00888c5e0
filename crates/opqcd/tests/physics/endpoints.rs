//! Every regular part keeps its precision toward z = 0 and z = 1.

use opqcd::HeavyGluonMatching::{Exact, Parametrized};
use opqcd::Kind::{Fragmentation, Helicity, Transversity, Unpolarized};
use opqcd::MassScheme::{MsBar, Pole};
use opqcd::{
    Fraction, Kernel, MatchingOptions, QedOrder, highest_matching_order, highest_order,
    intrinsic_matching, matching, qed_splitting, splitting,
};

fn every_kernel() -> Vec<(String, Kernel)> {
    let mut terms = qed_splitting(QedOrder::Nlo, 5);
    for kind in [Unpolarized, Helicity, Transversity, Fragmentation] {
        terms.extend(splitting(kind, highest_order(kind), 5, Default::default()).expect("known"));
        terms.extend(intrinsic_matching(kind, 3, 0.7));
        for (heavy_gluon, mass_scheme) in [(Exact, Pole), (Parametrized, MsBar)] {
            let options = MatchingOptions {
                heavy_gluon,
                mass_scheme,
            };
            let order = highest_matching_order(kind, mass_scheme);
            terms.extend(matching(kind, order, 4, options).expect("known"));
        }
    }
    terms
        .into_iter()
        .map(|term| (format!("{term:?}"), term.kernel))
        .collect()
}

/// Samples a decade apart lie on a quintic in the logarithm if their sixth differences vanish.
fn assert_quintic(name: &str, samples: &[f64], tolerance: f64) {
    for window in samples.windows(7) {
        let size = window
            .iter()
            .fold(1.0, |size: f64, value| size.max(value.abs()));
        let weights = [1.0, -6.0, 15.0, -20.0, 15.0, -6.0, 1.0];
        let difference: f64 = window.iter().zip(weights).map(|(value, w)| value * w).sum();
        assert!(difference.abs() <= tolerance * size, "{name}: {window:?}");
    }
}

#[test]
fn toward_one_only_powers_of_the_logarithm_remain() {
    for (name, kernel) in every_kernel() {
        let samples: Vec<f64> = (18..=36)
            .map(|decade| 0.1_f64.powi(decade))
            .map(|zbar| kernel.regular(&Fraction::new(1.0 - zbar, zbar)))
            .collect();
        // What vanishes at z = 1 is still 1e-18 times a large logarithm at the first sample.
        assert_quintic(&name, &samples, 1e-8);
        assert_quintic(&name, &samples[7..], 1e-13);
    }
}

#[test]
fn toward_zero_only_a_pole_times_powers_of_the_logarithm_remains() {
    for (name, kernel) in every_kernel() {
        let samples: Vec<f64> = (18..=26)
            .map(|decade| 0.1_f64.powi(decade))
            .map(|z| z * kernel.regular(&Fraction::new(z, 1.0 - z)))
            .collect();
        // The terms without a pole reach 1e-18 times 25 ln^6 z.
        assert_quintic(&name, &samples, 1e-5);
    }
}

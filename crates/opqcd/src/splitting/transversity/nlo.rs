//! Two loops: Vogelsang, hep-ph/9706511. Read from APFEL++, with two corrections.
//!
//! APFEL++ 4.8.0 has the nf part of `δ(1-z)` three times too large and lacks the factor z in
//! `crossed_shape`. The form here has the paper's moments and the known running of the tensor
//! charge.

use crate::Fraction;
use crate::constants::{CA, CF};
use crate::splitting::Splitting;
use crate::splitting::unpolarized::nlo as unpolarized;

pub fn kernels(nf: f64) -> Splitting {
    // Soft and virtual gluons do not see the spin.
    let spinless = unpolarized::plus(nf);
    Splitting {
        plus: spinless
            .clone()
            .with_regular(move |at| quark_to_quark(at, nf) + quark_to_antiquark(at)),
        minus: spinless.with_regular(move |at| quark_to_quark(at, nf) - quark_to_antiquark(at)),
        valence_sea: None,
        singlet: None,
    }
}

/// The color factor of the interference between identical quarks.
const INTERFERENCE: f64 = CF * (CF - 0.5 * CA);

fn quark_to_quark(at: &Fraction, nf: f64) -> f64 {
    let shape_log = 2.0 * at.z * at.l0_over_zbar;
    let factor = CA * (22.0 / 3.0 + 2.0 * at.l0) - CF * (6.0 + 8.0 * at.l1) - 4.0 / 3.0 * nf;
    CF * (factor * shape_log - unpolarized::cusp(nf)) + 4.0 * INTERFERENCE * at.zbar
}

fn quark_to_antiquark(&Fraction { z, zbar, s2, .. }: &Fraction) -> f64 {
    let crossed_shape = -2.0 * z / (1.0 + z);
    4.0 * INTERFERENCE * (2.0 * crossed_shape * s2 - zbar)
}

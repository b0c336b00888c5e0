//! One loop: Vogelsang, hep-ph/9706511, Eq. (36). Read from APFEL++.

use crate::Splitting;
use crate::constants::CF;
use crate::splitting::unpolarized::lo as unpolarized;

pub fn kernels(nf: f64) -> Splitting {
    let kernel = unpolarized::non_singlet(nf).with_regular(|_| -4.0 * CF);
    Splitting {
        plus: kernel.clone(),
        minus: kernel,
        valence_sea: None,
        singlet: None,
    }
}

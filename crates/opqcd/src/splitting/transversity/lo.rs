//! One loop: Vogelsang, hep-ph/9706511, Eq. (36). Read from APFEL++.

use crate::constants::CF;
use crate::splitting::Splitting;
use crate::splitting::unpolarized::lo as unpolarized;

pub fn kernels() -> Splitting {
    let kernel = unpolarized::non_singlet(CF).with_regular(|_| -4.0 * CF);
    Splitting {
        plus: kernel.clone(),
        minus: kernel,
        valence_sea: None,
        singlet: None,
    }
}

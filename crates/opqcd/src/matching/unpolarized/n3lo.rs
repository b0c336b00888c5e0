//! Three loops: Ablinger, Behring, Blümlein, De Freitas, von Manteuffel, Schneider and Schönwald,
//! arXiv:2510.02175, and arXiv:2512.13508 for `h - hbar`.
//!
//! The regular parts are our least-squares fits to values of their library, libome 1.1.0. From
//! z = 2e-18 to 1 - 1e-15 each is good to 2e-7 of the largest value nearby. Their terms cancel, so
//! every digit counts. The distributions at z = 1 are exact.

mod gluon;
mod heavy;
mod light;

use crate::matching::Matching;

pub fn kernels(nl: f64) -> Matching {
    Matching {
        plus: Some(light::PLUS.kernel(nl)),
        minus: Some(light::MINUS.kernel(nl)),
        pure: Some(light::PURE.kernel(nl)),
        qg: Some(light::QG.kernel(nl)),
        gq: Some(gluon::GQ.kernel(nl)),
        gg: Some(gluon::GG.kernel(nl)),
        hq: Some(heavy::HQ.kernel(nl)),
        hg: Some(heavy::HG.kernel(nl)),
        hq_valence: Some(heavy::HQ_VALENCE.kernel(nl)),
    }
}

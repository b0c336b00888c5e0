//! Four loops. The singlet kernels are known only by their low even moments and their limits, and
//! are fitted to those for each nf from 3 to 6; the fits for six flavors are from
//! arXiv:2512.10783. Read from HOPPET 2.3.0.

mod fit;
mod gg;
mod gq;
mod non_singlet;
mod pure;
mod qg;

pub use fit::Approximation;

use crate::splitting::{Singlet, Splitting};

/// The approximation of each four-loop singlet kernel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct N3loVariant {
    /// The gluon from itself.
    pub gg: Approximation,
    /// The gluon from quarks.
    pub gq: Approximation,
    /// Quarks from the gluon.
    pub qg: Approximation,
    /// The pure singlet.
    pub ps: Approximation,
}

pub fn kernels(nf: f64, variant: N3loVariant) -> Splitting {
    Splitting {
        plus: non_singlet::PLUS.kernel(nf),
        minus: non_singlet::MINUS.kernel(nf),
        valence_sea: Some(non_singlet::VALENCE_SEA.kernel(nf)),
        singlet: Some(Singlet {
            pure: Some(pure::FITS.kernel(nf, variant.ps)),
            qg: qg::FITS.kernel(nf, variant.qg),
            gq: gq::FITS.kernel(nf, variant.gq),
            gg: gg::FITS.kernel(nf, variant.gg),
        }),
    }
}

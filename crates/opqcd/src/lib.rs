//! The QCD coupling and the splitting, matching and coefficient functions behind opbuild.
//!
//! Everything is expanded in `a = alpha_s / (4 pi)`, in the MSbar scheme with three colors.
//! Results are the same to the bit on every machine: the crate uses only correctly rounded
//! arithmetic and the `libm` crate.
//!
//! ```
//! use opqcd::{Fraction, Kind, Order, splitting};
//!
//! let orders = splitting(Kind::Unpolarized, Order::Nlo, 4).expect("known to three loops");
//! assert_eq!(orders[0].plus.regular(&Fraction::new(0.5, 0.5)), -4.0);
//! ```

mod coefficients;
mod constants;
mod coupling;
mod electroweak;
mod fraction;
mod kernel;
mod matching;
mod measurement;
mod observable;
mod polylog;
mod polynomial;
mod splitting;
mod table;
mod term;
mod theory;

pub use coefficients::terms::coefficient_terms;
pub use coupling::{
    beta, coupling_distance, lambda_coupling, run_coupling, step_coupling_down, step_coupling_up,
};
pub use electroweak::Electroweak;
pub use fraction::Fraction;
pub use kernel::Kernel;
pub use matching::{HeavyGluonMatching, Matching};
pub use measurement::Measurement;
pub use observable::{Beam, Observable, Process, StructureFunction, Target};
pub use splitting::{Singlet, Splitting};
pub use term::{Origin, Partons, Powers, QuarkWeights, Sign, Term};
pub use theory::{Kind, Order, highest_order, matching, splitting};

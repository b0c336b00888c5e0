//! The couplings `a = alpha_s / (4 pi)` and `c = alpha / (4 pi)`: their running and their steps.

mod beta;
mod exact;
mod expanded;
mod qed;
mod steps;

pub use beta::{beta, beta0};
pub use exact::{coupling_distance, run_coupling};
pub use expanded::{lambda_coupling, run_coupling_expanded};
pub use qed::{QedBeta, TAU_MASS, qed_beta, run_couplings};
pub use steps::{downward_step_coefficients, step_coupling_down, step_coupling_up};

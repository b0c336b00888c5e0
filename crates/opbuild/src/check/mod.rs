//! Tests of an operator on a user's own input, which need no reference solution.

pub(crate) mod distributions;
mod residual;
mod sum_rules;

pub(crate) use residual::{Residual, caveat, residuals};
pub(crate) use sum_rules::sum_rules;

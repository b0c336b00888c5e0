//! Reading an evolved table.
//!
//! A value is a double sum, over the terms of a span and over the nodes of a piece. One point
//! spreads its nodes over a vector register (`point`). Many points are sorted into bundles that read
//! the same entries, one point to a lane (`plan`, `read`), and those that share a scale sum its
//! terms only once.

mod bundle_sum;
mod plan;
mod point;
mod read;
mod rows;

pub(crate) use bundle_sum::Output;
pub(crate) use plan::Plan;
pub(crate) use point::LookUp;
pub(crate) use read::ReadPlan;

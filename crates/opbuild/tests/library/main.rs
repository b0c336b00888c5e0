//! Operators built through the library and applied through the loader.
#![allow(clippy::unwrap_used, reason = "helpers of tests")]

mod accuracy;
mod allocation;
mod common;
mod loader;
mod look_ups;
mod moments;
mod observables;
mod paper;
mod range;
mod readme;
mod released;
mod reproducibility;
mod scales_and_flavors;
mod series;
mod transposed;

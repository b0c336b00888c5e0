//! The loader refuses a bad file or uses it safely: it never panics, hangs or takes much memory.
//!
//! The fuzz targets in `tests/fuzz` share `allocator`, `exercise` and `seal`.

mod allocator;
mod damage;
#[path = "../common/example.rs"]
mod example;
mod exercise;
mod mutation;
mod properties;
mod rules;
mod seal;
mod shapes;

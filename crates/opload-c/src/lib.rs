//! The C interface of `opload`. `include/opload.h` documents the functions.
//!
//! # Safety
//!
//! Every `#[unsafe(no_mangle)]` here has one reason: the name starts with `opload_`, which no other
//! library uses.
//!
//! Handles arrive as `Option<&T>`, `Option<&mut T>` or `Option<Box<T>>`, which have the ABI of a
//! nullable pointer. The header's rules on threads and on releasing handles are those types' rules.

#[cfg(panic = "abort")]
compile_error!("a panic must unwind to become a status, or it would end the caller's process");

mod alpha_s;
mod apply;
mod arguments;
mod describe;
mod evolved;
mod export;
mod handle;
mod library;
mod look_up;
mod matrix;
mod open;
mod predict;
mod status;

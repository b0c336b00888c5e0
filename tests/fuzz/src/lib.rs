//! What the targets share, most of it with the loader's property tests.

#[path = "../../../crates/opload/tests/bad_files/allocator.rs"]
pub mod allocator;
#[path = "../../../crates/opload/tests/bad_files/exercise.rs"]
pub mod exercise;
#[path = "../../../crates/opload/tests/bad_files/seal.rs"]
pub mod seal;

/// Where inputs are sampled.
pub const NODES: [f64; 6] = [1e-3, 0.02, 0.1, 0.55, 1.0 - 1e-7, 1.0];

/// Decodes `bytes` as a file's are, and runs `parse` within a heap in proportion to their size.
pub fn with_text(bytes: &[u8], parse: impl FnOnce(&str)) {
    allocator::within((4 << 20) + 256 * bytes.len(), || {
        if let Ok(text) = opfiles::text::decode(bytes, "file") {
            parse(&text);
        }
    });
}

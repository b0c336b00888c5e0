//! Reads and writes LHAPDF 6 sets in the `lhagrid1` text format.
//!
//! A set is a directory with `NAME.info` and the members `NAME_0000.dat`, `NAME_0001.dat`, ...
//! Scales are Q in GeV, not squared, as in the files.

mod block;
mod digits;
mod info;
mod knots;
mod member;
mod names;
mod new_set;
mod print;
mod set;
mod write;
#[doc(hidden)]
pub mod yaml;

pub use info::{FlavorScheme, Info};
pub use knots::Side;
pub use member::Member;
pub use new_set::{Block, NewSet};
pub use set::Set;
pub use write::write;

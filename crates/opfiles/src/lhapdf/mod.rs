//! Reads and writes LHAPDF 6 sets in the `lhagrid1` text format.
//!
//! A set is a directory with `NAME.info` and the members `NAME_0000.dat`, `NAME_0001.dat`, ...
//! Scales are Q in GeV, not squared, as in the files.

mod alpha_s;
mod block;
mod digits;
mod error_type;
mod info;
mod keys;
mod knots;
mod member;
mod names;
mod new_set;
mod print;
mod scheme;
mod search;
mod set;
mod staging;
mod write;
#[doc(hidden)]
pub mod yaml;

pub use alpha_s::{AlphaS, MZ};
pub use digits::Digits;
pub use error_type::ErrorType;
pub use info::Info;
pub use knots::{Rule, Side, Weights};
pub use member::Member;
pub use new_set::{NewCoupling, NewMember, NewSet};
pub use scheme::{FlavorScheme, Scheme};
pub use search::search_path;
pub use set::Set;
pub use staging::Destination;
pub use write::write;

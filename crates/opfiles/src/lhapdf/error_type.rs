//! `ErrorType`: how the members after the central one make an uncertainty.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::error::excerpt;

const CORES: [&str; 5] = ["replicas", "hessian", "symmhessian", "custom", "none"];

/// A core such as `hessian`, and the parameter variations that end the set, as in `hessian+as`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ErrorType {
    core: &'static str,
    /// As written, from the first `+` on.
    variations: String,
}

impl FromStr for ErrorType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let (core, variations) = text.split_at(text.find('+').unwrap_or(text.len()));
        let is_named = |term: &str| !term.trim_start_matches(['#', '$']).is_empty();
        let known = CORES
            .into_iter()
            .find(|name| name.eq_ignore_ascii_case(core));
        match known.filter(|_| variations.split(['+', '*']).skip(1).all(is_named)) {
            Some(core) => Ok(Self {
                core,
                variations: variations.to_owned(),
            }),
            None => Err(Error::UnknownErrorType {
                text: excerpt(text),
            }),
        }
    }
}

impl fmt::Display for ErrorType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.core, self.variations)
    }
}

impl ErrorType {
    /// Monte Carlo replicas, which is also the custom for a set of one member.
    pub const REPLICAS: Self = Self::plain("replicas");
    /// Members from which LHAPDF computes no uncertainty.
    pub const CUSTOM: Self = Self::plain("custom");

    const fn plain(core: &'static str) -> Self {
        Self {
            core,
            variations: String::new(),
        }
    }

    /// Whether the core members are replicas, of which any number make a sample.
    pub fn is_replicas(&self) -> bool {
        self.core == "replicas"
    }

    /// Whether the core members are displaced along eigenvectors.
    pub fn is_hessian(&self) -> bool {
        self.core.ends_with("hessian")
    }

    /// Whether one of the variations is that of alpha_s.
    pub fn varies_alpha_s(&self) -> bool {
        let mut names = self.variations.split(['+', '*', '#', '$']);
        names.any(|name| matches!(name.to_lowercase().as_str(), "as" | "alphas" | "alpha_s"))
    }

    /// The members that the variations take: two each, or one if marked with `#` or `$`.
    pub fn variation_members(&self) -> usize {
        let terms = self.variations.split(['+', '*']).skip(1);
        terms
            .map(|term| if term.starts_with(['#', '$']) { 1 } else { 2 })
            .sum()
    }

    /// Checks that a set of this many members can be of this type.
    pub fn check(&self, members: usize) -> Result<(), Error> {
        let rule = match members.checked_sub(1 + self.variation_members()) {
            None => "its variations take more members than follow the central one",
            Some(0) if self.is_hessian() => "it needs members for the eigenvectors",
            Some(core) if self.core == "hessian" && core % 2 == 1 => {
                "it needs the central member and two for each eigenvector; `symmhessian` has one"
            }
            Some(_) => return Ok(()),
        };
        Err(Error::UnfitErrorType {
            error_type: excerpt(&self.to_string()),
            members,
            rule,
        })
    }

    /// The `PdfType` that LHAPDF expects of a member.
    pub(super) fn pdf_type(&self, member: usize, members: usize) -> &'static str {
        match member {
            0 => "central",
            // Unlike `variation`, this passes the check of every version of LHAPDF.
            _ if member + self.variation_members() >= members => "central",
            _ if self.is_replicas() => "replica",
            _ => "error",
        }
    }
}

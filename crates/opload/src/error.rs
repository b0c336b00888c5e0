//! Everything that can go wrong, one variant for each cause.

use std::{fmt, io};

use crate::format::limits;
use crate::format::preamble::FORMAT_VERSION;
use crate::{Digest, Scale, Simd};

/// Why an artifact could not be opened or used.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The operating system refused.
    Io(io::Error),
    /// The bytes do not start as an artifact does.
    NotAnArtifact,
    /// A later release wrote the artifact.
    #[non_exhaustive]
    NewerFormat {
        /// The artifact's format version.
        version: u32,
    },
    /// A later release wrote the artifact, with content that it cannot be used without.
    #[non_exhaustive]
    UnknownAddition {
        /// The name of that content.
        name: String,
    },
    /// The end of the artifact is missing.
    #[non_exhaustive]
    Truncated {
        /// The bytes present.
        found: u64,
        /// The bytes needed, at least.
        expected: u64,
    },
    /// Bytes have changed since the artifact was written.
    #[non_exhaustive]
    Damaged {
        /// Where.
        part: String,
    },
    /// The hashes hold, but the header breaks a rule or a limit of the format.
    #[non_exhaustive]
    Malformed {
        /// The rule.
        reason: &'static str,
    },
    /// The artifact is not the one that was asked for.
    #[non_exhaustive]
    DigestMismatch {
        /// The digest asked for.
        expected: Digest,
        /// The artifact's digest.
        found: Digest,
    },
    /// The text is not a digest.
    #[non_exhaustive]
    InvalidDigest {
        /// The text.
        text: String,
    },
    /// An array has the wrong size.
    #[non_exhaustive]
    Shape {
        /// What was given and what is needed.
        message: String,
    },
    /// x is below the grid, above 1, or not a number.
    #[non_exhaustive]
    XOutOfRange {
        /// The value asked for.
        x: f64,
        /// The lowest node.
        x_min: f64,
    },
    /// The scale is neither stored nor in the range.
    #[non_exhaustive]
    ScaleNotStored {
        /// The scale asked for.
        scale: Scale,
        /// The stored scales next to it.
        nearest: Vec<Scale>,
        /// The artifact's range of Q², if it has one.
        q2_range: Option<(f64, f64)>,
    },
    /// The artifact was built without `[targets]`.
    NoScales,
    /// The artifact was built without `[observables]`.
    NoPoints,
    /// The reference value of alpha_s is outside the artifact's range, or not a number.
    #[non_exhaustive]
    AlphaSOutOfRange {
        /// The value asked for.
        alpha_s: f64,
        /// The artifact's range.
        range: (f64, f64),
    },
    /// The artifact was built without `[alpha_s] range`, so it has no other value of alpha_s and no
    /// derivative with respect to it.
    #[non_exhaustive]
    NoAlphaSRange {
        /// The one value, if the artifact records it.
        alpha_s: Option<f64>,
    },
    /// The PDG id is none of the operator's flavors.
    #[non_exhaustive]
    UnknownFlavor {
        /// The id asked for.
        pdg_id: i32,
    },
    /// The moment diverges below the grid, or its n is not from 0 to 50.
    #[non_exhaustive]
    InvalidMoment {
        /// The moment asked for.
        n: f64,
        /// The power of x that x f(x) was to have below the grid.
        small_x_power: Option<f64>,
    },
    /// This processor lacks the instruction set.
    SimdUnavailable(Simd),
}

impl Error {
    pub(crate) fn damaged(part: impl Into<String>) -> Self {
        Self::Damaged { part: part.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Io(error) => error.fmt(f),
            Self::NotAnArtifact => write!(f, "not an opbuild artifact"),
            Self::NewerFormat { version } => write!(
                f,
                "the artifact has format version {version}, newer than the version \
                 {FORMAT_VERSION} that this release reads; upgrade opbuild"
            ),
            Self::UnknownAddition { name } => write!(
                f,
                "the artifact needs {name:?}, which is newer than this release; upgrade opbuild"
            ),
            Self::Truncated { found, expected } => write!(
                f,
                "the artifact is truncated: it has {found} bytes and needs at least {expected}"
            ),
            Self::Damaged { part } => {
                write!(
                    f,
                    "the artifact is damaged: {part} does not match its checksum"
                )
            }
            Self::Malformed { reason } => write!(f, "the artifact's header is malformed: {reason}"),
            Self::DigestMismatch { expected, found } => {
                write!(
                    f,
                    "the artifact has digest {found}, not the expected {expected}"
                )
            }
            Self::InvalidDigest { text } => {
                write!(
                    f,
                    "{text:?} is not a digest, which has 64 hexadecimal digits"
                )
            }
            Self::Shape { message } => f.write_str(message),
            Self::XOutOfRange { x, x_min } => {
                write!(
                    f,
                    "x = {x:?} is outside the grid, which covers {x_min:?} <= x <= 1"
                )
            }
            Self::ScaleNotStored {
                scale,
                nearest,
                q2_range,
            } => {
                write!(f, "the operator does not hold {scale}")?;
                if let Some((low, high)) = q2_range {
                    write!(f, "; its range is {low:?} <= q2 <= {high:?}")?;
                }
                let mut separator = "; the nearest stored scales are ";
                for stored in nearest {
                    write!(f, "{separator}{stored}")?;
                    separator = ", ";
                }
                Ok(())
            }
            Self::NoScales => write!(
                f,
                "the operator holds no scales, since its card has no [targets]: to evolve with \
                 it, add q2_range or q2 under [targets]"
            ),
            Self::AlphaSOutOfRange {
                alpha_s,
                range: (low, high),
            } => write!(
                f,
                "alpha_s = {alpha_s:?} is outside the operator's range, {low:?} to {high:?}"
            ),
            Self::NoAlphaSRange { alpha_s } => {
                write!(f, "the operator holds one value of alpha_s")?;
                if let Some(alpha_s) = alpha_s {
                    write!(f, ", {alpha_s:?}")?;
                }
                write!(f, ": to vary it, add range under [alpha_s] in its card")
            }
            Self::NoPoints => {
                write!(
                    f,
                    "the operator holds no points: its card has no [observables]"
                )
            }
            Self::UnknownFlavor { pdg_id: 22 } => write!(
                f,
                "unknown flavor 22: only an operator with qed under [theory] has a photon"
            ),
            Self::UnknownFlavor { pdg_id } => {
                write!(
                    f,
                    "unknown flavor {pdg_id}: use -6 to 6, with 21 or 0 for the gluon"
                )
            }
            Self::InvalidMoment { n, small_x_power } => match small_x_power {
                Some(power) if (0.0..=limits::MOMENT).contains(n) => write!(
                    f,
                    "the moment n = {n:?} diverges if x f(x) goes as x^{power:?} at small x"
                ),
                _ => write!(f, "n must be from 0 to {}, not {n:?}", limits::MOMENT),
            },
            Self::SimdUnavailable(simd) => write!(f, "this processor cannot run {simd} code"),
        }
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

//! The description of a set to be written, and the rules that LHAPDF assumes but does not check.

use super::FlavorScheme;
use super::knots::ascend;
use crate::Error;
use crate::flavor::FLAVORS;
use crate::limits::{MAX_KNOTS, MAX_MAGNITUDE, MAX_MEMBER_VALUES, MAX_MEMBERS};

/// What cubic interpolation needs along each axis.
const MIN_KNOTS: usize = 4;

/// The Q knots between two thresholds.
#[derive(Clone, Debug, PartialEq)]
pub struct Block {
    /// At least four, ascending, in GeV. The first equals the last of the previous block.
    pub q: Vec<f64>,
    /// alpha_s at each of them, with this block's number of flavors.
    pub alpha_s: Vec<f64>,
}

/// Everything about a set but its name and its values.
#[derive(Clone, Debug, PartialEq)]
pub struct NewSet {
    /// `SetDesc`; any text.
    pub description: String,
    /// `Authors`; any text.
    pub authors: String,
    /// At least four x knots, ascending to 1.
    pub x: Vec<f64>,
    /// Ascending in Q.
    pub blocks: Vec<Block>,
    /// The flavors to write, as indices into [`FLAVOR_NAMES`](crate::FLAVOR_NAMES).
    pub flavors: Vec<usize>,
    /// `OrderQCD` and `AlphaS_OrderQCD`; 0 is LO.
    pub order_qcd: u32,
    /// `FlavorScheme`.
    pub flavor_scheme: FlavorScheme,
    /// `NumFlavors`: the most that are ever active.
    pub num_flavors: u32,
    /// Charm, bottom and top, in GeV. By custom, a quark that never sets in has 1e10.
    pub masses: [f64; 3],
    /// `MZ`, in GeV.
    pub mz: f64,
    /// `AlphaS_MZ`.
    pub alpha_s_mz: f64,
    /// `Particle`; 2212 is the proton.
    pub particle: i32,
    /// `ErrorType`, such as `replicas` or `hessian`.
    pub error_type: String,
    /// `ErrorConfLevel`, in percent.
    pub error_conf_level: Option<f64>,
    /// The `PdfType` of each member, which also sets their number.
    pub pdf_types: Vec<String>,
}

impl NewSet {
    /// The Q knots of all blocks, with each threshold twice.
    pub(super) fn q_knots(&self) -> impl Iterator<Item = f64> {
        self.blocks.iter().flat_map(|block| block.q.iter().copied())
    }

    pub(super) fn alpha_s_values(&self) -> impl Iterator<Item = f64> {
        self.blocks
            .iter()
            .flat_map(|block| block.alpha_s.iter().copied())
    }

    pub(super) fn validate(&self, origin: &str) -> Result<(), Error> {
        let q_knots = self.q_knots().count();
        let values = self
            .x
            .len()
            .saturating_mul(q_knots)
            .saturating_mul(self.flavors.len());
        let sizes = [
            (self.pdf_types.len(), "members", MAX_MEMBERS),
            (self.x.len().max(q_knots), "knots", MAX_KNOTS),
            (values, "values in a member", MAX_MEMBER_VALUES),
        ];
        if let Some((_, what, limit)) = sizes.into_iter().find(|(size, _, limit)| size > limit) {
            return Err(Error::too_large(origin, what, limit));
        }

        let is_axis =
            |knots: &[f64]| knots.len() >= MIN_KNOTS && knots.is_sorted_by(|&a, &b| ascend(a, b));
        let is_new_flavor =
            |(i, flavor): (usize, &usize)| *flavor < FLAVORS && !self.flavors[..i].contains(flavor);
        let mut numbers = (self.q_knots().chain(self.alpha_s_values()))
            .chain(self.masses)
            .chain([self.mz, self.alpha_s_mz])
            .chain(self.error_conf_level);
        let rules = [
            (!self.pdf_types.is_empty(), "it needs a member"),
            (
                is_axis(&self.x) && self.x.last() == Some(&1.0),
                "it needs at least four x knots that ascend to 1",
            ),
            (
                !self.blocks.is_empty() && self.blocks.iter().all(|block| is_axis(&block.q)),
                "it needs blocks of at least four ascending Q knots",
            ),
            (
                self.blocks
                    .windows(2)
                    .all(|pair| pair[0].q.last() == pair[1].q.first()),
                "each block must start at the Q where the previous one ends",
            ),
            (
                self.blocks
                    .iter()
                    .all(|block| block.alpha_s.len() == block.q.len()),
                "each Q knot needs one value of alpha_s",
            ),
            (
                !self.flavors.is_empty() && self.flavors.iter().enumerate().all(is_new_flavor),
                "the flavors must be distinct indices below 13",
            ),
            (
                numbers.all(|number| number.abs() <= MAX_MAGNITUDE),
                "scales, masses, alpha_s and the confidence level must be finite",
            ),
        ];
        match rules.into_iter().find(|(holds, _)| !holds) {
            Some((_, rule)) => Err(Error::BadNewSet { rule }),
            None => Ok(()),
        }
    }
}

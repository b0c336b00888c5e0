//! The order and the flavor scheme, which a set states for its evolution and again for its coupling.

use super::keys::Keys;

/// The quarks as the keys spell them, by PDG id from 1.
pub(super) const QUARKS: [&str; 6] = ["Down", "Up", "Strange", "Charm", "Bottom", "Top"];

/// Whether the number of flavors changes with the scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlavorScheme {
    /// Always `NumFlavors`.
    Fixed,
    /// Up to `NumFlavors`, one more at each threshold.
    Variable,
}

impl FlavorScheme {
    /// `fixed` or `variable`, as in the files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Fixed => "fixed",
            Self::Variable => "variable",
        }
    }
}

/// Any of these keys may be absent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Scheme {
    /// `OrderQCD`; 0 is LO.
    pub order: Option<u32>,
    /// `FlavorScheme`.
    pub flavor_scheme: Option<FlavorScheme>,
    /// `NumFlavors`.
    pub num_flavors: Option<u32>,
    /// `MDown`, `MUp`, ..., `MTop`, in GeV.
    pub masses: [Option<f64>; 6],
    /// `ThresholdDown` to `ThresholdTop`: where a quark sets in, if not at its mass.
    pub thresholds: [Option<f64>; 6],
}

impl Scheme {
    pub(super) fn read(keys: &mut Keys<'_>, prefix: &str) -> Self {
        let schemes = [FlavorScheme::Fixed, FlavorScheme::Variable].map(|one| (one.name(), one));
        Self {
            order: keys.count(&format!("{prefix}OrderQCD")),
            flavor_scheme: keys.choice(&format!("{prefix}FlavorScheme"), &schemes),
            num_flavors: keys.count(&format!("{prefix}NumFlavors")),
            masses: QUARKS.map(|quark| keys.number(&format!("{prefix}M{quark}"))),
            thresholds: QUARKS.map(|quark| keys.number(&format!("{prefix}Threshold{quark}"))),
        }
    }

    /// The mass of the quark with this PDG id, from 1 to 6.
    pub fn mass(&self, id: u8) -> Option<f64> {
        self.masses[usize::from(id) - 1]
    }

    /// The scale in GeV at which that quark sets in.
    pub fn threshold(&self, id: u8) -> Option<f64> {
        self.thresholds[usize::from(id) - 1].or(self.mass(id))
    }
}

//! What a set says about itself.

use std::sync::Arc;

use super::keys::Keys;
use super::knots::Rule;
use super::yaml::{self, Mapping};
use super::{AlphaS, Scheme};
use crate::{Error, text};

/// The key under which a written set keeps the theory of its card.
pub(super) const THEORY_KEY: &str = "OpbuildTheory";
/// LHAPDF 6.5.3, whose reading of a set this follows.
const LHAPDF_VERSION: u32 = 60503;

/// The keys of an info file or a member. Any of them may be absent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Info {
    /// `SetDesc`.
    pub description: Option<String>,
    /// `Authors`.
    pub authors: Option<String>,
    /// `Reference`.
    pub reference: Option<String>,
    /// The order, flavors and masses of the evolution.
    pub scheme: Scheme,
    /// The coupling.
    pub alpha_s: AlphaS,
    /// `MZ`, in GeV.
    pub mz: Option<f64>,
    /// Whether `SetType` says fragmentation functions.
    pub is_fragmentation: Option<bool>,
    /// `Polarized`.
    pub is_polarized: Option<bool>,
    /// `Particle`, a PDG id.
    pub particle: Option<i32>,
    /// `ErrorType`, such as `replicas` or `hessian`.
    pub error_type: Option<String>,
    /// `ErrorConfLevel`, in percent.
    pub error_conf_level: Option<f64>,
    /// `ForcePositive`: 0, 1 or 2.
    pub force_positive: u32,
    /// `PdfType`, such as `central`, `replica` or `error`.
    pub pdf_type: Option<String>,
    /// `OpbuildTheory`: the text of a card's tables.
    pub theory: Option<String>,
    /// What the user should know about keys that are passed over.
    pub remarks: Vec<String>,
    pub(super) num_members: Option<u32>,
    pub(super) flavors: Option<Vec<i32>>,
    pub(super) q_min: Option<f64>,
    pub(super) q_max: Option<f64>,
    pub(super) interpolator: Option<Rule>,
    /// The set's keys, then the member's.
    layers: Vec<Arc<Mapping>>,
}

impl Info {
    /// Parses the text of an info file.
    pub fn parse(text: &str, origin: &str) -> Result<Self, Error> {
        Self::default().overridden(&text::normalize(text), origin)
    }

    /// A copy in which the keys of `yaml` take precedence.
    pub(super) fn overridden(&self, yaml: &str, origin: &str) -> Result<Self, Error> {
        let mut layers = self.layers.clone();
        layers.push(Arc::new(yaml::parse(yaml, origin)?));
        let mut keys = Keys::new(&layers);
        keys.strict_choice("Format", &[("lhagrid1", ())])?;
        if keys.count("MinLHAPDFVersion") > Some(LHAPDF_VERSION) {
            let remark = "`MinLHAPDFVersion` asks for more than LHAPDF 6.5.3, as which it is read";
            keys.remarks.push(remark.into());
        }
        let force_positive = keys.count("ForcePositive").unwrap_or(0);
        if force_positive > 2 {
            keys.ignore("ForcePositive", "0, 1 or 2");
        }
        let set_types = [
            ("fragfn", true),
            ("timelike", true),
            ("pdf", false),
            ("spacelike", false),
        ];
        Ok(Self {
            description: keys.text("SetDesc"),
            authors: keys.text("Authors"),
            reference: keys.text("Reference"),
            scheme: Scheme::read(&mut keys, ""),
            alpha_s: AlphaS::read(&mut keys),
            mz: keys.positive("MZ"),
            is_fragmentation: keys.choice("SetType", &set_types),
            is_polarized: keys.choice("Polarized", &[("true", true), ("false", false)]),
            particle: keys.integer("Particle"),
            error_type: keys.text("ErrorType"),
            error_conf_level: keys.positive("ErrorConfLevel"),
            force_positive: if force_positive > 2 {
                0
            } else {
                force_positive
            },
            pdf_type: keys.word("PdfType"),
            theory: keys.text(THEORY_KEY),
            num_members: keys.count("NumMembers"),
            flavors: keys.integers("Flavors"),
            q_min: keys.positive("QMin"),
            q_max: keys.positive("QMax"),
            interpolator: keys.strict_choice("Interpolator", &Rule::NAMES)?,
            remarks: keys.remarks,
            layers,
        })
    }
}

//! What a set says about itself.

use super::knots::{self, Side};
use super::yaml::{Mapping, Value};
use crate::error::excerpt;
use crate::limits::MAX_MAGNITUDE;
use crate::{Error, Place, text};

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

    fn from_name(name: &str) -> Option<Self> {
        [Self::Fixed, Self::Variable]
            .into_iter()
            .find(|scheme| scheme.name().eq_ignore_ascii_case(name))
    }
}

/// The keys of an info file or a member. Any of them may be absent.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Info {
    /// `SetDesc`.
    pub description: Option<String>,
    /// `Authors`.
    pub authors: Option<String>,
    /// `OrderQCD`; 0 is LO.
    pub order_qcd: Option<u32>,
    /// `AlphaS_OrderQCD`.
    pub alpha_s_order_qcd: Option<u32>,
    /// Where charm, bottom and top set in, in GeV: `ThresholdCharm` and so on, else `MCharm`.
    pub masses: [Option<f64>; 3],
    /// `FlavorScheme`.
    pub flavor_scheme: Option<FlavorScheme>,
    /// `NumFlavors`.
    pub num_flavors: Option<u32>,
    /// `MZ`, in GeV.
    pub mz: Option<f64>,
    /// `AlphaS_MZ`.
    pub alpha_s_mz: Option<f64>,
    /// `XMin`.
    pub x_min: Option<f64>,
    /// `QMin`, in GeV.
    pub q_min: Option<f64>,
    /// `QMax`, in GeV.
    pub q_max: Option<f64>,
    /// `Particle`, a PDG id.
    pub particle: Option<i32>,
    /// `ErrorType`, such as `replicas` or `hessian`.
    pub error_type: Option<String>,
    /// `ErrorConfLevel`, in percent.
    pub error_conf_level: Option<f64>,
    pub(super) num_members: Option<u32>,
    pub(super) pdf_type: Option<String>,
    pub(super) force_positive: Option<u32>,
    thresholds: [Option<f64>; 3],
    // Kept apart, because a member may override just one of the two.
    alpha_s_qs: Option<Vec<f64>>,
    alpha_s_values: Option<Vec<f64>>,
}

impl Info {
    /// Parses the text of an info file.
    pub fn parse(text: &str, origin: &str) -> Result<Self, Error> {
        Self::default().overridden(&text::normalize(text), origin)
    }

    /// `AlphaS_Qs` and `AlphaS_Vals`, of equal length and not empty. Thresholds may occur twice.
    pub fn alpha_s_table(&self) -> Option<(&[f64], &[f64])> {
        Some((self.alpha_s_qs.as_deref()?, self.alpha_s_values.as_deref()?))
    }

    /// alpha_s at `q` GeV, interpolated as LHAPDF does. `None` without a table or outside it.
    pub fn alpha_s(&self, q: f64, side: Side) -> Option<f64> {
        let (qs, values) = self.alpha_s_table()?;
        let q = knots::onto_knots(q, (*qs.first()?, *qs.last()?), self.q_min, self.q_max);
        let pieces = knots::pieces(qs).map(|piece| (piece.start, &qs[piece]));
        let (start, weights) = knots::locate(pieces, q, side)?;
        Some(weights.apply(|knot| values[start + knot]))
    }

    /// A copy in which the keys of `yaml` take precedence.
    pub(super) fn overridden(&self, yaml: &str, origin: &str) -> Result<Self, Error> {
        let keys = Keys {
            mapping: super::yaml::parse(yaml, origin)?,
            origin,
        };
        if let Some(format) = keys.text("Format").filter(|format| format != "lhagrid1") {
            return Err(Error::UnsupportedFormat {
                place: keys.place("Format"),
                format: excerpt(&format),
            });
        }
        let mut masses = self.masses;
        let mut thresholds = self.thresholds;
        let mass_keys = [
            ("MCharm", "ThresholdCharm"),
            ("MBottom", "ThresholdBottom"),
            ("MTop", "ThresholdTop"),
        ];
        for (quark, (mass, threshold)) in mass_keys.into_iter().enumerate() {
            thresholds[quark] = keys.number(threshold)?.or(thresholds[quark]);
            masses[quark] = thresholds[quark].or(keys.number(mass)?).or(masses[quark]);
        }
        let info = Self {
            description: keys.text("SetDesc").or_else(|| self.description.clone()),
            authors: keys.text("Authors").or_else(|| self.authors.clone()),
            order_qcd: keys.count("OrderQCD")?.or(self.order_qcd),
            alpha_s_order_qcd: keys.count("AlphaS_OrderQCD")?.or(self.alpha_s_order_qcd),
            masses,
            flavor_scheme: keys
                .text("FlavorScheme")
                .map_or(self.flavor_scheme, |name| FlavorScheme::from_name(&name)),
            num_flavors: keys.count("NumFlavors")?.or(self.num_flavors),
            mz: keys.number("MZ")?.or(self.mz),
            alpha_s_mz: keys.number("AlphaS_MZ")?.or(self.alpha_s_mz),
            x_min: keys.number("XMin")?.or(self.x_min),
            q_min: keys.number("QMin")?.or(self.q_min),
            q_max: keys.number("QMax")?.or(self.q_max),
            particle: keys
                .text("Particle")
                .map_or(self.particle, |id| text::integer(&id)),
            error_type: keys.text("ErrorType").or_else(|| self.error_type.clone()),
            error_conf_level: keys.number("ErrorConfLevel")?.or(self.error_conf_level),
            num_members: keys.count("NumMembers")?.or(self.num_members),
            pdf_type: keys.text("PdfType").or_else(|| self.pdf_type.clone()),
            force_positive: keys
                .scalar("ForcePositive", "0, 1 or 2", switch)?
                .or(self.force_positive),
            thresholds,
            alpha_s_qs: keys
                .numbers("AlphaS_Qs")?
                .or_else(|| self.alpha_s_qs.clone()),
            alpha_s_values: keys
                .numbers("AlphaS_Vals")?
                .or_else(|| self.alpha_s_values.clone()),
        };
        if let Some((qs, values)) = info.alpha_s_table() {
            if qs.len() != values.len() {
                return Err(keys.bad("AlphaS_Vals", "as long as `AlphaS_Qs`"));
            }
            if qs[0] <= 0.0 || !qs.is_sorted_by(|&a, &b| a < b || knots::same_knot(a, b)) {
                return Err(keys.bad("AlphaS_Qs", "positive and ascending"));
            }
        }
        Ok(info)
    }
}

fn whole_number(text: &str) -> Option<u32> {
    text::integer(text)?.try_into().ok()
}

fn switch(text: &str) -> Option<u32> {
    whole_number(text).or_else(|| text.to_lowercase().parse::<bool>().ok().map(u32::from))
}

/// Typed access to a mapping. A key that is absent or has no value is `None`.
struct Keys<'a> {
    mapping: Mapping,
    origin: &'a str,
}

impl Keys<'_> {
    fn value(&self, key: &str) -> &Value {
        self.mapping
            .get(key)
            .map_or(&Value::Null, |(_, value)| value)
    }

    fn place(&self, key: &str) -> Place {
        Place::new(
            self.origin,
            self.mapping.get(key).map_or(1, |(line, _)| *line),
        )
    }

    fn bad(&self, key: &'static str, expected: &'static str) -> Error {
        Error::BadKey {
            place: self.place(key),
            key,
            expected,
        }
    }

    fn text(&self, key: &str) -> Option<String> {
        match self.value(key) {
            Value::Scalar(text) => Some(text.clone()),
            Value::List(items) => Some(items.join(", ")),
            Value::Null | Value::Other => None,
        }
    }

    fn scalar<T>(
        &self,
        key: &'static str,
        expected: &'static str,
        parse: fn(&str) -> Option<T>,
    ) -> Result<Option<T>, Error> {
        match self.value(key) {
            Value::Null => Ok(None),
            Value::Scalar(text) => parse(text).map(Some).ok_or_else(|| self.bad(key, expected)),
            Value::List(_) | Value::Other => Err(self.bad(key, expected)),
        }
    }

    fn number(&self, key: &'static str) -> Result<Option<f64>, Error> {
        self.scalar(key, "a finite number", text::number)
    }

    fn count(&self, key: &'static str) -> Result<Option<u32>, Error> {
        self.scalar(key, "a whole number, not negative", whole_number)
    }

    fn numbers(&self, key: &'static str) -> Result<Option<Vec<f64>>, Error> {
        let numbers = match self.value(key) {
            Value::Null => return Ok(None),
            Value::List(items) if items.is_empty() => return Ok(None),
            Value::List(items) => items
                .iter()
                .map(|item| text::number(item).filter(|value| value.abs() <= MAX_MAGNITUDE))
                .collect(),
            Value::Scalar(_) | Value::Other => None,
        };
        numbers
            .map(Some)
            .ok_or_else(|| self.bad(key, "a list of finite numbers"))
    }
}

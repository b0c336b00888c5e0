//! What a set says about its coupling.

use super::keys::Keys;
use super::knots::{self, Rule, Side};
use super::scheme::Scheme;

/// The Z mass in GeV, where a set does not give its own.
pub const MZ: f64 = 91.1876;

#[derive(Clone, Copy, PartialEq)]
enum Method {
    Table,
    Equation,
    Formula,
}

/// The `AlphaS_` keys that LHAPDF goes by for the set's `AlphaS_Type`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct AlphaS {
    /// A scale in GeV and the value there: `MZ` and `AlphaS_MZ`, or for the type `ode`
    /// `AlphaS_MassReference` and `AlphaS_Reference`.
    pub reference: Option<(f64, f64)>,
    /// `AlphaS_Qs` and `AlphaS_Vals`, of equal length and not empty. Thresholds may occur twice.
    pub table: Option<(Vec<f64>, Vec<f64>)>,
    /// `AlphaS_Lambda3` to `AlphaS_Lambda5`, if the type is `analytic`.
    pub lambdas: [Option<f64>; 3],
    /// The order, flavors and masses that it runs with, where it has its own.
    pub scheme: Scheme,
}

impl AlphaS {
    pub(super) fn read(keys: &mut Keys<'_>) -> Self {
        let methods = [
            ("ipol", Method::Table),
            ("ode", Method::Equation),
            ("analytic", Method::Formula),
        ];
        let method = keys.choice("AlphaS_Type", &methods);
        let mz = keys.positive("MZ").unwrap_or(MZ);
        let mut alpha_s = Self {
            reference: keys.positive("AlphaS_MZ").map(|value| (mz, value)),
            scheme: Scheme::read(keys, "AlphaS_"),
            ..Self::default()
        };
        match method.unwrap_or(Method::Table) {
            Method::Table => alpha_s.table = read_table(keys),
            Method::Equation => {
                let q = keys.positive("AlphaS_MassReference");
                alpha_s.reference = q
                    .zip(keys.positive("AlphaS_Reference"))
                    .or(alpha_s.reference);
            }
            Method::Formula => {
                alpha_s.lambdas = [3, 4, 5].map(|nf| keys.positive(&format!("AlphaS_Lambda{nf}")));
            }
        }
        alpha_s
    }

    /// The table at `q` GeV, interpolated as LHAPDF does. `None` without a table or outside it.
    pub fn at(&self, q: f64, side: Side) -> Option<f64> {
        let (qs, values) = self.table.as_ref()?;
        let pieces = knots::pieces(qs).map(|piece| (piece.start, &qs[piece]));
        let (start, weights) = knots::locate(pieces, q, side, Rule::LOG_CUBIC)?;
        Some(weights.apply(|knot| values[start + knot]))
    }
}

fn read_table(keys: &mut Keys<'_>) -> Option<(Vec<f64>, Vec<f64>)> {
    let (qs, values) = (keys.numbers("AlphaS_Qs")?, keys.numbers("AlphaS_Vals")?);
    if qs.len() != values.len() {
        keys.ignore("AlphaS_Vals", "as long as `AlphaS_Qs`");
        return None;
    }
    if qs[0] <= 0.0 || !qs.is_sorted_by(|&a, &b| a < b || knots::same_knot(a, b)) {
        keys.ignore("AlphaS_Qs", "positive and ascending");
        return None;
    }
    Some((qs, values))
}

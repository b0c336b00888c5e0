//! Warnings about an input that an operator will not treat as its user may expect.

use opfiles::FLAVOR_NAMES;
use opload::Operator;
use opload::internal::{self, Piece};
use opqcd::Kind;

use crate::Setup;
use crate::numerics::slab::magnitude;

/// Input for an inactive flavor is noise up to this share of the largest value.
const NOISE: f64 = 1e-7;
/// A piece's highest Chebyshev coefficient overstates its error by up to about this factor.
const ROUGHNESS_MARGIN: f64 = 100.0;
/// An input that is rougher than this is too rough for any grid.
const ALWAYS_TOO_ROUGH: f64 = 0.01;
/// Wiggles count against the flavor's size in the piece, but at least this share of the input's.
const SMALLEST_SIZE: f64 = 1e-3;
/// From this degree on, the second highest coefficient also measures roughness.
const HIGH_DEGREE: usize = 12;

/// The accuracy that a user of `operator` counts on.
pub(super) fn expected_accuracy(setup: &Setup, operator: &Operator) -> f64 {
    setup.accuracy().unwrap_or(0.0).max(operator.accuracy())
}

/// The warnings for a batch of inputs.
pub(super) fn review(setup: &Setup, operator: &Operator, xf: &[f64]) -> Vec<String> {
    let nodes = operator.x().len();
    let is_active = |row: usize| match row.abs_diff(6) {
        0 => setup.theory.kind != Kind::Transversity,
        id => id <= usize::from(setup.start.nf),
    };
    // The cubic grid is made for absolute errors, and resolves no flavor where it is small.
    let smallest_share = setup.accuracy().map_or(1.0, |_| SMALLEST_SIZE);
    let mut ignored = [false; internal::ROWS];
    let mut roughest = (0.0, 0, 0.0, 0.0);
    for member in xf.chunks(operator.input_len()) {
        let largest = magnitude(member);
        for (row, values) in member.chunks(nodes).enumerate() {
            if !is_active(row) {
                ignored[row] |= magnitude(values) > NOISE * largest;
                continue;
            }
            for piece in internal::grid(operator).pieces() {
                let roughness = roughness(piece, values, smallest_share * largest);
                if roughness > roughest.0 {
                    roughest = (roughness, row, piece.x_low, piece.x_high);
                }
            }
        }
    }

    let mut warnings = Vec::new();
    if std::mem::take(&mut ignored[6]) {
        warnings.push(
            "the input for g is ignored: the gluon is not active in quark transversity".to_owned(),
        );
    }
    let names: Vec<&str> = FLAVOR_NAMES
        .into_iter()
        .zip(ignored)
        .filter_map(|(name, ignored)| ignored.then_some(name))
        .collect();
    if !names.is_empty() {
        let (names, nf) = (names.join(", "), setup.start.nf);
        warnings.push(format!(
            "the input for {names} is ignored: not active at the start, where nf = {nf}"
        ));
    }
    let (roughness, row, x_low, x_high) = roughest;
    let accuracy = expected_accuracy(setup, operator);
    if roughness > ALWAYS_TOO_ROUGH.min(ROUGHNESS_MARGIN * accuracy) {
        let remedy = if setup.accuracy().is_some() {
            "lower `accuracy`"
        } else {
            "raise `intervals`"
        };
        warnings.push(format!(
            "the input is too rough for the grid: {} has unresolved structure of relative size {roughness:.0e} \
             between x = {x_low:.1e} and {x_high:.1e}, where the operator's accuracy is {accuracy:.0e}; \
             for a finer grid {remedy} under [grid]",
            FLAVOR_NAMES[row]
        ));
    }
    warnings
}

/// The size of the highest-degree parts of the polynomial through `values`, relative to them.
fn roughness(piece: &Piece, values: &[f64], smallest_size: f64) -> f64 {
    let (weights, abscissae) = (piece.polynomial.weights(), piece.polynomial.abscissae());
    let degree = weights.len() - 1;
    let values = &values[piece.first_node..values.len().min(piece.first_node + weights.len())];
    let (mut highest, mut next) = (0.0, 0.0);
    for ((weight, value), abscissa) in weights.iter().zip(values).zip(abscissae) {
        let centered = 2.0 * (abscissa - abscissae[0]) / (abscissae[degree] - abscissae[0]) - 1.0;
        highest += weight * value;
        next += weight * value * centered;
    }
    // One coefficient can vanish by chance. At a low degree, the next is the shape itself.
    let next = if degree >= HIGH_DEGREE { next } else { 0.0 };
    magnitude(&[highest, next])
        / weights.iter().map(|weight| weight.abs()).sum::<f64>()
        / magnitude(values).max(smallest_size)
}

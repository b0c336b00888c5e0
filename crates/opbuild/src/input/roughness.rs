//! Inputs that an operator's grid cannot hold: rough ones, and ones that do not vanish at x = 1.

use opload::Operator;
use opload::internal::FLAVOR_NAMES;
use opload::internal::{self, Piece};

use crate::Setup;
use crate::lhapdf::read::list_members;

/// A piece's highest Chebyshev coefficient overstates its error by up to about this factor.
const ROUGHNESS_MARGIN: f64 = 100.0;
/// An input that is rougher than this is too rough for any grid.
const ALWAYS_TOO_ROUGH: f64 = 0.01;
/// Wiggles count against the flavor's size in the piece, but at least this share of the input's.
const SMALLEST_SIZE: f64 = 1e-3;
/// From this degree on, the second highest coefficient also measures roughness.
const HIGH_DEGREE: usize = 12;
/// On the line through the last two nodes, a power of 1 - x keeps less than this share to x = 1.
const LEVEL: f64 = 0.85;

/// The accuracy that a user of `operator` counts on.
pub(super) fn expected_accuracy(setup: &Setup, operator: &Operator) -> f64 {
    setup.accuracy().unwrap_or(0.0).max(operator.accuracy())
}

pub(super) fn magnitude(values: &[f64]) -> f64 {
    values
        .iter()
        .fold(0.0, |largest, value| value.abs().max(largest))
}

/// The warnings for the `rows` of a batch whose members have these numbers.
pub(super) fn warnings(
    setup: &Setup,
    operator: &Operator,
    xf: &[f64],
    members: &[usize],
    rows: &[usize],
) -> Vec<String> {
    let (x, accuracy) = (operator.x(), expected_accuracy(setup, operator));
    let limit = ALWAYS_TOO_ROUGH.min(ROUGHNESS_MARGIN * accuracy);
    // The cubic grid is made for absolute errors, and resolves no flavor where it is small.
    let smallest_share = setup.accuracy().map_or(1.0, |_| SMALLEST_SIZE);
    let large_x = x.partition_point(|&x| x < 0.5);
    let mut roughest: Option<(f64, usize, usize, &Piece)> = None;
    let (mut unfinished, mut largest_end) = (Vec::new(), (0.0_f64, 0));
    for (&member, xf) in members.iter().zip(xf.chunks(operator.input_len())) {
        let largest = magnitude(xf);
        for &row in rows {
            let values = &xf[row * x.len()..][..x.len()];
            let size = magnitude(&values[large_x..]).max(SMALLEST_SIZE * largest);
            if let Some(end) = value_at_one(x, values).filter(|end| end.abs() > limit * size) {
                unfinished.push(member);
                if end.abs() > largest_end.0.abs() {
                    largest_end = (end, row);
                }
            }
        }
        for &row in rows {
            let values = &xf[row * x.len()..][..x.len()];
            for piece in internal::grid(operator).pieces() {
                let found = roughness(piece, values, smallest_share * largest);
                let ends_at_one = piece.first_node + piece.polynomial.weights().len() > x.len();
                let is_explained = ends_at_one && unfinished.last() == Some(&member);
                if !is_explained && found > roughest.map_or(limit, |(worst, ..)| worst) {
                    roughest = Some((found, member, row, piece));
                }
            }
        }
    }

    let mut warnings = Vec::new();
    unfinished.dedup();
    let in_members = |some: &[usize]| format!(" in {}", list_members(some));
    if !unfinished.is_empty() {
        warnings.push(format!(
            "x f(1) is not 0{}: {} ends at about {:.1e}; the operator takes it to vanish there, so the \
             results wiggle at large x on any grid",
            in_members(&unfinished), FLAVOR_NAMES[largest_end.1], largest_end.0
        ));
    }
    if let Some((roughness, member, row, Piece { x_low, x_high, .. })) = roughest {
        let remedy = setup
            .accuracy()
            .map_or("raise `intervals`", |_| "lower `accuracy`");
        let member = if members.len() > 1 {
            in_members(&[member])
        } else {
            String::new()
        };
        warnings.push(format!(
            "the input is too rough for the grid: {}{member} has unresolved structure of \
             relative size {roughness:.0e} between x = {x_low:.1e} and {x_high:.1e}, where the \
             operator's accuracy is {accuracy:.0e}; unless that is noise, or the kinks of an \
             interpolation, {remedy} under [grid]",
            FLAVOR_NAMES[row]
        ));
    }
    warnings
}

/// x f(1), if the last nodes show that it is not 0.
fn value_at_one(x: &[f64], values: &[f64]) -> Option<f64> {
    let (&[x_before, x_last], &[before, last]) = (x.last_chunk()?, values.last_chunk()?);
    let end = last + (last - before) * (1.0 - x_last) / (x_last - x_before);
    (last != 0.0 && end / last > LEVEL).then_some(end)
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

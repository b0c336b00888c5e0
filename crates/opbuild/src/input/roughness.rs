//! Inputs that an operator's grid cannot hold: rough ones, and ones that do not vanish at x = 1.

use opload::Operator;
use opload::internal::FLAVOR_NAMES;
use opload::internal::{self, Piece};

use super::Input;
use crate::Setup;
use crate::lhapdf::read::list_members;
use crate::measure::X_MAX;

/// A piece's highest Chebyshev coefficient overstates its error by up to about this factor.
const ROUGHNESS_MARGIN: f64 = 10.0;
/// The kinks of an LHAPDF set's interpolation, or a tail at x = 1, pass up to this factor.
const KINK_MARGIN: f64 = 100.0;
/// No accuracy is promised for a piece above `X_MAX`, and little of a wiggle there reaches below.
const UNCOVERED_MARGIN: f64 = 1000.0;
/// An input that is rougher than this is too rough for any grid.
const ALWAYS_TOO_ROUGH: f64 = 0.01;
/// Wiggles count against the flavor's size, but at least this share of the largest flavor's.
const SMALLEST_SIZE: f64 = 1e-3;
/// Where all flavors are below this share of the input's largest value, they count as that large.
const SMALLEST_TAIL: f64 = 1e-9;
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

/// The warnings for these `rows` of each member.
pub(super) fn warnings(
    setup: &Setup,
    operator: &Operator,
    input: &Input,
    rows: &[usize],
) -> Vec<String> {
    let (xf, members) = (input.xf(), input.members());
    let (x, accuracy) = (operator.x(), expected_accuracy(setup, operator));
    let [strict, lenient, uncovered] = [ROUGHNESS_MARGIN, KINK_MARGIN, UNCOVERED_MARGIN]
        .map(|margin| ALWAYS_TOO_ROUGH.min(margin * accuracy));
    // A wiggle spreads over its piece, and so does most harm in a flavor's tail. But a set's tails
    // are ragged themselves, and the cubic grid resolves no flavor where it is small.
    let minds_tails = setup.accuracy().is_some() && !input.is_from_set;
    let covered = if minds_tails { strict } else { lenient };
    let smallest_share = setup.accuracy().map_or(1.0, |_| SMALLEST_SIZE);
    let large_x = x.partition_point(|&x| x < 0.5);
    let mut roughest: Option<(f64, usize, usize, &Piece)> = None;
    let (mut unfinished, mut largest_end) = (Vec::new(), (0.0_f64, 0));
    for (&member, xf) in members.iter().zip(xf.chunks(operator.input_len())) {
        let largest = magnitude(xf);
        for &row in rows {
            let values = &xf[row * x.len()..][..x.len()];
            let size = magnitude(&values[large_x..]).max(SMALLEST_SIZE * largest);
            if let Some(end) = value_at_one(x, values).filter(|end| end.abs() > lenient * size) {
                unfinished.push(member);
                if end.abs() > largest_end.0.abs() {
                    largest_end = (end, row);
                }
            }
        }
        let floor = |node: usize| {
            let flavors = rows.iter().map(|row| xf[row * x.len() + node].abs());
            (SMALLEST_SIZE * flavors.fold(0.0, f64::max)).max(SMALLEST_TAIL * largest)
        };
        let floors: Vec<f64> = (0..x.len()).map(floor).collect();
        for &row in rows {
            let values = &xf[row * x.len()..][..x.len()];
            // By two nodes, of which a zero of the flavor spares one.
            let size_after = |node: usize| magnitude(&values[node..node + 2]).max(floors[node]);
            for piece in internal::grid(operator).pieces() {
                let end = piece.first_node + piece.polynomial.weights().len();
                let (nodes, ends_at_one) = (piece.first_node..end.min(x.len()), end > x.len());
                let mut size = magnitude(&values[nodes.clone()]).max(smallest_share * largest);
                if minds_tails {
                    let judged = (nodes.start..nodes.end - 1).filter(|&node| x[node] < X_MAX);
                    size = judged.map(size_after).fold(size, f64::min);
                }
                let found = highest_coefficient(piece, &values[nodes]) / size;
                let is_explained = ends_at_one && unfinished.last() == Some(&member);
                let limit = if piece.x_low < X_MAX {
                    covered
                } else {
                    uncovered
                };
                let worst = roughest.map_or(0.0, |(worst, ..)| worst);
                if !is_explained && found > limit.max(worst) {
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

/// The size of the highest-degree parts of the polynomial through `values`, on the piece's nodes.
fn highest_coefficient(piece: &Piece, values: &[f64]) -> f64 {
    let (weights, abscissae) = (piece.polynomial.weights(), piece.polynomial.abscissae());
    let degree = weights.len() - 1;
    let (mut highest, mut next) = (0.0, 0.0);
    for ((weight, value), abscissa) in weights.iter().zip(values).zip(abscissae) {
        let centered = 2.0 * (abscissa - abscissae[0]) / (abscissae[degree] - abscissae[0]) - 1.0;
        highest += weight * value;
        next += weight * value * centered;
    }
    // One coefficient can vanish by chance. At a low degree, the next is the shape itself.
    let next = if degree >= HIGH_DEGREE { next } else { 0.0 };
    magnitude(&[highest, next]) / weights.iter().map(|weight| weight.abs()).sum::<f64>()
}

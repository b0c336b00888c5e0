//! The paper's grid: steps even in ln x + 2x, and on each the cubic in x through four nodes.

use opload::internal::{Coordinate, header};

pub(crate) fn grid(x_min: f64, intervals: usize) -> header::Grid {
    let lowest = libm::log(x_min) + 2.0 * x_min;
    let node = |index: usize| {
        let target = lowest + (2.0 - lowest) * index as f64 / intervals as f64;
        // Newton's method in ln x. The function is convex, so from above it cannot overshoot.
        let improve = |log: f64, _| {
            log - (log + 2.0 * libm::exp(log) - target) / (1.0 + 2.0 * libm::exp(log))
        };
        if index == 0 {
            x_min
        } else {
            libm::exp((0..12).fold(0.0, improve))
        }
    };
    // The paper is silent on the end intervals; their four nodes are shifted inward.
    let piece = |index: usize| header::Piece {
        low_node: index as u32,
        first_node: index.saturating_sub(1).min(intervals - 3) as u32,
        degree: 3,
        coordinate: Coordinate::Linear as u8,
    };
    header::Grid {
        x: (0..intervals).map(node).collect(),
        pieces: (0..intervals).map(piece).collect(),
    }
}

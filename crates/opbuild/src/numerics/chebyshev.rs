//! The default grid: a few pieces, each with the Chebyshev-Lobatto nodes of its own degree.
//!
//! See Diehl, Nagar and Tackmann, arXiv:2112.09703, for such grids. The edges and degrees here
//! come from a random search for the least storage at a given error, on the builder's probes and on
//! variants of them, over a range with thresholds.

use std::f64::consts::PI;

use opload::internal::{Coordinate, PANEL, header};
use opqcd::Kind;

/// A piece is halved rather than raised beyond this degree.
const MAX_DEGREE: usize = 24;
const MIN_DEGREE: usize = 3;
/// By this many degrees the grid for measuring errors is finer.
const REFERENCE_MARGIN: usize = 5;

/// The lower edge and the degree of each piece.
type Rung = &'static [(f64, usize)];

/// Designs with the accuracy that each reaches, coarsest first.
#[rustfmt::skip]
const UNPOLARIZED: &[(f64, Rung)] = &[
    (1e-3, &[(1e-7, 8), (0.001908, 8), (0.0638, 8), (0.3826, 16), (0.9298, 8)]),
    (1e-4, &[(1e-7, 12), (0.01063, 11), (0.319, 20), (0.9807, 5)]),
    (1e-5, &[(1e-7, 13), (0.004192, 16), (0.3685, 21), (0.982, 6)]),
    (1e-6, &[(1e-7, 17), (0.009216, 15), (0.3023, 23), (0.9382, 9)]),
    (1e-7, &[(1e-7, 18), (0.003259, 13), (0.06028, 17), (0.4777, 21), (0.939, 11)]),
    (1e-8, &[(1e-7, 18), (0.003069, 13), (0.04944, 15), (0.3535, 18), (0.8021, 14), (0.9672, 10)]),
];

/// Polarized x f(x) fall by decades toward small x, and need one more piece there.
#[rustfmt::skip]
const POLARIZED: &[(f64, Rung)] = &[
    (1e-3, &[(1e-7, 11), (2.653e-5, 9), (0.003288, 14), (0.3461, 17), (0.9649, 5)]),
    (1e-4, &[(1e-7, 11), (1.552e-5, 10), (0.002483, 18), (0.3709, 20), (0.9831, 5)]),
    (1e-5, &[(1e-7, 13), (2.489e-5, 10), (0.001476, 17), (0.212, 24), (0.9469, 8)]),
    (1e-6, &[(1e-7, 16), (6.897e-5, 11), (0.002091, 20), (0.2717, 24), (0.9379, 9)]),
    (1e-7, &[(1e-7, 16), (6.615e-5, 14), (0.005329, 13), (0.06759, 13), (0.2962, 15), (0.662, 15), (0.9364, 10)]),
    (1e-8, &[(1e-7, 17), (5.643e-5, 16), (0.00718, 13), (0.05962, 16), (0.3445, 20), (0.8064, 12), (0.9559, 10)]),
];

/// The `degree + 1` Chebyshev-Lobatto points from `start` to `end`.
pub(crate) fn lobatto(start: f64, end: f64, degree: usize) -> impl Iterator<Item = f64> {
    (0..=degree).map(move |k| match k {
        0 => start,
        _ if k == degree => end,
        _ => start + (end - start) * 0.5 * (1.0 - libm::cos(PI * k as f64 / degree as f64)),
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Piece {
    x_low: f64,
    x_high: f64,
    degree: usize,
    coordinate: Coordinate,
}

impl Piece {
    fn new(x_low: f64, x_high: f64, degree: f64) -> Self {
        // In sqrt(1 - x), the non-integer powers of 1 - x are twice as smooth.
        let coordinate = if x_high == 1.0 {
            Coordinate::Root
        } else {
            Coordinate::Log
        };
        Self {
            x_low,
            x_high,
            degree: (libm::round(degree) as usize).max(MIN_DEGREE),
            coordinate,
        }
    }

    /// The nodes for `degree`, without the upper edge.
    fn nodes(self, degree: usize) -> impl Iterator<Item = f64> {
        let inner = lobatto(
            self.coordinate.of(self.x_low),
            self.coordinate.of(self.x_high),
            degree,
        )
        .take(degree)
        .skip(1);
        let x = move |v: f64| {
            if self.coordinate == Coordinate::Log {
                libm::exp(v)
            } else {
                1.0 - v * v
            }
        };
        std::iter::once(self.x_low).chain(inner.map(x))
    }

    fn halves(self, degree: usize) -> [Self; 2] {
        let middle = self.nodes(2).last().unwrap_or(self.x_low);
        [
            Self {
                x_high: middle,
                degree,
                ..self
            },
            Self {
                x_low: middle,
                degree,
                ..self
            },
        ]
    }
}

/// Edges and degrees.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Design(Vec<Piece>);

impl Design {
    pub fn first_guess(kind: Kind, x_min: f64, accuracy: f64) -> Self {
        let ladder = match kind {
            Kind::Unpolarized | Kind::Fragmentation => UNPOLARIZED,
            Kind::Helicity | Kind::Transversity => POLARIZED,
        };
        let rung = ladder.iter().position(|&(reach, _)| reach <= accuracy);
        let (_, rung) = ladder[rung.unwrap_or(ladder.len() - 1)];
        let (mut pieces, mut x_high) = (Vec::new(), 1.0);
        // Below the table, its lowest piece repeats.
        let ratio = rung[0].0 / rung[1].0;
        let below = std::iter::successors(Some(rung[0]), |&(edge, degree)| {
            Some((edge * ratio, degree))
        });
        for (edge, degree) in rung[1..].iter().rev().copied().chain(below) {
            let degree = degree as f64;
            // The last piece stretches or shrinks to x_min, so that no sliver is left.
            let share = libm::log(x_high / x_min) / libm::log(x_high / edge);
            if share < 1.3 {
                pieces.push(Piece::new(x_min, x_high, degree * share.sqrt()));
                break;
            }
            pieces.push(Piece::new(edge, x_high, degree));
            x_high = edge;
        }
        pieces.reverse();
        Self(pieces).filled()
    }

    pub fn nodes(&self) -> usize {
        self.0.iter().map(|piece| piece.degree).sum()
    }

    /// Adds degrees, in turn from the lowest piece on, until the loader's panels are full.
    fn filled(mut self) -> Self {
        let count = self.0.len();
        for turn in 0..self.nodes().next_multiple_of(PANEL) - self.nodes() {
            self.0[turn % count].degree += 1;
        }
        self
    }

    /// The design with each piece's degree raised by its entry in `raises`.
    pub fn raised(&self, raises: &[usize]) -> Self {
        let raise = |(piece, raise): (&Piece, &usize)| match piece.degree + raise {
            degree if degree > MAX_DEGREE => {
                piece.halves((2 * degree / 3).min(MAX_DEGREE)).to_vec()
            }
            degree => vec![Piece { degree, ..*piece }],
        };
        Self(self.0.iter().zip(raises).flat_map(raise).collect()).filled()
    }

    /// A design whose errors are about a hundred times smaller.
    pub fn finer(&self) -> Self {
        let raise = |piece: &Piece| Piece {
            degree: (piece.degree + REFERENCE_MARGIN).min(opload::limits::DEGREE),
            ..*piece
        };
        let mut pieces: Vec<Piece> = self.0.iter().map(raise).collect();
        // At x = 1 a higher degree gains only a power, so the last piece is also halved.
        if let Some(last) = pieces.pop() {
            pieces.extend(last.halves(last.degree - 2));
        }
        Self(pieces)
    }

    pub fn grid(&self) -> header::Grid {
        let mut grid = header::Grid::default();
        for piece in &self.0 {
            let first_node = grid.x.len() as u32;
            grid.pieces.push(header::Piece {
                low_node: first_node,
                first_node,
                degree: piece.degree as u8,
                coordinate: piece.coordinate as u8,
            });
            grid.x.extend(piece.nodes(piece.degree));
        }
        grid
    }
}

//! The x grid: nodes, and the piecewise polynomial through values on them.
//!
//! Every grid is data of this one form, so neither the loader nor the builder's integration knows
//! which kind it is. Logarithms come from `libm`, which gives the same bits on every machine.

use crate::Error;
use crate::barycentric::Barycentric;
use crate::format::{header, limits, require};
use crate::loops::{self, Line};
use crate::scale::ROUNDING;

/// The increasing function of x in which a piece is a polynomial.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coordinate {
    /// x.
    Linear = 0,
    /// ln x.
    Log = 1,
    /// -sqrt(1 - x), which smooths the non-integer powers of 1 - x.
    Root = 2,
}

impl Coordinate {
    /// The coordinate of `x`.
    #[inline]
    pub fn of(self, x: f64) -> f64 {
        self.with(libm::log, x)
    }

    #[inline(always)]
    pub(crate) fn with(self, ln: impl Fn(f64) -> f64, x: f64) -> f64 {
        match self {
            Self::Linear => x,
            Self::Log => ln(x),
            Self::Root => -(1.0 - x).sqrt(),
        }
    }

    #[inline(always)]
    pub(crate) fn in_lanes<S: pulp::Simd>(self, simd: S, mut x: Line) -> Line {
        let one = simd.splat_f64s(1.0);
        for x in x.registers_mut::<S>() {
            *x = match self {
                Self::Linear => *x,
                Self::Log => loops::ln(simd, *x),
                Self::Root => simd.neg_f64s(simd.sqrt_f64s(simd.sub_f64s(one, *x))),
            };
        }
        x
    }
}

/// An interval of x with one polynomial.
#[derive(Clone, Debug)]
pub struct Piece {
    /// Its lower end.
    pub x_low: f64,
    /// Its upper end.
    pub x_high: f64,
    /// The first of the consecutive nodes that the polynomial passes through.
    pub first_node: usize,
    /// The polynomial's variable.
    pub coordinate: Coordinate,
    /// The polynomial. Its last abscissa may be x = 1, which is no node: x f(1) = 0.
    pub polynomial: Barycentric,
}

/// Nodes and pieces.
#[derive(Clone, Debug)]
pub struct Grid {
    wire: header::Grid,
    pieces: Vec<Piece>,
}

impl Grid {
    /// Checks a grid's description and prepares its polynomials.
    pub fn new(wire: header::Grid) -> Result<Self, Error> {
        let nodes = wire.x.len();
        require(
            (1..=limits::NODES).contains(&nodes),
            "too many nodes, or none",
        )?;
        let closed: Vec<f64> = wire.x.iter().copied().chain([1.0]).collect();
        require(
            closed[0] > 0.0 && closed.is_sorted_by(|a, b| a < b),
            "nodes must ascend in (0, 1)",
        )?;
        let mut edges: Vec<usize> = wire
            .pieces
            .iter()
            .map(|piece| piece.low_node as usize)
            .collect();
        edges.push(nodes);
        require(
            edges[0] == 0 && edges.is_sorted_by(|a, b| a < b),
            "pieces must tile the grid",
        )?;

        let piece = |(piece, edges): (&header::Piece, &[usize])| {
            let known = [Coordinate::Linear, Coordinate::Log, Coordinate::Root];
            let coordinate = *known.get(usize::from(piece.coordinate))?;
            let (first_node, degree) = (piece.first_node as usize, usize::from(piece.degree));
            let stencil = closed.get(first_node..)?.get(..=degree)?;
            let covered = first_node <= edges[0] && edges[1] <= first_node + degree;
            (covered && degree <= limits::DEGREE).then_some(Piece {
                x_low: closed[edges[0]],
                x_high: closed[edges[1]],
                first_node,
                coordinate,
                polynomial: Barycentric::new(stencil.iter().map(|&x| coordinate.of(x)).collect())?,
            })
        };
        let pieces: Option<Vec<Piece>> = wire
            .pieces
            .iter()
            .zip(edges.windows(2))
            .map(piece)
            .collect();
        let pieces = pieces.ok_or(Error::Malformed {
            reason: "a piece has no valid polynomial",
        })?;
        Ok(Self { wire, pieces })
    }

    /// The nodes, ascending, without x = 1.
    pub fn x(&self) -> &[f64] {
        &self.wire.x
    }

    /// The description that it was made from.
    pub fn wire(&self) -> &header::Grid {
        &self.wire
    }

    /// The pieces, ascending.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The index of the piece that holds `x`; on an edge, the upper one.
    #[inline]
    pub fn piece_at(&self, x: f64) -> usize {
        self.pieces[1..].partition_point(|piece| piece.x_low <= x)
    }

    /// The index of the piece that holds `x`, if one does.
    #[inline(always)]
    pub(crate) fn checked_index(&self, x: f64) -> Result<usize, Error> {
        let x_min = self.wire.x[0];
        if !(x_min * (1.0 - ROUNDING)..=1.0).contains(&x) {
            return Err(Error::XOutOfRange { x, x_min });
        }
        Ok(self.piece_at(x))
    }

    /// The piece that holds `x`, if one does.
    #[inline(always)]
    pub(crate) fn checked_piece(&self, x: f64) -> Result<&Piece, Error> {
        Ok(&self.pieces[self.checked_index(x)?])
    }

    /// The first node that contributes at `x`, and the weights of it and the following ones.
    /// `buffer` needs room for `limits::DEGREE + 1` values.
    #[inline(always)]
    pub fn weights<'a>(&self, x: f64, buffer: &'a mut [f64]) -> Result<(usize, &'a [f64]), Error> {
        let piece = self.checked_piece(x)?;
        let basis = piece.polynomial.basis(piece.coordinate.of(x), 0.0, buffer);
        Ok((
            piece.first_node,
            &basis[..basis.len().min(self.wire.x.len() - piece.first_node)],
        ))
    }
}

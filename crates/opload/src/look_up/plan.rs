//! Sorting points into bundles, which is all the work that does not depend on the input.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use crate::format::PANEL;
use crate::grid::Grid;
use crate::loops::{Line, registers, registers_mut};
use crate::span::Weights;
use crate::{Error, Operator, Scale, simd};

/// From this many points at one scale, it pays to sum the scale's terms first.
const MIN_SHARING: usize = 8;
/// A bundle of fewer scattered points is quicker to read one point at a time.
const MIN_LANES: usize = 4;
const NONE: usize = usize::MAX;

/// Up to [`PANEL`] points in one piece of the grid and one span.
#[derive(Clone, Copy, Default)]
pub(super) struct Bundle {
    /// x, and once the bundle is complete, the piece's coordinate.
    pub x: Line,
    /// Each point's place in the output, ascending.
    pub positions: [usize; PANEL],
    pub count: usize,
    pub piece: usize,
    /// For points at one scale, where their node weights start in [`Plan::node_weights`].
    pub first_weight: usize,
}

/// A bundle whose points have scales of their own.
#[derive(Clone, Copy, Default)]
pub(super) struct Scattered {
    pub bundle: Bundle,
    pub q2: [f64; PANEL],
    /// The span's variable.
    pub u: Line,
}

impl Scattered {
    /// Whether it is read one point at a time, and therefore keeps its x.
    pub fn is_sparse(&self) -> bool {
        self.bundle.count < MIN_LANES
    }
}

/// A scale that many points share.
#[derive(Clone)]
pub(super) struct SharedScale {
    pub scale: Scale,
    /// Its span's first slot in the table.
    pub slot: usize,
    pub term_weights: Weights,
    pub bundles: Range<usize>,
    /// Added to the bundles' positions, so that the scales of a grid can share them.
    pub offset: usize,
}

#[derive(Clone, Default)]
pub(crate) struct Plan {
    pub(super) scattered: Vec<Scattered>,
    pub(super) scales: Vec<SharedScale>,
    pub(super) bundles: Vec<Bundle>,
    pub(super) node_weights: Vec<Line>,
    /// While sorting: for each piece of each slot, the bundle that still has room.
    open: Vec<usize>,
}

impl Bundle {
    /// Adds a point, and returns its lane.
    #[inline(always)]
    fn add(&mut self, position: usize, x: f64, piece: usize) -> usize {
        let lane = self.count;
        (self.x.0[lane], self.positions[lane]) = (x, position);
        (self.piece, self.count) = (piece, lane + 1);
        lane
    }

    fn complete(&mut self, grid: &Grid) {
        let coordinate = grid.pieces()[self.piece].coordinate;
        // The system's logarithm is quicker than the portable one, which only the builder needs.
        convert(&mut self.x, self.count, |x| coordinate.with(f64::ln, x));
    }
}

/// Converts the first `count` lanes. The others repeat one, so that no arithmetic on them traps.
#[inline(always)]
fn convert(line: &mut Line, count: usize, conversion: impl Fn(f64) -> f64) {
    for lane in 0..PANEL {
        line.0[lane] = if lane < count {
            conversion(line.0[lane])
        } else {
            line.0[0]
        };
    }
}

/// The caller chooses the number of points, so they may not fit in memory.
fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<(), Error> {
    Ok(list.try_reserve(more).map_err(std::io::Error::from)?)
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), Error> {
    reserve(list, 1)?;
    list.push(item);
    Ok(())
}

/// The item of `list` that `open` names, or a new one if it has no room.
#[inline(always)]
fn with_room<'a, T: Default>(
    list: &'a mut Vec<T>,
    open: &mut usize,
    count: impl Fn(&T) -> usize,
) -> Result<&'a mut T, Error> {
    if list.get(*open).is_none_or(|item| count(item) == PANEL) {
        *open = list.len();
        push(list, T::default())?;
    }
    Ok(&mut list[*open])
}

impl Plan {
    /// A plan for the points (`x[i]`, `q2[i]`), which finds the scales that they share.
    pub fn new(op: &Operator, x: &[f64], q2: &[f64]) -> Result<Self, Error> {
        let mut order = Vec::new();
        reserve(&mut order, x.len())?;
        order.extend(0..x.len());
        order.sort_unstable_by(|&a, &b| q2[a].total_cmp(&q2[b]).then(a.cmp(&b)));
        let groups = || order.chunk_by(|&a, &b| q2[a] == q2[b]);

        let mut plan = Self::default();
        for group in groups().filter(|group| group.len() >= MIN_SHARING) {
            let bundles = plan.add_x(op, group.iter().map(|&i| (i, x[i])))?;
            plan.add_scale(op, Scale::q2(q2[group[0]]), bundles, 0)?;
        }
        let others = groups().filter(|group| group.len() < MIN_SHARING);
        plan.add_scattered(op, others.flatten().map(|&i| (i, x[i], q2[i])))?;
        Ok(plan)
    }

    /// Forgets the points, and keeps the memory.
    pub fn clear(&mut self) {
        self.scattered.clear();
        self.scales.clear();
        self.bundles.clear();
        self.node_weights.clear();
    }

    fn close_all(&mut self, cells: usize) {
        self.open.clear();
        self.open.resize(cells, NONE);
    }

    /// Adds points (position, x, Q²) whose scales differ.
    pub fn add_scattered(
        &mut self,
        op: &Operator,
        points: impl Iterator<Item = (usize, f64, f64)>,
    ) -> Result<(), Error> {
        let (grid, spans, first) = (&op.shared.grid, &op.shared.spans, self.scattered.len());
        self.close_all(spans.slots * grid.pieces().len());
        for (position, x, q2) in points {
            let (_, slot) = spans.find_tabulated(Scale::q2(q2))?;
            let piece = grid.checked_index(x)?;
            let open = &mut self.open[slot * grid.pieces().len() + piece];
            let scattered = with_room(&mut self.scattered, open, |it| it.bundle.count)?;
            scattered.q2[scattered.bundle.add(position, x, piece)] = q2;
        }
        for scattered in &mut self.scattered[first..] {
            if !scattered.is_sparse() {
                let (span, _) = spans.find_tabulated(Scale::q2(scattered.q2[0]))?;
                scattered.bundle.complete(grid);
                scattered.u = Line(scattered.q2);
                convert(&mut scattered.u, scattered.bundle.count, |q2| {
                    span.quick_u(q2)
                });
            }
        }
        Ok(())
    }

    /// Bundles the points (position, x), for [`add_scale`](Self::add_scale) to use.
    pub fn add_x(
        &mut self,
        op: &Operator,
        points: impl Iterator<Item = (usize, f64)>,
    ) -> Result<Range<usize>, Error> {
        let (grid, first) = (&op.shared.grid, self.bundles.len());
        self.close_all(grid.pieces().len());
        for (position, x) in points {
            let piece = grid.checked_index(x)?;
            let bundle = with_room(&mut self.bundles, &mut self.open[piece], |it| it.count)?;
            bundle.add(position, x, piece);
        }
        let mut lines = self.node_weights.len();
        for bundle in &mut self.bundles[first..] {
            bundle.complete(grid);
            bundle.first_weight = lines;
            lines += grid.pieces()[bundle.piece].polynomial.abscissae().len();
        }
        let more = lines - self.node_weights.len();
        reserve(&mut self.node_weights, more)?;
        self.node_weights.resize(lines, Line::default());
        let job = NodeWeights {
            grid,
            bundles: &self.bundles[first..],
            weights: &mut self.node_weights,
        };
        simd::dispatch(op.simd, job);
        Ok(first..self.bundles.len())
    }

    /// Asks for `bundles` at `scale`, with `offset` added to their positions.
    pub fn add_scale(
        &mut self,
        op: &Operator,
        scale: Scale,
        bundles: Range<usize>,
        offset: usize,
    ) -> Result<(), Error> {
        let (span, slot) = op.shared.spans.find_tabulated(scale)?;
        let mut term_weights = Weights::default();
        span.weights(scale.q2, &mut term_weights);
        let shared = SharedScale {
            scale,
            slot,
            term_weights,
            bundles,
            offset,
        };
        push(&mut self.scales, shared)
    }
}

struct NodeWeights<'a> {
    grid: &'a Grid,
    bundles: &'a [Bundle],
    weights: &'a mut [Line],
}

impl WithSimd for NodeWeights<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        for bundle in self.bundles {
            let polynomial = &self.grid.pieces()[bundle.piece].polynomial;
            let len = polynomial.abscissae().len();
            // Register after register of the bundle, each with the weights of all nodes.
            let weights = registers_mut::<S>(&mut self.weights[bundle.first_weight..][..len]);
            let coordinates = registers::<S>(std::slice::from_ref(&bundle.x));
            for (weights, &coordinates) in weights.chunks_mut(len).zip(coordinates) {
                polynomial.basis_in_lanes(simd, coordinates, weights);
            }
        }
    }
}

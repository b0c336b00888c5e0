//! A theory's kernels as matrices on one grid, and how they act on a state.

use std::ops::RangeInclusive;

use opload::Simd;
use opload::internal::Grid;
use opqcd::Kernel;

use super::convolution::Convolution;
use super::matrix::Matrix;
use super::slab::{self, LANES, Slab};
use super::{Channel, Sign, State};
use crate::Error;
use crate::physics::{Coupling, Site};
use crate::setup::Theory;

/// Indices of the matrices of one order's splitting functions.
struct Splitting {
    non_singlet: [usize; 2],
    /// For the singlet and the total valence.
    total: [usize; 2],
    /// qg, gq and gg.
    gluon: Option<[usize; 3]>,
}

/// Indices of the matrices of one power of the coupling in the matching conditions.
struct Matching {
    power: usize,
    non_singlet: Option<usize>,
    /// Into the gluon and into the new flavor; each from the singlet and from the gluon.
    sources: [[Option<usize>; 2]; 2],
}

pub(crate) struct Model<'a> {
    pub coupling: Coupling<'a>,
    pub grid: Grid,
    pub simd: Simd,
    /// For each sign, whether its flavors feed each other. If not, each is a non-singlet.
    mixes: [bool; 2],
    matrices: Vec<Matrix>,
    /// By nf, then order.
    splittings: [Vec<Splitting>; 7],
    matchings: Vec<Matching>,
    /// For each node, the lowest node that can influence it.
    lowest_source: Vec<usize>,
}

impl<'a> Model<'a> {
    pub fn new(
        theory: &'a Theory,
        grid: Grid,
        all_nf: RangeInclusive<u8>,
        simd: Simd,
    ) -> Result<Self, Error> {
        let mut sums: Vec<Vec<Kernel>> = Vec::new();
        let mut register = |parts: &[Option<Kernel>]| {
            sums.push(parts.iter().flatten().copied().collect());
            sums.len() - 1
        };
        let (mut splittings, mut mixes) = (<[Vec<Splitting>; 7]>::default(), [false; 2]);
        for nf in all_nf.clone() {
            // A card that asks for missing physics never becomes a `Theory`.
            for order in opqcd::splitting(theory.kind, theory.order, nf)
                .into_iter()
                .flatten()
            {
                let kernels = [order.plus, order.minus];
                let seas = [
                    order.singlet.and_then(|singlet| singlet.pure),
                    order.valence_sea,
                ];
                let non_singlet = kernels.map(|kernel| register(&[Some(kernel)]));
                let total = [0, 1].map(|sign| {
                    seas[sign].map_or(non_singlet[sign], |sea| {
                        register(&[Some(kernels[sign]), Some(sea)])
                    })
                });
                let gluon = order
                    .singlet
                    .map(|s| [s.qg, s.gq, s.gg].map(|kernel| register(&[Some(kernel)])));
                mixes = [
                    mixes[0] || gluon.is_some(),
                    mixes[1] || order.valence_sea.is_some(),
                ];
                splittings[usize::from(nf)].push(Splitting {
                    non_singlet,
                    total,
                    gluon,
                });
            }
        }
        let needed = opqcd::matching(theory.kind, theory.order, theory.matching)
            .filter(|_| all_nf.len() > 1);
        let mut register = |kernel: Option<Kernel>| kernel.map(|_| register(&[kernel]));
        let matching = |term: opqcd::Matching| Matching {
            power: term.power,
            non_singlet: register(term.non_singlet),
            sources: [[term.gq, term.gg], [term.hq, term.hg]].map(|row| row.map(&mut register)),
        };
        let matchings = needed.into_iter().flatten().map(matching).collect();

        let mut lowest_source: Vec<usize> = Vec::new();
        for (node, &x) in grid.x().iter().enumerate() {
            let direct = grid.pieces()[grid.piece_at(x)..]
                .iter()
                .map(|piece| piece.first_node)
                .min()
                .unwrap_or(node);
            lowest_source.push(lowest_source.get(direct).copied().unwrap_or(direct));
        }
        let matrices = Convolution::new(&grid).matrices(&sums)?;
        Ok(Self {
            coupling: Coupling::new(theory),
            grid,
            simd,
            mixes,
            matrices,
            splittings,
            matchings,
            lowest_source,
        })
    }

    pub fn nodes(&self) -> usize {
        self.grid.x().len()
    }

    pub fn mixes(&self, sign: Sign) -> bool {
        self.mixes[sign as usize]
    }

    /// Whether the gluon takes part; in transversity it does not.
    pub fn has_gluon(&self) -> bool {
        self.mixes(Sign::Plus)
    }

    /// The first column that can be non-zero in this row of any product of convolutions.
    pub fn lowest_source(&self, node: usize) -> usize {
        self.lowest_source[node]
    }

    /// The columns of the identity matrix, eight to a slab, each as long as its influence reaches.
    pub fn unit_slabs(&self) -> impl Iterator<Item = Slab> {
        (0..self.nodes()).step_by(LANES).map(|first| {
            let len = self
                .lowest_source
                .partition_point(|&source| source < first + LANES);
            (0..len)
                .map(|node| std::array::from_fn(|lane| f64::from(node == first + lane)))
                .collect()
        })
    }

    /// The state in the channels that [`split`](Self::split) works in.
    pub fn decoupled(&self, mut state: State) -> State {
        Sign::BOTH
            .into_iter()
            .filter(|&sign| self.mixes(sign))
            .for_each(|sign| state.decouple(sign));
        state
    }

    pub fn recoupled(&self, mut state: State) -> State {
        Sign::BOTH
            .into_iter()
            .filter(|&sign| self.mixes(sign))
            .for_each(|sign| state.recouple(sign));
        state
    }

    /// `sum += P_order * state`, for decoupled states.
    #[inline(always)]
    pub fn split(&self, order: usize, state: &State, sum: &mut State) {
        let splitting = &self.splittings[usize::from(state.nf())][order];
        let (gluon, singlet) = (
            state.index(Channel::Gluon),
            state.index(Channel::Light(Sign::Plus)),
        );
        let mut products = Vec::with_capacity(state.slabs.len() + 2);
        for sign in Sign::BOTH {
            let diagonal = |channel, matrix| (state.index(channel), matrix, state.index(channel));
            let non_singlets = state.heavy(sign).chain([Channel::NonSinglet(sign)]);
            products.extend(
                non_singlets.map(|channel| diagonal(channel, splitting.non_singlet[sign as usize])),
            );
            products.push(diagonal(
                Channel::Light(sign),
                splitting.total[sign as usize],
            ));
        }
        if let Some([qg, gq, gg]) = splitting.gluon {
            products.extend([
                (singlet, qg, gluon),
                (gluon, gq, singlet),
                (gluon, gg, gluon),
            ]);
        }
        for (to, matrix, from) in products {
            self.matrices[matrix].multiply_add(&state.slabs[from], &mut sum.slabs[to]);
        }
    }

    /// The state on the other side of the threshold that it is on, at `beyond`.
    pub fn cross(&self, state: &State, beyond: Site) -> Result<State, Error> {
        let a = self.coupling.a(Site {
            nf: beyond.nf.max(state.nf()),
            ..beyond
        })?;
        let mut crossed = state.clone();
        crossed.set_nf(beyond.nf);
        if beyond.nf > state.nf() {
            crossed.add(1.0, &self.discontinuity(state, a));
            return Ok(crossed);
        }
        // The exact inverse, by iterating below = above - discontinuity(below).
        let above = crossed.clone();
        for _ in 0..2000 {
            let mut next = above.clone();
            next.add(-1.0, &self.discontinuity(&crossed, a));
            crossed.add(-1.0, &next);
            if crossed.magnitude() <= 1e-15 * next.magnitude() && next.magnitude().is_finite() {
                return Ok(next);
            }
            crossed = next;
        }
        Err(Error::Diverged(
            "alpha_s is too large at a threshold to invert the matching",
        ))
    }

    /// What `state` gains on the way up through a threshold, the new flavor included.
    fn discontinuity(&self, state: &State, a: f64) -> State {
        let mut gain = State::zero(state.common, state.nf() + 1);
        let sources = [&state.total(Sign::Plus), state.get(Channel::Gluon)];
        let receivers = [Channel::Gluon, Channel::Heavy(Sign::Plus, state.nf() + 1)];
        for term in &self.matchings {
            let factor: f64 = std::iter::repeat_n(a, term.power).product();
            let add = |sum: &mut Slab, matrix: Option<usize>, source: &Slab| {
                let (Some(matrix), mut product) = (matrix, Slab::new()) else {
                    return;
                };
                self.matrices[matrix].multiply_add(source, &mut product);
                slab::add(sum, factor, &product);
            };
            for (sum, quark) in gain.slabs.iter_mut().zip(&state.slabs).skip(1) {
                add(sum, term.non_singlet, quark);
            }
            for (receiver, matrices) in receivers.into_iter().zip(term.sources) {
                for (matrix, source) in matrices.into_iter().zip(sources) {
                    add(gain.get_mut(receiver), matrix, source);
                }
            }
        }
        gain
    }
}

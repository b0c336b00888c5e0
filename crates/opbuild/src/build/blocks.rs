//! The operator between two numbers of flavors: its distinct blocks, and their layout in a file.

use opload::internal::ROWS;
use opqcd::Order;
use rayon::prelude::*;

use crate::Error;
use crate::numerics::slab::LANES;
use crate::numerics::{Channel, Model, Sign, Solution, State};
use crate::physics::Site;

use crate::storage::{Block, Combination, DenseMap};

const MAX_BLOCKS: usize = 4;

const GLUON: Combination = [
    0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0,
];

/// The sum of `weight(id)` times q + qbar or q - qbar.
pub(super) fn quarks(sign: Sign, weight: impl Fn(u8) -> f64) -> Combination {
    std::array::from_fn(|row| match row {
        ..6 => sign.factor() * weight(6 - row as u8),
        6 | 13 => 0.0,
        _ => weight(row as u8 - 6),
    })
}

/// Which blocks an operator has. Operators of equal shape share a layout.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Shape {
    pub nf_in: u8,
    pub nf_out: u8,
}

/// Blocks that multiply the same inputs.
struct Group {
    /// The channel whose unit vectors give the blocks, and the channels that they give them in.
    from: Channel,
    to: Vec<Channel>,
    /// Each input, with what each block's product adds to the output flavors.
    uses: Vec<(Combination, Vec<Combination>)>,
}

impl Shape {
    fn common(self) -> u8 {
        self.nf_in.min(self.nf_out)
    }

    /// The channels of one sign that feed each other, each with its flavors and their number.
    fn mixing_channels(self, sign: Sign, nf: u8) -> Vec<(Channel, Combination, f64)> {
        let common = self.common();
        let light = (
            Channel::Light(sign),
            quarks(sign, |id| f64::from(id <= common)),
            f64::from(common),
        );
        let heavy = (common + 1..=nf).map(|heavy| {
            (
                Channel::Heavy(sign, heavy),
                quarks(sign, |id| f64::from(id == heavy)),
                1.0,
            )
        });
        let gluon = (sign == Sign::Plus).then_some((Channel::Gluon, GLUON, 1.0));
        gluon.into_iter().chain([light]).chain(heavy).collect()
    }

    fn groups(self, model: &Model<'_>) -> Vec<Group> {
        let common = self.common();
        let (mut groups, mut non_singlets): (Vec<Group>, Vec<Group>) = (Vec::new(), Vec::new());
        for sign in Sign::BOTH {
            // Where flavors mix, their mean is a channel of its own, and the deviations sum to zero.
            let mixed = f64::from(model.mixes(sign));
            let non_singlet = |own: u8| {
                let input = quarks(sign, |id| {
                    f64::from(id == own) - mixed * f64::from(id <= common) / f64::from(common)
                });
                (
                    input,
                    vec![quarks(sign, |id| {
                        0.5 * (f64::from(id == own) - mixed * f64::from(id == common))
                    })],
                )
            };
            let uses = (1..=common - u8::from(model.mixes(sign))).map(non_singlet);
            let channel = Channel::NonSinglet(sign);
            match non_singlets.last_mut() {
                // At LO the two signs have one kernel.
                Some(plus) if model.coupling.theory.order == Order::Lo => plus.uses.extend(uses),
                _ => non_singlets.push(Group {
                    from: channel,
                    to: vec![channel],
                    uses: uses.collect(),
                }),
            }
            if !model.mixes(sign) {
                continue;
            }
            let outputs = self.mixing_channels(sign, self.nf_out);
            for (from, flavors, count) in self.mixing_channels(sign, self.nf_in) {
                for outputs in
                    outputs.chunks(outputs.len().div_ceil(outputs.len().div_ceil(MAX_BLOCKS)))
                {
                    let share = |&(to, flavors, _): &(Channel, Combination, f64)| {
                        flavors.map(|weight| {
                            if to == Channel::Gluon {
                                weight
                            } else {
                                0.5 * weight
                            }
                        })
                    };
                    let uses = vec![(
                        flavors.map(|weight| weight / count),
                        outputs.iter().map(share).collect(),
                    )];
                    groups.push(Group {
                        from,
                        to: outputs.iter().map(|output| output.0).collect(),
                        uses,
                    });
                }
            }
        }
        groups.into_iter().chain(non_singlets).collect()
    }
}

/// The rows of the flavors that are active with `nf`.
pub(super) fn active(model: &Model<'_>, nf: u8) -> [bool; ROWS] {
    std::array::from_fn(|row| row.abs_diff(6) <= usize::from(nf) && (row != 6 || model.has_gluon()))
}

/// The unit vectors of several channels, all evolving from one start.
pub(super) struct Columns<'a> {
    model: &'a Model<'a>,
    pub start: Site,
    pub common: u8,
    channels: Vec<Channel>,
    /// By channel, then slab of columns.
    solutions: Vec<Solution<'a>>,
}

impl<'a> Columns<'a> {
    pub fn new(
        model: &'a Model<'a>,
        start: Site,
        common: u8,
        channels: Vec<Channel>,
        terms: Option<usize>,
    ) -> Self {
        let units = |&channel: &Channel| {
            model
                .unit_slabs()
                .map(move |slab| State::single(common, start.nf, channel, slab))
        };
        let solutions = channels
            .iter()
            .flat_map(units)
            .map(|state| Solution::new(model, start, state, terms).frugal())
            .collect();
        Self {
            model,
            start,
            common,
            channels,
            solutions,
        }
    }

    /// The columns that operators of `shape` consist of.
    pub fn of_shape(model: &'a Model<'a>, start: Site, shape: Shape, terms: Option<usize>) -> Self {
        let mut channels: Vec<Channel> =
            shape.groups(model).iter().map(|group| group.from).collect();
        channels.dedup();
        Self::new(model, start, shape.common(), channels, terms)
    }

    /// The columns at `site`, by channel, then slab.
    pub fn at(&mut self, site: Site) -> Result<Vec<State>, Error> {
        self.solutions
            .par_iter_mut()
            .map(|solution| solution.at(site))
            .collect()
    }

    /// The operator to `site`. Within one nf, the identity is kept apart.
    pub fn map(&mut self, site: Site) -> Result<DenseMap, Error> {
        let (states, nodes) = (self.at(site)?, self.model.nodes());
        let shape = Shape {
            nf_in: self.start.nf,
            nf_out: site.nf,
        };
        let passes = shape.nf_in == shape.nf_out;
        let mut blocks = Vec::new();
        for group in shape.groups(self.model) {
            let channel = self
                .channels
                .iter()
                .take_while(|&&channel| channel != group.from)
                .count();
            let states = &states[channel * nodes.div_ceil(LANES)..];
            for (index, &to) in group.to.iter().enumerate() {
                let entry = |entry: usize| {
                    let (row, column) = (entry / nodes, entry % nodes);
                    let slab = states[column / LANES].get(to);
                    slab.get(row).map_or(0.0, |lanes| lanes[column % LANES])
                        - f64::from(passes && row == column && to == group.from)
                };
                blocks.push(Block {
                    uses: group
                        .uses
                        .iter()
                        .map(|(input, outputs)| (*input, outputs[index]))
                        .collect(),
                    matrix: (0..nodes * nodes).map(entry).collect(),
                });
            }
        }
        Ok(DenseMap {
            passes: active(self.model, site.nf).map(|active| active && passes),
            blocks,
        })
    }
}

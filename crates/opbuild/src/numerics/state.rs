//! Distributions at one scale, with the light flavors lumped together.
//!
//! Evolution treats the `common` lightest flavors alike, so one slab stands for their mean and one
//! for any deviation from it. That is what lets an operator store each distinct block once.

use super::slab::{self, Slab};

/// q + qbar or q - qbar.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sign {
    Plus = 0,
    Minus = 1,
}

impl Sign {
    pub const BOTH: [Self; 2] = [Self::Plus, Self::Minus];

    /// The factor of the antiquark.
    pub fn factor(self) -> f64 {
        if self == Self::Plus { 1.0 } else { -1.0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Channel {
    Gluon,
    /// A deviation from the mean of the common flavors.
    NonSinglet(Sign),
    /// That mean.
    Light(Sign),
    /// The flavor with this PDG id, which is above the common ones.
    Heavy(Sign, u8),
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub common: u8,
    /// The gluon, then for each sign the non-singlet, the light and each heavy channel in turn.
    pub slabs: Vec<Slab>,
}

impl State {
    pub fn zero(common: u8, nf: u8) -> Self {
        Self {
            common,
            slabs: vec![Slab::new(); 5 + 2 * usize::from(nf - common)],
        }
    }

    /// The state with `slab` in one channel.
    pub fn single(common: u8, nf: u8, channel: Channel, slab: Slab) -> Self {
        let mut state = Self::zero(common, nf);
        *state.get_mut(channel) = slab;
        state
    }

    /// The channel of one flavor, in a state that has only d in common.
    pub fn quark(sign: Sign, pdg_id: u8) -> Channel {
        if pdg_id == 1 {
            Channel::Light(sign)
        } else {
            Channel::Heavy(sign, pdg_id)
        }
    }

    /// The state of the active ones among 13 flavors.
    pub fn from_flavors(nf: u8, flavors: &[Slab; 13]) -> Self {
        let mut state = Self::single(1, nf, Channel::Gluon, flavors[6].clone());
        for (id, sign) in (1..=nf).flat_map(|id| Sign::BOTH.map(|sign| (id, sign))) {
            let sum = state.get_mut(Self::quark(sign, id));
            slab::add(sum, 1.0, &flavors[6 + usize::from(id)]);
            slab::add(sum, sign.factor(), &flavors[6 - usize::from(id)]);
        }
        state
    }

    /// The inverse of [`from_flavors`](Self::from_flavors).
    pub fn flavors(&self) -> [Slab; 13] {
        let mut flavors: [Slab; 13] = Default::default();
        flavors[6] = self.get(Channel::Gluon).clone();
        for (id, sign) in (1..=self.nf()).flat_map(|id| Sign::BOTH.map(|sign| (id, sign))) {
            let slab = self.get(Self::quark(sign, id));
            slab::add(&mut flavors[6 + usize::from(id)], 0.5, slab);
            slab::add(&mut flavors[6 - usize::from(id)], 0.5 * sign.factor(), slab);
        }
        flavors
    }

    pub fn nf(&self) -> u8 {
        self.common + ((self.slabs.len() - 5) / 2) as u8
    }

    /// Adds an empty flavor, or drops the heaviest.
    pub fn set_nf(&mut self, nf: u8) {
        self.slabs
            .resize(5 + 2 * usize::from(nf - self.common), Slab::new());
    }

    pub fn index(&self, channel: Channel) -> usize {
        match channel {
            Channel::Gluon => 0,
            Channel::NonSinglet(sign) => 1 + sign as usize,
            Channel::Light(sign) => 3 + sign as usize,
            Channel::Heavy(sign, id) => 3 + 2 * usize::from(id - self.common) + sign as usize,
        }
    }

    pub fn get(&self, channel: Channel) -> &Slab {
        &self.slabs[self.index(channel)]
    }

    pub fn get_mut(&mut self, channel: Channel) -> &mut Slab {
        let index = self.index(channel);
        &mut self.slabs[index]
    }

    pub fn heavy(&self, sign: Sign) -> impl Iterator<Item = Channel> + use<> {
        (self.common + 1..=self.nf()).map(move |id| Channel::Heavy(sign, id))
    }

    /// `self += factor * other`.
    #[inline(always)]
    pub fn add(&mut self, factor: f64, other: &Self) {
        for (sum, slab) in self.slabs.iter_mut().zip(&other.slabs) {
            slab::add(sum, factor, slab);
        }
    }

    /// The sum over all active flavors: the singlet or the total valence.
    pub fn total(&self, sign: Sign) -> Slab {
        let mut total = Slab::new();
        slab::add(
            &mut total,
            f64::from(self.common),
            self.get(Channel::Light(sign)),
        );
        self.heavy(sign)
            .for_each(|heavy| slab::add(&mut total, 1.0, self.get(heavy)));
        total
    }

    /// Changes one sign's channels to those that evolve apart: `Light` becomes the total, and each
    /// `Heavy` its excess over the light flavors.
    pub fn decouple(&mut self, sign: Sign) {
        let total = self.total(sign);
        let light = std::mem::replace(self.get_mut(Channel::Light(sign)), total);
        self.heavy(sign)
            .for_each(|heavy| slab::add(self.get_mut(heavy), -1.0, &light));
    }

    /// The inverse of [`decouple`](Self::decouple).
    pub fn recouple(&mut self, sign: Sign) {
        let (mut light, share) = (Slab::new(), 1.0 / f64::from(self.nf()));
        slab::add(&mut light, share, self.get(Channel::Light(sign)));
        self.heavy(sign)
            .for_each(|heavy| slab::add(&mut light, -share, self.get(heavy)));
        self.heavy(sign)
            .for_each(|heavy| slab::add(self.get_mut(heavy), 1.0, &light));
        *self.get_mut(Channel::Light(sign)) = light;
    }

    /// The largest absolute value.
    pub fn magnitude(&self) -> f64 {
        self.slabs
            .iter()
            .map(|slab| slab::magnitude(slab.as_flattened()))
            .fold(0.0, f64::max)
    }
}

//! Random edits of a decoded header: one number, text or list at a time.

use opload::internal::header::{
    Addition, Grid, Header, Layout, Map, Piece, Point, Predictions, Reference, Sample, Section,
    Span, Start, Strip, Term, Use,
};

/// Random numbers that proptest chose, and can therefore shrink.
pub struct Dice<'a>(pub std::slice::Iter<'a, u16>);

impl Dice<'_> {
    fn below(&mut self, sides: usize) -> usize {
        self.0.next().map_or(0, |&roll| usize::from(roll) % sides)
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }
}

pub trait Mutate {
    fn mutate(&mut self, dice: &mut Dice<'_>);
}

macro_rules! integers {
    ($($type:ty),*) => {$(
        impl Mutate for $type {
            fn mutate(&mut self, dice: &mut Dice<'_>) {
                let small = dice.below(70) as Self;
                *self = dice.pick(&[0, self.wrapping_add(1), self.wrapping_sub(1), small, Self::MAX]);
            }
        }
    )*};
}
integers!(u8, u16, u32, i32, u64);

impl Mutate for bool {
    fn mutate(&mut self, _: &mut Dice<'_>) {
        *self = !*self;
    }
}

impl<T: Mutate> Mutate for Option<T> {
    fn mutate(&mut self, dice: &mut Dice<'_>) {
        match self {
            Some(value) if dice.below(4) > 0 => value.mutate(dice),
            _ => *self = None,
        }
    }
}

impl Mutate for f64 {
    fn mutate(&mut self, dice: &mut Dice<'_>) {
        let near = [
            self.next_up(),
            self.next_down(),
            *self * 0.9,
            *self * 2.0,
            -*self,
        ];
        let extreme = [
            0.0,
            1.0,
            5e-324,
            Self::MIN_POSITIVE,
            Self::MAX,
            Self::INFINITY,
            Self::NAN,
        ];
        *self = dice.pick(&[&near[..], &extreme].concat());
    }
}

impl Mutate for String {
    fn mutate(&mut self, dice: &mut Dice<'_>) {
        *self = dice.pick(&["", "\u{1b}[2J", "\0", "é"]).into();
    }
}

impl<T: Mutate + Clone> Mutate for Vec<T> {
    fn mutate(&mut self, dice: &mut Dice<'_>) {
        if self.is_empty() {
            return;
        }
        let (one, other) = (dice.below(self.len()), dice.below(self.len()));
        match dice.below(16) {
            0 => self.truncate(one),
            1 => drop(self.remove(one)),
            2 => self.insert(one, self[other].clone()),
            3 => self.swap(one, other),
            4 => self.resize(dice.below(70), self[one].clone()),
            _ => self[one].mutate(dice),
        }
    }
}

macro_rules! records {
    ($($type:ty: $($field:ident)*;)*) => {$(
        impl Mutate for $type {
            fn mutate(&mut self, dice: &mut Dice<'_>) {
                let fields: &mut [&mut dyn Mutate] = &mut [$(&mut self.$field),*];
                fields[dice.below(fields.len())].mutate(dice);
            }
        }
    )*};
}
records! {
    Header: card accuracy flavors grid start reference layouts packings maps scales range points
        predictions additions;
    Grid: x pieces;
    Piece: low_node first_node degree coordinate;
    Start: q2 nf alpha_s;
    Reference: low high default;
    Layout: height inputs blocks outputs;
    Term: index weight;
    Use: input product;
    Strip: first_block blocks panel first_column columns bits;
    Map: layout sections;
    Section: packing;
    Span: nf q2_low q2_high q2_anchor log_scale entry starts_at_anchor steps knots alpha_s;
    Sample: u alpha_s;
    Point: observable target x q2 process beam y;
    Predictions: map points;
    Addition: name content section_bytes;
}

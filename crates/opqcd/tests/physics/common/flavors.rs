//! One order of an equation as a matrix between partons, and its entries by their usual names.

use opqcd::{
    Kernel, Kind, MatchingOptions, N3loVariant, Order, Origin, Partons, Powers, QedOrder, Sign,
    Term, matching, qed_splitting, splitting,
};

use super::real_moment;

/// The gluon, the photon, and from `PLUS` and `MINUS` on `q + qbar` and `q - qbar` of d to t.
pub const PARTONS: usize = 14;
pub const GLUON: usize = 0;
pub const PHOTON: usize = 1;
pub const PLUS: usize = 2;
pub const MINUS: usize = 8;

/// The terms of one order, for `nf` light flavors.
pub struct Equation {
    terms: Vec<Term>,
    nf: usize,
}

/// The highest term of the splitting functions at this order.
pub fn evolution(kind: Kind, order: Order, nf: u8) -> Equation {
    varied_evolution(kind, order, nf, N3loVariant::default())
}

pub fn varied_evolution(kind: Kind, order: Order, nf: u8, variant: N3loVariant) -> Equation {
    let terms = splitting(kind, order, nf, variant).expect("an order that exists");
    Equation::new(terms, Powers::strong(order.loops()), nf)
}

/// The highest term of the matching at this order.
pub fn added(kind: Kind, order: Order, nl: u8, options: MatchingOptions) -> Equation {
    let terms = matching(kind, order, nl, options).expect("an order that exists");
    Equation::new(terms, Powers::strong(order.loops() - 1), nl)
}

/// The splitting functions of order `a^strong c^qed`.
pub fn qed(strong: usize, qed: usize, nf: u8) -> Equation {
    Equation::new(qed_splitting(QedOrder::Nlo, nf), Powers { strong, qed }, nf)
}

fn weights(partons: Partons) -> Vec<(usize, f64)> {
    match partons {
        Partons::Gluon => vec![(GLUON, 1.0)],
        Partons::Photon => vec![(PHOTON, 1.0)],
        Partons::Quarks(Sign::Plus, weights) => (PLUS..).zip(weights).collect(),
        Partons::Quarks(Sign::Minus, weights) => (MINUS..).zip(weights).collect(),
    }
}

impl Equation {
    pub fn new(mut terms: Vec<Term>, powers: Powers, nf: u8) -> Self {
        terms.retain(|term| term.powers == powers);
        assert!(!terms.is_empty(), "no term has {powers:?}");
        Self {
            terms,
            nf: nf.into(),
        }
    }

    pub fn moments(&self, n: impl Into<f64>) -> Matrix {
        let n = n.into();
        self.matrix(|kernel| real_moment(kernel, n))
    }

    /// With a number in the place of each kernel.
    pub fn matrix(&self, number: impl Fn(&Kernel) -> f64) -> Matrix {
        let mut entries = [[0.0; PARTONS]; PARTONS];
        for term in &self.terms {
            let value = number(&term.kernel);
            for (to, gain) in weights(term.to) {
                let sources = match term.from {
                    Origin::Itself => vec![(to, 1.0)],
                    Origin::Sum(partons) => weights(partons),
                };
                for (from, weight) in sources {
                    entries[to][from] += gain * value * weight;
                }
            }
        }
        Matrix {
            entries,
            nf: self.nf,
        }
    }
}

pub struct Matrix {
    /// By the parton that gains, then by its source.
    pub entries: [[f64; PARTONS]; PARTONS],
    nf: usize,
}

impl Matrix {
    /// Where charges matter, the quark is a down quark. What quarks gain is multiplied by nf.
    pub fn named(&self, name: &str) -> f64 {
        const STRANGE: usize = 2;
        let (m, heavy, nf) = (&self.entries, self.nf, self.nf as f64);
        match name {
            "plus" => m[PLUS][PLUS] - m[PLUS][PLUS + STRANGE],
            "minus" => m[MINUS][MINUS] - m[MINUS][MINUS + STRANGE],
            "pure" => nf * m[PLUS][PLUS + STRANGE],
            "valence_sea" => nf * m[MINUS][MINUS + STRANGE],
            "qq" => self.named("plus") + self.named("pure"),
            "qg" => nf * m[PLUS][GLUON],
            "gq" => m[GLUON][PLUS],
            "gg" => m[GLUON][GLUON],
            "hq" => m[PLUS + heavy][PLUS],
            "hg" => m[PLUS + heavy][GLUON],
            "hq_valence" => m[MINUS + heavy][MINUS],
            "quark_photon" => nf * m[PLUS][PHOTON],
            "photon_quark" => m[PHOTON][PLUS],
            "photon_photon" => m[PHOTON][PHOTON],
            "gluon_photon" => m[GLUON][PHOTON],
            "photon_gluon" => m[PHOTON][GLUON],
            _ => panic!("no kernel is called {name}"),
        }
    }

    /// On Σ and the gluon.
    pub fn singlet(&self) -> [[f64; 2]; 2] {
        [["qq", "qg"], ["gq", "gg"]].map(|row| row.map(|name| self.named(name)))
    }

    /// What all partons together gain from one.
    pub fn total_from(&self, parton: usize) -> f64 {
        self.entries.iter().map(|row| row[parton]).sum()
    }
}

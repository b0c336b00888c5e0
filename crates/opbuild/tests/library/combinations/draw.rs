//! A card with all its keys drawn at random.

use crate::common::{Card, ORDERS, noise};

struct Dice(std::vec::IntoIter<f64>);

impl Dice {
    fn unit(&mut self) -> f64 {
        0.5 * (self.0.next().unwrap() + 1.0)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.unit() < probability
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[(self.unit() * options.len() as f64) as usize]
    }

    /// Even in the logarithm, and with few digits.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        let number = low * (high / low).powf(self.unit());
        format!("{number:.3e}").parse().unwrap()
    }
}

/// A theory, and apart from it the choices of what to build and how well.
pub struct Drawn {
    pub card: Card,
    pub kind: &'static str,
    pub x_min: f64,
    pub accuracy: f64,
    pub terms: Option<u32>,
    /// The value of alpha_s to try, if the artifact is to have a range of them.
    pub alpha_s: Option<f64>,
    /// The ends of the range and two scales in between, ascending.
    pub scales: [f64; 4],
    /// The items of each point, with `{}` in place of its x, and that x.
    pub points: Vec<(String, f64)>,
}

pub fn draw(seed: u64) -> Drawn {
    let dice = &mut Dice(noise(200, seed.wrapping_mul(0x9e37_79b9_7f4a_7c15)).into_iter());
    let (kind, orders) = match dice.chance(0.55) {
        true => ("unpolarized", 4),
        false => dice.pick(&[("helicity", 3), ("fragmentation", 3), ("transversity", 2)]),
    };
    // One of two draws counts, to favor the higher orders, which have more to go wrong.
    let order = dice
        .pick(&[0, 1, 2, 3][..orders])
        .max(dice.pick(&[0, 1, 2, 3][..orders]));
    let card = theory(dice, kind, order);
    let card = flavors(dice, card, kind, order);
    let card = card.set(
        "start.q2",
        dice.pick(&[1.7, 1.7, 2.7225, 2.7225, 10.0, 60.0]),
    );

    let x_min = match kind {
        "fragmentation" => dice.between(1e-3, 0.05),
        _ => dice.between(1e-6, 0.01),
    };
    let (low, high) = (dice.between(1.8, 30.0), dice.between(40.0, 1e5));
    let mut scales = [low, dice.between(low, 40.0), dice.between(low, high), high];
    scales.sort_by(f64::total_cmp);
    let has_points = ["unpolarized", "helicity"].contains(&kind) && dice.chance(0.6);
    let points: Vec<_> = (0..3 * usize::from(has_points))
        .map(|_| point(dice, kind, x_min))
        .collect();
    Drawn {
        card: if has_points {
            observables(dice, card)
        } else {
            card
        },
        kind,
        x_min,
        accuracy: dice.pick(&[1e-3, 1e-4, 1e-5]),
        terms: dice.chance(0.12).then(|| dice.pick(&[6, 12, 20])),
        alpha_s: dice.chance(0.25).then(|| dice.between(0.114, 0.121)),
        scales,
        points,
    }
}

fn theory(dice: &mut Dice, kind: &str, order: usize) -> Card {
    let mut card = Card::new().theory(kind, ORDERS[order]);
    // What is not defined, such as QED with an expansion, is drawn too, but seldom.
    let has_qed = dice.chance(if kind == "unpolarized" { 0.3 } else { 0.02 });
    if has_qed {
        card = card
            .choose("theory.qed", dice.pick(&["lo", "nlo"]))
            .set("alpha_em.value", 0.0078);
        if dice.chance(0.7) {
            card = card.set("alpha_em.q", 91.1876);
        }
    }
    if !has_qed || dice.chance(0.1) {
        card = card
            .choose(
                "theory.solution",
                dice.pick(&["exact", "expanded", "truncated"]),
            )
            .choose("alpha_s.running", dice.pick(&["exact", "expanded"]));
    }
    if dice.chance(0.45) {
        card = card
            .set("theory.mu_r2_over_mu_f2", dice.between(0.5, 4.0))
            .choose(
                "theory.scale_variation",
                dice.pick(&["exponentiated", "expanded"]),
            );
    }
    if order == 3 {
        let variants = ["'central'", "'a'", "'b'", "{ gq = 'a', ps = 'b' }"];
        card = card.set("theory.n3lo_variant", dice.pick(&variants));
    }
    card
}

fn flavors(dice: &mut Dice, mut card: Card, kind: &str, order: usize) -> Card {
    let is_fixed = dice.chance(0.12);
    if is_fixed {
        card = card.with("flavors", format!("fixed = {}", dice.pick(&[4, 5, 6])));
    }
    if dice.chance(0.35) {
        card = card.set(
            "flavors.intrinsic",
            dice.pick(&["['c']", "['b']", "['c', 'b', 't']"]),
        );
    }
    if is_fixed {
        return card;
    }
    let count = dice.pick(&[2, 3]);
    card = card
        .set(
            "flavors.masses",
            format!("{:?}", &[1.51, 4.92, 172.5][..count]),
        )
        .choose("theory.inverse_matching", dice.pick(&["exact", "expanded"]));
    if dice.chance(0.4) {
        let ratios: Vec<f64> = (0..count).map(|_| dice.between(0.8, 2.2)).collect();
        card = card.set("flavors.matching_ratios", format!("{ratios:?}"));
    }
    if dice.chance(if order == 3 { 0.03 } else { 0.25 }) {
        card = card.choose("flavors.mass_scheme", "msbar");
    }
    if dice.chance(if (kind, order) == ("fragmentation", 2) {
        0.9
    } else {
        0.15
    }) {
        card = card.choose("theory.matching_order", ORDERS[order.saturating_sub(1)]);
    } else if kind == "unpolarized" && order >= 2 && dice.chance(0.2) {
        card = card.choose("theory.matching", "parametrized");
    }
    if dice.chance(0.2) {
        card = card.set("targets.nf", dice.pick(&[3, 4, 5]));
    }
    card
}

fn observables(dice: &mut Dice, mut card: Card) -> Card {
    for key in ["observables.mu_r_over_q", "observables.mu_f_over_q"] {
        if dice.chance(0.4) {
            card = card.set(key, dice.between(0.6, 2.0));
        }
    }
    let cabibbo = "[0.974, 0.225, 0.004, 0.225, 0.973, 0.042, 0.009, 0.041, 0.999]";
    card.set("electroweak.ckm", dice.pick(&["'diagonal'", cabibbo]))
}

fn point(dice: &mut Dice, kind: &str, x_min: f64) -> (String, f64) {
    let (observable, exchange) = match kind {
        "helicity" => ("g1", "'em', 'e-'"),
        _ => (
            dice.pick(&["F2", "FL", "F3", "sigma_r"]),
            dice.pick(&[
                "'em', 'e-'",
                "'nc', 'e+'",
                "'nc', 'nu'",
                "'cc', 'e-'",
                "'cc', 'nu'",
            ]),
        ),
    };
    let target = dice.pick(&["proton", "neutron", "deuteron"]);
    let (q2, lowest) = (dice.between(4.0, 3e4), dice.pick(&[1.2 * x_min, 0.3]));
    let items = format!("'{observable}', '{target}', {{}}, {q2:?}, {exchange}, 0.6");
    (items, dice.between(lowest, 0.9))
}

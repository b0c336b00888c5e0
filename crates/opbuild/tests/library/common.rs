//! Cards, inputs and measures that the tests share.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::fmt::Display;
use std::ops::ControlFlow;

use opbuild::{Builder, Setup};
use opload::{Operator, Scale};

pub const GLUON: usize = 6;
pub const PHOTON: usize = 13;
/// How far the true error of an input that is not among the probes may exceed the recorded one, as
/// docs/method.md states.
pub const ERROR_FACTOR: f64 = 2.5;
/// Few nodes, for relations that hold on any grid. The accuracy keeps stored numbers unrounded.
pub const ANY_GRID: &str = "edges = [0.01, 0.3]; degrees = [8, 8]; accuracy = 1e-8";
/// A grid that holds all of a sum rule's integral.
pub const ALL_X: &str = "edges = [1e-11, 1e-6, 0.01, 0.3, 0.9]; degrees = [10, 11, 11, 12, 4]";
pub const ORDERS: [&str; 4] = ["lo", "nlo", "nnlo", "n3lo"];

/// The row of each flavor and then that of the photon, which is 0 without QED.
pub type Flavors = [f64; 14];

/// A card, as the text of each of its tables.
#[derive(Clone)]
pub struct Card(BTreeMap<&'static str, String>);

impl Card {
    /// Unpolarized NNLO from Q² = 2 with nf = 3, through two thresholds to 100.
    pub fn new() -> Self {
        Self(BTreeMap::new())
            .theory("unpolarized", "nnlo")
            .with("flavors", "masses = [1.51, 4.92, 172.5]")
            .with("alpha_s", "value = 0.118; q = 91.1876")
            .with("start", "q2 = 2")
            .with("targets", "q2 = [100]")
            .with("grid", "x_min = 1e-4; accuracy = 1e-5")
    }

    /// Replaces a table; its keys are separated by semicolons.
    pub fn with(mut self, table: &'static str, keys: impl AsRef<str>) -> Self {
        self.0.insert(table, keys.as_ref().replace("; ", "\n"));
        self
    }

    /// The card with one more key, or another value for it: `path` is `table.key`.
    pub fn set(&self, path: &'static str, value: impl Display) -> Self {
        let (table, key) = path.split_once('.').unwrap();
        let others = self.0.get(table).into_iter().flat_map(|keys| keys.lines());
        let others = others.filter(|line| line.split(' ').next() != Some(key));
        let others: String = others.map(|line| format!("{line}\n")).collect();
        self.clone().with(table, format!("{others}{key} = {value}"))
    }

    /// As [`set`](Self::set), for a value in quotes.
    pub fn choose(&self, path: &'static str, word: &str) -> Self {
        self.set(path, format!("'{word}'"))
    }

    /// The card with these points, each given as the items of its list.
    pub fn points(&self, points: impl IntoIterator<Item = impl Display>) -> Self {
        let rows: String = points.into_iter().map(|row| format!("[{row}],")).collect();
        self.set("observables.points", format!("[{rows}]"))
    }

    pub fn theory(self, kind: &str, order: &str) -> Self {
        self.with("theory", format!("kind = '{kind}'; order = '{order}'"))
    }

    pub fn text(&self) -> String {
        self.0
            .iter()
            .map(|(table, keys)| format!("[{table}]\n{keys}\n"))
            .collect()
    }

    pub fn setup(&self) -> Setup {
        Setup::parse(&self.text()).unwrap()
    }

    pub fn error(&self) -> String {
        Setup::parse(&self.text()).unwrap_err().to_string()
    }

    pub fn build(&self) -> Operator {
        Builder::new()
            .on_event(|_| ControlFlow::Continue(()))
            .build(&self.setup())
            .unwrap()
    }
}

/// The terms [A, a, b] of A x^a (1 - x)^b in a flavor of an input that is not among the probes.
pub fn terms(id: i32) -> Vec<[f64; 3]> {
    let sea = |norm| [norm, -0.14, 7.3 + 0.4 * f64::from(id.abs())];
    match id {
        21 => vec![[2.1, -0.07, 5.4]],
        22 => vec![[0.02, -0.03, 4.6]],
        2 => vec![[3.3, 0.66, 3.4], sea(0.14)],
        1 => vec![[1.9, 0.72, 4.3], sea(0.17)],
        -2 => vec![sea(0.14)],
        -1 => vec![sea(0.17)],
        _ => vec![sea(0.2 / f64::from(id.abs()))],
    }
}

/// Falls fast enough toward x = 0 for a grid to hold all of each sum.
pub fn steep(id: i32, x: f64) -> f64 {
    x * model(id, x)
}

pub fn model(id: i32, x: f64) -> f64 {
    terms(id)
        .iter()
        .map(|[norm, a, b]| norm * x.powf(*a) * (1.0 - x).powf(*b))
        .sum()
}

/// Numbers between -1 and 1 without a pattern.
pub fn noise(count: usize, seed: u64) -> Vec<f64> {
    let next = |state: &u64| {
        Some(
            state
                .wrapping_mul(6364136223846793005)
                .wrapping_add(1442695040888963407),
        )
    };
    std::iter::successors(Some(seed), next)
        .skip(2)
        .take(count)
        .map(|state| (state >> 11) as f64 / 2f64.powi(52) - 1.0)
        .collect()
}

/// An input of this kind with random powers, none of which is a probe's.
pub fn random_input(kind: &str, seed: u64) -> impl Fn(i32, f64) -> f64 + use<> {
    // The powers of x and of 1 - x in the valence quarks.
    let (small_x, large_x) = match kind {
        "unpolarized" => ([0.45, 0.8], [2.6, 4.0]),
        "fragmentation" => ([0.1, 0.9], [1.2, 2.2]),
        _ => ([0.8, 1.2], [2.6, 4.0]),
    };
    let random = noise(12, seed);
    move |id, x| {
        let between =
            |k: usize, [low, high]: [f64; 2]| low + 0.5 * (random[k] + 1.0) * (high - low);
        let shape = |k: usize, more_small: f64, more_large: f64| {
            x.powf(between(k, small_x) + more_small)
                * (1.0 - x).powf(between(k + 1, large_x) + more_large)
                * (1.0 + between(k + 2, [0.0, 4.0]) * x)
        };
        let sea = 0.2 / f64::from(id.abs()) * shape(0, -0.7, 4.0 + 0.3 * f64::from(id.abs()));
        match id {
            21 => 2.0 * shape(3, -0.6, 2.0),
            22 => 0.03 * shape(6, -0.6, 1.3),
            2 => sea + 3.0 * shape(6, 0.0, 0.0),
            1 => sea + 1.5 * shape(9, 0.0, 1.0),
            _ => sea,
        }
    }
}

pub fn apply(op: &Operator, scale: Scale, xf0: &[f64]) -> Vec<f64> {
    let mut xf = vec![f64::NAN; xf0.len()];
    op.apply(scale, xf0, &mut xf).unwrap();
    xf
}

/// `model` evolved to `scale`, as a function of x.
pub fn evolved(op: &Operator, scale: Scale) -> impl Fn(f64) -> [f64; 13] + use<> {
    let (xf, op) = (apply(op, scale, &op.sample(model)), op.clone());
    move |x| op.interpolate(&xf, x).unwrap()
}

/// Distributions on the nodes of `op`, as a function of x.
pub fn curve(op: &Operator, xf: Vec<f64>) -> impl Fn(f64) -> Flavors + use<> {
    let op = op.clone();
    move |x| {
        let mut values = Flavors::default();
        let rows = &mut values[..op.flavors().len()];
        op.interpolate_into(&xf, x, rows).unwrap();
        values
    }
}

pub fn predict(op: &Operator, xf0: &[f64]) -> Vec<f64> {
    let mut values = vec![f64::NAN; op.points().len()];
    op.predict(xf0, &mut values).unwrap();
    values
}

/// a = alpha_s / (4 pi).
pub fn a(op: &Operator, scale: Scale) -> f64 {
    op.alpha_s(scale).unwrap() / (4.0 * PI)
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found / expected - 1.0).abs() < tolerance,
        "{found} is not {expected}"
    );
}

#[track_caller]
pub fn assert_mentions(message: &str, words: &[&str]) {
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values
        .into_iter()
        .inspect(|value| assert!(!value.is_nan()))
        .map(f64::abs)
        .fold(0.0, f64::max)
}

/// The largest difference, relative to the largest value.
pub fn difference(found: &[f64], expected: &[f64]) -> f64 {
    assert_eq!(found.len(), expected.len());
    largest(found.iter().zip(expected).map(|(a, b)| a - b)) / largest(expected.iter().copied())
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The error as the card's `accuracy` defines it, on other samples than the builder's.
pub fn error<const ROWS: usize>(
    x_min: f64,
    found: impl Fn(f64) -> [f64; ROWS],
    expected: impl Fn(f64) -> [f64; ROWS],
) -> f64 {
    let logits = std::iter::successors(Some(9f64.ln()), |logit| Some(logit - 0.03));
    let xs: Vec<f64> = logits
        .map(|logit| 1.0 / (1.0 + (-logit).exp()))
        .take_while(|&x| x >= x_min)
        .collect();
    let truth: Vec<[f64; ROWS]> = xs.iter().map(|&x| expected(x)).collect();
    largest(xs.iter().enumerate().flat_map(|(i, &x)| {
        let (values, nearby) = (
            found(x),
            &truth[i.saturating_sub(5)..truth.len().min(i + 6)],
        );
        let floor = 1e-6 * largest(truth[i]);
        let size = |flavor: usize| largest(nearby.iter().map(|values| values[flavor])).max(floor);
        std::array::from_fn::<f64, ROWS, _>(|flavor| {
            (values[flavor] - truth[i][flavor]) / size(flavor)
        })
    }))
}

/// The integral of x^(n-1) f(x) over the grid for each flavor, by the trapezoidal rule in
/// ln(x / (1 - x)).
pub fn moments(op: &Operator, xf: &[f64], n: impl Into<f64>) -> Flavors {
    let (step, n, mut sums) = (0.01, n.into(), Flavors::default());
    let at = curve(op, xf.to_vec());
    for x in (-3000..2000)
        .map(|k| 1.0 / (1.0 + (-step * f64::from(k)).exp()))
        .filter(|&x| x >= op.x()[0])
    {
        for (sum, value) in sums.iter_mut().zip(at(x)) {
            *sum += step * (1.0 - x) * x.powf(n - 1.0) * value;
        }
    }
    sums
}

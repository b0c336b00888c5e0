//! Cards, inputs and measures that the tests share.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use opbuild::{Builder, Setup};
use opload::{Operator, Scale};

pub const GLUON: usize = 6;
/// How far the true error of an input that is not among the probes may exceed the recorded one.
pub const A_FEW_TIMES: f64 = 4.0;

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
        2 => vec![[3.3, 0.66, 3.4], sea(0.14)],
        1 => vec![[1.9, 0.72, 4.3], sea(0.17)],
        -2 => vec![sea(0.14)],
        -1 => vec![sea(0.17)],
        _ => vec![sea(0.2 / f64::from(id.abs()))],
    }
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
pub fn error(
    x_min: f64,
    found: impl Fn(f64) -> [f64; 13],
    expected: impl Fn(f64) -> [f64; 13],
) -> f64 {
    let logits = std::iter::successors(Some(9f64.ln()), |logit| Some(logit - 0.03));
    let xs: Vec<f64> = logits
        .map(|logit| 1.0 / (1.0 + (-logit).exp()))
        .take_while(|&x| x >= x_min)
        .collect();
    let truth: Vec<[f64; 13]> = xs.iter().map(|&x| expected(x)).collect();
    largest(xs.iter().enumerate().flat_map(|(i, &x)| {
        let (values, nearby) = (
            found(x),
            &truth[i.saturating_sub(5)..truth.len().min(i + 6)],
        );
        let floor = 1e-6 * largest(truth[i]);
        let size = |flavor: usize| largest(nearby.iter().map(|values| values[flavor])).max(floor);
        std::array::from_fn::<f64, 13, _>(|flavor| {
            (values[flavor] - truth[i][flavor]) / size(flavor)
        })
    }))
}

/// The integral of x^(n-1) f(x) over the grid for each flavor, by the trapezoidal rule in
/// ln(x / (1 - x)).
pub fn moments(op: &Operator, xf: &[f64], n: i32) -> [f64; 13] {
    let (step, mut sums) = (0.01, [0.0; 13]);
    for x in (-3000..2000)
        .map(|k| 1.0 / (1.0 + (-step * f64::from(k)).exp()))
        .filter(|&x| x >= op.x()[0])
    {
        for (sum, value) in sums.iter_mut().zip(op.interpolate(xf, x).unwrap()) {
            *sum += step * (1.0 - x) * x.powi(n - 1) * value;
        }
    }
    sums
}

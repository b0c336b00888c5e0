//! The recorded accuracy, against the true error on inputs that are not among the probes.

use std::ops::ControlFlow;
use std::sync::Mutex;

use opbuild::{Builder, Event};
use opload::{Operator, Scale};

use crate::common::{A_FEW_TIMES, Card, apply, error, noise};

/// An input with random powers, between those of `small_x` and of `large_x` for the valence.
fn random_input(seed: u64, small_x: [f64; 2], large_x: [f64; 2]) -> impl Fn(i32, f64) -> f64 {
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
            2 => sea + 3.0 * shape(6, 0.0, 0.0),
            1 => sea + 1.5 * shape(9, 0.0, 1.0),
            _ => sea,
        }
    }
}

fn check_honesty(card: &Card, x_min: f64, small_x: [f64; 2], large_x: [f64; 2]) {
    let scales = [2.0, 2.5, 9.0, 30.0, 700.0, 1e4];
    // The reference has other nodes, and stored scales instead of a range.
    let grid = format!("x_min = {:e}; accuracy = 1e-8", 0.2 * x_min);
    let reference = card
        .clone()
        .with("targets", format!("q2 = {scales:?}"))
        .with("grid", grid)
        .build();
    for accuracy in [1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8] {
        let op = card
            .clone()
            .with("targets", "q2_range = [2, 1e4]")
            .with(
                "grid",
                format!("x_min = {x_min:e}; accuracy = {accuracy:e}"),
            )
            .build();
        assert!(
            op.accuracy() <= accuracy,
            "{:e} for {accuracy:e}",
            op.accuracy()
        );
        let mut worst: f64 = 0.0;
        for (seed, q2) in (1..=4).flat_map(|seed| scales.map(|q2| (seed, q2))) {
            let curve = |op: &Operator| {
                let (xf, op) = (
                    apply(
                        op,
                        Scale::q2(q2),
                        &op.sample(random_input(seed, small_x, large_x)),
                    ),
                    op.clone(),
                );
                move |x| op.interpolate(&xf, x).unwrap()
            };
            worst = worst.max(error(x_min, curve(&op), curve(&reference)));
        }
        println!(
            "asked {accuracy:e}, {} nodes, recorded {:.1e}, true {worst:.1e}",
            op.x().len(),
            op.accuracy()
        );
        assert!(
            worst < A_FEW_TIMES * op.accuracy(),
            "true error {worst:e}, recorded {:e}",
            op.accuracy()
        );
    }
}

#[test]
fn unpolarized() {
    check_honesty(&Card::new(), 1e-7, [0.45, 0.8], [2.6, 4.0]);
}

#[test]
fn helicity() {
    check_honesty(
        &Card::new().theory("helicity", "nlo"),
        1e-7,
        [0.8, 1.2],
        [2.6, 4.0],
    );
}

#[test]
fn transversity() {
    check_honesty(
        &Card::new().theory("transversity", "nlo"),
        1e-7,
        [0.8, 1.2],
        [2.6, 4.0],
    );
}

#[test]
fn fragmentation() {
    check_honesty(
        &Card::new().theory("fragmentation", "nlo"),
        1e-3,
        [0.1, 0.9],
        [1.2, 2.2],
    );
}

#[test]
fn a_shortfall_is_recorded_and_reported() {
    let warnings = Mutex::new(Vec::new());
    let collect = |event: Event<'_>| {
        if let Event::Warning(text) = event {
            warnings.lock().unwrap().push(text.to_owned());
        }
        ControlFlow::Continue(())
    };
    let op = Builder::new()
        .on_event(collect)
        .build(&Card::new().with("series", "terms = 3").setup())
        .unwrap();
    assert!(op.accuracy() > 1e-2);
    let warning = warnings.into_inner().unwrap().concat();
    assert!(
        warning.contains(&format!("{:.1e}", op.accuracy()))
            && warning.contains("1e-5")
            && warning.contains("terms"),
        "{warning}"
    );
}

#[test]
fn a_build_can_be_cancelled() {
    let built = Builder::new()
        .on_event(|_| ControlFlow::Break(()))
        .build(&Card::new().setup());
    assert!(matches!(built, Err(opbuild::Error::Cancelled)));
}

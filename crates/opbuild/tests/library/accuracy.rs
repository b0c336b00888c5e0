//! The recorded accuracy, against the true error on inputs that are not among the probes.

use std::ops::ControlFlow;
use std::sync::Mutex;

use opbuild::{Builder, Event};
use opload::{Operator, Scale};

use crate::common::{Card, ERROR_FACTOR, apply, curve, error, random_input};

fn check_honesty(kind: &str, order: &str, x_min: f64) {
    let card = Card::new().theory(kind, order);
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
            let evolved = |op: &Operator| {
                let xf0 = op.sample(random_input(kind, seed));
                curve(op, apply(op, Scale::q2(q2), &xf0))
            };
            worst = worst.max(error(x_min, evolved(&op), evolved(&reference)));
        }
        println!(
            "asked {accuracy:e}, {} nodes, recorded {:.1e}, true {worst:.1e}",
            op.x().len(),
            op.accuracy()
        );
        assert!(
            worst < ERROR_FACTOR * op.accuracy(),
            "true error {worst:e}, recorded {:e}",
            op.accuracy()
        );
    }
}

#[test]
fn unpolarized() {
    check_honesty("unpolarized", "nnlo", 1e-7);
}

#[test]
fn unpolarized_at_n3lo() {
    check_honesty("unpolarized", "n3lo", 1e-7);
}

#[test]
fn helicity() {
    check_honesty("helicity", "nlo", 1e-7);
}

#[test]
fn transversity() {
    check_honesty("transversity", "nlo", 1e-7);
}

#[test]
fn fragmentation() {
    check_honesty("fragmentation", "nlo", 1e-3);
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

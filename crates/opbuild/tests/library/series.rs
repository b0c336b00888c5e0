//! How the solution depends on the series and on the grid.

use opload::Scale;

use crate::common::{Card, ERROR_FACTOR, apply, difference, error, evolved, largest, model};

fn fixed() -> Card {
    Card::new()
        .theory("unpolarized", "nlo")
        .with("flavors", "fixed = 4")
}

#[test]
fn n_terms_leave_an_error_of_order_n_plus_one() {
    let card = fixed()
        .with("targets", "t = [0.002, 0.004]")
        .with("grid", "kind = 'cubic'; intervals = 30; x_min = 1e-3");
    let converged = card.build();
    let xf0 = converged.sample(model);
    for terms in [1, 2, 3, 5] {
        let op = card
            .clone()
            .with("series", format!("terms = {terms}"))
            .build();
        let errors: Vec<f64> = op
            .scales()
            .map(|scale| {
                difference(
                    &apply(&op, scale.into(), &xf0),
                    &apply(&converged, scale.into(), &xf0),
                )
            })
            .collect();
        let order = (errors[1] / errors[0]).log2();
        assert!(
            (order - f64::from(terms + 1)).abs() < 0.1,
            "order {order} with {terms} terms"
        );
    }
}

#[test]
fn the_cubic_grid_converges_with_the_fourth_power() {
    let scale = Scale::q2(100.0);
    let truth = evolved(
        &fixed()
            .with("grid", "x_min = 1e-3; accuracy = 1e-8")
            .build(),
        scale,
    );
    let errors = [60, 120].map(|intervals| {
        let op = fixed()
            .with(
                "grid",
                format!("kind = 'cubic'; intervals = {intervals}; x_min = 1e-3"),
            )
            .build();
        let found = evolved(&op, scale);
        assert!(error(1e-3, &found, &truth) < ERROR_FACTOR * op.accuracy());
        largest(op.x().iter().map(|&x| found(x)[6] - truth(x)[6]))
    });
    let order = (errors[0] / errors[1]).log2();
    assert!((3.7..4.3).contains(&order), "order {order}");
}

#[test]
fn operators_compose() {
    let card = Card::new().with("grid", "kind = 'cubic'; intervals = 24; x_min = 1e-3");
    let first = card.clone().with("targets", "q2 = [10, 1e5]").build();
    let second = card
        .with("start", "q2 = 10")
        .with("targets", "q2 = [2, 1e5]")
        .build();
    let xf0 = apply(&first.clone(), Scale::q2(10.0), &first.sample(model));
    let direct = apply(&first, Scale::q2(1e5), &first.sample(model));
    assert!(difference(&apply(&second, Scale::q2(1e5), &xf0), &direct) < 1e-12);
    let light = first.sample(|id, x| {
        if id == 21 || id.abs() <= 3 {
            model(id, x)
        } else {
            0.0
        }
    });
    assert!(difference(&apply(&second, Scale::q2(2.0), &xf0), &light) < 1e-11);
}

#[test]
fn the_expanded_equation_differs_at_the_next_order() {
    for (order, power) in [("nlo", 3.0), ("nnlo", 4.0)] {
        let differences = [0.01, 0.02].map(|alpha_s| {
            let card = fixed()
                .with("alpha_s", format!("value = {alpha_s}; q2 = 2"))
                .with("targets", "q2 = [2.2]");
            let card = card.with("grid", "kind = 'cubic'; intervals = 16; x_min = 1e-2");
            let [exact, expanded] = ["exact", "expanded"].map(|solution| {
                let op = card
                    .clone()
                    .with(
                        "theory",
                        format!("kind = 'helicity'; order = '{order}'; solution = '{solution}'"),
                    )
                    .build();
                apply(&op, Scale::q2(2.2), &op.sample(model))
            });
            difference(&expanded, &exact)
        });
        let found = (differences[1] / differences[0]).log2();
        assert!((found - power).abs() < 0.15, "power {found} at {order}");
    }
}

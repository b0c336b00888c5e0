//! The figures that Santorelli and Scrimieri print.

use opbuild::{Builder, Input, Setup};
use opload::{Operator, Scale};

use crate::common::{GLUON, apply, largest};

const CARD: &str = include_str!("../cards/paper.toml");

fn build(card: &str) -> Operator {
    Builder::new().build(&Setup::parse(card).unwrap()).unwrap()
}

/// The singlet and the gluon on the nodes.
fn evolve(intervals: usize, terms: usize, q2: f64) -> [Vec<f64>; 2] {
    let card = CARD.replace("intervals = 100", &format!("intervals = {intervals}"));
    let op = build(&card.replace("terms = 12", &format!("terms = {terms}")));
    let xf = apply(
        &op,
        Scale::q2(q2),
        Input::read("gehrmann-stirling-a", &op).unwrap().xf(),
    );
    let gluon = xf[GLUON * intervals..][..intervals].to_vec();
    let singlet =
        (0..intervals).map(|node| xf[node..].iter().step_by(intervals).sum::<f64>() - gluon[node]);
    [singlet.collect(), gluon]
}

/// The largest differences on the common nodes, over the paper's.
fn ratios(coarse: [Vec<f64>; 2], fine: [Vec<f64>; 2], paper: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|i| {
        let common = fine[i].iter().step_by(fine[i].len() / coarse[i].len());
        let difference = largest(coarse[i].iter().zip(common).map(|(a, b)| a - b));
        println!("{difference:.2e}; the paper has {:.1e}", paper[i]);
        difference / paper[i]
    })
}

#[test]
fn six_terms_against_twelve() {
    for (q2, paper) in [(200.0, [1.4e-5, 9.3e-5]), (5e4, [7.6e-4, 5.3e-3])] {
        for ratio in ratios(evolve(100, 6, q2), evolve(100, 12, q2), paper) {
            assert!((ratio - 1.0).abs() < 0.05, "{ratio} at q2 = {q2}");
        }
    }
}

#[test]
fn fifty_intervals_against_a_hundred() {
    for ratio in ratios(
        evolve(50, 12, 200.0),
        evolve(100, 12, 200.0),
        [4.6e-4, 7.9e-4],
    ) {
        assert!((1.0 / 1.6..1.6).contains(&ratio), "{ratio}");
    }
}

#[test]
fn the_grid_is_even_in_its_variable() {
    let op = build(CARD);
    let variable: Vec<f64> = op
        .x()
        .iter()
        .chain(&[1.0])
        .map(|x| x.ln() + 2.0 * x)
        .collect();
    assert_eq!((op.x().len(), op.x()[0]), (100, 1e-8));
    let step = (2.0 - variable[0]) / 100.0;
    assert!(largest(variable.windows(2).map(|pair| pair[1] - pair[0] - step)) < 1e-13);
}

#[test]
fn its_values_of_t_are_its_scales() {
    let op = build(&CARD.replace("q2 = [200.0, 50000.0]", "t = [0, 0.1360, 0.2453]"));
    let q2: Vec<f64> = op.scales().map(|scale| scale.q2).collect();
    assert_eq!(q2[0], 4.0);
    assert!(
        (q2[1] / 200.0 - 1.0).abs() < 2e-3 && (q2[2] / 5e4 - 1.0).abs() < 4e-3,
        "{q2:?}"
    );
}

//! The numbers that frozen artifacts give.

use std::fs;
use std::path::{Path, PathBuf};

use opload::{Error, Operator, Scale, Simd, flavor_index};

fn frozen(file: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/frozen/format1")
        .join(file)
}

/// The artifact with each instruction set, and the input that its numbers are for.
fn operators(name: &str) -> Result<Vec<(Operator, Vec<f64>)>, Error> {
    let op = Operator::open(frozen(&format!("{name}.op")))?;
    let xf0 = op.sample(|id, x| {
        let i = flavor_index(id).expect("it is the loader's own id") as f64;
        (1.0 + i + x * i * i) * (1.0 - x).powi(3)
    });
    let with = |simd| Ok((op.clone().with_simd(simd)?, xf0.clone()));
    Simd::available().into_iter().map(with).collect()
}

fn rows(name: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(frozen(&format!("{name}.csv"))).expect("it is committed");
    let cells = |line: &str| line.split(',').map(String::from).collect();
    let rows: Vec<_> = text.lines().skip(1).map(cells).collect();
    assert!(!rows.is_empty());
    rows
}

fn numbers(cells: &[String]) -> Vec<f64> {
    cells
        .iter()
        .map(|cell| cell.parse().expect("it is a number"))
        .collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let largest = expected
        .iter()
        .fold(0.0, |most, value| value.abs().max(most));
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-11 * largest;
    assert_eq!(found.len(), expected.len());
    assert!(
        found.iter().zip(expected).all(close),
        "{found:?} for {expected:?}"
    );
}

#[test]
fn frozen_artifacts_are_intact() {
    let digests = fs::read_to_string(frozen("digests.txt")).unwrap();
    assert_eq!(digests.lines().count(), 5);
    for (digest, file) in digests.lines().map(|line| line.split_once("  ").unwrap()) {
        let op = Operator::open(frozen(file)).unwrap();
        op.verify().unwrap();
        assert_eq!(
            (op.digest().to_string().as_str(), op.format_version()),
            (digest, 1)
        );
    }
}

#[test]
fn frozen_artifacts_evolve_to_their_numbers() {
    for name in ["thresholds", "range", "terms", "cubic"] {
        for (op, xf0) in operators(name).unwrap() {
            let (evolved, mut xf) = (op.evolve(&xf0).unwrap(), xf0.clone());
            for row in rows(name) {
                let [q2, nf, x, ref expected @ .., alpha_s] = numbers(&row)[..] else {
                    panic!("{name} has a short row");
                };
                let scale = Scale::q2(q2).with_nf(nf as u8);
                op.apply(scale, &xf0, &mut xf).unwrap();
                assert_close(&op.interpolate(&xf, x).unwrap(), expected);
                assert_close(&evolved.xf(x, scale).unwrap(), expected);
                assert_close(&[op.alpha_s(scale).unwrap()], &[alpha_s]);
            }
        }
    }
}

#[test]
fn the_frozen_observables_have_their_values() {
    for (op, xf0) in operators("observables").unwrap() {
        let rows = rows("observables");
        let mut values = vec![0.0; rows.len()];
        op.predict(&xf0, &mut values).unwrap();
        for ((point, value), row) in op.points().iter().zip(values).zip(rows) {
            assert_eq!([&point.observable, &point.target], [&row[0], &row[1]]);
            assert_eq!(numbers(&row[2..4]), [point.x, point.q2]);
            assert_close(&[value], &numbers(&row[4..]));
        }
    }
}

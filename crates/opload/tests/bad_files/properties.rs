//! Headers that no builder would write, with valid hashes.

use std::cell::Cell;

use opload::internal::header::{Grid, Group, Header, Layout, Piece, Term};
use opload::{Error, Operator, Scale, Simd};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngSeed, TestRunner};

use crate::example;
use crate::exercise::open_and_use;
use crate::mutation::{Dice, Mutate};
use crate::seal::seal;

fn for_all<S: Strategy>(cases: u32, values: S, test: impl Fn(S::Value)) {
    let mut runner = TestRunner::new(ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    });
    let result = runner.run(&values, |value| {
        test(value);
        Ok(())
    });
    result.unwrap_or_else(|failure| panic!("{failure}"));
}

fn header_of(file: &[u8]) -> Header {
    let size = u32::from_le_bytes([file[12], file[13], file[14], file[15]]);
    Header::decode(&file[1024..][..size as usize]).expect("a frozen header decodes")
}

#[test]
fn a_mutated_header_is_refused_or_usable() {
    let originals = vec![
        example::header(),
        header_of(include_bytes!("../../../../tests/format1/thresholds.op")),
        header_of(include_bytes!("../../../../tests/format1/range.op")),
        header_of(include_bytes!("../../../../tests/format1/terms.op")),
        header_of(include_bytes!("../../../../tests/format1/observables.op")),
    ];
    let (cases, accepted) = (10_000, Cell::new(0));
    let edits = vec(vec(any::<u16>(), 16), 1..4);
    for_all(cases, (select(originals), edits), |(mut header, edits)| {
        edits
            .iter()
            .for_each(|rolls| header.mutate(&mut Dice(rolls.iter())));
        match open_and_use(&seal(header)) {
            Ok(()) => accepted.set(accepted.get() + 1),
            Err(error) => assert!(matches!(error, Error::Malformed { .. }), "{error}"),
        }
    });
    // Otherwise the edits would test only the checks, or only the methods.
    assert!((cases / 10..cases * 9 / 10).contains(&accepted.get()));
}

/// Any valid layout of this size. Edits seldom reach one, since many fields must change together.
fn layout(nodes: usize, rows: usize, outputs: usize) -> impl Strategy<Value = Layout> {
    let terms = || vec((any::<Index>(), -1.0..1.0), 0..3);
    let groups = vec((1..=4u8, vec(any::<Index>(), 1..=3), any::<bool>()), 0..=4);
    let starts = vec(any::<Index>(), rows.div_ceil(8));
    let parts = (starts, vec(terms(), 2..=16), groups, vec(terms(), outputs));
    parts.prop_map(move |(starts, inputs, groups, outputs)| {
        let mut channels = inputs.len();
        let group = |(blocks, sources, adds): (u8, Vec<Index>, bool)| {
            let products = usize::from(blocks) * sources.len();
            if !adds || channels < inputs.len() + products {
                channels += products;
            }
            Group {
                blocks,
                inputs: sources
                    .iter()
                    .map(|i| i.index(inputs.len()) as u8)
                    .collect(),
                first_channel: (channels - products) as u8,
            }
        };
        let groups = groups.into_iter().map(group).collect();
        let among = |first: usize, end: usize| {
            move |terms: &Vec<(Index, f64)>| {
                let term = |&(index, weight): &(Index, f64)| Term {
                    index: (first + index.index(end - first)) as u8,
                    weight,
                };
                terms.iter().take(end - first).map(term).collect()
            }
        };
        let start = |(panel, start): (usize, &Index)| start.index(1 + nodes.min(8 * panel)) as u32;
        let first_output = if rows == nodes { 0 } else { inputs.len() };
        Layout {
            rows: rows as u32,
            panel_starts: starts.iter().enumerate().map(start).collect(),
            inputs: inputs.iter().map(among(0, 13)).collect(),
            groups,
            outputs: outputs.iter().map(among(first_output, channels)).collect(),
        }
    })
}

fn header_of_any_shape() -> impl Strategy<Value = Header> {
    (1..36usize, 1..36usize, 1..=13usize).prop_flat_map(|(nodes, rows, outputs)| {
        let square = || layout(nodes, nodes, 13);
        let parts = (
            [square(), layout(nodes, rows, outputs), square()],
            1..=rows * outputs,
        );
        parts.prop_map(move |(layouts, points)| {
            let degree = nodes.min(opload::limits::DEGREE);
            let piece = |node: usize| Piece {
                low_node: node as u32,
                first_node: node.min(nodes - degree) as u32,
                degree: degree as u8,
                coordinate: (node % 3) as u8,
            };
            let mut header = example::header();
            header.grid = Grid {
                x: (1..=nodes)
                    .map(|node| node as f64 / (nodes + 1) as f64)
                    .collect(),
                pieces: (0..nodes).map(piece).collect(),
            };
            header.layouts = layouts.into();
            header.maps[2].layout = 2;
            header.points = vec![header.points[0].clone(); points];
            header
        })
    })
}

/// Checks that w . (M v) = (M^T w) . v, which a misplaced or stale value would break.
fn assert_transposes(
    (input, outputs): (&[f64], usize),
    forward: impl Fn(&[f64], &mut [f64]) -> Result<(), Error>,
    backward: impl Fn(&[f64], &mut [f64]) -> Result<(), Error>,
) {
    let weights: Vec<f64> = (0..outputs).map(|i| (i as f64).cos()).collect();
    let (mut output, mut gradient) = (vec![f64::NAN; outputs], vec![f64::NAN; input.len()]);
    forward(input, &mut output)
        .and(backward(&weights, &mut gradient))
        .expect("the sizes agree");
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let difference = dot(&weights, &output) - dot(&gradient, input);
    assert!(difference.abs() < 1e-10 * (1.0 + dot(&output, &output).sqrt()));
}

#[test]
fn every_valid_shape_is_usable_and_agrees_with_its_transpose() {
    for_all(500, header_of_any_shape(), |header| {
        let file = seal(header);
        open_and_use(&file).unwrap();
        for simd in Simd::available() {
            let op = Operator::from_bytes(&file)
                .unwrap()
                .with_simd(simd)
                .unwrap();
            let (xf0, scale) = (
                op.sample(|id, x| (f64::from(id) + 9.0 * x).sin()),
                Scale::q2(10.0),
            );
            assert_transposes(
                (&xf0, xf0.len()),
                |xf0, xf| op.apply(scale, xf0, xf),
                |weights, gradient| op.apply_transposed(scale, weights, gradient),
            );
            assert_transposes(
                (&xf0, op.points().len()),
                |xf0, values| op.predict(xf0, values),
                |weights, gradient| op.predict_transposed(weights, gradient),
            );
        }
    });
}

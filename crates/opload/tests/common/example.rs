//! A header written out field by field, with one of everything.

use opload::internal::header::{
    Grid, Group, Header, Layout, Map, Piece, Point, Sample, Span, Step, Term,
};

fn term(index: u8, weight: f64) -> Vec<Term> {
    vec![Term { index, weight }]
}

/// The gluon times a block, as the last of `outputs` rows.
fn layout(rows: u32, outputs: usize) -> Layout {
    Layout {
        rows,
        panel_starts: vec![0],
        inputs: vec![term(6, 1.0)],
        groups: vec![Group {
            blocks: 1,
            inputs: vec![0],
            first_channel: 1,
        }],
        outputs: [vec![vec![]; outputs - 1], vec![term(1, 0.5)]].concat(),
    }
}

pub fn header() -> Header {
    let map = |layout| Map {
        layout,
        hash: [0xab; 32],
    };
    let stored = Span {
        nf: 6,
        q2_low: 4.0,
        q2_high: 4.0,
        q2_anchor: 4.0,
        log_scale: 1.0,
        entry: 0,
        steps: vec![],
        alpha_s: vec![Sample {
            u: 0.0,
            value: 0.25,
        }],
    };
    let range = Span {
        q2_low: 8.0,
        q2_high: 16.0,
        entry: 1,
        steps: vec![Step { u: 0.5, map: 2 }],
        ..stored.clone()
    };
    Header {
        numerics_version: 7,
        card: "é\n".into(),
        accuracy: 0.125,
        grid: Grid {
            x: vec![0.25, 0.5],
            pieces: vec![
                Piece {
                    low_node: 0,
                    first_node: 0,
                    degree: 2,
                    coordinate: 1,
                },
                Piece {
                    low_node: 1,
                    first_node: 0,
                    degree: 2,
                    coordinate: 2,
                },
            ],
        },
        layouts: vec![layout(2, 13), layout(3, 1)],
        maps: vec![map(0), map(0), map(0), map(1)],
        scales: vec![stored],
        range: vec![range],
        points: vec![Point {
            observable: "F2".into(),
            target: "proton".into(),
            x: 0.5,
            q2: 8.0,
        }],
        predictions: vec![3],
    }
}

//! A header written out field by field, with one of everything.

use opload::internal::PDG_IDS;
use opload::internal::header::{
    Addition, Grid, Header, Layout, Map, Piece, Point, Predictions, Reference, Sample, Section,
    Span, Start, Strip, Term, Use,
};

fn term(index: u8, weight: f64) -> Vec<Term> {
    vec![Term { index, weight }]
}

/// The photon times a block, as the last of `outputs` rows.
fn layout(height: u32, outputs: usize) -> Layout {
    Layout {
        height,
        inputs: vec![term(13, 1.0)],
        blocks: vec![vec![Use {
            input: 0,
            product: 0,
        }]],
        outputs: [vec![vec![]; outputs - 1], vec![term(0, 0.5)]].concat(),
    }
}

fn strip(first_column: u16, columns: u16, bits: u8) -> Strip {
    Strip {
        first_block: 0,
        blocks: 1,
        panel: 0,
        first_column,
        columns,
        bits,
    }
}

/// Map 0 is the stored scale, 1 and 2 the lower span, 3 and 4 the upper one, and
/// 5 the predictions. Each has two sections, of 128 and 64 bytes, and the addition one of 64.
pub fn header() -> Header {
    let section = |packing| Section {
        packing,
        hash: [0xab; 32],
    };
    let map = |layout, first| Map {
        layout,
        sections: vec![section(first), section(2)],
    };
    let stored = Span {
        nf: 6,
        q2_low: 4.0,
        q2_high: 4.0,
        q2_anchor: 4.0,
        log_scale: 1.0,
        entry: 0,
        starts_at_anchor: true,
        steps: vec![],
        knots: vec![],
        alpha_s: vec![Sample {
            u: 0.0,
            alpha_s: vec![0.25, 0.125],
        }],
    };
    let lower = Span {
        q2_low: 8.0,
        q2_high: 16.0,
        entry: 1,
        steps: vec![2],
        ..stored.clone()
    };
    let upper = Span {
        q2_low: 16.0,
        q2_high: 32.0,
        entry: 3,
        starts_at_anchor: false,
        steps: vec![4],
        ..stored.clone()
    };
    let piece = |low_node, coordinate| Piece {
        low_node,
        first_node: 0,
        degree: 2,
        coordinate,
    };
    Header {
        numerics_version: 7,
        card: "é\n".into(),
        accuracy: 0.125,
        flavors: PDG_IDS.into(),
        grid: Grid {
            x: vec![0.25, 0.5],
            pieces: vec![piece(0, 1), piece(1, 2)],
        },
        start: Some(Start {
            q2: 4.0,
            nf: 3,
            alpha_s: vec![0.25],
        }),
        reference: Some(Reference {
            low: 0.125,
            high: 0.5,
            default: 0.25,
        }),
        layouts: vec![layout(2, 14), layout(3, 1)],
        packings: vec![
            vec![strip(0, 2, 0), strip(0, 2, 64)],
            vec![strip(0, 2, 64)],
            vec![strip(1, 1, 64)],
        ],
        maps: [vec![map(0, 0); 5], vec![map(1, 1)]].concat(),
        scales: vec![stored],
        range: vec![lower, upper],
        points: vec![Point {
            observable: "F2".into(),
            target: "proton".into(),
            x: 0.5,
            q2: 8.0,
            process: "nc".into(),
            beam: String::new(),
            y: Some(0.25),
        }],
        predictions: vec![Predictions {
            map: 5,
            points: vec![0],
        }],
        additions: vec![Addition {
            name: "new".into(),
            required: false,
            content: vec![9],
            section_bytes: 64,
            section_hash: [0xab; 32],
        }],
    }
}

//! Valid headers of any shape. Edits seldom reach one, since many fields must change together.

use opload::internal::header::{Grid, Header, Layout, Map, Piece, Section, Strip, Term, Use};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::example;

const BLOCKS: usize = 5;

pub fn grid(nodes: usize) -> Grid {
    let degree = nodes.min(9);
    let piece = |node: usize| Piece {
        low_node: node as u32,
        first_node: node.min(nodes - degree) as u32,
        degree: degree as u8,
        coordinate: (node % 3) as u8,
    };
    Grid {
        x: (1..=nodes)
            .map(|node| node as f64 / (nodes + 1) as f64)
            .collect(),
        pieces: (0..nodes).map(piece).collect(),
    }
}

fn combinations(count: usize, sources: usize) -> impl Strategy<Value = Vec<Vec<Term>>> {
    let term = (0..sources as u8, -1.0..1.0).prop_map(|(index, weight)| Term { index, weight });
    vec(vec(term, 0..=sources.min(2)), count)
}

fn layout(rows: usize, height: usize, outputs: usize) -> impl Strategy<Value = Layout> {
    (1..16usize, 1..16usize).prop_flat_map(move |(inputs, products)| {
        let used = (0..inputs as u8, 0..products as u8);
        let uses = vec(
            used.prop_map(|(input, product)| Use { input, product }),
            1..12,
        );
        let parts = (
            combinations(inputs, rows),
            vec(uses, BLOCKS),
            combinations(outputs, products),
        );
        parts.prop_map(move |(inputs, mut blocks, outputs)| {
            // The highest product that is used sets their number.
            blocks[0][0].product = products as u8 - 1;
            Layout {
                height: height as u32,
                inputs,
                blocks,
                outputs,
            }
        })
    })
}

fn packing(nodes: usize, height: usize) -> impl Strategy<Value = Vec<Strip>> {
    let strip = (
        any::<[Index; 4]>(),
        select(vec![(1, 16), (1, 32), (1, 48), (1, 64), (2, 64), (4, 64)]),
    );
    let strip = strip.prop_map(move |([block, panel, first, columns], (blocks, bits))| {
        let columns = 1 + columns.index(nodes - first.index(nodes)) as u16;
        let (bits, unit) = if bits < 64 && columns >= 4 {
            (bits, 4)
        } else {
            (64, 1)
        };
        Strip {
            first_block: block.index(1 + BLOCKS - blocks) as u16,
            blocks: blocks as u8,
            panel: panel.index(height.div_ceil(8)) as u16,
            first_column: first.index(nodes) as u16,
            columns: columns - columns % unit,
            bits,
        }
    });
    (vec(strip, 0..6), 0..BLOCKS as u16).prop_map(move |(mut strips, block)| {
        strips.extend(Strip::unit_matrix(block, nodes).filter(|_| height == nodes));
        strips
    })
}

/// The example, with other sizes, layouts and strips, and more terms in each series.
pub fn any_header() -> impl Strategy<Value = Header> {
    let sizes = (13..=14usize, 1..36usize, 1..36usize, 1..=13usize);
    sizes.prop_flat_map(|(rows, nodes, height, outputs)| {
        let square = || layout(rows, nodes, rows);
        let layouts = [square(), layout(rows, height, outputs), square()];
        let packings = (
            vec(packing(nodes, nodes), 5),
            vec(packing(nodes, height), 4),
        );
        let points = (1..=height * outputs, any::<bool>());
        (layouts, packings, points).prop_map(move |(layouts, (square, tall), (points, knots))| {
            let mut header = example::header();
            header.flavors.truncate(rows);
            header.grid = grid(nodes);
            header.layouts = layouts.into();
            header.packings = [square, tall].concat();
            let section = |packing| Section {
                packing,
                hash: [0; 32],
            };
            let map = |(map, layout): (u32, u32)| Map {
                layout,
                sections: match layout {
                    1 => (5..9).map(section).collect(),
                    _ => (map..map + 3).map(|term| section(term % 5)).collect(),
                },
            };
            header.maps = (0..).zip([0, 0, 2, 2, 0, 1, 2, 0]).map(map).collect();
            header.range[0].steps.push(6);
            header.range[1].steps.push(7);
            if knots {
                header.range[0].knots = vec![0.4, 0.9];
            }
            header.points = vec![header.points[0].clone(); points];
            header.predictions[0].points = (0..points as u32).rev().collect();
            header
        })
    })
}

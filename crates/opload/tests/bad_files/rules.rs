//! Each rule and limit of docs/format.md, broken in a file whose hashes hold.

use opload::internal::header::{Header, Step};
use opload::internal::preamble::{self, Preamble};
use opload::{Error, Operator, limits};

use crate::allocator::within;
use crate::example;
use crate::exercise::open_and_use;
use crate::seal::{seal, seal_bytes};

#[track_caller]
fn assert_malformed<T: std::fmt::Debug>(result: Result<T, Error>, expected: &str) {
    assert!(
        matches!(&result, Err(Error::Malformed { reason, .. }) if reason.contains(expected)),
        "{result:?} for {expected:?}"
    );
}

#[track_caller]
fn refused(reason: &str, edit: impl FnOnce(&mut Header)) {
    let mut header = example::header();
    edit(&mut header);
    assert_malformed(open_and_use(&seal(header)), reason);
}

fn grow<T: Clone>(list: &mut Vec<T>, len: usize) {
    list.resize(len, list[0].clone());
}

#[test]
fn descriptions_are_safe_to_print_and_to_use() {
    refused("accuracy", |h| h.accuracy = f64::NAN);
    refused("accuracy", |h| h.accuracy = -1.0);
    refused("control", |h| h.card.push('\u{1b}'));
    refused("point is invalid", |h| h.points[0].target.push('\n'));
    refused("point is invalid", |h| h.points[0].x = f64::NAN);
    refused("point is invalid", |h| h.points[0].q2 = 0.0);
}

#[test]
fn grids_keep_their_rules() {
    refused("or none", |h| h.grid.x.clear());
    refused("ascend", |h| h.grid.x[1] = 1.0);
    refused("ascend", |h| h.grid.x[0] = 0.0);
    refused("tile", |h| h.grid.pieces.clear());
    refused("tile", |h| h.grid.pieces[1].low_node = 2);
    refused("polynomial", |h| h.grid.pieces[1].degree = 1);
    refused("polynomial", |h| h.grid.pieces[1].degree = 3);
    refused("polynomial", |h| h.grid.pieces[0].coordinate = 3);
    refused("polynomial", |h| h.grid.x = vec![1e-300, 1e-200]);
}

#[test]
fn layouts_keep_their_rules() {
    refused("rows", |h| h.layouts[1].rows = 0);
    refused("panels", |h| h.layouts[1].rows = 9);
    refused("too late", |h| h.layouts[0].panel_starts[0] = 1);
    refused("inputs", |h| grow(&mut h.layouts[0].inputs, 17));
    refused("groups", |h| grow(&mut h.layouts[0].groups, 65));
    refused("outputs", |h| grow(&mut h.layouts[0].outputs, 14));
    refused("terms", |h| grow(&mut h.layouts[0].inputs[0], 14));
    refused("term is", |h| h.layouts[0].inputs[0][0].index = 13);
    refused("term is", |h| h.layouts[1].outputs[0][0].index = 2);
    refused("term is", |h| h.layouts[0].inputs[0][0].weight = f64::NAN);
    refused("two lengths", |h| h.layouts[1].outputs[0][0].index = 0);
    refused("group is", |h| h.layouts[0].groups[0].blocks = 5);
    refused("group is", |h| h.layouts[0].groups[0].inputs[0] = 1);
    refused("channels", |h| h.layouts[0].groups[0].first_channel = 0);
    refused("channels", |h| h.layouts[0].groups[0].first_channel = 2);
}

#[test]
fn maps_and_spans_keep_their_rules() {
    refused("no layout", |h| h.maps[0].layout = 2);
    refused("used once", |h| h.scales[0].entry = 1);
    refused("used once", |h| h.scales.clear());
    refused("not square", |h| h.maps[0].layout = 1);
    refused("no point", |h| h.points.clear());
    refused("no prediction", |h| grow(&mut h.points, 4));
    refused("nf", |h| h.scales[0].nf = 7);
    refused("scales or coupling", |h| h.range[0].q2_high = 7.0);
    refused("scales or coupling", |h| h.range[0].q2_anchor = 1e9);
    refused("knots", |h| h.range[0].steps[0].u = 0.0);
    refused("knots", |h| h.range[0].alpha_s.clear());
    refused("width", |h| h.scales[0].q2_high = 5.0);
    refused("ascend", |h| grow(&mut h.scales, 2));
    refused("gap", |h| grow(&mut h.range, 2));
    refused("differ in layout", |h| {
        h.layouts.push(h.layouts[0].clone());
        grow(&mut h.maps, 5);
        h.maps[4].layout = 2;
        h.range[0].steps.push(Step { u: 1.0, map: 4 });
    });
}

#[test]
fn one_more_than_each_limit_is_refused() {
    refused("many nodes", |h| grow(&mut h.grid.x, limits::NODES + 1));
    refused("many rows", |h| {
        h.layouts[1].rows = limits::NODES as u32 + 1
    });
    refused("many scales", |h| grow(&mut h.scales, limits::SCALES + 1));
    refused("many scales", |h| grow(&mut h.range, limits::SPANS + 1));
    refused("many knots", |h| {
        grow(&mut h.range[0].steps, limits::DEGREE + 1)
    });
    refused("many knots", |h| {
        grow(&mut h.range[0].alpha_s, limits::DEGREE + 2)
    });
    refused("many points", |h| grow(&mut h.points, limits::POINTS + 1));
    refused("many layouts", |h| grow(&mut h.layouts, 65));
    refused("many empty maps", |h| {
        h.layouts[0].groups.clear();
        h.layouts[0].outputs[12].clear();
        grow(&mut h.maps, 18);
    });
}

#[test]
fn false_sizes_in_the_preamble_are_refused_without_allocating() {
    let too_large = limits::HEADER_BYTES as u32 + 64;
    for (header_bytes, file_bytes, reason) in [
        (too_large, 1 << 30, "it is too large"),
        (64, limits::FILE_BYTES + 1, "file is too large"),
        (0, 2048, "aligned"),
        (65, 2048, "aligned"),
        (2048, 2048, "does not fit"),
    ] {
        let (header_hash, subtrees) = Default::default();
        let preamble = Preamble {
            header_bytes,
            file_bytes,
            header_hash,
            subtrees,
        };
        let file = [preamble.encode(), [0; preamble::BYTES]].concat();
        assert_malformed(within(0, || Operator::from_bytes(&file)), reason);
    }
}

#[test]
fn a_huge_count_anywhere_in_the_header_reserves_little() {
    let header = example::header().encode().unwrap();
    for offset in 0..header.len() - 8 {
        for count in [1 << 28, u64::MAX] {
            let mut header = header.clone();
            header[offset..][..8].copy_from_slice(&count.to_le_bytes());
            assert_malformed(open_and_use(&seal_bytes(&header, &[])), "");
        }
    }
}

#[test]
fn nothing_may_hide_after_the_header_or_the_sections() {
    let mut header = example::header().encode().unwrap();
    let open = |header: &[u8], sections| open_and_use(&seal_bytes(header, &vec![0; sections]));
    assert_malformed(open(&header, 4 * 128 - 64), "beyond the file");
    assert_malformed(open(&header, 4 * 128 + 64), "do not fill");
    assert_malformed(open(&[&header[..], &[0; 64]].concat(), 0), "bytes follow");
    *header.last_mut().unwrap() = 1;
    assert_malformed(open(&header, 0), "bytes follow");
}

//! Any bytes as an input table, and as a file of points.
#![no_main]

use opbuild_fuzz::{NODES, with_text};
use opfiles::{InputTable, parse_points};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    match InputTable::parse(text, "file").and_then(|table| table.sample(&NODES)) {
        Ok(sampled) => assert!(sampled.xf.iter().all(|value| value.is_finite())),
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    for row in parse_points(text, "file").into_iter().flatten() {
        let point = row.measurement;
        assert!(point.x > 0.0 && point.x <= 1.0 && point.q2 > 0.0 && point.q2.is_finite());
    }
}));

//! Any bytes as an LHAPDF info file, and as a member.
#![no_main]

use opbuild_fuzz::{NODES, with_text};
use opfiles::lhapdf::{Info, Member, Side};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    let info = Info::parse(text, "file").unwrap_or_default();
    let member = Member::parse(text, "file", &info).ok();
    let (low, high) = member.as_ref().map_or((1.0, 8.0), Member::q_range);
    let _ = member
        .as_ref()
        .map(|member| (member.x_range(), member.ignored_ids()));
    for q in [low, low.midpoint(high), 4.0, high] {
        for side in [Side::Below, Side::Above] {
            assert!(info.alpha_s.at(q, side).is_none_or(f64::is_finite));
            if let Some(Ok(xf)) = member.as_ref().map(|member| member.sample(&NODES, q, side)) {
                assert!(xf.iter().all(|value| value.is_finite()));
            }
        }
    }
}));

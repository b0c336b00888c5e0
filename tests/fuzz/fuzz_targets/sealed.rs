//! Any bytes as the header of an artifact of either format, under a valid preamble.
#![no_main]

use opbuild_fuzz::exercise::open_and_use;
use opbuild_fuzz::seal::{seal, seal_bytes};
use opload::Error;
use opload::internal::header::Header;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut header = bytes.to_vec();
    header.resize(bytes.len().max(1).next_multiple_of(64), 0);
    let current = Header::decode(&header).map_or_else(|_| seal_bytes(2, &header, &[]), seal);
    for file in [current, seal_bytes(1, &header, &[])] {
        assert!(matches!(
            open_and_use(&file),
            Ok(())
                | Err(Error::Malformed { .. }
                    | Error::UnknownAddition { .. }
                    | Error::Damaged { .. })
        ));
    }
});

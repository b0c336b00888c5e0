//! Any bytes as the header of an artifact whose hashes all hold.
#![no_main]

use opbuild_fuzz::exercise::open_and_use;
use opbuild_fuzz::seal::{seal, seal_bytes};
use opload::Error;
use opload::internal::header::Header;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut header = bytes.to_vec();
    header.resize(bytes.len().max(1).next_multiple_of(64), 0);
    let file = Header::decode(&header).map_or_else(|_| seal_bytes(&header, &[]), seal);
    let result = open_and_use(&file);
    assert!(matches!(result, Ok(()) | Err(Error::Malformed { .. })));
});

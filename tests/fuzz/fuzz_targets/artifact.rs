//! Any bytes as an artifact.
#![no_main]

use opbuild_fuzz::exercise::open_and_use;
use opload::Operator;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    if open_and_use(file).is_ok() {
        let digest = Operator::from_bytes(file).expect("it has opened").digest();
        assert_eq!(digest.as_bytes(), blake3::hash(file).as_bytes());
    }
});

//! Any bytes as what `opbuild init --from` translates: an NNPDF theory, and an LHAPDF member.
#![no_main]

use opbuild::{Setup, card_from_nnpdf, card_from_set_with};
use opbuild_fuzz::with_text;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    let directory = tempfile::tempdir().expect("a temporary directory");
    let path = directory.path().join("Set_0000.dat");
    std::fs::write(&path, text).expect("a temporary file");
    let cards = [
        card_from_nnpdf(&path).map(|card| card.text),
        card_from_set_with(&path, &|_| std::ops::ControlFlow::Continue(())),
    ];
    for card in cards.into_iter().flatten() {
        Setup::parse(&card).expect("a card that is handed out is valid");
    }
}));

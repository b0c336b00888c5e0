//! Any bytes as the card inside an artifact, which unlike a card on disk can name no other file.
#![no_main]

use opbuild::Setup;
use opbuild_fuzz::seal::seal;
use opbuild_fuzz::with_text;
use opload::Operator;
use opload::internal::header::{Grid, Header, Piece};

fn parse(card: &str) -> Option<Setup> {
    let piece = Piece {
        low_node: 0,
        first_node: 0,
        degree: 1,
        coordinate: 0,
    };
    let file = seal(Header {
        card: card.into(),
        flavors: opload::FLAVORS.into(),
        grid: Grid {
            x: vec![0.5],
            pieces: vec![piece],
        },
        ..Header::default()
    });
    Setup::of(&Operator::from_bytes(&file).ok()?).ok()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| with_text(bytes, |text| {
    if let Some(setup) = parse(text) {
        // A store finds an artifact by its canonical card, and a rebuild starts from it.
        let card = setup.card();
        assert_eq!(parse(&card).map(|again| again.card()), Some(card));
    }
}));

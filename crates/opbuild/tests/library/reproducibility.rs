//! The same card gives the same bytes on every machine.

use opbuild::{Builder, NUMERICS_VERSION, Setup};
use opload::Simd;

use crate::common::Card;

/// When one of these changes, raise `NUMERICS_VERSION` and pin the new digests together with it.
const PINNED: (u32, [&str; 5]) = (1, ["", "", "", "", ""]);

fn cards() -> [Card; 5] {
    let points = "points = [['g1', 'proton', 0.01, 5], ['g1', 'neutron', 0.4, 30]]";
    [
        Card::new()
            .with("start", "q2 = 10")
            .with("targets", "q2 = [2, 1e5]; q2_range = [5, 100]"),
        Card::new()
            .theory("helicity", "nlo")
            .with("observables", points),
        Card::new()
            .with(
                "theory",
                "kind = 'fragmentation'; order = 'nnlo'; mu_r2_over_mu_f2 = 2",
            )
            .with("flavors", "fixed = 5"),
        Card::new().theory("transversity", "nlo"),
        Card::new()
            .with(
                "theory",
                "kind = 'helicity'; order = 'nlo'; solution = 'expanded'",
            )
            .with("flavors", "fixed = 4")
            .with("alpha_s", "lambda = 0.231")
            .with("targets", "t = [0.1]")
            .with("grid", "kind = 'cubic'; intervals = 25")
            .with("series", "terms = 6"),
    ]
}

#[test]
fn digests_are_pinned_for_all_threads_and_instruction_sets() {
    assert_eq!(NUMERICS_VERSION, PINNED.0);
    for (simd, threads) in Simd::available()
        .into_iter()
        .flat_map(|simd| [1, 2, 5].map(|threads| (simd, threads)))
    {
        let builder = Builder::new()
            .with_threads(threads)
            .with_simd(simd)
            .unwrap()
            .on_event(|_| std::ops::ControlFlow::Continue(()));
        let digests =
            cards().map(|card| builder.build(&card.setup()).unwrap().digest().to_string());
        assert_eq!(digests, PINNED.1, "{simd}, {threads} threads");
    }
}

#[test]
fn an_artifact_holds_its_complete_setup() {
    for card in cards() {
        assert_eq!(Setup::of(&card.build()).unwrap(), card.setup());
    }
}

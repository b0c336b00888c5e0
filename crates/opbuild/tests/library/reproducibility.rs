//! The same card gives the same bytes on every machine.

use opbuild::{Builder, NUMERICS_VERSION, Setup};
use opload::Simd;

use crate::common::Card;

/// When one of these changes, raise `NUMERICS_VERSION` and pin the new digests together with it.
const PINNED: (u32, [&str; 7]) = (
    2,
    [
        "96a2e87a27a9106bd82783bbcabc9a65902d05c9ce0146b7dd4346ab114f196c",
        "72ba92db6010f7a34548ae8511a3b14607ca57c1040e8ee1bbc84e7e2506953c",
        "6476ba669e19e40ce458ac4ee41d48b89a84589a3cb3bfcaa3a6ff69692d84bc",
        "833e439008ea3085432bd0ad93d3277abbed96f3f3ebe8ea53b9991dc4a6b51a",
        "76382137d85eae78df07290ed0700708f5fcd8c7033325b01c74493e1e51d540",
        "9140f946276bb48bada0b0e524d86817fde0b2ac4c3960237eccab6a5e9185bf",
        "6d383b4cf41cbdc4d2352e60c13005ffec5e15af115291079c77d6679be47d98",
    ],
);

fn cards() -> [Card; 7] {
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
        Card::new()
            .with("theory", "kind = 'unpolarized'; order = 'n3lo'; qed = 'nlo'")
            .with("alpha_em", "value = 0.0078; running = false")
            .with("targets", "q2 = [10]")
            .with("observables", "points = [['sigma_r', 'proton', 0.1, 20, 'cc', 'e-', 0.5]]; mu_f_over_q = 0.8"),
        Card::new()
            .with("theory", "kind = 'unpolarized'; order = 'nlo'; solution = 'truncated'; mu_r2_over_mu_f2 = 2; scale_variation = 'expanded'")
            .with("flavors", "masses = [1.5, 4.9]; matching_ratios = [1.5, 1]; intrinsic = ['c']")
            .with("alpha_s", "value = 0.118; q = 91.2; running = 'expanded'; range = [0.117, 0.119]")
            .with("targets", "q2_range = [3, 10]"),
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

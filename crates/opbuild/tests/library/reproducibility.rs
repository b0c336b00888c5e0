//! The same card gives the same bytes on every machine.

use opbuild::{Builder, NUMERICS_VERSION, Setup};
use opload::Simd;

use crate::common::Card;

/// When one of these changes, raise `NUMERICS_VERSION` and pin the new digests together with it.
const PINNED: (u32, [&str; 7]) = (
    2,
    [
        "",
        "",
        "573ffcc065a7305b39203be0f7c84cb452eab03840014cb6448985a0f8469712",
        "d477e2947065fe00a14939d63b43d512d9d5b2b764c9bebc943596c1659906b0",
        "06f777f3f5d9f33fa84b72874b1ec7694ffe64005aea9a58f74bd7d6ea59dc60",
        "a75399bc67ff4e026c963a5a50481d1feb1a536b003335dcfd34145b579b4558",
        "52cf5abfe657ebc059de8d7e317c4f9ea93ba8a326c539a9cdfb4c04f314d0de",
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

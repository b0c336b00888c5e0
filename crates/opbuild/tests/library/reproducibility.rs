//! The same card gives the same bytes on every machine.

use opbuild::{Builder, NUMERICS_VERSION, Setup};
use opload::Simd;

use crate::common::Card;

/// When one of these changes, raise `NUMERICS_VERSION` and pin the new digests together with it.
const PINNED: (u32, [&str; 7]) = (
    3,
    [
        "b66e517b23d49664b2a651462a406365aab6f83ed36d59d3cc2d796a593c1dd5",
        "b5d9b98417a89f843cc0be64ba6945eaee53e4c25aeed67cdd99dbf38c51ac3b",
        "1f167d30b08a7ca73266e00d73b9803d28ed3ebb0ed67cc9ca52426f55ba96d1",
        "86aacb11e7ffdecaa919d636b7abce282353a58b37814d19c1d08ae89170a9b9",
        "d0e9d7299d433226aafe8d8746d1963c7012ae4dbbbb07e4d75413533677ce28",
        "f226559745bfc398dcf0311b9f53ba8c7d14f35de4094c8f95732b443592deb7",
        "4d32e228d82a92b3d48932b1f6ea5b05c536f5d5072ebc99e6cf618a8498fb65",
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

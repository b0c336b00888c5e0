//! What is not implemented is refused, never filled with zeros.

use opqcd::Kind::{Fragmentation, Helicity, Transversity, Unpolarized};
use opqcd::MassScheme::{MsBar, Pole};
use opqcd::Order::{Lo, N3lo, Nlo, Nnlo};
use opqcd::{
    MatchingOptions, N3loVariant, Order, Partons, QedOrder, Term, highest_matching_order,
    highest_order, intrinsic_matching, matching, qed_splitting, splitting,
};

/// The powers of `a` and `c` that occur, in their order.
fn powers(terms: &[Term]) -> Vec<(usize, usize)> {
    let mut powers: Vec<_> = terms
        .iter()
        .map(|term| (term.powers.strong, term.powers.qed))
        .collect();
    powers.dedup();
    powers
}

#[test]
fn kernels_exist_up_to_the_highest_order_and_no_further() {
    for (kind, fixed, pole, msbar) in [
        (Unpolarized, N3lo, N3lo, Nnlo),
        (Helicity, Nnlo, Nnlo, Nnlo),
        (Transversity, Nlo, Nlo, Nlo),
        (Fragmentation, Nnlo, Nlo, Nlo),
    ] {
        assert_eq!(highest_order(kind), fixed);
        for order in Order::ALL {
            let terms = splitting(kind, order, 4, N3loVariant::default());
            let expected = (1..=order.loops()).map(|power| (power, 0)).collect();
            assert_eq!(
                terms.as_deref().map(powers),
                (order <= fixed).then_some(expected)
            );
            for (mass_scheme, highest) in [(Pole, pole), (MsBar, msbar)] {
                assert_eq!(highest_matching_order(kind, mass_scheme), highest);
                let options = MatchingOptions {
                    mass_scheme,
                    ..Default::default()
                };
                assert_eq!(
                    matching(kind, order, 4, options).is_some(),
                    order <= highest
                );
            }
        }
    }
}

#[test]
fn there_are_three_to_six_flavors() {
    for nf in [0, 2, 7, u8::MAX] {
        assert!(splitting(Unpolarized, N3lo, nf, N3loVariant::default()).is_none());
    }
    for nl in [0, 2, 6, u8::MAX] {
        assert!(matching(Unpolarized, N3lo, nl, MatchingOptions::default()).is_none());
    }
}

#[test]
fn only_fragmentation_is_discontinuous_at_one_loop() {
    for (kind, expected) in [
        (Unpolarized, vec![(2, 0), (3, 0)]),
        (Helicity, vec![(2, 0)]),
        (Transversity, vec![]),
        (Fragmentation, vec![(1, 0)]),
    ] {
        let terms = |order| matching(kind, order, 4, MatchingOptions::default()).unwrap();
        assert_eq!(powers(&terms(highest_matching_order(kind, Pole))), expected);
        assert!(terms(Lo).is_empty());
        assert_eq!(
            intrinsic_matching(kind, 3, 0.0).is_empty(),
            kind != Unpolarized
        );
    }
}

#[test]
fn both_orders_of_qed_have_the_mixed_term() {
    assert_eq!(powers(&qed_splitting(QedOrder::Lo, 5)), [(0, 1), (1, 1)]);
    assert_eq!(
        powers(&qed_splitting(QedOrder::Nlo, 5)),
        [(0, 1), (1, 1), (0, 2)]
    );
}

#[test]
fn transversity_has_no_gluon() {
    let terms = splitting(Transversity, Nlo, 4, N3loVariant::default()).unwrap();
    assert!(terms.iter().all(|term| term.to != Partons::Gluon));
}

#[test]
fn equal_kernels_are_clones() {
    for kind in [Unpolarized, Helicity, Transversity, Fragmentation] {
        let terms = splitting(kind, Lo, 4, N3loVariant::default()).unwrap();
        assert!(terms[0].kernel.is_clone_of(&terms[1].kernel));
    }
    let terms = splitting(Unpolarized, Lo, 4, N3loVariant::default()).unwrap();
    assert!(!terms[2].kernel.is_clone_of(&terms[3].kernel));
}

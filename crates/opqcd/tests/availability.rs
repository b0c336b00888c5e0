//! What is not implemented is refused, never filled with zeros.

mod common;

use common::ORDERS;
use opqcd::HeavyGluonMatching::Exact;
use opqcd::Kind::{Fragmentation, Helicity, Transversity, Unpolarized};
use opqcd::Order::{Nlo, Nnlo};
use opqcd::{highest_order, matching, splitting};

#[test]
fn kernels_exist_up_to_the_highest_order_and_no_further() {
    for (kind, fixed, with_thresholds) in [
        (Unpolarized, Nnlo, Nnlo),
        (Helicity, Nnlo, Nlo),
        (Transversity, Nlo, Nlo),
        (Fragmentation, Nnlo, Nlo),
    ] {
        assert_eq!(highest_order(kind, false), fixed);
        assert_eq!(highest_order(kind, true), with_thresholds);
        for order in ORDERS {
            let loops = splitting(kind, order, 4).map(|terms| terms.len());
            assert_eq!(loops, (order <= fixed).then_some(order.loops()));
            assert_eq!(
                matching(kind, order, Exact).is_some(),
                order <= with_thresholds
            );
        }
    }
}

#[test]
fn only_two_cases_are_discontinuous() {
    let mut steps = Vec::new();
    for kind in [Unpolarized, Helicity, Transversity, Fragmentation] {
        for order in ORDERS {
            let terms = matching(kind, order, Exact).unwrap_or_default();
            steps.extend(terms.iter().map(|term| (kind, order, term.power)));
        }
    }
    assert_eq!(steps, [(Unpolarized, Nnlo, 2), (Fragmentation, Nlo, 1)]);
}

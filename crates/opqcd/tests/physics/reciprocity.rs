//! Time-like against space-like splitting functions: their eigenvalues obey
//! `T(N) = S(N + 2 T(N))`. Basso and Korchemsky, hep-th/0612247; for the singlet, Chen, Yang, Zhu
//! and Zhu, arXiv:2006.10534.

use crate::common::assert_close;
use crate::common::flavors::{Matrix, evolution};
use opqcd::Kind::{self, Fragmentation, Unpolarized};
use opqcd::Order;

/// Those of the two non-singlets, and the two of the singlet.
fn eigenvalues(kind: Kind, order: Order, nf: u8, a: f64, n: f64) -> [f64; 4] {
    let orders = Order::ALL[..order.loops()].iter();
    let terms: Vec<Matrix> = orders
        .map(|&order| evolution(kind, order, nf).moments(n))
        .collect();
    let [plus, minus, qq, qg, gq, gg] = ["plus", "minus", "qq", "qg", "gq", "gg"].map(|name| {
        terms
            .iter()
            .rfold(0.0, |sum, term| sum * a + term.named(name))
    });
    let root = (0.25 * (qq - gg).powi(2) + qg * gq).sqrt();
    [plus, minus, 0.5 * (qq + gg) + root, 0.5 * (qq + gg) - root].map(|value| a * value)
}

/// The relation holds for the coefficient of `a^loops` of each eigenvalue.
fn check(order: Order, tolerance: f64) {
    const A: f64 = 1e-5;
    for nf in [3, 5] {
        for n in [3.0, 4.0, 8.0] {
            for which in 0..4 {
                let mismatch = |a: f64| {
                    let time_like = eigenvalues(Fragmentation, order, nf, a, n)[which];
                    let space_like =
                        eigenvalues(Unpolarized, order, nf, a, n + 2.0 * time_like)[which];
                    (time_like - space_like) / a.powi(order.loops() as i32)
                };
                println!("nf = {nf}, N = {n}, eigenvalue {which}");
                // The next order cancels between the two signs.
                assert_close(0.5 * (mismatch(A) + mismatch(-A)), 0.0, tolerance);
            }
        }
    }
}

#[test]
fn two_loops() {
    check(Order::Nlo, 1e-4);
}

/// The fits are good to 0.06 here. Without the term of Chen et al. the singlet is off by tens.
#[test]
fn three_loops() {
    check(Order::Nnlo, 0.1);
}

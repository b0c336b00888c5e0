//! Nielsen polylogarithms up to weight three, as Bernoulli series in `u = -ln(1-x)`.

use crate::constants::{ZETA2, ZETA3};
use crate::polynomial::poly;

/// Terms fall as `(u / 2 pi)^n`, which is below 1e-17 at n = 18 for `|u| <= ln 2`.
const TERMS: usize = 18;
type Series = [f64; TERMS];

/// `u / (e^u - 1)`: the Bernoulli numbers over n!.
const BERNOULLI: Series = {
    let even = [
        1.0,
        1.0 / 6.0,
        -1.0 / 30.0,
        1.0 / 42.0,
        -1.0 / 30.0,
        5.0 / 66.0,
        -691.0 / 2730.0,
        7.0 / 6.0,
        -3617.0 / 510.0,
    ];
    let mut series = [0.0; TERMS];
    series[1] = -0.5;
    let (mut n, mut factorial) = (0, 1.0);
    while n < TERMS {
        series[n] = even[n / 2] / factorial;
        factorial *= ((n + 1) * (n + 2)) as f64;
        n += 2;
    }
    series
};

/// `Li2 / u`, from `d Li2 / du = u / (e^u - 1)`.
const LI2: Series = integrate(BERNOULLI, 0);
/// `Li3 / u`, from `d Li3 / du = Li2 / (e^u - 1)`.
const LI3: Series = integrate(multiply(LI2, BERNOULLI), 0);
/// `2 S12 / u^2`, from `2 d S12 / du = u^2 / (e^u - 1)`.
const S12: Series = integrate(BERNOULLI, 1);

/// The integral of `u^power` times the series, divided by `u^(power + 1)`.
const fn integrate(mut series: Series, power: usize) -> Series {
    let mut n = 0;
    while n < TERMS {
        series[n] /= (n + power + 1) as f64;
        n += 1;
    }
    series
}

const fn multiply(left: Series, right: Series) -> Series {
    let mut product = [0.0; TERMS];
    let mut n = 0;
    while n < TERMS {
        let mut k = 0;
        while k <= n {
            product[n] += left[k] * right[n - k];
            k += 1;
        }
        n += 1;
    }
    product
}

/// Li2, Li3 and S12 of one argument.
#[derive(Clone, Copy, Debug)]
pub struct Polylogs {
    pub li2: f64,
    pub li3: f64,
    pub s12: f64,
}

impl Polylogs {
    /// At 0 < x < 1, given `ln x` and `ln(1-x)`.
    pub fn new(ln_x: f64, ln_xbar: f64) -> Self {
        if ln_x <= ln_xbar {
            return Self::series(ln_xbar);
        }
        let mirror = Self::series(ln_x);
        let logs = ln_x * ln_xbar;
        let li2 = ZETA2 - logs - mirror.li2;
        Self {
            li2,
            li3: ZETA3 - mirror.s12 + ln_x * (li2 + 0.5 * logs),
            s12: ZETA3 - mirror.li3 + ln_xbar * (mirror.li2 + 0.5 * logs),
        }
    }

    /// At -1 <= x <= 1/2, given `ln(1-x)`.
    pub fn series(ln_xbar: f64) -> Self {
        let u = -ln_xbar;
        Self {
            li2: u * poly(u, LI2),
            li3: u * poly(u, LI3),
            s12: 0.5 * u * u * poly(u, S12),
        }
    }
}

#[cfg(test)]
mod tests {
    use libm::{log, log1p};

    use super::*;

    /// The defining sums, smallest terms first.
    fn power_series(x: f64) -> [f64; 3] {
        let (mut power, mut harmonic) = (1.0, 0.0);
        let mut terms = Vec::new();
        for n in (1..2000).map(f64::from) {
            power *= x;
            terms.push([1.0, 1.0 / n, harmonic].map(|weight| weight * power / (n * n)));
            harmonic += 1.0 / n;
        }
        [0, 1, 2].map(|i| terms.iter().rev().map(|term| term[i]).sum())
    }

    fn assert_values(Polylogs { li2, li3, s12 }: Polylogs, expected: [f64; 3]) {
        for (value, expected) in [li2, li3, s12].into_iter().zip(expected) {
            assert!(
                (value - expected).abs() < 1e-15,
                "{value} is not {expected}"
            );
        }
    }

    #[test]
    fn agree_with_their_power_series() {
        for x in [1e-9, 0.1, 0.499, 0.5, 0.501, 0.75, 0.95] {
            assert_values(Polylogs::new(log(x), log1p(-x)), power_series(x));
            assert_values(Polylogs::series(log1p(x)), power_series(-x));
        }
    }

    #[test]
    fn reach_their_values_at_plus_and_minus_one() {
        assert_values(Polylogs::new(-1e-30, log(1e-30)), [ZETA2, ZETA3, ZETA3]);
        assert_values(
            Polylogs::series(log(2.0)),
            [-ZETA2 / 2.0, -0.75 * ZETA3, ZETA3 / 8.0],
        );
    }
}

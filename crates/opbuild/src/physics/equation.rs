//! The evolution equation in the paper's variable t = -(2 / beta_0) ln(a / a_0):
//! df/dt = Omega(t) f with Omega(t) = sum over j of w_j(t) P_j, where the w_j are plain numbers.

use crate::setup::Theory;

/// d ln a / dt.
pub(crate) fn ln_a_per_t(nf: u8) -> f64 {
    -0.5 * opqcd::beta(nf)[0]
}

/// Divides one power series by another.
fn quotient(numerator: &[f64], denominator: &[f64]) -> Vec<f64> {
    let mut result: Vec<f64> = Vec::with_capacity(numerator.len());
    for coefficient in numerator {
        let known: f64 = denominator[1..]
            .iter()
            .zip(result.iter().rev())
            .map(|(d, r)| d * r)
            .sum();
        result.push((coefficient - known) / denominator[0]);
    }
    result
}

/// For each order j, the first `terms` Taylor coefficients in s of `unit * w_j(t_0 + unit * s)`,
/// where the coupling at t_0 is `a`.
pub(crate) fn kernel_weights(
    theory: &Theory,
    nf: u8,
    a: f64,
    unit: f64,
    terms: usize,
) -> Vec<Vec<f64>> {
    let (beta, loops) = (opqcd::beta(nf), theory.order.loops());
    // a(mu_F)^(j+1) / a(mu_R) in powers of a(mu_R), cut at the order of the evolution.
    let l = libm::log(theory.scale_ratio);
    let powers = [
        [1.0, beta[0] * l, (beta[1] + beta[0] * beta[0] * l) * l],
        [0.0, 1.0, 2.0 * beta[0] * l],
        [0.0, 0.0, 1.0],
    ];
    // dt / d ln mu^2, over a.
    let speed = beta.map(|coefficient| 2.0 * coefficient / beta[0]);

    // Each power of a is an exponential in t.
    let taylor = |polynomial: &[f64]| {
        let (mut series, mut a_power) = (vec![0.0; terms], 1.0);
        for (power, coefficient) in polynomial.iter().enumerate() {
            let (mut term, rate) = (coefficient * a_power, power as f64 * ln_a_per_t(nf) * unit);
            for (k, sum) in series.iter_mut().enumerate() {
                *sum += term;
                term *= rate / (k + 1) as f64;
            }
            a_power *= a;
        }
        series
    };
    let weight = |power: &[f64; 3]| {
        let (power, speed) = (&power[..loops], &speed[..loops]);
        let series = if theory.expanded {
            taylor(&quotient(power, speed))
        } else {
            quotient(&taylor(power), &taylor(speed))
        };
        series
            .into_iter()
            .map(|coefficient| unit * coefficient)
            .collect()
    };
    powers[..loops].iter().map(weight).collect()
}

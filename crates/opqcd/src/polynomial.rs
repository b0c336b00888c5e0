//! Horner's rule.

/// `c[0] + c[1] x + c[2] x^2 + ...`
#[inline(always)]
pub fn poly<const N: usize>(x: f64, c: [f64; N]) -> f64 {
    c[..N - 1].iter().rfold(c[N - 1], |sum, c| sum * x + c)
}

//! Prints grid values as C's `%.8e` does. Writing a set is little else, and `format!` is slow
//! because it rounds even the closest ties exactly.

/// The longest value with a space after it: `-1.23456789e-01 `.
pub const VALUE_BYTES: usize = 16;
const MAX_EXPONENT: i32 = 99;

pub struct ValuePrinter {
    /// For each exponent, from the lowest, the factor that puts nine digits before the point.
    scales: Vec<f64>,
}

impl ValuePrinter {
    pub fn new() -> Self {
        let exponents = -MAX_EXPONENT - 1..=MAX_EXPONENT;
        Self {
            scales: exponents
                .map(|exponent| libm::exp10(f64::from(8 - exponent)))
                .collect(),
        }
    }

    /// Appends a value of at most 1e99 in size. Below 1e-99 it becomes zero.
    #[inline]
    pub fn push(&self, out: &mut Vec<u8>, value: f64) {
        let size = value.abs();
        if size < 1e-99 {
            // Inactive flavors would otherwise take up a sixth of a set.
            return out.push(b'0');
        }
        let mut text = *b"0.00000000e+00";
        // 1233/4096 is log10(2), closely enough to give the exponent or one less.
        let binary_exponent = (size.to_bits() >> 52) as i32 - 1023;
        let mut exponent = (binary_exponent * 1233) >> 12;
        let rounded = |exponent: i32| {
            (size * self.scales[(exponent + MAX_EXPONENT + 1) as usize] + 0.5) as i64
        };
        let mut digits = rounded(exponent);
        if digits >= 1_000_000_000 {
            exponent += 1;
            digits = rounded(exponent);
        }
        let digits = digits as u32;
        put_digits(&mut text[..1], digits / 100_000_000);
        put_digits(&mut text[2..6], digits / 10_000);
        put_digits(&mut text[6..10], digits);
        text[11] = if exponent < 0 { b'-' } else { b'+' };
        put_digits(&mut text[12..], exponent.unsigned_abs());
        if value < 0.0 {
            out.push(b'-');
        }
        out.extend_from_slice(&text);
    }
}

/// Fills `text` with the last digits of `number`.
#[inline]
fn put_digits(text: &mut [u8], mut number: u32) {
    for digit in text.iter_mut().rev() {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(value: f64) -> String {
        let mut out = Vec::new();
        ValuePrinter::new().push(&mut out, value);
        String::from_utf8_lossy(&out).into_owned()
    }

    #[test]
    fn prints_as_c_does() {
        assert_eq!(printed(-0.0123456789012), "-1.23456789e-02");
        assert_eq!(printed(9.999999996), "1.00000000e+01");
        assert_eq!(printed(1e99), "1.00000000e+99");
        assert_eq!(printed(1e-99), "1.00000000e-99");
        assert_eq!(printed(-1e-300), "0");
    }

    #[test]
    fn agrees_with_the_standard_library_at_every_exponent() {
        let powers_of_two = (-328..328).map(|exponent| 2f64.powi(exponent));
        for power in powers_of_two.chain((-98..99).map(|exponent| 10f64.powi(exponent))) {
            for factor in [
                0.999999999123,
                0.999999999967,
                1.000000000113,
                1.234567891357,
            ] {
                let value = factor * power;
                let standard = format!("{value:.8e}");
                assert_eq!(printed(value)[..10], standard[..10], "{value:e}");
                assert_eq!(printed(value).parse::<f64>(), standard.parse::<f64>());
            }
        }
    }
}

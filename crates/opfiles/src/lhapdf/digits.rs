//! Prints grid values in scientific notation, with the shortest exponent. Writing a set is little
//! else, and `format!` is slow because it rounds even the closest ties exactly.

const MAX_EXPONENT: i32 = 99;

/// The significant digits of a written value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digits {
    /// Rounds by at most 5e-5.
    Five = 5,
    /// Rounds by at most 5e-9.
    Nine = 9,
}

pub struct ValuePrinter {
    digits: usize,
    /// The power of ten that has one digit more.
    overflow: i64,
    /// For each exponent, from the lowest, the factor that puts all the digits before the point.
    scales: Vec<f64>,
}

impl ValuePrinter {
    pub fn new(digits: Digits) -> Self {
        let exponents = -MAX_EXPONENT - 1..=MAX_EXPONENT;
        Self {
            digits: digits as usize,
            overflow: 10_i64.pow(digits as u32),
            scales: exponents
                .map(|exponent| libm::exp10(f64::from(digits as i32 - 1 - exponent)))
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
        // 1233/4096 is log10(2), closely enough to give the exponent or one less.
        let binary_exponent = (size.to_bits() >> 52) as i32 - 1023;
        let mut exponent = (binary_exponent * 1233) >> 12;
        let rounded = |exponent: i32| {
            (size * self.scales[(exponent + MAX_EXPONENT + 1) as usize] + 0.5) as i64
        };
        let mut digits = rounded(exponent);
        if digits >= self.overflow {
            exponent += 1;
            digits = rounded(exponent);
        }
        let mut text = [0; Digits::Nine as usize];
        put_digits(&mut text[..5], digits as u32 / 10_000);
        put_digits(&mut text[5..], digits as u32);
        let first = text.len() - self.digits;
        out.extend((value < 0.0).then_some(b'-'));
        out.extend([text[first], b'.']);
        out.extend_from_slice(&text[first + 1..]);
        if exponent != 0 {
            let mut text = [0; 2];
            put_digits(&mut text, exponent.unsigned_abs());
            out.push(b'e');
            out.extend((exponent < 0).then_some(b'-'));
            out.extend_from_slice(&text[usize::from(text[0] == b'0')..]);
        }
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
        ValuePrinter::new(Digits::Nine).push(&mut out, value);
        String::from_utf8_lossy(&out).into_owned()
    }

    #[test]
    fn prints_no_more_than_is_needed() {
        assert_eq!(printed(-0.0123456789012), "-1.23456789e-2");
        assert_eq!(printed(9.999999996), "1.00000000e1");
        assert_eq!(printed(1e99), "1.00000000e99");
        assert_eq!(printed(1e-99), "1.00000000e-99");
        assert_eq!(printed(-1e-300), "0");
        let mut short = Vec::new();
        for value in [0.0123456789, -9.999996] {
            ValuePrinter::new(Digits::Five).push(&mut short, value);
        }
        assert_eq!(short, b"1.2346e-2-1.0000e1");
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

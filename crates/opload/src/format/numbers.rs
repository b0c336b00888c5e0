//! The types of number in a section, as a writer needs them. Each is named by its width in bytes.

use super::PANEL;

/// The widths that take up room, the widest first.
pub const WIDTHS: [u8; 4] = [8, 6, 4, 2];

/// The nearest value of this width.
#[inline]
pub fn rounded(value: f64, width: u8) -> f64 {
    match width {
        2 => f32::from_bits((value as f32).to_bits().wrapping_add(0x8000) & !0xffff).into(),
        4 => (value as f32).into(),
        6 => f64::from_bits(value.to_bits().wrapping_add(0x8000) & !0xffff),
        8 => value,
        _ => 0.0,
    }
}

/// The bytes of one column of a panel.
pub fn encode_column(column: [f64; PANEL], width: u8) -> impl Iterator<Item = u8> {
    let mut bytes = [0; size_of::<[f64; PANEL]>()];
    for (row, value) in column
        .map(|value| rounded(value, width))
        .into_iter()
        .enumerate()
    {
        let (double, single) = (value.to_le_bytes(), (value as f32).to_le_bytes());
        let mut put = |start: usize, part: &[u8]| {
            bytes[start + row * part.len()..][..part.len()].copy_from_slice(part)
        };
        match width {
            2 => put(0, &single[2..]),
            4 => put(0, &single),
            6 => {
                put(0, &double[4..]);
                put(4 * PANEL, &double[2..4]);
            }
            _ => put(0, &double),
        }
    }
    bytes.into_iter().take(PANEL * usize::from(width))
}

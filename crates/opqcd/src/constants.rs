//! Color factors of SU(3) and values of the zeta function.

pub const COLORS: f64 = 3.0;
pub const CA: f64 = COLORS;
pub const CF: f64 = 4.0 / 3.0;
pub const TR: f64 = 0.5;

pub const ZETA2: f64 = 1.644_934_066_848_226_4;
pub const ZETA3: f64 = 1.202_056_903_159_594_2;

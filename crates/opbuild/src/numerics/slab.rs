//! Eight functions of x side by side: the unit in which the builder computes.

pub(crate) const LANES: usize = 8;

/// The eight values at one x.
pub(crate) type Lanes = [f64; LANES];

/// One entry for each node from the lowest on. Those left off are zero, so a slab may be empty.
pub(crate) type Slab = Vec<Lanes>;

/// `sum += factor * values`.
#[inline(always)]
pub(crate) fn add_lanes(sum: &mut Lanes, factor: f64, values: &Lanes) {
    *sum = std::array::from_fn(|lane| sum[lane] + factor * values[lane]);
}

/// `sum += factor * slab`.
#[inline(always)]
pub(crate) fn add(sum: &mut Slab, factor: f64, slab: &[Lanes]) {
    if sum.len() < slab.len() {
        sum.resize(slab.len(), Lanes::default());
    }
    for (sum, values) in sum.iter_mut().zip(slab) {
        add_lanes(sum, factor, values);
    }
}

/// The sum over the nodes from `first` on of `weights` times the slab.
#[inline(always)]
pub(crate) fn dot(slab: &[Lanes], first: usize, weights: &[f64]) -> Lanes {
    let mut sum = Lanes::default();
    for (&weight, values) in weights.iter().zip(slab.get(first..).unwrap_or_default()) {
        add_lanes(&mut sum, weight, values);
    }
    sum
}

/// The largest absolute value; NaN counts as infinite.
#[inline(always)]
pub(crate) fn magnitude(values: &[f64]) -> f64 {
    // As integers, absolute values keep their order and NaN is above them all.
    let largest = values
        .iter()
        .fold(0, |largest, value| value.abs().to_bits().max(largest));
    f64::from_bits(largest.min(f64::INFINITY.to_bits()))
}

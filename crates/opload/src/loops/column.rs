//! A column of a panel in either type of number. All arithmetic is in `f64`.

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::{Line, load};
use crate::format::PANEL;
use crate::packing::Strip;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(32))]
pub(super) struct HalfLine([f32; PANEL]);

pub(super) trait Column: Pod {
    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W];

    /// The numbers from a strip's first column on. Its columns are `strip.stride` apart.
    #[inline(always)]
    fn of<'a>(strip: &Strip, section: &'a [u8]) -> &'a [Self] {
        // Cannot fail: a section is aligned to 64, in its start and its length.
        let lines = &section[strip.first_line * size_of::<Line>()..];
        &bytemuck::cast_slice(lines)[strip.turn..]
    }
}

impl Column for Line {
    #[inline(always)]
    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W] {
        load::<S, W>(&self.0)
    }
}

impl Column for HalfLine {
    #[inline(always)]
    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W] {
        let mut wide = [0.0; PANEL];
        for (wide, &narrow) in wide.iter_mut().zip(&self.0) {
            *wide = f64::from(narrow);
        }
        load::<S, W>(&wide)
    }
}

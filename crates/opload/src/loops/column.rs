//! A column of a panel in any type of number. All arithmetic is in `f64`.

use std::marker::PhantomData;

use bytemuck::{Pod, Zeroable};
use pulp::Simd;

use super::{Line, load};
use crate::format::PANEL;
use crate::packing::{Number, Strip, Weighted};

/// The upper 32 bits of eight `f64`, and the 16 that follow.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct F48Column([u32; PANEL], [u16; PANEL]);

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct F32Column([f32; PANEL]);

/// The upper 16 bits of eight `f32`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Bf16Column([u16; PANEL]);

/// The conversions are plain loops, which the compiler turns into a few vector instructions.
pub(super) trait Column: Pod {
    const NUMBER: Number;

    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W];
}

/// Runs `$work` with `$column` as each type of column in turn.
macro_rules! for_each_type {
    ($column:ident => $work:expr) => {
        for_each_type!($column => $work; Line, column::F48Column, column::F32Column, column::Bf16Column)
    };
    ($column:ident => $work:expr; $($type:ident$(::$name:ident)?),*) => {$({
        type $column = crate::loops::$type$(::$name)?;
        $work;
    })*};
}
pub(super) use for_each_type;

impl Column for Line {
    const NUMBER: Number = Number::F64;

    #[inline(always)]
    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W] {
        load::<S, W>(&self.0)
    }
}

impl Column for F48Column {
    const NUMBER: Number = Number::F48;

    #[inline(always)]
    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W] {
        let mut wide = [0.0; PANEL];
        for ((wide, &upper), &lower) in wide.iter_mut().zip(&self.0).zip(&self.1) {
            *wide = f64::from_bits(u64::from(upper) << 32 | u64::from(lower) << 16);
        }
        load::<S, W>(&wide)
    }
}

impl Column for F32Column {
    const NUMBER: Number = Number::F32;

    #[inline(always)]
    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W] {
        let mut wide = [0.0; PANEL];
        for (wide, &narrow) in wide.iter_mut().zip(&self.0) {
            *wide = f64::from(narrow);
        }
        load::<S, W>(&wide)
    }
}

impl Column for Bf16Column {
    const NUMBER: Number = Number::Bf16;

    #[inline(always)]
    fn load<S: Simd, const W: usize>(&self) -> [S::f64s; W] {
        let mut single = F32Column([0.0; PANEL]);
        for (single, &upper) in single.0.iter_mut().zip(&self.0) {
            *single = f32::from_bits(u32::from(upper) << 16);
        }
        single.load::<S, W>()
    }
}

/// A strip with its numbers.
pub(super) struct Columns<'a, T> {
    pub strip: &'a Strip,
    section: &'a [Line],
    column: PhantomData<T>,
}

impl<'a, T: Column> Columns<'a, T> {
    /// The strips of a block that have numbers of type `T`.
    #[inline(always)]
    pub fn all(numbers: &Weighted<'a>, block: usize) -> impl Iterator<Item = Self> + use<'a, T> {
        let section = &numbers.section[..numbers.packing.lines()];
        let strips = numbers.packing.strips(block, T::NUMBER);
        strips.iter().map(move |strip| Self {
            strip,
            section,
            column: PhantomData,
        })
    }

    /// # Safety
    ///
    /// `index` must be less than the strip's number of columns.
    #[inline(always)]
    pub unsafe fn get(&self, index: usize) -> &'a T {
        let stride = if T::NUMBER == Number::F64 {
            self.strip.stride()
        } else {
            1
        };
        // SAFETY: a packing keeps its strips within its lines, to which `all` cut the section. Any
        // bytes are a valid `T`, and no `T` is more strictly aligned than its place in a strip.
        unsafe {
            let first = self
                .section
                .as_ptr()
                .add(self.strip.first_line())
                .cast::<T>();
            &*first.add(index * stride)
        }
    }
}

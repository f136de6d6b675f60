//! Eight floats side by side, for testing one ray against eight boxes or triangles.

use std::ops::{Add, Mul, Sub};

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::Isa;

/// Eight floats.
#[derive(Clone, Copy)]
pub struct Eight<I: Isa>(f32x8<I::Simd>);

macro_rules! elementwise {
    ($($trait:ident $method:ident),*) => {$(
        impl<I: Isa> $trait for Eight<I> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}
elementwise!(Add add, Sub sub, Mul mul);

impl<I: Isa> Eight<I> {
    /// `value`, eight times.
    #[inline(always)]
    pub fn splat(value: f32) -> Self {
        Self(f32x8::splat(I::simd(), value))
    }

    /// The first eight of `values`.
    #[inline(always)]
    pub fn load(values: &[f32]) -> Self {
        Self(f32x8::from_slice(I::simd(), &values[..8]))
    }

    /// Its values.
    #[inline(always)]
    pub fn to_array(self) -> [f32; 8] {
        *self.0
    }

    /// It times `factor`, plus `term`.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }

    /// The lesser.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// The greater.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// A bit for each place where it is no greater than `other`.
    #[inline(always)]
    pub fn at_most(self, other: Self) -> u32 {
        self.0.simd_le(other.0).to_bitmask() as u32
    }
}

//! A float, a whole number and a yes or no for each lane.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, PI};
use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Neg, Not, Shl, Shr, Sub};

use fearless_simd::prelude::*;
use fearless_simd::{f32x16, i32x16, mask32x16, u32x16};

use super::{Isa, LANES, Real};

/// A float for each lane.
#[derive(Clone, Copy)]
pub struct Wide<I: Isa>(f32x16<I::Simd>);

/// A whole number for each lane. Arithmetic wraps.
#[derive(Clone, Copy)]
pub struct Ints<I: Isa>(u32x16<I::Simd>);

/// Some of the lanes.
#[derive(Clone, Copy)]
pub struct Mask<I: Isa>(mask32x16<I::Simd>);

macro_rules! operators {
    ($type:ident with $other:ty: $($trait:ident $method:ident),*) => {$(
        impl<I: Isa> $trait<$other> for $type<I> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: $other) -> Self {
                Self(self.0.$method(Self::from(other).0))
            }
        }
    )*};
}
operators!(Wide with Self: Add add, Sub sub, Mul mul, Div div);
operators!(Wide with f32: Add add, Sub sub, Mul mul);
operators!(Ints with Self: Add add, BitXor bitxor);
operators!(Ints with u32: Add add, Sub sub, Mul mul, BitAnd bitand, BitOr bitor, BitXor bitxor);
operators!(Mask with Self: BitAnd bitand, BitOr bitor);

macro_rules! unary {
    ($($type:ident $trait:ident $method:ident),*) => {$(
        impl<I: Isa> $trait for $type<I> {
            type Output = Self;

            #[inline(always)]
            fn $method(self) -> Self {
                Self(self.0.$method())
            }
        }
    )*};
}
unary!(Wide Neg neg, Mask Not not);

macro_rules! elements {
    ($type:ident, $inner:ident, $element:ty) => {
        impl<I: Isa> From<$element> for $type<I> {
            #[inline(always)]
            fn from(value: $element) -> Self {
                Self($inner::splat(I::simd(), value))
            }
        }

        impl<I: Isa> From<[$element; LANES]> for $type<I> {
            #[inline(always)]
            fn from(values: [$element; LANES]) -> Self {
                Self($inner::from_slice(I::simd(), &values))
            }
        }

        impl<I: Isa> std::ops::Deref for $type<I> {
            type Target = [$element; LANES];

            #[inline(always)]
            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<I: Isa> std::ops::DerefMut for $type<I> {
            #[inline(always)]
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }

        impl<I: Isa> $type<I> {
            /// Where it is less than `other`.
            #[inline(always)]
            pub fn below(self, other: impl Into<Self>) -> Mask<I> {
                Mask(self.0.simd_lt(other.into().0))
            }

            /// Where it equals `other`.
            #[inline(always)]
            pub fn equals(self, other: impl Into<Self>) -> Mask<I> {
                Mask(self.0.simd_eq(other.into().0))
            }

            /// Replaces the lanes of `mask`.
            #[inline(always)]
            pub fn set(&mut self, mask: Mask<I>, value: impl Into<Self>) {
                self.0 = mask.0.select(value.into().0, self.0);
            }
        }
    };
}
elements!(Wide, f32x16, f32);
elements!(Ints, u32x16, u32);

impl<I: Isa> Real for Wide<I> {
    type Mask = Mask<I>;

    #[inline(always)]
    fn above(self, other: impl Into<Self>) -> Mask<I> {
        other.into().below(self)
    }

    #[inline(always)]
    fn at_least(self, other: impl Into<Self>) -> Mask<I> {
        Mask(self.0.simd_ge(other.into().0))
    }

    #[inline(always)]
    fn any(mask: Mask<I>) -> bool {
        mask.any()
    }

    #[inline(always)]
    fn select(self, mask: Mask<I>, other: impl Into<Self>) -> Self {
        Self(mask.0.select(self.0, other.into().0))
    }

    #[inline(always)]
    fn min(self, other: impl Into<Self>) -> Self {
        Self(self.0.min(other.into().0))
    }

    #[inline(always)]
    fn max(self, other: impl Into<Self>) -> Self {
        Self(self.0.max(other.into().0))
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }

    #[inline(always)]
    fn exp(self) -> Self {
        // Adding this rounds to a whole number, and leaves that in the last bits.
        const ROUNDER: f32 = 12_582_912.0;
        let rounded = self.mul_add(LOG2_E, ROUNDER);
        let rest = (rounded - ROUNDER).mul_add(-LN_2, self);
        let series = rest.polynomial([1.0, 1.0, 1.0 / 2.0, 1.0 / 6.0, 1.0 / 24.0, 1.0 / 120.0, 1.0 / 720.0]);
        // Zero comes early, since some processors crawl through numbers that are about to underflow.
        (series.bits() + (rounded.bits() << 23)).reinterpret().select(self.above(-50.0), 0.0)
    }

    #[inline(always)]
    fn powf(self, exponent: Self) -> Self {
        (self.ln() * exponent).exp()
    }
}

impl<I: Isa> Wide<I> {
    /// The first sixteen of `values`.
    #[inline(always)]
    pub fn load(values: &[f32]) -> Self {
        Self(f32x16::from_slice(I::simd(), &values[..LANES]))
    }

    /// The first eight lanes, and the rest.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn from_halves(low: [f32; 8], high: [f32; 8]) -> Self {
        use fearless_simd::f32x8;
        Self(f32x8::from_slice(I::simd(), &low).combine(f32x8::from_slice(I::simd(), &high)))
    }

    /// Writes the lanes of `mask` to the start of `values`, and anything to the rest of the first sixteen.
    #[inline(always)]
    pub fn store_packed(self, mask: Mask<I>, values: &mut [f32]) {
        self.0.compress(mask.0).store_slice(&mut values[..LANES]);
    }

    /// It times `factor`, plus `term`.
    #[inline(always)]
    pub fn mul_add(self, factor: impl Into<Self>, term: impl Into<Self>) -> Self {
        Self(self.0.mul_add(factor.into().0, term.into().0))
    }

    /// Its size.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    /// Its size with the sign of `other`.
    #[inline(always)]
    pub fn copysign(self, other: Self) -> Self {
        Self(self.0.copysign(other.0))
    }

    /// The natural logarithm of a positive number.
    #[inline(always)]
    pub fn ln(self) -> Self {
        // A mantissa around 1 keeps it exact to the last bits where highlights are.
        let shifted = self.bits() + (1_f32.to_bits() - FRAC_1_SQRT_2.to_bits());
        let mantissa = ((shifted & 0x7f_ffff) + FRAC_1_SQRT_2.to_bits()).reinterpret();
        let s = (mantissa - 1.0) / (mantissa + 1.0);
        let log = s * (s * s).polynomial([2.0, 2.0 / 3.0, 2.0 / 5.0, 2.0 / 7.0]);
        ((shifted >> 23).to_wide() - 127.0).mul_add(LN_2, log)
    }

    /// Its bits.
    #[inline(always)]
    pub fn bits(self) -> Ints<I> {
        Ints(self.0.bitcast())
    }

    /// The same numbers, which must be whole and below 2²³.
    #[inline(always)]
    pub fn to_ints(self) -> Ints<I> {
        (self + 8_388_608.0).bits() & 0x7f_ffff
    }

    /// The cosine and sine of an angle that goes once round as it goes from 0 to 1.
    #[inline(always)]
    pub fn cos_sin_turns(self) -> (Self, Self) {
        let half = (self - 0.5) * PI;
        let square = half * half;
        let sin = half * square.polynomial([1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 2.755_732e-6, -2.46e-8]);
        let cos = square.polynomial([1.0, -0.5, 1.0 / 24.0, -1.0 / 720.0, 1.0 / 40_320.0, -2.755_732e-7, 2.06e-9]);
        (cos * cos - sin * sin, sin * cos * 2.0)
    }

    /// Coefficients run from the constant up.
    #[inline(always)]
    fn polynomial<const N: usize>(self, coefficients: [f32; N]) -> Self {
        let mut sum = Self::from(coefficients[N - 1]);
        for power in (0..N - 1).rev() {
            sum = sum.mul_add(self, coefficients[power]);
        }
        sum
    }
}

impl<I: Isa> Ints<I> {
    /// The floats that have these bits.
    #[inline(always)]
    pub fn reinterpret(self) -> Wide<I> {
        Wide(self.0.bitcast())
    }

    /// The same numbers, which must be below 2³¹.
    #[inline(always)]
    pub fn to_wide(self) -> Wide<I> {
        Wide(self.0.bitcast::<i32x16<I::Simd>>().to_float())
    }

    /// Each with its bits in the opposite order.
    #[inline(always)]
    pub fn reverse_bits(self) -> Self {
        Self(self.0.reverse_bits())
    }
}

impl<I: Isa> Shl<u32> for Ints<I> {
    type Output = Self;

    #[inline(always)]
    fn shl(self, bits: u32) -> Self {
        Self(self.0 << bits)
    }
}

impl<I: Isa> Shr<u32> for Ints<I> {
    type Output = Self;

    #[inline(always)]
    fn shr(self, bits: u32) -> Self {
        Self(self.0 >> bits)
    }
}

impl<I: Isa> Mask<I> {
    /// The lanes whose bits are set.
    #[inline(always)]
    pub fn from_bits(bits: u32) -> Self {
        Self(mask32x16::from_bitmask(I::simd(), bits.into()))
    }

    /// The first `count` lanes, or all.
    #[inline(always)]
    pub fn first(count: usize) -> Self {
        Self::from_bits((1 << count.min(LANES)) - 1)
    }

    /// A bit for each lane.
    #[inline(always)]
    pub fn bits(self) -> u32 {
        self.0.to_bitmask() as u32
    }

    /// Whether it holds any lane.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.any_true()
    }

    /// Whether it holds `lane`.
    #[inline(always)]
    pub fn has(self, lane: usize) -> bool {
        self.bits() >> lane & 1 != 0
    }

    /// The numbers of its lanes.
    #[inline(always)]
    pub fn lanes(self) -> impl Iterator<Item = usize> {
        let mut bits = self.bits();
        std::iter::from_fn(move || {
            let lane = (bits != 0).then(|| bits.trailing_zeros() as usize % LANES);
            bits &= bits.wrapping_sub(1);
            lane
        })
    }
}

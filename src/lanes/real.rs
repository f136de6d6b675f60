//! The numbers that the equations are written in: one at a time, or one for each ray of a packet.
//!
//! Whatever is generic over them is always inlined, so that it compiles for its caller's instruction set.

use std::ops::{Add, BitAnd, Div, Mul, Neg, Sub};

use glam::Vec3;

use super::{Baseline, Isa, Wide3};

/// An `f32`, or several side by side.
pub trait Real:
    Copy
    + From<f32>
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f32, Output = Self>
    + Sub<f32, Output = Self>
    + Mul<f32, Output = Self>
{
    /// A yes or no for each.
    type Mask: Copy + BitAnd<Output = Self::Mask>;

    /// Where it is greater than `other`.
    fn above(self, other: impl Into<Self>) -> Self::Mask;
    /// Where it is at least `other`.
    fn at_least(self, other: impl Into<Self>) -> Self::Mask;
    /// Whether `mask` holds anywhere.
    fn any(mask: Self::Mask) -> bool;
    /// Itself where `mask` holds, and `other` elsewhere.
    fn select(self, mask: Self::Mask, other: impl Into<Self>) -> Self;
    /// The lesser.
    fn min(self, other: impl Into<Self>) -> Self;
    /// The greater.
    fn max(self, other: impl Into<Self>) -> Self;
    /// The square root.
    fn sqrt(self) -> Self;
    /// e to this power.
    fn exp(self) -> Self;
    /// This positive number to a power.
    fn powf(self, exponent: Self) -> Self;

    /// 1 minus it.
    #[inline(always)]
    fn one_minus(self) -> Self {
        Self::from(1.0) - self
    }

    /// 1 over it.
    #[inline(always)]
    fn recip(self) -> Self {
        Self::from(1.0) / self
    }
}

/// A direction or a colour of [`Real`]s.
pub trait Vector:
    Copy
    + From<Vec3>
    + From<[Self::Real; 3]>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<Self::Real, Output = Self>
{
    /// One component.
    type Real: Real;

    /// The instruction set of its lanes.
    type Isa: Isa;
    /// Whether it is a single vector.
    const IS_SCALAR: bool;

    /// It as sixteen lanes, for code that has no scalar form.
    fn widen(self) -> Wide3<Self::Isa>;
    /// The way back from [`Vector::widen`].
    fn narrow(wide: Wide3<Self::Isa>) -> Self;
    /// Its components.
    fn to_array(self) -> [Self::Real; 3];
    /// The dot product.
    fn dot(self, other: Self) -> Self::Real;

    /// Itself where `mask` holds, and `other` elsewhere.
    #[inline(always)]
    fn select(self, mask: <Self::Real as Real>::Mask, other: impl Into<Self>) -> Self {
        let ([x, y, z], [a, b, c]) = (self.to_array(), other.into().to_array());
        Self::from([x.select(mask, a), y.select(mask, b), z.select(mask, c)])
    }

    /// Its greatest component.
    #[inline(always)]
    fn max_element(self) -> Self::Real {
        let [x, y, z] = self.to_array();
        x.max(y).max(z)
    }

    /// Its direction at length 1; zero if it has none.
    #[inline(always)]
    fn normalize_or_zero(self) -> Self {
        let square = self.dot(self);
        self * square.sqrt().recip().select(square.above(0.0), 0.0)
    }
}

impl Real for f32 {
    type Mask = bool;

    #[inline(always)]
    fn above(self, other: impl Into<Self>) -> bool {
        self > other.into()
    }

    #[inline(always)]
    fn at_least(self, other: impl Into<Self>) -> bool {
        self >= other.into()
    }

    #[inline(always)]
    fn any(mask: bool) -> bool {
        mask
    }

    #[inline(always)]
    fn select(self, mask: bool, other: impl Into<Self>) -> Self {
        if mask { self } else { other.into() }
    }

    #[inline(always)]
    fn min(self, other: impl Into<Self>) -> Self {
        self.min(other.into())
    }

    #[inline(always)]
    fn max(self, other: impl Into<Self>) -> Self {
        self.max(other.into())
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        self.sqrt()
    }

    #[inline(always)]
    fn exp(self) -> Self {
        self.exp()
    }

    #[inline(always)]
    fn powf(self, exponent: Self) -> Self {
        self.powf(exponent)
    }
}

impl Vector for Vec3 {
    type Real = f32;
    type Isa = Baseline;
    const IS_SCALAR: bool = true;

    #[inline(always)]
    fn widen(self) -> Wide3<Baseline> {
        self.into()
    }

    #[inline(always)]
    fn narrow(wide: Wide3<Baseline>) -> Self {
        wide.lane(0)
    }

    #[inline(always)]
    fn to_array(self) -> [f32; 3] {
        self.into()
    }

    #[inline(always)]
    fn dot(self, other: Self) -> f32 {
        self.dot(other)
    }
}

//! A point, direction or colour for each lane.

use std::ops::{Add, Mul, Neg, Sub};

use glam::{Mat3, Vec3};

use super::{Isa, Mask, Real, Vector, Wide};

/// X, Y and Z, or red, green and blue.
#[derive(Clone, Copy)]
pub struct Wide3<I: Isa>(pub [Wide<I>; 3]);

macro_rules! operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<I: Isa> $trait for Wide3<I> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, Self([a, b, c]): Self) -> Self {
                let [x, y, z] = self.0;
                Self([x.$method(a), y.$method(b), z.$method(c)])
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul);

impl<I: Isa> Mul<Wide<I>> for Wide3<I> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: Wide<I>) -> Self {
        self * Self([factor; 3])
    }
}

impl<I: Isa> Neg for Wide3<I> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self([-self.0[0], -self.0[1], -self.0[2]])
    }
}

impl<I: Isa> From<Vec3> for Wide3<I> {
    #[inline(always)]
    fn from(Vec3 { x, y, z }: Vec3) -> Self {
        Self([Wide::from(x), Wide::from(y), Wide::from(z)])
    }
}

impl<I: Isa> From<[Wide<I>; 3]> for Wide3<I> {
    #[inline(always)]
    fn from(to_array: [Wide<I>; 3]) -> Self {
        Self(to_array)
    }
}

impl<I: Isa> Vector for Wide3<I> {
    type Real = Wide<I>;
    type Isa = I;
    const IS_SCALAR: bool = false;

    #[inline(always)]
    fn widen(self) -> Self {
        self
    }

    #[inline(always)]
    fn narrow(wide: Self) -> Self {
        wide
    }

    #[inline(always)]
    fn to_array(self) -> [Wide<I>; 3] {
        self.0
    }

    #[inline(always)]
    fn dot(self, Self([a, b, c]): Self) -> Wide<I> {
        let [x, y, z] = self.0;
        x.mul_add(a, y.mul_add(b, z * c))
    }
}

impl<I: Isa> Wide3<I> {
    /// Zero in every lane.
    #[inline(always)]
    pub fn zero() -> Self {
        Self::from(Vec3::ZERO)
    }

    /// One lane's value.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Vec3 {
        Vec3::new(self.0[0][lane], self.0[1][lane], self.0[2][lane])
    }

    /// Replaces one lane.
    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, value: Vec3) {
        [self.0[0][lane], self.0[1][lane], self.0[2][lane]] = value.to_array();
    }

    /// Replaces the lanes of `mask`.
    #[inline(always)]
    pub fn set(&mut self, mask: Mask<I>, value: impl Into<Self>) {
        *self = value.into().select(mask, *self);
    }

    /// It plus `step` times `count`.
    #[inline(always)]
    pub fn add_scaled(self, step: impl Into<Self>, count: Wide<I>) -> Self {
        let ([x, y, z], [a, b, c]) = (self.0, step.into().0);
        Self([a.mul_add(count, x), b.mul_add(count, y), c.mul_add(count, z)])
    }

    /// `matrix` times it.
    #[inline(always)]
    pub fn transformed(self, matrix: &Mat3) -> Self {
        let [x, y, z] = self.0;
        (Self::from(matrix.x_axis) * x).add_scaled(matrix.y_axis, y).add_scaled(matrix.z_axis, z)
    }

    /// The size of each component.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self([self.0[0].abs(), self.0[1].abs(), self.0[2].abs()])
    }

    /// Two unit vectors at right angles to this unit vector and to each other.
    ///
    /// Duff et al., "Building an Orthonormal Basis, Revisited", 2017, listing 3.
    #[inline(always)]
    pub fn orthonormal_basis(self) -> (Self, Self) {
        let [x, y, z] = self.0;
        let sign = Wide::from(1.0).copysign(z);
        let a = -(sign + z).recip();
        let b = x * y * a;
        (Self([sign * x * x * a + 1.0, sign * b, -sign * x]), Self([b, sign + y * y * a, -y]))
    }
}

/// The columns of a matrix for each lane.
#[derive(Clone, Copy)]
pub struct Matrices<I: Isa>(pub [Wide3<I>; 3]);

impl<I: Isa> Matrices<I> {
    /// Each times its lane's vector.
    #[inline(always)]
    pub fn times(&self, Wide3([x, y, z]): Wide3<I>) -> Wide3<I> {
        (self.0[0] * x).add_scaled(self.0[1], y).add_scaled(self.0[2], z)
    }

    /// The same for their transposes.
    #[inline(always)]
    pub fn transposed_times(&self, vector: Wide3<I>) -> Wide3<I> {
        Wide3([self.0[0].dot(vector), self.0[1].dot(vector), self.0[2].dot(vector)])
    }
}

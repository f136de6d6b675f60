//! Boxes and rays.

use glam::{Affine3A, Vec3};

/// A half-line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ray {
    /// Where it starts.
    pub origin: Vec3,
    /// The way it goes.
    pub direction: Vec3,
}

impl Ray {
    /// The point `distance` along it.
    pub fn at(&self, distance: f32) -> Vec3 {
        self.origin + distance * self.direction
    }

    /// The same ray in another space. Distances along it keep their meaning.
    pub fn transformed(&self, transform: &Affine3A) -> Self {
        Self { origin: transform.transform_point3(self.origin), direction: transform.transform_vector3(self.direction) }
    }
}

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    /// The least corner.
    pub min: Vec3,
    /// The greatest corner.
    pub max: Vec3,
}

impl Bounds {
    /// The box around nothing.
    pub const EMPTY: Self = Self { min: Vec3::INFINITY, max: Vec3::NEG_INFINITY };

    /// The box around `points`.
    pub fn around(points: impl IntoIterator<Item = Vec3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self { min: point, max: point }))
    }

    /// The box around both.
    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    /// Whether it holds no point.
    pub fn is_empty(&self) -> bool {
        self.min.x > self.max.x
    }

    /// How far `point` lies outside it.
    pub fn distance(&self, point: Vec3) -> f32 {
        point.distance(point.max(self.min).min(self.max))
    }

    /// Its middle.
    pub fn center(&self) -> Vec3 {
        self.min.midpoint(self.max)
    }

    /// Its extent along each axis.
    pub fn size(&self) -> Vec3 {
        self.max - self.min
    }

    /// Its corners; bits 0, 1 and 2 of the index choose the greater X, Y and Z.
    pub fn corners(&self) -> [Vec3; 8] {
        std::array::from_fn(|i| Vec3::select(glam::BVec3::new(i & 1 != 0, i & 2 != 0, i & 4 != 0), self.max, self.min))
    }

    /// The box around this one in another space.
    pub fn transformed(&self, transform: &Affine3A) -> Self {
        if self.is_empty() {
            return *self;
        }
        let center = transform.transform_point3(self.center());
        let half_size = transform.matrix3.abs() * (0.5 * self.size());
        Self { min: center - half_size, max: center + half_size }
    }

    /// Whether `ray` may pass through it. Errs towards yes, so flat boxes are never missed.
    pub fn intersects(&self, ray: &Ray) -> bool {
        let margin = 1e-4 * self.size().max_element();
        let a = (self.min - margin - ray.origin) / ray.direction;
        let b = (self.max + margin - ray.origin) / ray.direction;
        a.min(b).max_element().max(0.0) <= a.max(b).min_element()
    }
}

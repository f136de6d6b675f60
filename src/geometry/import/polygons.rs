//! Faces as a file gives them.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use crate::picture::decode;
use crate::scene::{Color, Encoding};

/// An index that refers to nothing.
pub const ABSENT: u32 = u32::MAX;

/// One corner of a face, as indices. Only `position` is never [`ABSENT`].
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// Into the positions and colours.
    pub position: u32,
    /// Into the texture coordinates.
    pub uv: u32,
    /// Into the normals.
    pub normal: u32,
}

/// A face of three corners or more.
#[derive(Clone, Copy, Debug)]
pub struct Polygon {
    /// Its first corner.
    pub first: u32,
    /// How many it has.
    pub count: u32,
    /// The part that it belongs to.
    pub part: u32,
    /// Its smoothing group.
    pub group: u32,
}

impl Polygon {
    /// The group of faces that share no normal with any neighbour.
    pub const FACETED: u32 = 0;
    /// The group of faces for which the file names none.
    pub const UNGROUPED: u32 = u32::MAX;

    /// The places of its corners.
    pub fn corners(&self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

/// A model's faces, before they have normals or are cut into triangles.
#[derive(Debug, Default)]
pub struct Polygons {
    /// In double precision, so that a model far from the origin can still be brought to it whole.
    pub positions: Vec<DVec3>,
    /// Each position's colour. Those past the end are white.
    pub colors: Vec<Color>,
    /// Each position's second texture coordinates. Those past the end are zero.
    pub second_uvs: Vec<Vec2>,
    /// Each position's tangent and sign, or zero. Those past the end are zero.
    pub tangents: Vec<Vec4>,
    /// Texture coordinates, with V up.
    pub uvs: Vec<Vec2>,
    /// Unit normals; zero for one that is unusable.
    pub normals: Vec<Vec3>,
    /// Every face's corners, in the order of the faces.
    pub corners: Vec<Corner>,
    /// The faces.
    pub faces: Vec<Polygon>,
    /// The name of each part's material.
    pub parts: Vec<String>,
    /// More points that count in the bounds. glTF's include the vertices that no face uses.
    pub also_bounded: Vec<DVec3>,
}

impl Polygons {
    /// How many triangles its meshes have.
    pub fn triangle_count(&self) -> u64 {
        (self.corners.len() - 2 * self.faces.len()) as u64
    }

    /// The least and greatest corner of the box around its faces.
    pub fn bounds(&self) -> [DVec3; 2] {
        let points = self.corners.iter().map(|corner| self.positions[corner.position as usize]);
        points
            .chain(self.also_bounded.iter().copied())
            .fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
    }

    /// The middle of that box, and the distance from there to its corners.
    pub fn sphere(&self) -> (DVec3, f64) {
        let [min, max] = self.bounds().map(|corner| 0.5 * corner);
        let longest = (max - min).max_element();
        (min + max, if longest > 0.0 { longest * ((max - min) / longest).length() } else { 0.0 })
    }

    /// The mean of the faces' normals, by area: zero for a closed model, and towards the open side of a room.
    pub fn facing(&self) -> Vec3 {
        let (center, radius) = self.sphere();
        let point = |corner: &Corner| ((self.positions[corner.position as usize] - center) / radius).as_vec3();
        let areas = self.faces.iter().map(|face| area_vector(self.corners[face.corners()].iter().map(point)));
        let (sum, total) = areas.fold((DVec3::ZERO, 0.0), |(sum, total), area| (sum + area, total + area.length()));
        if total > 0.0 { (sum / total).as_vec3() } else { Vec3::ZERO }
    }

    /// The names of the parts that have faces.
    pub fn used_parts(&self) -> Vec<&str> {
        let mut used = vec![false; self.parts.len()];
        self.faces.iter().for_each(|face| used[face.part as usize] = true);
        self.parts.iter().zip(used).filter(|(_, used)| *used).map(|(name, _)| name.as_str()).collect()
    }
}

/// A polygon's normal times twice its area, by Newell's method. It need be neither flat nor convex.
pub fn area_vector(mut points: impl Iterator<Item = Vec3>) -> DVec3 {
    let first = points.next().unwrap_or_default().as_dvec3();
    let spokes = points.map(|point| point.as_dvec3() - first);
    spokes.fold((DVec3::ZERO, DVec3::ZERO), |(sum, last), spoke| (sum + last.cross(spoke), spoke)).0
}

/// Decodes sRGB vertex colours, written as 0 to 1 or 0 to 255. NaN stands for a vertex with none, which is white.
pub fn linear_colors(colors: &mut [Color]) {
    let full = if colors.iter().any(|color| color.is_finite() && color.max_element() > 2.0) { 255.0 } else { 1.0 };
    let linear = |value: f32| if value.is_nan() { 1.0 } else { decode((value / full).clamp(0.0, 1.0), Encoding::Srgb) };
    colors.par_iter_mut().for_each(|color| *color = color.map(linear));
}

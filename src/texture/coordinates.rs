//! From a surface point to its place in a map.

use std::f32::consts::{PI, TAU};

use glam::{Mat3, Vec2, Vec3, Vec3Swizzles, vec2};

use super::footprint::{Footprint, SurfacePoint};
use crate::scene::{Coordinates, Map, Space};

/// How far along +Z an object's slide projector stands.
const OBJECT_THROW: f32 = 3.0;

/// The space of maps that move with the camera: X right, Y up, and the origin at the camera's target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ViewSpace {
    /// The eye, in the world.
    pub eye: Vec3,
    /// Turns an offset from the eye into this space's axes.
    pub view_from_offset: Mat3,
    /// How far along +Z the eye is.
    pub distance: f32,
}

/// A place in a map, and how it changes from one pixel to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TextureCoordinates {
    /// The coordinates. Flat sources have 0 for the third.
    pub at: Vec3,
    /// Their change one pixel to the right.
    pub step_x: Vec3,
    /// Their change one pixel down.
    pub step_y: Vec3,
    /// How fast U and V grow along the surface, up to a common factor.
    pub rates: Vec2,
}

/// Where `map` is looked up for `footprint`.
pub fn locate(map: &Map, footprint: &Footprint, view: &ViewSpace) -> TextureCoordinates {
    let Footprint { at, step_x, step_y, .. } = footprint;
    let solid = map.source.is_solid();
    let (point, steps, throw) = match map.space {
        _ if !solid && map.coordinates == Coordinates::Uv => {
            let uv = |it: &SurfacePoint| if map.uv_set == 0 { it.uv } else { it.second_uv }.extend(0.0);
            (uv(at), [uv(step_x), uv(step_y)], 0.0)
        }
        Space::Object => (at.object, [step_x.object, step_y.object], OBJECT_THROW),
        Space::View => (
            view.view_from_offset * (at.world - view.eye) + view.distance * Vec3::Z,
            [view.view_from_offset * step_x.world, view.view_from_offset * step_y.world],
            view.distance,
        ),
    };
    let (point, [step_x, step_y]) = if solid {
        (point, steps)
    } else {
        let uv = project(map.coordinates, point, throw).extend(0.0);
        (uv, steps.map(|step| project_step(map.coordinates, point, step, throw).extend(0.0)))
    };
    let turn = if map.rotation == 0.0 { Vec2::X } else { Vec2::from_angle(map.rotation.to_radians()) };
    let placed = |it: Vec3| turn.rotate(it.xy() * map.scale.xy()).extend(it.z * map.scale.z);
    let (step_x, step_y) = (placed(step_x), placed(step_y));
    let rate = |x: f32, y: f32| (x * footprint.step_y.world - y * footprint.step_x.world).length();
    let rates = vec2(rate(step_x.x, step_y.x), rate(step_x.y, step_y.y));
    TextureCoordinates { at: placed(point) + map.offset, step_x, step_y, rates }
}

fn project(coordinates: Coordinates, p: Vec3, throw: f32) -> Vec2 {
    // The same way round as the built-in shapes' own UVs.
    let longitude = || (-p.z.atan2(p.x) / TAU).rem_euclid(1.0);
    match coordinates {
        Coordinates::Uv => p.xy(),
        Coordinates::Planar => 0.5 + 0.5 * p.xy(),
        Coordinates::Cylindrical => vec2(longitude(), 0.5 + 0.5 * p.y),
        Coordinates::Spherical => vec2(longitude(), 0.5 + p.y.atan2(p.xz().length()) / PI),
        Coordinates::Perspective => 0.5 + 0.5 * p.xy() * throw / projector_depth(p, throw),
    }
}

/// The derivative of [`project`] along `step`. A difference would jump at the seam, and smear it with the last mipmap.
fn project_step(coordinates: Coordinates, p: Vec3, step: Vec3, throw: f32) -> Vec2 {
    // On the axis every longitude meets.
    let radius2 = p.xz().length_squared().max(1e-20);
    let longitude = (p.z * step.x - p.x * step.z) / (TAU * radius2);
    match coordinates {
        Coordinates::Uv => step.xy(),
        Coordinates::Planar => 0.5 * step.xy(),
        Coordinates::Cylindrical => vec2(longitude, 0.5 * step.y),
        Coordinates::Spherical => {
            let rise = (radius2 * step.y - p.y * p.xz().dot(step.xz())) / (radius2.sqrt() * (radius2 + p.y * p.y));
            vec2(longitude, rise / PI)
        }
        Coordinates::Perspective => {
            let depth = projector_depth(p, throw);
            0.5 * (step.xy() + p.xy() * step.z / depth) * throw / depth
        }
    }
}

/// Points level with the projector or behind it count as just in front.
fn projector_depth(p: Vec3, throw: f32) -> f32 {
    (throw - p.z).max(1e-3 * throw)
}

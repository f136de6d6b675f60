//! The camera at one moment: from pixels to rays, and from points to pixels.

use glam::{Mat3, Mat4, UVec2, Vec2, Vec3, Vec4, vec2};

use crate::geometry::{Bounds, Ray};
use crate::scene::{Camera, Pose, Projection};

/// A posed camera. Pixel coordinates run from the picture's top left corner; a pixel's centre is at +0.5.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewpoint {
    /// The eye.
    pub position: Vec3,
    /// The picture's right, in the world.
    pub right: Vec3,
    /// The picture's up.
    pub up: Vec3,
    /// The way it looks.
    pub forward: Vec3,
    /// Whether rays are parallel.
    pub orthographic: bool,
    /// Half the picture's height: at depth 1 in perspective, at any depth otherwise.
    pub half_height: f32,
    /// The distance to the target.
    pub distance: f32,
    /// The authored near depth, or 0.
    pub near: f32,
    /// Where the raster renderers clip a perspective view that has no near depth.
    pub default_near: f32,
    /// The lens's radius.
    pub aperture: f32,
    /// The depth that is sharp.
    pub focus_distance: f32,
}

impl Viewpoint {
    /// `camera` in `pose`.
    pub fn new(camera: &Camera, pose: &Pose) -> Self {
        // An animation may carry the eye through its target, or make it look along `up`.
        let forward = (pose.target - pose.position).normalize_or(Vec3::NEG_Z);
        let right = forward.cross(pose.turn * camera.up).normalize_or(forward.any_orthonormal_vector());
        let distance = pose.position.distance(pose.target).max(1e-6);
        let (orthographic, half_height) = match camera.projection {
            Projection::Perspective { fov_y } => (false, (0.5 * fov_y).to_radians().tan()),
            Projection::Orthographic { height } => (true, 0.5 * height),
        };
        Self {
            position: pose.position,
            right,
            up: right.cross(forward),
            forward,
            orthographic,
            half_height: half_height / pose.pulse.max(1e-3),
            distance,
            near: camera.near,
            default_near: 1e-4 * distance,
            aperture: camera.aperture,
            focus_distance: if camera.focus_distance > 0.0 { camera.focus_distance } else { distance },
        }
    }

    /// How far in front of the camera's plane `point` lies.
    pub fn depth(&self, point: Vec3) -> f32 {
        (point - self.position).dot(self.forward)
    }

    /// What blended surfaces are sorted by, from the greatest down.
    pub fn blend_distance(&self, point: Vec3) -> f32 {
        if self.orthographic { self.depth(point) } else { self.position.distance(point) }
    }

    /// V at `point`.
    pub fn to_eye(self, point: Vec3) -> Vec3 {
        if self.orthographic { -self.forward } else { (self.position - point).normalize_or(-self.forward) }
    }

    /// Half the picture's width and height, measured as `half_height` is.
    pub fn half_extent(&self, size: UVec2) -> Vec2 {
        self.half_height * vec2(size.x as f32 / size.y as f32, 1.0)
    }

    /// The unit ray through `pixel` of a picture of `size`, starting at the near depth.
    pub fn ray(&self, pixel: Vec2, size: UVec2) -> Ray {
        let film = (2.0 * pixel / size.as_vec2() - 1.0) * self.half_extent(size);
        let across = film.x * self.right - film.y * self.up;
        let (origin, step) = if self.orthographic {
            (self.position + across, self.forward)
        } else {
            (self.position, self.forward + across)
        };
        Ray { origin: origin + self.near * step, direction: step.normalize() }
    }

    /// Where `point` appears in a picture of `size`; nowhere if it is behind the camera.
    pub fn project(&self, point: Vec3, size: UVec2) -> Option<Vec2> {
        let (offset, depth) = (point - self.position, self.depth(point));
        let film = vec2(offset.dot(self.right), -offset.dot(self.up)) / if self.orthographic { 1.0 } else { depth };
        (depth > 0.0).then(|| (film / self.half_extent(size) + 1.0) * 0.5 * size.as_vec2())
    }

    /// The depth at which the raster renderers clip. Perspective needs one above 0.
    pub fn clip_depth(&self) -> f32 {
        if self.near > 0.0 || self.orthographic { self.near } else { self.default_near }
    }

    /// It with its default near plane in front of everything in `boxes`, however far away its target is.
    pub fn clear_of(self, boxes: impl Iterator<Item = Bounds>) -> Self {
        let limit = |bounds: Bounds| {
            let (gap, size) = (bounds.distance(self.position), bounds.size());
            // Inside a box, as in a room, only its size says how near its surface may be.
            (0.1 * gap).max(1e-4 * size.min_element()).max(1e-6 * size.max_element())
        };
        Self { default_near: boxes.map(limit).filter(|&it| it > 0.0).fold(self.default_near, f32::min), ..self }
    }

    /// Turns an offset from the eye into view space: X right, Y up, looking along −Z.
    pub fn view_from_offset(&self) -> Mat3 {
        Mat3::from_cols(self.right, self.up, -self.forward).transpose()
    }

    /// The projection. Z/W is 1 at [`Viewpoint::clip_depth`] and falls with depth, where floats are densest: to 0 at
    /// infinity in perspective, and at `far` otherwise.
    pub fn clip_from_view(&self, size: UVec2, far: f32) -> Mat4 {
        let (zoom, near) = (1.0 / self.half_extent(size), self.clip_depth());
        let (z, w) = if self.orthographic {
            let span = (far - near).max(1e-6);
            (Vec4::Z / span, Vec4::new(0.0, 0.0, 1.0 + near / span, 1.0))
        } else {
            (Vec4::NEG_W, near * Vec4::Z)
        };
        Mat4::from_cols(zoom.x * Vec4::X, zoom.y * Vec4::Y, z, w)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rays_points_and_matrices_agree() {
        let size = UVec2::new(200, 100);
        for projection in [Projection::Perspective { fov_y: 90.0 }, Projection::Orthographic { height: 4.0 }] {
            let camera = Camera { position: 2.0 * Vec3::Z, projection, ..Camera::default() };
            let viewpoint = Viewpoint::new(&camera, &camera.pose(0.0));
            // Either way the picture spans 8 by 4 units at the target.
            let (point, pixel) = (Vec3::new(2.0, 1.0, 0.0), vec2(150.0, 25.0));
            assert!(viewpoint.project(point, size).is_some_and(|at| at.abs_diff_eq(pixel, 1e-3)));
            let ray = viewpoint.ray(pixel, size);
            assert!(ray.at(ray.origin.distance(point)).abs_diff_eq(point, 1e-5));
            let seen = viewpoint.view_from_offset() * (point - viewpoint.position);
            let device = viewpoint.clip_from_view(size, 10.0).project_point3(seen);
            assert!(device.truncate().abs_diff_eq(Vec2::splat(0.5), 1e-5) && (0.0..1.0).contains(&device.z));
        }
    }
}

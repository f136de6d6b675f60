//! Projection, and clipping to the near plane and the picture's four sides.
//!
//! A point in clip space is (X, Y, depth, W), and appears at pixel (X/W, Y/W).

use glam::{DMat4, DVec2, DVec3, DVec4, UVec2};

use super::triangle::{Corner, SUBPIXELS, Window};
use crate::stage::{Instance, Viewpoint};

/// The bit of an outcode that stands for the near plane.
pub const BEFORE_NEAR: u8 = 1;

/// A camera and the size of its picture.
#[derive(Clone, Copy, Debug)]
pub struct Projector {
    /// The picture's width and height.
    pub size: UVec2,
    /// The depth of the near plane.
    pub near: f64,
    eye: DVec3,
    orthographic: bool,
    clip_from_offset: DMat4,
}

impl Projector {
    /// The camera at `viewpoint`, for a picture of `size`.
    pub fn new(viewpoint: &Viewpoint, size: UVec2) -> Self {
        let [right, up, depth] = [viewpoint.right, viewpoint.up, viewpoint.forward].map(|v| v.as_dvec3().extend(0.0));
        let w = if viewpoint.orthographic { DVec4::W } else { depth };
        let middle = 0.5 * size.as_dvec2();
        let zoom = middle.y / f64::from(viewpoint.half_height);
        let rows = DMat4::from_cols(middle.x * w + zoom * right, middle.y * w - zoom * up, depth, w);
        Self {
            size,
            near: f64::from(viewpoint.clip_depth()),
            eye: viewpoint.position.as_dvec3(),
            orthographic: viewpoint.orthographic,
            clip_from_offset: rows.transpose(),
        }
    }

    /// Takes the points of `instance`'s mesh to clip space.
    pub fn clip_from_mesh(&self, instance: &Instance) -> DMat4 {
        let mut offset_from_mesh = instance.world_from_mesh.as_daffine3();
        offset_from_mesh.translation -= self.eye;
        self.clip_from_offset * DMat4::from(offset_from_mesh)
    }

    /// How far inside each plane `point` is: the near one, then the sides of `window`.
    fn margins(&self, point: DVec4, window: &Window) -> [f64; 5] {
        let (min, max) = (window.min.as_dvec2() * point.w, window.max.as_dvec2() * point.w);
        [point.z - self.near, point.x - min.x, max.x - point.x, point.y - min.y, max.y - point.y]
    }

    /// One bit for each plane that `point` is outside of.
    pub fn outcode(&self, point: DVec4, window: &Window) -> u8 {
        self.margins(point, window).iter().rev().fold(0, |code, &margin| code << 1 | u8::from(margin < 0.0))
    }

    /// Where a point inside all planes appears.
    pub fn project(&self, point: DVec4) -> Corner {
        let shrink = 1.0 / point.w;
        let pixel = (DVec2::new(point.x, point.y) * shrink).max(DVec2::ZERO).min(self.size.as_dvec2());
        let nearness = if self.orthographic { -point.z } else { shrink };
        Corner { at: (pixel * f64::from(SUBPIXELS) + 0.5).as_ivec2(), nearness: nearness as f32 }
    }

    /// The depth that `nearness` stands for.
    pub fn depth(&self, nearness: f32) -> f32 {
        if self.orthographic { -nearness } else { 1.0 / nearness }
    }

    /// The polygon that is left of a triangle. Sutherland and Hodgman, "Reentrant Polygon Clipping", 1974.
    pub fn clip(&self, triangle: [DVec4; 3]) -> Vec<Corner> {
        let (window, mut polygon, mut kept) = (Window::whole(self.size), triangle.to_vec(), Vec::new());
        for plane in 0..5 {
            let margin = |point| self.margins(point, &window)[plane];
            for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                let from_inside = margin(from) >= 0.0;
                if from_inside {
                    kept.push(from);
                }
                if from_inside != (margin(to) >= 0.0) {
                    // Always from the inside out, so that the neighbour across this edge finds the very same point.
                    let (inner, outer) = if from_inside { (from, to) } else { (to, from) };
                    kept.push(inner + (outer - inner) * (margin(inner) / (margin(inner) - margin(outer))));
                }
            }
            std::mem::swap(&mut polygon, &mut kept);
            kept.clear();
        }
        polygon.into_iter().map(|point| self.project(point)).collect()
    }
}

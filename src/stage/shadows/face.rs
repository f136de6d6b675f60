//! One square picture of depths, and how a point is tested against it. shadows.wgsl does the same.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use glam::{IVec2, Vec2, Vec3, vec2};

use crate::scene::ShadowMap;
use crate::stage::Viewpoint;

/// A light's view in one direction. The GPU keys its copy by [`Face::id`].
pub struct Face {
    id: u64,
    /// The light as a camera. A directional light's stands among the objects, and so has a negative near depth.
    pub viewpoint: Viewpoint,
    /// Texels along its side.
    pub side: u32,
    /// A depth beyond every object.
    pub far: f32,
    /// The rounding error of depths in a scene of this size, which is added to the bias.
    pub slack: f32,
    /// The CPU renderers' nearness at each texel, once one of them has drawn it.
    pub depths: Mutex<Option<Arc<Vec<f32>>>>,
}

impl std::fmt::Debug for Face {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(formatter, "Face({}, {:?})", self.side, self.viewpoint)
    }
}

impl Face {
    /// So many texels at each edge serve only the comparisons around points further in.
    pub const MARGIN: f32 = 2.0;

    /// A face with no depths yet.
    pub fn new(viewpoint: Viewpoint, side: u32, far: f32, slack: f32) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), viewpoint, side, far, slack, depths: Mutex::default() }
    }

    /// A number that no other face has.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The share of the light that reaches `point`, by these `depths`; none if it lies outside this face.
    ///
    /// `normal` is its triangle's, on the side that is lit. Comparisons are averaged as in Reeves, Salesin and Cook,
    /// "Rendering Antialiased Shadows with Depth Maps", 1987.
    #[inline]
    pub fn visibility(&self, depths: &[f32], point: Vec3, normal: Vec3, settings: &ShadowMap) -> Option<f32> {
        let (eye, side) = (&self.viewpoint, self.side as f32);
        let offset = point - eye.position;
        let (at, spread) = self.project(offset);
        (spread > 0.0 && (at - 0.5 * side).abs().max_element() <= 0.5 * side - Self::MARGIN).then_some(())?;

        let (texel, to_light) = (2.0 * spread / side, eye.to_eye(point));
        let sine = normal.cross(to_light).length();
        let lift = settings.slope_bias * settings.pcf_radius.max(1) as f32 * sine;
        let offset = offset + to_light * (texel * settings.bias) + normal * (texel * lift + self.slack);
        let (at, depth) = (self.project(offset).0, offset.dot(eye.forward));
        if !eye.orthographic && depth <= 0.0 {
            return Some(1.0);
        }
        let nearness = if eye.orthographic { -depth } else { 1.0 / depth };
        let is_lit = |texel: IVec2| {
            let texel = texel.clamp(IVec2::ZERO, IVec2::splat(self.side as i32 - 1));
            f32::from(nearness >= depths[texel.y as usize * self.side as usize + texel.x as usize])
        };
        let at = at.clamp(Vec2::ZERO, Vec2::splat(side));
        if settings.pcf_radius == 0 {
            return Some(is_lit(at.as_ivec2()));
        }
        // A box of this many texels a side, which covers the first and the last only in part.
        let width = 2 * settings.pcf_radius as i32 - 1;
        let corner = at - 0.5 * width as f32;
        let (first, part) = (corner.floor().as_ivec2(), corner - corner.floor());
        let weight = |step: i32, part: f32| {
            if step == 0 {
                1.0 - part
            } else if step == width {
                part
            } else {
                1.0
            }
        };
        let row = |y: i32| (0..=width).map(|x| weight(x, part.x) * is_lit(first + IVec2::new(x, y))).sum::<f32>();
        Some((0..=width).map(|y| weight(y, part.y) * row(y)).sum::<f32>() / (width * width) as f32)
    }

    /// Where an `offset` from the light appears, in texels from the top left, and half the face's width there.
    #[inline]
    fn project(&self, offset: Vec3) -> (Vec2, f32) {
        let eye = &self.viewpoint;
        let spread = eye.half_height * if eye.orthographic { 1.0 } else { offset.dot(eye.forward) };
        ((vec2(offset.dot(eye.right), -offset.dot(eye.up)) / spread + 1.0) * (0.5 * self.side as f32), spread)
    }
}

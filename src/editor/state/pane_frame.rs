//! Converts between the screen, a pane's pixels and the world.

use egui::{Painter, Pos2, Rect, Stroke};
use glam::{UVec2, Vec2, Vec3};

use crate::geometry::Ray;
use crate::stage::Viewpoint;

/// One pane's picture on the screen.
#[derive(Clone, Copy, Debug)]
pub struct PaneFrame {
    /// Where it is, in points.
    pub rect: Rect,
    /// Its size in pixels.
    pub size: UVec2,
    /// The camera.
    pub viewpoint: Viewpoint,
}

impl PaneFrame {
    /// The place in the picture, in pixels, of a place on the screen.
    pub fn pixel(&self, position: Pos2) -> Vec2 {
        let share = (position - self.rect.min) / self.rect.size();
        Vec2::new(share.x, share.y) * self.size.as_vec2()
    }

    /// The place on the screen of a place in the picture.
    pub fn position(&self, pixel: Vec2) -> Pos2 {
        self.rect.lerp_inside((pixel / self.size.as_vec2()).to_array())
    }

    /// The place in the picture of a point as [`crate::scene::Tool`] measures it.
    pub fn pixel_of(&self, point: Vec2) -> Vec2 {
        0.5 * (self.size.as_vec2() + point * Vec2::new(1.0, -1.0) * self.size.min_element() as f32)
    }

    /// The middle of the pixel under a place on the screen, as [`crate::scene::Tool`] measures it.
    pub fn picture_point(&self, position: Pos2) -> Vec2 {
        let middle = self.pixel(self.rect.clamp(position)).floor() + 0.5;
        ((2.0 * middle - self.size.as_vec2()) * Vec2::new(1e4, -1e4) / self.size.min_element() as f32).round() / 1e4
    }

    /// The ray under a place on the screen.
    pub fn ray(&self, position: Pos2) -> Ray {
        self.viewpoint.ray(self.pixel(position), self.size)
    }

    /// Where `point` appears on the screen.
    pub fn project(&self, point: Vec3) -> Option<Pos2> {
        self.viewpoint.project(point, self.size).map(|pixel| self.position(pixel))
    }

    /// The length in the world of one screen point, at the depth of `point`.
    pub fn unit_at(&self, point: Vec3) -> f32 {
        let depth = if self.viewpoint.orthographic { 1.0 } else { self.viewpoint.depth(point).abs() };
        2.0 * self.viewpoint.half_height * depth / self.rect.height()
    }

    /// The part of a line in the world that is in front of the camera, on the screen.
    pub fn segment(&self, from: Vec3, to: Vec3) -> Option<[Pos2; 2]> {
        let near = 0.01 * self.viewpoint.distance;
        let (a, b) = (self.viewpoint.depth(from), self.viewpoint.depth(to));
        let cut = from.lerp(to, (near - a) / (b - a));
        let end = |point, depth: f32| self.project(if depth < near { cut } else { point });
        (a.max(b) > near).then_some(()).and_then(|()| Some([end(from, a)?, end(to, b)?]))
    }

    /// Paints a line in the world.
    pub fn line(&self, painter: &Painter, from: Vec3, to: Vec3, stroke: Stroke) {
        if let Some(ends) = self.segment(from, to) {
            painter.line_segment(ends, stroke);
        }
    }

    /// Paints a line in the world, with a head at `to`.
    pub fn arrow(&self, painter: &Painter, from: Vec3, to: Vec3, stroke: Stroke) {
        if let Some([tail, tip]) = self.segment(from, to) {
            let back = 8.0 * (tail - tip).normalized();
            painter.line_segment([tail, tip], stroke);
            painter.line(vec![tip + back + 0.4 * back.rot90(), tip, tip + back - 0.4 * back.rot90()], stroke);
        }
    }

    /// Paints lines from each of `points` in the world to the next.
    pub fn path(&self, painter: &Painter, points: impl IntoIterator<Item = Vec3>, stroke: Stroke) {
        let points: Vec<_> = points.into_iter().collect();
        points.windows(2).for_each(|pair| self.line(painter, pair[0], pair[1], stroke));
    }
}

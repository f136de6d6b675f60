//! Paints a lobe over its patch of surface, by the painter's algorithm.

use egui::{Align2, Color32, FontId, Mesh, Rect, Stroke, Ui, vec2};
use glam::Vec3;

use crate::analysis::directions::polar;
use crate::analysis::physics::shape::Lobe;
use crate::editor::widgets::palette::palette;

/// Where the lobes are seen from, in degrees.
pub struct Orbit {
    from_normal: f32,
    azimuth: f32,
}

impl Default for Orbit {
    fn default() -> Self {
        Self { from_normal: 68.0, azimuth: -70.0 }
    }
}

impl Orbit {
    /// Follows a drag of so many points. It stays above the surface.
    pub fn turn(&mut self, drag: egui::Vec2) {
        self.azimuth -= 0.6 * drag.x;
        self.from_normal = (self.from_normal - 0.6 * drag.y).clamp(0.0, 90.0);
    }

    /// Paints `lobe` into `rect`. `radius` takes a value of the BRDF to a length of at most 1.
    pub fn paint(&self, ui: &Ui, rect: Rect, lobe: &Lobe, radius: impl Fn(f32) -> f32, light: Vec3, color: Color32) {
        let (eye, right) = (polar(self.from_normal, self.azimuth), polar(90.0, self.azimuth + 90.0));
        // The unit hemisphere reaches 1 above its centre, and its rim `eye.z` below.
        let scale = ((rect.height() - 26.0) / (1.0 + eye.z)).min(0.5 * rect.width() - 16.0).max(1.0);
        let (up, origin) = (eye.cross(right), rect.center() + vec2(0.0, 0.5 * scale * (1.0 - eye.z) + 4.0));
        let project = |point: Vec3| origin + scale * vec2(point.dot(right), -point.dot(up));
        let (painter, colors) = (ui.painter().with_clip_rect(rect), palette(ui));
        painter.rect_filled(rect, 3.0, colors.field);
        let rim = (0..=72_u8).map(|step| project(polar(90.0, 5.0 * f32::from(step))));
        painter.line(rim.collect(), Stroke::new(1.0, colors.line));
        for axis in [Vec3::X, Vec3::Y] {
            painter.line_segment([project(-axis), project(axis)], (1.0, colors.line));
        }

        let points: Vec<_> = lobe.points.iter().map(|&(direction, value)| direction * radius(value)).collect();
        let (mut cells, mut normals) = (Lobe::cells().collect::<Vec<_>>(), vec![Vec3::ZERO; points.len()]);
        for corners @ [a, b, c, d] in cells.iter().copied() {
            let normal = (points[c] - points[a]).cross(points[d] - points[b]).normalize_or_zero();
            corners.into_iter().for_each(|corner| normals[corner] += normal);
        }
        let (mut mesh, lamp) = (Mesh::default(), (eye + 0.6 * up - 0.4 * right).normalize());
        for (point, normal) in points.iter().zip(normals) {
            let brightness = 0.3 + 0.7 * normal.normalize_or_zero().dot(lamp).abs();
            mesh.colored_vertex(project(*point), Color32::BLACK.lerp_to_gamma(color, brightness));
        }
        let nearness = |corners: &[usize; 4]| (points[corners[0]] + points[corners[2]]).dot(eye);
        cells.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
        mesh.indices = cells.into_iter().flat_map(|[a, b, c, d]| [a, b, c, a, c, d]).map(|it| it as u32).collect();
        painter.add(mesh);

        // Each arrow starts where it leaves the lobe.
        let mirror = (-light).reflect(Vec3::Z);
        let mut labels = Vec::<Rect>::new();
        for (name, direction) in [("L", light), ("N", Vec3::Z), ("R", mirror), ("X", Vec3::X)] {
            let ink = if name == "L" { colors.light } else { colors.weak };
            let nearest = lobe.points.iter().max_by(|a, b| a.0.dot(direction).total_cmp(&b.0.dot(direction)));
            if direction.z > 0.0 {
                let start = direction * nearest.map_or(0.0, |it| radius(it.1));
                painter.line_segment([project(start), project(direction)], (1.2, ink));
            }
            let at = project(direction) + 9.0 * (project(direction) - origin).normalized();
            let room = Rect::from_center_size(at, vec2(12.0, 14.0));
            if labels.iter().all(|other| !other.intersects(room)) {
                labels.push(painter.text(at, Align2::CENTER_CENTER, name, FontId::proportional(12.0), ink));
            }
        }
    }
}

//! A probe's vectors, triangle and rays, painted over a pane.

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Stroke, Vec2, vec2};
use glam::Vec3;

use crate::analysis::probe::{LitPoint, Probe, Purpose};
use crate::editor::state::PaneFrame;
use crate::editor::widgets::picture::caption;
use crate::editor::widgets::term_colors::arrow_color;
use crate::editor::widgets::theme::screen_color;
use crate::scene::Shading;

/// The length of the vectors on the screen, in points.
const ARROW: f32 = 75.0;
/// Rays that add less than this get no label.
const LEAST_LABELLED: f32 = 0.004;

/// Which vectors to draw.
#[derive(Clone, Copy)]
pub struct Emphasis<'a> {
    /// The selected light's index.
    pub light: Option<usize>,
    /// The symbol under the pointer. The vectors that it is made of stand out.
    pub symbol: Option<&'a str>,
}

/// A label, and the place that it would best be `outwards` of.
struct Label {
    text: String,
    color: Color32,
    anchor: Pos2,
    outwards: Vec2,
}

/// Paints one pane's marks. `still` is where the pixel is, unless the camera has moved since.
pub fn paint(painter: &Painter, frame: &PaneFrame, probe: &Probe, emphasis: Emphasis, still: Option<Pos2>) {
    // Where each pixel is lit, its triangle explains nothing.
    let lit_elsewhere = probe.hit.as_ref().filter(|hit| hit.shading != Some(Shading::Phong));
    if let Some(triangle) = lit_elsewhere.and_then(|hit| hit.triangle.as_ref()) {
        let [a, b, c] = triangle.corners;
        frame.path(painter, [a, b, c, a], Stroke::new(1.0, Color32::WHITE));
    }
    let of_rays = paint_rays(painter, frame, probe);
    let mut labels = probe.main_point().map_or(Vec::new(), |(_, point)| paint_vectors(painter, frame, point, emphasis));
    let pixel = still.or_else(|| frame.project(probe.hit.as_ref()?.position));
    for (point, name) in probe.points.iter().zip(["A", "B", "C"]) {
        let Some(anchor) = frame.project(point.position) else { continue };
        painter.circle(anchor, 3.5, screen_color(point.color), (1.0, Color32::WHITE));
        if let Some(pixel) = pixel.filter(|_| probe.points.len() == 3) {
            labels.push(Label { text: name.to_owned(), color: Color32::WHITE, anchor, outwards: anchor - pixel });
        }
    }
    let mut taken = Vec::new();
    if let Some(center) = pixel {
        painter.circle_stroke(center, 6.0, (3.0, Color32::BLACK));
        painter.circle_stroke(center, 6.5, (1.2, Color32::WHITE));
        taken.push(Rect::from_center_size(center, Vec2::splat(14.0)));
    }
    for Label { text, color, anchor, outwards } in labels.into_iter().chain(of_rays) {
        let size = painter.layout_no_wrap(text.clone(), FontId::proportional(12.0), color).size() + vec2(7.0, 3.0);
        let Some(rect) = free_place(anchor, outwards, size, frame.rect, &taken) else { continue };
        if rect.distance_to_pos(anchor) > 10.0 {
            painter.line_segment([anchor, rect.clamp(anchor)], (0.7, color));
        }
        caption(painter, rect.center(), Align2::CENTER_CENTER, &text, color);
        taken.push(rect);
    }
}

/// The place for a label nearest to `anchor`, and then to the direction `outwards`, that is in `room` and not `taken`.
fn free_place(anchor: Pos2, outwards: Vec2, size: Vec2, room: Rect, taken: &[Rect]) -> Option<Rect> {
    let turns = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0, 4.0].map(|eighths| eighths * std::f32::consts::FRAC_PI_4);
    let place = |gap: f32, turn: f32| {
        Rect::from_center_size(anchor + Vec2::angled(outwards.angle() + turn) * (0.6 * size + Vec2::splat(gap)), size)
    };
    let mut places = [2.0, 16.0, 32.0].into_iter().flat_map(|gap| turns.map(|turn| place(gap, turn)));
    places.find(|rect| room.contains_rect(*rect) && !taken.iter().any(|other| other.intersects(*rect)))
}

/// The letters of the vectors that `symbol` is made of.
fn vectors_of(symbol: &str) -> &str {
    match symbol {
        "D" => "NH",
        "F" => "VH",
        "G" => "NLV",
        "N" | "L" | "V" | "R" | "H" => symbol,
        _ if symbol.contains('·') => symbol,
        _ => "",
    }
}

fn paint_vectors(painter: &Painter, frame: &PaneFrame, point: &LitPoint, emphasis: Emphasis) -> Vec<Label> {
    let marked = vectors_of(emphasis.symbol.unwrap_or_default());
    let mut vectors = vec![("N", point.n), ("V", point.v)];
    if let Some(light) = point.main_light(emphasis.light) {
        let is_used = |name| light.explanation.terms.iter().any(|term| term.symbol == name) || marked.contains(name);
        vectors.push(("L", light.l));
        vectors.extend([("R", light.r), ("H", light.h)].into_iter().filter(|it| is_used(it.0)));
    }
    let length = ARROW.min(0.36 * frame.rect.size().min_elem()) * frame.unit_at(point.position);
    let arrow = |(name, vector): (&str, Vec3)| {
        let (color, tip) = (arrow_color(name), point.position + length * vector);
        let (width, opacity) = match marked {
            "" => (1.6, 1.0),
            _ if marked.contains(name) => (3.4, 1.0),
            _ => (1.2, 0.35),
        };
        frame.arrow(
            painter,
            point.position,
            tip,
            Stroke::new(width + 2.0, Color32::BLACK.gamma_multiply(0.55 * opacity)),
        );
        frame.arrow(painter, point.position, tip, Stroke::new(width, color.gamma_multiply(opacity)));
        let [tail, anchor] = frame.segment(point.position, tip).filter(|_| opacity == 1.0)?;
        let outwards = if tail.distance(anchor) > 2.0 { anchor - tail } else { Vec2::DOWN };
        Some(Label { text: name.to_owned(), color, anchor, outwards })
    };
    vectors.into_iter().filter(|it| it.1 != Vec3::ZERO).filter_map(arrow).collect()
}

fn paint_rays(painter: &Painter, frame: &PaneFrame, probe: &Probe) -> Vec<Label> {
    let mut labels = Vec::new();
    for ray in &probe.rays {
        let (name, color) = match ray.kind {
            Purpose::Eye => ("eye", Color32::WHITE),
            Purpose::Shadow => ("shadow", Color32::from_rgb(255, 225, 90)),
            Purpose::Reflected => ("reflected", Color32::from_rgb(255, 140, 200)),
            Purpose::Continued => ("continued", Color32::LIGHT_GRAY),
            Purpose::Refracted => ("refracted", Color32::from_rgb(110, 230, 230)),
        };
        let end = ray.end.unwrap_or(ray.start + 0.3 * frame.viewpoint.distance * ray.direction);
        let faint = ray.kind == Purpose::Shadow || ray.adds.max_element() < LEAST_LABELLED;
        frame.arrow(painter, ray.start, end, Stroke::new(1.2, color.gamma_multiply(if faint { 0.45 } else { 1.0 })));
        if let Some([from, to]) = frame.segment(ray.start, end).filter(|[from, to]| !faint && from.distance(*to) > 30.0)
        {
            let text = format!("{name} +{:.3}", ray.adds.max_element());
            labels.push(Label { text, color, anchor: from.lerp(to, 0.7), outwards: (to - from).rot90() });
        }
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_labels_of_five_vectors_that_point_one_way_stay_apart_and_in_the_pane() {
        let room = Rect::from_min_size(Pos2::ZERO, Vec2::splat(200.0));
        for anchor in [room.center(), egui::pos2(100.0, 2.0), egui::pos2(196.0, 100.0)] {
            let mut taken: Vec<Rect> = Vec::new();
            for _ in 0..5 {
                let rect = free_place(anchor, Vec2::UP, vec2(15.0, 17.0), room, &taken).unwrap();
                assert!(room.contains_rect(rect) && taken.iter().all(|other| !other.intersects(rect)));
                assert!(rect.distance_to_pos(anchor) < 40.0);
                taken.push(rect);
            }
        }
    }
}

//! Wrapping and blending texels, wherever they come from.

use glam::{UVec2, Vec2, Vec4, vec2};

use super::coordinates::TextureCoordinates;
use super::texels::level_size;
use crate::scene::{Filter, Map, Wrap};

/// `coordinate` brought into 0..1.
pub fn wrap_coordinate(wrap: Wrap, coordinate: f32) -> f32 {
    match wrap {
        Wrap::Repeat => coordinate - coordinate.floor(),
        Wrap::Mirror => 1.0 - (coordinate - 2.0 * (0.5 * coordinate).floor() - 1.0).abs(),
        Wrap::Clamp => coordinate.clamp(0.0, 1.0),
    }
}

/// The mipmap, fractional, whose texels are as long as the longer side of the pixel.
pub fn detail_level(map: &Map, place: &TextureCoordinates, size: UVec2) -> f32 {
    if map.filter != Filter::Mipmap {
        return 0.0;
    }
    let [x, y] = [place.step_x, place.step_y].map(|step| (step.truncate() * size.as_vec2()).length_squared());
    (0.5 * x.max(y).max(1.0).log2()).min(size.max_element().ilog2() as f32)
}

/// The value at `place` of a picture of `size`, whose texels `fetch` gives by position and level.
pub fn filtered(map: &Map, place: &TextureCoordinates, size: UVec2, fetch: impl Fn(UVec2, u32) -> Vec4) -> Vec4 {
    let from_top = vec2(wrap_coordinate(map.wrap, place.at.x), 1.0 - wrap_coordinate(map.wrap, place.at.y));
    if map.filter == Filter::Nearest {
        return fetch((from_top * size.as_vec2()).as_uvec2().min(size - 1), 0);
    }
    let bilinear = |level: u32| {
        let size = level_size(size, level);
        let at = from_top * size.as_vec2() - 0.5;
        let (before, share) = (at.floor(), at - at.floor());
        let ([left, right], [top, bottom]) = (pair(map.wrap, before.x, size.x), pair(map.wrap, before.y, size.y));
        let row = |y| fetch(UVec2::new(left, y), level).lerp(fetch(UVec2::new(right, y), level), share.x);
        row(top).lerp(row(bottom), share.y)
    };
    if !Vec2::is_finite(from_top) {
        return fetch(UVec2::ZERO, 0);
    }
    let level = detail_level(map, place, size);
    let (finer, share) = (level as u32, level.fract());
    if share > 0.0 { bilinear(finer).lerp(bilinear(finer + 1), share) } else { bilinear(finer) }
}

/// Texel `before` and the next, of which one may be just off the edge.
fn pair(wrap: Wrap, before: f32, count: u32) -> [u32; 2] {
    let last = count as i32 - 1;
    [before as i32, before as i32 + 1].map(|index| match wrap {
        Wrap::Repeat if index < 0 => last as u32,
        Wrap::Repeat if index > last => 0,
        _ => index.clamp(0, last) as u32,
    })
}

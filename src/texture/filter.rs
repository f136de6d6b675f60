//! Wrapping and blending texels, wherever they come from.

use glam::{UVec2, Vec2, Vec3Swizzles, Vec4, vec2};

use super::coordinates::TextureCoordinates;
use super::texels::level_size;
use crate::scene::{Filter, Map, Wrap};

/// Texels up to this many times longer than wide on the surface are filtered as if they were square.
const EVEN_ASPECT: f32 = 4.0;
/// The most by which a footprint is narrowed along the axis on which texels crowd.
const MOST_NARROWING: f32 = 64.0;
/// The most lookups that then span it.
const MOST_TAPS: f32 = 8.0;

/// [`f32::floor`], which on baseline x86-64 is a call into the C library.
#[inline(always)]
fn floor(value: f32) -> f32 {
    let whole = value as i32 as f32;
    // Larger floats have no fraction.
    if value.abs() < 8_388_608.0 { whole - f32::from(whole > value) } else { value }
}

/// `coordinate` brought into 0..1.
#[inline]
pub fn wrap_coordinate(wrap: Wrap, coordinate: f32) -> f32 {
    match wrap {
        Wrap::Repeat => coordinate - floor(coordinate),
        Wrap::Mirror => 1.0 - (coordinate - 2.0 * floor(0.5 * coordinate) - 1.0).abs(),
        Wrap::Clamp => coordinate.clamp(0.0, 1.0),
    }
}

/// By how much to narrow the footprint along U and V. Where texels crowd along one axis, as at a sphere's pole, a
/// mipmap chosen by that axis would blur the other far beyond the pixel.
fn narrowing(map: &Map, place: &TextureCoordinates, size: UVec2) -> Vec2 {
    let rates = place.rates * size.as_vec2();
    // A coordinate that stands still has nothing to blur.
    if map.filter != Filter::Mipmap || size.min_element() == 1 || rates.min_element() <= 1e-4 * rates.max_element() {
        return Vec2::ONE;
    }
    let aspect = rates / vec2(rates.y, rates.x);
    (aspect * aspect / (EVEN_ASPECT * EVEN_ASPECT)).min(aspect).clamp(Vec2::ONE, Vec2::splat(MOST_NARROWING))
}

/// The mipmap, fractional, whose texels are as long as the longer side of the pixel.
/// Williams, "Pyramidal Parametrics", 1983.
pub fn detail_level(map: &Map, place: &TextureCoordinates, size: UVec2) -> f32 {
    narrowed_level(map, place, size, narrowing(map, place, size))
}

#[inline]
fn narrowed_level(map: &Map, place: &TextureCoordinates, size: UVec2, narrowing: Vec2) -> f32 {
    let texels = size.as_vec2() / narrowing;
    let longer = (place.step_x.xy() * texels).length_squared().max((place.step_y.xy() * texels).length_squared());
    if map.filter == Filter::Mipmap && longer > 1.0 {
        (0.5 * longer.log2()).min(size.max_element().ilog2() as f32)
    } else {
        0.0
    }
}

/// The value at `place` of a picture of `size`, whose texels `fetch` gives by position and level.
pub fn filtered(map: &Map, place: &TextureCoordinates, size: UVec2, fetch: impl Fn(UVec2, u32) -> Vec4) -> Vec4 {
    let wraps = [map.wrap, map.wrap_v.unwrap_or(map.wrap)];
    let from_top = |at: Vec2| vec2(wrap_coordinate(wraps[0], at.x), 1.0 - wrap_coordinate(wraps[1], at.y));
    let center = from_top(place.at.xy());
    if map.filter == Filter::Nearest {
        return fetch((center * size.as_vec2()).as_uvec2().min(size - 1), 0);
    }
    if !center.is_finite() {
        return fetch(UVec2::ZERO, 0);
    }
    let narrowing = narrowing(map, place, size);
    // Beyond a pole lies the pole again, not the picture's opposite edge.
    let tiled = [wraps[0] == Wrap::Repeat && narrowing.y == 1.0, wraps[1] == Wrap::Repeat && narrowing.x == 1.0];
    let bilinear = |from_top: Vec2, level: u32| {
        let size = level_size(size, level);
        let at = from_top * size.as_vec2() - 0.5;
        let before = vec2(floor(at.x), floor(at.y));
        let share = at - before;
        let ([left, right], [top, bottom]) = (pair(tiled[0], before.x, size.x), pair(tiled[1], before.y, size.y));
        let row = |y| fetch(UVec2::new(left, y), level).lerp(fetch(UVec2::new(right, y), level), share.x);
        row(top).lerp(row(bottom), share.y)
    };
    let level = narrowed_level(map, place, size, narrowing);
    let (finer, share) = (level as u32, level - floor(level));
    let trilinear = |at: Vec2| {
        if share > 0.0 { bilinear(at, finer).lerp(bilinear(at, finer + 1), share) } else { bilinear(at, finer) }
    };
    if narrowing == Vec2::ONE {
        return trilinear(center);
    }
    let span = place.step_x.xy().abs().max(place.step_y.xy().abs()) * (1.0 - narrowing.recip());
    let taps = ((span * size.as_vec2()).max_element() / level.exp2()).ceil().clamp(1.0, MOST_TAPS);
    let tap = |tap: u32| trilinear(from_top(place.at.xy() + span * ((tap as f32 + 0.5) / taps - 0.5)));
    (0..taps as u32).map(tap).sum::<Vec4>() / taps
}

/// Texel `before` and the next, of which one may be just off the edge.
#[inline(always)]
fn pair(tiled: bool, before: f32, count: u32) -> [u32; 2] {
    let last = count as i32 - 1;
    let wrapped = |index: i32| match tiled {
        true if index < 0 => last as u32,
        true if index > last => 0,
        _ => index.max(0).min(last) as u32,
    };
    [wrapped(before as i32), wrapped(before as i32 + 1)]
}

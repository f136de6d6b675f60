//! One map with its texels at hand: its value at a point, and what that does to the normal.

use std::sync::Arc;

use glam::{UVec2, Vec2, Vec3, Vec4};
use image::{Rgba, RgbaImage};

use super::coordinates::ViewSpace;
use super::coordinates::{TextureCoordinates, locate};
use super::filter::{detail_level, filtered, wrap_coordinate};
use super::footprint::Footprint;
use super::texels::to_bytes;
use super::texels::{Reading, Texels, Texture};
use super::{solid, uv_grid::uv_grid};
use crate::scene::{Color, Component, Coordinates, Encoding, Filter, Map, Source, limits};

/// A checker is filtered as a picture with 2⁶ texels to the side of a square, though none is stored.
const SQUARE_LEVELS: u32 = 6;
/// At strength 1, white stands above black by this share of the map's width.
const BUMP_HEIGHT: f32 = 0.02;
/// The width, in pixels, over which the lookups of a distant mask are spread.
const JITTER: f32 = 0.5;
/// The turns that each axis of the jitter makes per texel. They are irrational, so they keep step with no picture.
const JITTER_RATES: [Vec2; 2] = [Vec2::new(0.754_877_7, 0.569_840_3), Vec2::new(0.414_213_57, 0.618_034)];

/// Where a layer's values come from.
#[derive(Clone, Debug)]
pub enum Pattern {
    /// Stored texels.
    Picture(Arc<Texture>),
    /// A row of colour stops.
    Ramp(Arc<Texture>),
    /// Squares.
    Checker,
    /// Solid rings.
    Wood,
    /// Solid veins.
    Marble,
}

/// A map that is ready to be looked up.
#[derive(Clone, Debug)]
pub struct Layer {
    /// Its settings.
    pub map: Map,
    /// What it shows.
    pub pattern: Pattern,
    /// The two colours of a checker or a solid.
    pub colors: (Color, Color),
    /// Texels across and down. A solid has none, but its slopes are measured over one.
    pub size: UVec2,
}

impl Layer {
    /// `map`, with `picture` giving the texture at a path. Without one, a colour map shows a magenta checker and
    /// any other is left out.
    pub fn new(map: &Map, reading: Reading, picture: impl Fn(&str, Reading) -> Option<Arc<Texture>>) -> Option<Self> {
        let stored =
            |texture: Arc<Texture>, pattern: fn(_) -> _| (texture.size(), pattern(texture), Default::default());
        let checker =
            |colors, squares: u32| (UVec2::splat(squares.clamp(1, 1 << 16) << SQUARE_LEVELS), Pattern::Checker, colors);
        let (size, pattern, colors) = match &map.source {
            Source::Image { path } => match picture(path, reading) {
                Some(texture) => stored(texture, Pattern::Picture),
                None if reading == Reading::Color => checker((Vec3::new(1.0, 0.0, 1.0), Vec3::splat(0.05)), 8),
                None => return None,
            },
            Source::UvGrid => stored(uv_grid(reading), Pattern::Picture),
            Source::Checker { colors, squares } => checker(*colors, *squares),
            Source::Ramp { colors } if colors.is_empty() => return None,
            Source::Ramp { colors } => {
                let stops: Vec<_> = colors.iter().take(limits::TEXTURE_SIDE as usize).map(|c| c.extend(1.0)).collect();
                stored(Arc::new(Texture::new(UVec2::new(stops.len() as u32, 1), Texels::Floats(stops))), Pattern::Ramp)
            }
            Source::Wood { colors } => (UVec2::splat(256), Pattern::Wood, *colors),
            Source::Marble { colors } => (UVec2::splat(256), Pattern::Marble, *colors),
        };
        Some(Self { map: map.clone(), pattern, colors, size })
    }

    /// Its linear colour under `footprint`.
    pub fn color(&self, footprint: &Footprint, view: &ViewSpace) -> Color {
        self.sample(&locate(&self.map, footprint, view)).truncate()
    }

    /// Its one number under `footprint`, before `invert`.
    pub fn number(&self, footprint: &Footprint, view: &ViewSpace) -> f32 {
        self.number_at(&locate(&self.map, footprint, view))
    }

    /// The same for a mask, which is never blurred: cutting it then would make thin wires vanish, or grow.
    ///
    /// In place of a mipmap the lookup is jittered, so that no regular pattern of samples misjudges a regular fence.
    pub fn jittered_number(&self, footprint: &Footprint, view: &ViewSpace) -> f32 {
        let TextureCoordinates { mut at, step_x, step_y, .. } = locate(&self.map, footprint, view);
        if self.map.filter == Filter::Mipmap {
            let size = self.size.as_vec2();
            let texels_per_pixel = (step_x.truncate() * size).length().max((step_y.truncate() * size).length());
            let [x, y] = JITTER_RATES.map(|rates| (at.truncate() * size).dot(rates).rem_euclid(1.0) - 0.5);
            at += JITTER * (0.5 * texels_per_pixel - 1.0).clamp(0.0, 1.0) * (x * step_x + y * step_y);
        }
        self.number_at(&TextureCoordinates { at, ..Default::default() })
    }

    /// Whether its axes are those of the mesh's stored tangents.
    pub fn follows_stored_tangents(&self) -> bool {
        let Map { coordinates, rotation, scale, .. } = self.map;
        coordinates == Coordinates::Uv && !self.map.source.is_solid() && rotation == 0.0 && scale.x.min(scale.y) > 0.0
    }

    /// Its mean over coordinates 0 to 1, as a colour and as its one number.
    pub fn mean(&self) -> (Color, f32) {
        const SIDE: u32 = 8;
        let places = (0..SIDE * SIDE).map(|index| cell(index % SIDE, index / SIDE, SIDE));
        let mean = places.map(|place| self.sample(&place)).sum::<Vec4>() / (SIDE * SIDE) as f32;
        (mean.truncate(), self.component(mean))
    }

    /// `normal` as this normal map turns it. Red is along U, and green along V.
    pub fn normal_mapped(&self, normal: Vec3, footprint: &Footprint, view: &ViewSpace) -> Vec3 {
        let place = locate(&self.map, footprint, view);
        let (tangent, bitangent) = if self.follows_stored_tangents() && footprint.bitangent.w.abs() > 0.5 {
            let tangent = footprint.bitangent.truncate().cross(normal).normalize_or_zero();
            (tangent, footprint.bitangent.w.signum() * normal.cross(tangent))
        } else {
            let [along_u, along_v, _] = gradients(&place, footprint, normal);
            let bitangent = along_v.normalize_or_zero();
            let tangent = bitangent.cross(normal);
            (if tangent.dot(along_u) < 0.0 { -tangent } else { tangent }, bitangent)
        };
        let local = 2.0 * self.sample(&place).truncate() - 1.0;
        (self.map.strength * (local.x * tangent + local.y * bitangent) + local.z * normal).normalize_or(normal)
    }

    /// `normal` as this map's heights tilt it. Blinn, "Simulation of Wrinkled Surfaces", 1978.
    pub fn bump_mapped(&self, normal: Vec3, footprint: &Footprint, view: &ViewSpace) -> Vec3 {
        let place = locate(&self.map, footprint, view);
        let size = if let Pattern::Ramp(_) = self.pattern { UVec2::splat(256) } else { self.size };
        let spacing = detail_level(&self.map, &place, size).exp2() / size.extend(size.x).as_vec3();
        let gradients = gradients(&place, footprint, normal);
        let mut uphill = Vec3::ZERO;
        for axis in 0..if matches!(self.pattern, Pattern::Wood | Pattern::Marble) { 3 } else { 2 } {
            let height = |side: f32| {
                self.number_at(&TextureCoordinates { at: place.at + side * spacing * Vec3::AXES[axis], ..place })
            };
            uphill += gradients[axis] * (height(0.5) - height(-0.5)) / spacing[axis];
        }
        // Heights grow with the map's size on the surface, so that scaling an object keeps its look.
        let rate = (0.5 * gradients.iter().map(|gradient| gradient.length_squared()).sum::<f32>()).sqrt();
        let strength = if self.map.invert { -self.map.strength } else { self.map.strength };
        (normal - strength * BUMP_HEIGHT * uphill / rate).normalize_or(normal)
    }

    /// Coordinates 0 to 1 as a square picture, encoded as a file of `reading` is; of a solid,
    /// the slice where the third is 0.
    pub fn preview(&self, side: u32, reading: Reading) -> RgbaImage {
        let encoding = if reading == Reading::Color { Encoding::Srgb } else { Encoding::Linear };
        RgbaImage::from_fn(side, side, |x, y| Rgba(to_bytes(self.sample(&cell(x, y, side)), encoding)))
    }

    fn number_at(&self, place: &TextureCoordinates) -> f32 {
        self.component(self.sample(place))
    }

    fn component(&self, texel: Vec4) -> f32 {
        match self.map.component {
            Component::Gray => texel.truncate().element_sum() / 3.0,
            Component::Red => texel.x,
            Component::Green => texel.y,
            Component::Blue => texel.z,
            Component::Alpha => texel.w,
        }
    }

    fn sample(&self, place: &TextureCoordinates) -> Vec4 {
        let (map, size) = (&self.map, self.size);
        let width =
            || if map.filter == Filter::Mipmap { place.step_x.length().max(place.step_y.length()) } else { 0.0 };
        let share = match &self.pattern {
            Pattern::Picture(texture) => return filtered(map, place, size, |at, level| texture.fetch(at, level)),
            Pattern::Ramp(stops) => return ramp(map, stops, wrap_coordinate(map.wrap, place.at.x)),
            Pattern::Checker => filtered(map, place, size, |at, level| Vec4::splat(checker(at, level))).x,
            Pattern::Wood => solid::wood(place.at, width()),
            Pattern::Marble => solid::marble(place.at, width()),
        };
        self.colors.0.lerp(self.colors.1, share).extend(1.0)
    }
}

/// The place of one pixel of a square picture of coordinates 0 to 1.
fn cell(x: u32, y: u32, side: u32) -> TextureCoordinates {
    let step = 1.0 / side as f32;
    let at = Vec3::new((x as f32 + 0.5) * step, 1.0 - (y as f32 + 0.5) * step, 0.0);
    TextureCoordinates { at, step_x: step * Vec3::X, step_y: step * Vec3::Y, ..Default::default() }
}

fn checker(at: UVec2, level: u32) -> f32 {
    SQUARE_LEVELS.checked_sub(level).map_or(0.5, |shift| ((at.x ^ at.y) >> shift & 1) as f32)
}

fn ramp(map: &Map, stops: &Texture, along: f32) -> Vec4 {
    let count = stops.size().x;
    let stop = |index: f32| stops.fetch(UVec2::new((index as u32).min(count - 1), 0), 0);
    if map.filter == Filter::Nearest {
        return stop(along * count as f32);
    }
    let at = along * (count - 1) as f32;
    stop(at).lerp(stop(at + 1.0), at.fract())
}

/// The way each coordinate grows along the surface, per unit of the world. Needs no stored tangents.
/// Mikkelsen, "Bump Mapping Unparametrized Surfaces on the GPU", 2010.
fn gradients(place: &TextureCoordinates, footprint: &Footprint, normal: Vec3) -> [Vec3; 3] {
    let (across_y, across_x) = (footprint.step_y.world.cross(normal), normal.cross(footprint.step_x.world));
    let area = footprint.step_x.world.dot(across_y);
    if area == 0.0 {
        return [Vec3::ZERO; 3];
    }
    [0, 1, 2].map(|axis| (place.step_x[axis] * across_y + place.step_y[axis] * across_x) / area)
}

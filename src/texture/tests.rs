//! Lookups against values worked out by hand.

use std::sync::Arc;

use glam::{Mat3, Vec2, Vec3, vec2, vec3};
use image::{DynamicImage, GrayImage, ImageBuffer, Luma, Rgb, RgbImage};

use super::coordinates::locate;
use super::{Footprint, Layer, Reading, SurfacePoint, Texture, ViewSpace};
use crate::scene::{Choice, Coordinates, Filter, Map, Source, Space, Wrap};

const VIEW: ViewSpace = ViewSpace { eye: vec3(0.0, 0.0, 5.0), view_from_offset: Mat3::IDENTITY, distance: 5.0 };

/// A pixel of `width` at `uv`, on a surface that faces +Z and has U along X and V along Y.
fn pixel(uv: Vec2, width: f32) -> Footprint {
    let surface_point = |uv: Vec2| SurfacePoint { object: uv.extend(0.0), world: uv.extend(0.0), uv, second_uv: uv };
    Footprint {
        at: surface_point(uv),
        step_x: surface_point(width * Vec2::X),
        step_y: surface_point(width * Vec2::NEG_Y),
        normal: Vec3::Z,
        ..Footprint::default()
    }
}

fn pictured(image: impl Into<DynamicImage>, reading: Reading, filter: Filter, wrap: Wrap) -> Layer {
    let texture = Arc::new(Texture::from_image(image.into(), reading));
    let map = Map { filter, wrap, ..Map::new(Source::Image { path: String::new() }) };
    Layer::new(&map, reading, |_, _| Some(texture.clone())).unwrap()
}

fn made(map: Map) -> Layer {
    Layer::new(&map, Reading::Color, |_, _| None).unwrap()
}

#[test]
fn filters_and_wraps_blend_the_right_texels() {
    let black_then_white = || GrayImage::from_raw(2, 1, vec![0, 255]).unwrap();
    for (filter, wrap, u, width, want) in [
        (Filter::Nearest, Wrap::Repeat, 1.49, 9.0, 0.0),
        (Filter::Nearest, Wrap::Repeat, -0.1, 0.0, 1.0),
        (Filter::Nearest, Wrap::Mirror, 1.1, 0.0, 1.0),
        (Filter::Bilinear, Wrap::Repeat, 0.375, 9.0, 0.25),
        (Filter::Bilinear, Wrap::Repeat, 0.0, 0.0, 0.5),
        (Filter::Bilinear, Wrap::Mirror, -0.375, 0.0, 0.25),
        (Filter::Bilinear, Wrap::Clamp, 7.0, 0.0, 1.0),
        (Filter::Mipmap, Wrap::Repeat, 0.25, 0.5, 0.0),
        (Filter::Mipmap, Wrap::Repeat, 0.25, 0.5_f32.sqrt(), 0.25),
        (Filter::Mipmap, Wrap::Repeat, 0.25, 9.0, 0.5),
    ] {
        let got = pictured(black_then_white(), Reading::Data, filter, wrap).number(&pixel(vec2(u, 0.5), width), &VIEW);
        assert!((got - want).abs() < 3e-3, "{filter:?} {wrap:?} at {u}: {got}");
    }
}

#[test]
fn colours_are_srgb_and_average_in_linear_light_with_v_up() {
    let at = |bytes: [u8; 2], reading, width| {
        let layer = pictured(GrayImage::from_raw(1, 2, bytes.into()).unwrap(), reading, Filter::Mipmap, Wrap::Clamp);
        layer.color(&pixel(vec2(0.5, 0.9), width), &VIEW).x
    };
    assert!((at([128, 0], Reading::Color, 0.0) - 0.2159).abs() < 1e-4);
    assert!((at([128, 0], Reading::Data, 0.0) - 0.502).abs() < 1e-3);
    assert!((at([255, 0], Reading::Color, 9.0) - 0.5).abs() < 4e-3);
}

#[test]
fn ramps_checkers_and_missing_pictures() {
    let ramp = Map::new(Source::Ramp { colors: vec![Vec3::X, Vec3::Y, Vec3::Z] });
    assert_eq!(made(ramp.clone()).color(&pixel(vec2(0.75, 0.0), 0.0), &VIEW), vec3(0.0, 0.5, 0.5));
    assert_eq!(made(Map { filter: Filter::Nearest, ..ramp }).color(&pixel(vec2(0.3, 0.0), 0.0), &VIEW), Vec3::X);
    let checker = made(Map::new(Source::Checker { colors: (Vec3::ONE, Vec3::ZERO), squares: 3 }));
    let along_top = [(0.2, 0.0), (0.5, 0.0), (0.2, 2.0)];
    assert_eq!(along_top.map(|(u, width)| checker.number(&pixel(vec2(u, 0.9), width), &VIEW)), [1.0, 0.0, 0.5]);
    let missing = Map::new(Source::Image { path: "gone.png".into() });
    assert_eq!(made(missing.clone()).color(&pixel(vec2(0.05, 0.95), 0.0), &VIEW), vec3(1.0, 0.0, 1.0));
    assert!(Layer::new(&missing, Reading::Data, |_, _| None).is_none());
}

#[test]
fn projections_land_where_documented_and_their_steps_are_derivatives() {
    let place = |coordinates, space, point: Vec3, step: Vec3| {
        let surface_point = |at| SurfacePoint { object: at, world: at, uv: Vec3::truncate(at), second_uv: Vec2::ZERO };
        let footprint = Footprint { at: surface_point(point), step_x: surface_point(step), ..Footprint::default() };
        locate(&Map { coordinates, space, ..Map::new(Source::UvGrid) }, &footprint, &VIEW)
    };
    for (coordinates, space, want) in [
        (Coordinates::Planar, Space::Object, vec2(0.5, 1.0)),
        (Coordinates::Cylindrical, Space::Object, vec2(0.75, 1.0)),
        (Coordinates::Spherical, Space::Object, vec2(0.75, 0.75)),
        (Coordinates::Perspective, Space::Object, vec2(0.5, 1.25)),
        (Coordinates::Perspective, Space::View, vec2(0.5, 1.125)),
    ] {
        assert!(place(coordinates, space, vec3(0.0, 1.0, 1.0), Vec3::ZERO).at.truncate().abs_diff_eq(want, 1e-6));
    }
    let (point, step) = (vec3(0.4, -0.7, 0.6), vec3(0.003, 0.002, -0.004));
    for &coordinates in Coordinates::ALL {
        let at = |point| place(coordinates, Space::Object, point, step);
        assert!(at(point).step_x.abs_diff_eq(0.5 * (at(point + step).at - at(point - step).at), 1e-6));
        assert!(at(vec3(1.0, 0.0, 1e-3)).step_x.length() < 0.01, "{coordinates:?} jumps at its seam");
    }
}

#[test]
fn normal_maps_follow_the_uv_directions_even_when_mirrored() {
    let image = RgbImage::from_pixel(1, 1, Rgb([255, 191, 255]));
    let mut layer = pictured(image, Reading::Data, Filter::Mipmap, Wrap::Repeat);
    for mirror in [1.0, -1.0] {
        layer.map.scale.x = mirror;
        let got = layer.normal_mapped(Vec3::Z, &pixel(Vec2::ZERO, 1e-5), &VIEW);
        assert!(got.abs_diff_eq(vec3(mirror, 0.5, 1.0) / 1.5, 2e-3), "{got}");
    }
}

#[test]
fn sixteen_bit_heights_tilt_the_normal_downhill_without_terraces() {
    // A rise of 1/16 over the map's width: less than one 8-bit step in sixteen texels.
    let image = ImageBuffer::from_fn(256, 4, |x, _| Luma([16 * x as u16]));
    let mut layer = pictured(image, Reading::Heights, Filter::Mipmap, Wrap::Clamp);
    layer.map.strength = 800.0;
    for u in [0.3, 0.41, 0.77] {
        let got = layer.bump_mapped(Vec3::Z, &pixel(vec2(u, 0.5), 1e-4), &VIEW);
        assert!(got.abs_diff_eq(vec3(-1.0, 0.0, 1.0).normalize(), 1e-3), "{got}");
    }
}

#[test]
fn solids_fade_to_their_own_mean() {
    let colors = (Vec3::ZERO, Vec3::ONE);
    for layer in [Source::Wood { colors }, Source::Marble { colors }].map(|source| made(Map::new(source))) {
        let at = |i: u32| layer.number(&pixel(vec2((i % 100) as f32 * 0.137, (i / 100) as f32 * 0.211), 0.0), &VIEW);
        let mean = (0..10_000).map(at).sum::<f32>() / 1e4;
        assert!((mean - layer.number(&pixel(Vec2::ONE, 9.0), &VIEW)).abs() < 0.03, "{mean}");
        assert!((0..10_000).any(|i| at(i) > 0.8) && (0..10_000).any(|i| at(i) < 0.1));
    }
}

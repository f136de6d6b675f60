//! Lookups against the mapping's formula, and every estimate against a plain sum over a fine grid.

use std::f32::consts::{PI, TAU};
use std::io::Cursor;
use std::sync::Arc;

use glam::{Quat, UVec2, Vec2, Vec3, vec2, vec3};

use super::harmonics::basis;
use super::panorama::{Panorama, coordinates, direction};
use super::*;
use crate::lanes::{InstructionSet, Isa, Kernel, Mask, Wide};
use crate::optics::{LightingModel, Model, ShadingGeometry, Surface};
use crate::scene::{Distribution, Environment, Lighting, Material, View};

fn placed(map: EnvironmentMap, rotation: f32) -> EnvironmentLight {
    EnvironmentLight::new(Arc::new(map), &Environment { rotation, intensity: 2.0, ..Environment::new("") })
}

/// The integral of `f` over the sphere.
fn integrate(rows: u32, f: impl Fn(Vec3) -> Vec3) -> Vec3 {
    let row = |y: u32| {
        let v = (y as f32 + 0.5) / rows as f32;
        (PI * v).sin()
            * (0..2 * rows).map(|x| f(direction(vec2((x as f32 + 0.5) / (2 * rows) as f32, v)))).sum::<Vec3>()
    };
    (0..rows).map(row).sum::<Vec3>() * (PI / rows as f32).powi(2)
}

#[track_caller]
fn assert_close(got: Vec3, want: Vec3, share: f32) {
    assert!((got - want).abs().max_element() <= share * want.max_element(), "{got} is not {want}");
}

#[test]
fn directions_are_mapped_by_the_formula_and_turned_right_handed() {
    for d in (0..500).map(|i| Vec3::from([1.0, 2.3, 3.7].map(|rate| (rate * i as f32).sin() + 1e-3)).normalize()) {
        let want = vec2(0.5 + d.x.atan2(-d.z) / TAU, d.y.acos() / PI);
        assert!(Vec2::from(coordinates(d)).abs_diff_eq(want, 1e-5) && direction(want).abs_diff_eq(d, 1e-4), "{d}");
    }
    let ramp = || EnvironmentMap::new(Panorama::from_fn(UVec2::new(8, 4), |uv| uv.extend(-1.0)));
    let (still, turned, d) = (placed(ramp(), 0.0), placed(ramp(), -290.0), vec3(1.0, 0.0, 0.0));
    assert_close(still.radiance(d), vec3(1.5, 1.0, 0.0), 1e-5);
    assert_close(turned.radiance(Quat::from_rotation_y(70_f32.to_radians()) * d), vec3(1.5, 1.0, 0.0), 1e-5);
    // Halfway between the last column and the first.
    assert_close(still.radiance(Vec3::Z), vec3(1.0, 1.0, 0.0), 1e-5);
}

struct Sampled<'a>(&'a EnvironmentLight);

impl Kernel for Sampled<'_> {
    /// An estimate of the integral of the radiance over the directions with a positive X.
    type Output = Vec3;

    fn run<I: Isa>(self) -> Vec3 {
        const PACKETS: usize = 512;
        let mut sum = Vec3::ZERO;
        for packet in 0..PACKETS {
            let indices: [f64; 16] = std::array::from_fn(|lane| (16 * packet + lane) as f64 + 0.5);
            let u = [1.0 / (16 * PACKETS) as f64, 0.618_033_989].map(|step| indices.map(|i| (i * step).fract() as f32));
            let sample = self.0.sample::<I>(u.map(Wide::from), Mask::first(16));
            let (radiance, pdf) = self.0.radiance_and_pdf(sample.direction, Mask::first(16));
            let agrees = |lane: usize| (pdf[lane] / sample.pdf[lane] - 1.0).abs() < 0.02;
            assert!((0..16).filter(|&lane| agrees(lane)).count() >= 15);
            for lane in (0..16).filter(|&lane| sample.direction.lane(lane).x > 0.0) {
                assert_close(radiance.lane(lane), sample.radiance.lane(lane), 0.02);
                sum += sample.radiance.lane(lane) / sample.pdf[lane];
            }
        }
        sum / (16 * PACKETS) as f32
    }
}

#[test]
fn samples_have_the_pdf_that_they_claim() {
    let speck = |uv: Vec2| if (uv * 20.0).as_uvec2() == UVec2::new(19, 5) { vec3(900.0, 500.0, 0.0) } else { Vec3::Z };
    let maps = [(UVec2::ONE, 0.0), (UVec2::new(3, 2), 10.0), (UVec2::splat(20), 100.0)];
    for (size, rotation) in maps {
        let light = placed(EnvironmentMap::new(Panorama::from_fn(size, speck)), rotation);
        let want = integrate(256, |d| light.radiance(d) * f32::from(d.x > 0.0));
        assert_close(InstructionSet::default().run(Sampled(&light)), want, 0.005);
    }
}

fn reflected(light: &EnvironmentLight, model: &Model, surface: &Surface, at: ShadingGeometry) -> Vec3 {
    light.reflected_at((model, &SpecularLobe::measure(model, surface)), surface, &[at])[0].sum()
}

#[test]
fn every_model_reflects_its_integral() {
    let metal = |roughness| Material { specular_weight: 1.0, f0: Vec3::splat(0.9), roughness, ..Material::DEFAULT };
    let cases = [
        (Lighting::Phong, Material { specular: Vec3::ZERO, ..Material::DEFAULT }),
        (Lighting::Phong, Material { diffuse: Vec3::ZERO, shininess: 200.0, ..Material::DEFAULT }),
        (Lighting::BlinnPhong, Material { diffuse: Vec3::ZERO, shininess: 6.0, ..Material::DEFAULT }),
        (Lighting::CookTorrance, metal(0.04)),
        (Lighting::CookTorrance, metal(0.3)),
    ];
    // Just beside a soft box, a narrow highlight sees only the few cells along its edge.
    let maps = [
        (placed(Builtin::Sky.map(), 0.0), [0.01, 0.04, 0.01, 0.04, 0.02]),
        (placed(Builtin::Studio.map(), 40.0), [0.01, 0.15, 0.01, 0.06, 0.02]),
    ];
    for (light, tolerances) in maps {
        for ((lighting, material), tolerance) in cases.iter().zip(tolerances) {
            let view = View { lighting: *lighting, distribution: Distribution::Ggx, ..View::default() };
            let (model, surface) =
                (Model::new(&view, None, material, &Default::default()), Surface::new(material, Vec3::ZERO));
            for n in [vec3(-0.3, 0.35, 0.9), vec3(0.8, -0.1, 0.5)] {
                let at = ShadingGeometry::new(n.normalize(), Vec3::Z);
                let want = integrate(384, |l| light.radiance(l) * model.evaluate(&surface, &at, l).sum()) / PI;
                assert_close(reflected(&light, &model, &surface, at), want, tolerance);
            }
        }
    }
}

#[test]
fn a_white_matte_surface_shows_a_uniform_environments_radiance() {
    let light = placed(EnvironmentMap::new(Panorama::from_fn(UVec2::ONE, |_| Vec3::splat(0.5))), 0.0);
    let white = Material { diffuse: Vec3::ONE, specular: Vec3::ZERO, ..Material::DEFAULT };
    let (model, surface) =
        (Model::new(&View::default(), None, &white, &Default::default()), Surface::new(&white, Vec3::ZERO));
    for n in [Vec3::Y, Vec3::X, Vec3::NEG_Z, Vec3::ONE.normalize()] {
        assert_close(reflected(&light, &model, &surface, ShadingGeometry::new(n, n)), Vec3::ONE, 0.003);
    }
}

#[test]
fn harmonics_give_the_irradiance_of_a_smooth_sky() {
    let light = placed(Builtin::Overcast.map(), 0.0);
    for n in [Vec3::Y, Vec3::X, vec3(0.6, 0.64, 0.48)] {
        let got = light.irradiance().iter().zip(basis(n)).map(|(&coefficient, value)| coefficient * value).sum();
        assert_close(got, integrate(128, |l| light.radiance(l) * l.dot(n).max(0.0)) / PI, 0.02);
    }
}

#[test]
fn mipmaps_keep_the_light() {
    let map = Builtin::Sky.map();
    let power =
        |level: &Panorama| (0..level.size.y).map(|y| level.solid_angle(y) * level.row(y).iter().sum::<Vec3>()).sum();
    for level in &map.levels()[1..6] {
        assert_close(power(level), power(&map.levels()[0]), 0.03);
    }
}

#[test]
fn passes_share_out_every_cell_and_every_sample_equally() {
    assert_eq!([1, 2, 3, 4, 6, 16].map(Passes::count), [4, 4, 12, 4, 12, 16]);
    // A uniform radiance of 2 over 4π steradians, over π.
    let light = placed(Builtin::White.map(), 0.0);
    assert_close((0..4).flat_map(|pass| light.cells(pass)).map(|cell| cell.color / 4.0).sum(), Vec3::splat(8.0), 0.004);
}

#[test]
fn files_are_read_as_radiance_and_bad_texels_as_black() {
    let file = |image: image::DynamicImage, format| {
        let mut bytes = Cursor::new(Vec::new());
        image.write_to(&mut bytes, format).unwrap();
        bytes.into_inner()
    };
    let first = |bytes: Vec<u8>| EnvironmentMap::decode(&bytes).unwrap().levels()[0].texels[0];
    let floats = image::Rgb32FImage::from_pixel(2, 1, [f32::INFINITY, -3.0, 70_000.0].into());
    assert_eq!(first(file(floats.into(), image::ImageFormat::OpenExr)), vec3(0.0, 0.0, 70_000.0));
    let bytes = image::RgbImage::from_pixel(2, 1, [0, 188, 255].into());
    assert_close(first(file(bytes.into(), image::ImageFormat::Png)), vec3(0.0, 0.5029, 1.0), 1e-4);
    let error = EnvironmentMap::decode(&file(image::GrayImage::new(16_385, 1).into(), image::ImageFormat::Png));
    assert!(error.unwrap_err().to_string().contains("limit on environment size"));
}

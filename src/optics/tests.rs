//! The equations against values worked from the formulas.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Vec2, Vec3};

use super::microfacet::masking;
use super::*;
use crate::scene::{Choice, Distribution, Fresnel, Light, LightKind, Lighting, Masking, Material, View};

fn models() -> Vec<Model> {
    let mut models = Vec::new();
    for &lighting in Lighting::ALL {
        for &distribution in Distribution::ALL {
            for &masking in Masking::ALL {
                let view = |&fresnel| View { lighting, distribution, masking, fresnel, ..View::default() };
                models.extend(
                    Fresnel::ALL
                        .iter()
                        .map(|fresnel| Model::new(&view(fresnel), None, &Material::DEFAULT, &Default::default())),
                );
            }
        }
    }
    models
}

/// The direction `degrees` from +Z, turned `around` degrees about it.
fn tilted(degrees: f32, around: f32) -> Vec3 {
    let (sin, cos) = degrees.to_radians().sin_cos();
    (Vec2::from_angle(around.to_radians()) * sin).extend(cos)
}

fn lobes(model: &Model, material: &Material, l: Vec3, v: Vec3) -> Lobes {
    model.evaluate(&Surface::new(material, Vec3::ONE), &ShadingGeometry::new(Vec3::Z, v), l)
}

#[track_caller]
fn assert_near(got: f32, want: f32, tolerance: f32) {
    assert!((got - want).abs() <= tolerance * want.abs().max(1e-3), "got {got}, want {want}");
}

#[test]
fn projected_microfacet_area_is_one() {
    const STEPS: usize = 20_000;
    for &kind in Distribution::ALL {
        for m in [0.05, 0.15, 0.5, 1.0] {
            let step = FRAC_PI_2 / STEPS as f32;
            let angles = (0..STEPS).map(|i| (i as f32 + 0.5) * step);
            let area: f32 = angles.map(|a| distribution(kind, a.cos(), m) * a.cos() * a.sin() * TAU * step).sum();
            assert_near(area, 1.0, 1e-3);
        }
    }
}

/// Smith's G1 is defined by: the visible microfacets project to the same area as the surface does.
#[test]
fn smith_masking_leaves_the_projected_area_visible() {
    for &kind in Distribution::ALL {
        for (m, degrees) in [(0.3, 80.0), (0.8, 60.0)] {
            let v = tilted(degrees, 0.0);
            let mut area = 0.0;
            for (i, j) in (0..360).flat_map(|i| (0..180).map(move |j| (i, j))) {
                let h = tilted((i as f32 + 0.5) / 4.0, 2.0 * j as f32);
                area += distribution(kind, h.z, m) * v.dot(h).max(0.0) * h.truncate().length();
            }
            area *= 0.25_f32.to_radians() * 2.0_f32.to_radians();
            assert_near(area * masking(Masking::Smith, kind, [1.0, v.z, 1.0, 1.0], m), v.z, 5e-3);
        }
    }
}

#[test]
fn nothing_is_masked_head_on_at_any_roughness_even_if_the_cosine_rounds_above_one() {
    for (&kind, m) in Distribution::ALL.iter().flat_map(|kind| [(kind, 0.5), (kind, 1e4)]) {
        assert_near(masking(Masking::Smith, kind, [1.0 + f32::EPSILON; 4], m), 1.0, 1e-3);
    }
}

#[test]
fn fresnel_runs_from_f0_to_one() {
    for f0 in [0.02, 0.16, 0.9] {
        let surface = Surface::new(&Material { f0: Vec3::splat(f0), ..Material::DEFAULT }, Vec3::ONE);
        for &fresnel in Fresnel::ALL {
            let model = CookTorrance { fresnel, ..CookTorrance::default() };
            assert_near(model.fresnel(&surface, 1.0).x, f0, 1e-4);
            assert_near(model.fresnel(&surface, 0.0).x, 1.0, 1e-4);
        }
    }
    // At Brewster's angle only one polarisation reflects: ½((n² − 1)/(n² + 1))².
    assert_near(fresnel_exact(1.5_f32.atan().cos(), 1.5), 0.5 * (1.25_f32 / 3.25).powi(2), 1e-4);
    // Glass's critical angle is 41.8°.
    assert_eq!(fresnel_exact(42.0_f32.to_radians().cos(), 1.0 / 1.5), 1.0);
}

#[test]
fn cook_torrance_is_reciprocal() {
    let material = Material { roughness: 0.4, ..Material::DEFAULT };
    for model in models().into_iter().filter(|model| matches!(model, Model::CookTorrance(_))) {
        for (a, b) in [(tilted(20.0, 0.0), tilted(70.0, 150.0)), (tilted(85.0, 10.0), tilted(50.0, 200.0))] {
            let brdf = |l: Vec3, v| lobes(&model, &material, l, v).specular.x / (PI * l.z);
            assert_near(brdf(a, b), brdf(b, a), 1e-4);
        }
    }
}

#[test]
fn highlights_match_worked_values() {
    let material = Material { shininess: 2.0, ..Material::DEFAULT };
    let of = |lighting, l| {
        lobes(
            &Model::new(&View::default(), Some(lighting), &Material::DEFAULT, &Default::default()),
            &material,
            l,
            Vec3::Z,
        )
    };
    let l = tilted(60.0, 0.0);
    assert_near(of(Lighting::Phong, l).diffuse.x, 0.7 * 0.5, 1e-5);
    assert_near(of(Lighting::Phong, l).specular.x, 0.5 * 0.25, 1e-5);
    assert_near(of(Lighting::BlinnPhong, l).specular.x, 0.5 * 0.75, 1e-5);
    // Head on, D = 1/(π m²), G = 1 and F = f0.
    assert_near(of(Lighting::CookTorrance, Vec3::Z).specular.x, 0.25 * 0.16 / (4.0 * 0.15 * 0.15), 1e-4);
    assert_near(of(Lighting::CookTorrance, Vec3::Z).diffuse.x, 0.75 * 0.7, 1e-5);
}

#[test]
fn a_light_behind_the_surface_gives_no_highlight() {
    let material = Material { shininess: 1.0, roughness: 1.0, ..Material::DEFAULT };
    for model in models() {
        // R·V and N·H are both positive here.
        assert_eq!(lobes(&model, &material, tilted(95.0, 0.0), tilted(70.0, 180.0)), Lobes::default());
    }
}

#[test]
fn extreme_parameters_give_finite_light() {
    let angles = [0.0, 1e-3, 45.0, 89.999, 90.0, 135.0, 180.0];
    for model in models() {
        for (shininess, roughness, f0) in [(0.0, 0.0, 1.0), (1e9, 0.0, 0.0), (0.0, 1.0, 1.0)] {
            let material = Material { shininess, roughness, f0: Vec3::splat(f0), ..Material::DEFAULT };
            for (a, b) in angles.iter().flat_map(|&a| angles.map(|b| (a, b))) {
                let specular = lobes(&model, &material, tilted(a, 0.0), tilted(b, 180.0)).specular;
                assert!(specular.is_finite() && specular.min_element() >= 0.0, "{model:?} {a} {b}: {specular}");
            }
        }
    }
}

#[test]
fn each_kind_of_light_falls_off_by_its_formula() {
    let falloff = |kind, point| {
        let light = Light { position: Vec3::ZERO, attenuation: Vec3::new(0.5, 0.1, 0.2), ..Light::new(kind) };
        PosedLight::new(0, &light, &light.pose(0.0)).incident(point).falloff
    };
    // d = 5 and cos θ = 0.8, so θ = 36.9°.
    let point = Vec3::new(3.0, -4.0, 0.0);
    assert_eq!(falloff(LightKind::Directional, point), 1.0);
    assert_near(falloff(LightKind::Point, point), 1.0 / 6.0, 1e-5);
    assert_eq!(falloff(LightKind::Point, point / 100.0), 1.0);
    assert_near(falloff(LightKind::Spot { angle: 37.0, exponent: 2.0 }, point), 0.64 / 6.0, 1e-5);
    assert_eq!(falloff(LightKind::Spot { angle: 36.0, exponent: 2.0 }, point), 0.0);
    assert_near(falloff(LightKind::Area { size: Vec2::ONE }, point), 0.8 / 25.0, 1e-5);
    assert_eq!(falloff(LightKind::Area { size: Vec2::ONE }, -point), 0.0);
    assert_eq!(falloff(LightKind::Area { size: Vec2::ONE }, Vec3::ZERO), 0.0);
}

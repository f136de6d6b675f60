//! Environments and shadow maps in the rasterisers, against sums worked by hand and against the ray tracer.

use glam::{UVec2, Vec3, vec3};

use super::*;
use crate::analysis::probe::probe;
use crate::scene::{Lighting, Scene, Shading, ShadowMap};

const PAIR: [Renderer; 2] = [Renderer::Gpu, Renderer::Zbuffer];

fn shadowed() -> View {
    View { shadow_map: Some(ShadowMap { size: 512, ..ShadowMap::default() }), ..View::default() }
}

/// The share of pixels that differ by more than `tolerance`.
fn share_off(a: &Picture, b: &Picture, tolerance: f32) -> f32 {
    a.pixels.iter().zip(&b.pixels).filter(|(a, b)| !a.abs_diff_eq(**b, tolerance)).count() as f32
        / a.pixels.len() as f32
}

#[test]
fn a_matte_ball_vanishes_in_the_white_furnace() {
    let stage = from_above(
        r#"environment: (path: "builtin:white", intensity: 0.5), objects: [(shape: Sphere(radius: 0.8, segments: 12), material: "m")],
        materials: {"m": (ambient: (0, 0, 0), diffuse: (1, 1, 1), specular: (0, 0, 0))}"#,
    );
    let lambert = Lighting::library("lambert");
    for renderer in RASTERISERS {
        for (lighting, shading) in
            [(Lighting::Phong, Shading::Phong), (lambert, Shading::Gouraud), (lambert, Shading::Phong)]
        {
            for pixel in draw(&stage, &View { lighting, shading, ..View::default() }, renderer, 12).pixels {
                assert_near(pixel, Vec3::splat(0.5), 0.002, (renderer, lighting, shading));
            }
        }
    }
}

#[test]
fn a_phong_highlight_seen_head_on_gathers_two_over_n_plus_one() {
    for (shininess, samples) in [(1.0, 1), (20.0, 3), (3000.0, 4)] {
        let stage = from_above(&format!(
            r#"environment: (path: "builtin:white"), objects: [(shape: Plane(), material: "m")],
            materials: {{"m": (ambient: (0, 0, 0), diffuse: (0, 0, 0), specular: (1, 1, 1), shininess: {shininess})}}"#
        ));
        for renderer in PAIR {
            let got = mean(&draw(&stage, &View { samples: Some(samples), ..View::default() }, renderer, 2));
            assert_near(got * (shininess + 1.0) / 2.0, Vec3::ONE, 0.015, (renderer, shininess));
        }
    }
}

#[test]
fn the_backdrop_is_the_map_unless_it_is_hidden_or_the_view_does_without() {
    let looking_up = |backdrop: &str| {
        Stage::from_ron(&format!(
            r#"(version: 1, background: (0, 1, 0), environment: (path: "builtin:overcast", intensity: 2, backdrop: {backdrop}),
            camera: (position: (0, 0, 0), target: (0, 1, -1), projection: Perspective(fov_y: 10)))"#
        ))
    };
    let clouds = 2.0 * vec3(1.08, 1.12, 1.18) * (1.0 + 2_f32.sqrt()) / 3.0;
    for renderer in PAIR {
        for (backdrop, environment, want) in
            [("Sharp", true, clouds), ("Blurred", true, clouds), ("Hidden", true, Vec3::Y), ("Sharp", false, Vec3::Y)]
        {
            let picture = draw(&looking_up(backdrop), &View { environment, ..View::default() }, renderer, 3);
            assert_near(picture.at(1, 1), want, 0.02, (renderer, backdrop));
        }
    }
}

#[test]
fn the_gpu_the_cpu_and_the_probe_agree_under_a_sun_with_shadows() {
    let stage = Stage::from_ron(
        r#"(version: 1, camera: (position: (0, 2, 4)), environment: (path: "builtin:sky", rotation: 25),
        materials: {"m": (metallic: 0.5, roughness: 0.1, color_map: (source: UvGrid))},
        objects: [(shape: Sphere(segments: 16), material: "m"), (shape: Plane(segments: 3), position: (0, -1, 0))],
        lights: [(kind: Point, position: (0, 4, -2), color: (1, 0.5, 0)), (kind: Directional, direction: (1, -1, 0))])"#,
    );
    for shading in [Shading::Phong, Shading::Gouraud, Shading::Flat] {
        let view = View { lighting: Lighting::CookTorrance, shading, samples: Some(1), ..shadowed() };
        let [gpu, cpu] = PAIR.map(|renderer| draw(&stage, &view, renderer, 40));
        assert!(share_off(&gpu, &cpu, 0.02) < 0.02, "{shading:?}: {}", share_off(&gpu, &cpu, 0.02));
        for pixel in [UVec2::new(20, 17), UVec2::new(22, 33)] {
            let probe = probe(&Scene::default(), &stage, &view, &Request::new(40, 40), pixel, &mut Default::default());
            let sum = probe.points.iter().map(|point| point.weight * point.color).sum();
            assert_near(sum, cpu.at(pixel.x, pixel.y), 2e-3, (shading, pixel));
            assert!(probe.points.iter().all(|point| point.environment.is_some_and(|it| it.diffuse.x > 0.0)));
        }
    }
}

#[test]
fn a_tracers_probe_gives_the_environments_share() {
    // The wall hides half of the sky from the floor at its foot.
    let stage = from_above(
        r#"environment: (path: "builtin:white"), materials: {"m": (diffuse: (0.8, 0.8, 0.8), specular_weight: 0)},
        objects: [(shape: Plane(), material: "m"), (shape: Plane(size: (900, 900)), position: (1, 0, 0), rotation: (0, 0, 90))]"#,
    );
    for (renderer, want, tolerance) in [(Renderer::Ray, 0.4, 0.06), (Renderer::Path, 0.8, 0.005)] {
        let view = View { renderer, lighting: Lighting::CookTorrance, samples: Some(1), ..View::default() };
        let probe =
            probe(&Scene::default(), &stage, &view, &Request::new(9, 9), UVec2::splat(4), &mut Default::default());
        let point = &probe.points[0];
        assert_near(point.environment.unwrap().diffuse, Vec3::splat(want), tolerance, renderer);
        probe.center_color.iter().for_each(|&color| assert_near(point.color, color, 1e-5, renderer));
    }
}

#[test]
fn every_kind_of_light_casts_the_ray_tracers_shadows() {
    for (light, floor) in [
        ("kind: Directional, direction: (1, -0.7, 0.5)", 5000),
        ("kind: Point, position: (-3, 5, 1)", 5000),
        ("kind: Point, position: (0, 1.2, 0)", 12),
        ("kind: Spot(angle: 80), position: (0, 2.5, -1)", 12),
        ("kind: Spot(angle: 25), position: (-5, 5, 0), direction: (1, -1, 0)", 12),
        ("kind: Area(size: (0.01, 0.01)), position: (2, 4, 2), intensity: 20", 12),
    ] {
        let stage = Stage::from_ron(&format!(
            r#"(version: 1, camera: (position: (0, 6, 5)), lights: [({light})],
            materials: {{"cut": (alpha_map: (source: Checker(squares: 2), filter: Nearest)), "glass": (opacity: 0.01)}},
            objects: [
                (shape: Plane(size: ({floor}, {floor}))), (shape: Cube(), position: (-1.5, 0.5, 0), rotation: (0, 30, 0)),
                (shape: Cube(size: (1, 2, 0.2)), position: (1.5, 1, -1)), (shape: Cube(), material: "glass", position: (0, 0.6, -2)),
                (shape: Plane(size: (2, 2)), material: "cut", position: (0.5, 0.7, 1.5)),
            ])"#
        ));
        let truth = draw(&stage, &View::default(), Renderer::Ray, 64);
        assert!(share_off(&draw(&stage, &View::default(), Renderer::Zbuffer, 64), &truth, 0.04) > 0.025, "{light}");
        for renderer in PAIR {
            let view = View { shadow_map: Some(ShadowMap::default()), ..View::default() };
            let off = share_off(&draw(&stage, &view, renderer, 64), &truth, 0.04);
            assert!(off < 0.012, "{renderer:?}, {light}: {off}");
        }
    }
}

#[test]
fn too_little_bias_gives_acne_and_filtering_softens_an_edge() {
    let stage =
        from_above("objects: [(shape: Plane(size: (2, 2)))], lights: [(kind: Directional, direction: (1, -1, 0.3))]");
    let with = |bias, slope_bias, pcf_radius| View {
        shadow_map: Some(ShadowMap { size: 32, bias, slope_bias, pcf_radius }),
        ..View::default()
    };
    for renderer in PAIR {
        let lit = draw(&stage, &View::default(), renderer, 48);
        let off = |view: &View| share_off(&draw(&stage, view, renderer, 48), &lit, 1e-3);
        // Half of a slanted texel lies behind the depth at its centre.
        assert!((0.4..0.6).contains(&off(&with(0.0, 0.0, 0))), "{renderer:?}");
        assert_eq!(
            [with(1.0, 0.0, 0), with(0.0, 2.0, 0), with(1.0, 2.0, 8)].each_ref().map(off),
            [0.0; 3],
            "{renderer:?}"
        );
    }
    let stage = from_above(
        "objects: [(shape: Plane(size: (2, 2))), (shape: Plane(size: (2, 2)), position: (-1, 9, 0))], lights: [(kind: Directional)]",
    );
    for renderer in PAIR {
        let half_lit = |radius| {
            let picture = draw(&stage, &with(1.0, 2.0, radius), renderer, 200);
            let (dark, lit) = (picture.at(0, 100).x, picture.at(199, 100).x);
            (0..200).filter(|&x| (dark + 1e-3..lit - 1e-3).contains(&picture.at(x, 100).x)).count()
        };
        // 20 of the texels span the caster's 200 pixels, and the box is 2r − 1 texels.
        let widths = [0, 1, 3].map(half_lit);
        assert!(
            widths[0] == 0 && (9..=11).contains(&widths[1]) && (49..=51).contains(&widths[2]),
            "{renderer:?}: {widths:?}"
        );
    }
}

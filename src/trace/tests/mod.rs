//! The tracers against closed forms, brute force and each other.

mod bsdf;
mod faults;
mod inside;
mod lights;
mod path;
mod progress;
mod surfaces;
mod whitted;

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::*;
use crate::geometry::Geometry;

/// Looks straight down on the origin from 2 above it, and sees next to nothing else.
const PINPOINT: &str = "camera: (position: (0, 2, 0), up: (0, 0, -1), projection: Orthographic(height: 0.001))";
/// A Lambertian material of albedo one half.
const GREY: &str = r#""grey": (ambient: (0, 0, 0), diffuse: (0.5, 0.5, 0.5), specular: (0, 0, 0), specular_weight: 0)"#;

/// A little of everything.
const MEDLEY: &str = r#"
    background: (0.1, 0.2, 0.3),
    camera: (position: (0, 3, 7), aperture: 0.05),
    materials: {
        "glass": (transmission: 0.9, abbe: 20), "mirror": (reflection: 0.6), "glow": (emissive: (2, 1, 1)),
        "mapped": (color_map: (source: UvGrid), alpha_map: (source: Checker())),
    },
    objects: [
        (shape: Plane(size: (9, 7))), (shape: Sphere(), material: "glass", position: (-1.6, 1.01, 1)),
        (shape: Torus(segments: 12), material: "mirror", position: (1, 1, 0), rotation: (60, 0, 0), lighting: CookTorrance),
        (shape: Cube(), material: "glow", position: (2, 0.6, 2), rotation: (0, 30, 0)),
        (shape: Sphere(radius: 0.6), material: "mapped", position: (0.2, 0.7, 2.4)),
    ],
    lights: [(kind: Point), (kind: Area(), position: (-1, 4, 0), intensity: 6)],
"#;

fn stage(fields: &str) -> Stage {
    Stage::from_ron(&format!("(version: 1, {fields})"))
}

/// `stage` with each built-in shape replaced by its triangles.
fn triangulated(mut stage: Stage) -> Stage {
    for instance in &mut stage.instances {
        instance.geometry = Arc::new(Geometry::from_mesh(instance.geometry.mesh().clone()));
    }
    stage
}

fn ray(samples: u32) -> View {
    View { renderer: Renderer::Ray, samples: Some(samples), ..View::default() }
}

fn path(samples: u32, depth: u32) -> View {
    View { renderer: Renderer::Path, depth, ..ray(samples) }
}

fn render(stage: &Stage, view: &View, side: u32) -> Picture {
    Tracer::default().render(stage, view, &Request::new(side, side), &Progress::default()).unwrap()
}

fn mean(picture: &Picture) -> Vec3 {
    picture.pixels.iter().sum::<Vec3>() / picture.pixels.len() as f32
}

/// The share of pixels that differ by more than `tolerance`.
fn share_unlike(a: &Picture, b: &Picture, tolerance: f32) -> f32 {
    a.pixels.iter().zip(&b.pixels).filter(|(a, b)| !a.abs_diff_eq(**b, tolerance)).count() as f32
        / a.pixels.len() as f32
}

#[track_caller]
fn assert_near(got: Vec3, want: f32, tolerance: f32) {
    assert!(got.abs_diff_eq(Vec3::splat(want), tolerance * want.max(1e-3)), "got {got}, want {want}");
}

#[test]
fn every_vector_path_matches_the_baseline() {
    let (stage, request) = (stage(MEDLEY), Request::new(48, 40));
    for view in [ray(2), path(4, 5)] {
        let with = |set| Tracer { set, ..Tracer::default() }.render(&stage, &view, &request, &Progress::default());
        let baseline = with(InstructionSet::Baseline).unwrap();
        assert!(mean(&baseline).min_element() > 0.1);
        for set in [InstructionSet::Avx2, InstructionSet::Avx512].into_iter().filter(|set| set.is_available()) {
            // Fused multiplication rounds otherwise, which now and then tips a ray over an edge.
            assert!(share_unlike(&with(set).unwrap(), &baseline, 1e-3) < 0.005, "{set:?} {:?}", view.renderer);
        }
    }
}

#[test]
fn trees_find_what_brute_force_finds() {
    let shapes = ["Torus(segments: 8)", "Cone(segments: 9)", "Cube()", "Plane(size: (2, 1))", "Cylinder(segments: 7)"];
    let object = |i: usize| {
        let [a, b, c, d, e, f] = [1.0, 2.3, 3.7, 5.1, 7.9, 11.3].map(|rate| (rate * i as f32).sin());
        let (position, turn) = ((3.0 * a, 2.0 * b, 2.0 * c), (180.0 * d, 180.0 * e, 0));
        let scale = (0.6 + 0.5 * f, 0.3_f32.copysign(a), 0.6 + 0.5 * d);
        format!("(shape: {}, position: {position:?}, rotation: {turn:?}, scale: {scale:?}),", shapes[i % 5])
    };
    let stage = stage(&format!("camera: (near: 4), objects: [{}]", (0..80).map(object).collect::<String>()));
    let (picture, (near, far)) = (render(&stage, &View { channel: Channel::Depth, ..ray(1) }, 48), stage.depth_range());
    assert!(mean(&picture).x > 0.2);
    for (x, y) in (0..48).flat_map(|x| (0..48).map(move |y| (x, y))) {
        let pick = stage.pick(&stage.viewpoint.ray(UVec2::new(x, y).as_vec2() + 0.5, picture.size));
        let want = pick.map_or(0.0, |pick| (far - stage.viewpoint.depth(pick.point)) / (far - near));
        assert_near(picture.at(x, y), want, 1e-3);
    }
}

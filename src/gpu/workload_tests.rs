//! How work is cut up for the watchdog, and that the cuts do not show.

use glam::UVec2;

use super::Gpu;
use super::variant::{EnvironmentKind, PassKind};
use super::workload::{BUDGET, Piece, Rates, Workload};
use crate::picture::{Progress, Request};
use crate::scene::file::parse;
use crate::scene::{Shading, ShadowMap, View};
use crate::stage::{Assets, ShadingContext, Stage};

#[test]
fn pieces_keep_to_the_budget_and_draw_each_primitive_once_at_each_pixel_in_order() {
    let size = UVec2::new(37, 23);
    for (primitive, pixel) in [(1.0, 1.0), (1.0, 40.0), (1.0, 900.0), (100.0, 1.0), (2000.0, 1.0), (700.0, 300.0)] {
        let workload = Workload { rates: Rates { primitive, pixel }, instances: 3..10, primitives: 20, pixels: 1e9 };
        let pieces: Vec<_> = workload.pieces(size, 1e4).collect();
        assert_eq!(pieces.len() == 1, primitive + pixel == 2.0);
        for Piece { scissor, instances, primitives, .. } in &pieces {
            let pixels = scissor.map_or(size, |it| it.1).element_product();
            let cost = 4.0 * pixel * f64::from(pixels) + primitive * (instances.len() * primitives.len()) as f64;
            assert!(cost <= 1e4, "{workload:?}: {cost}");
        }
        for at in [UVec2::ZERO, UVec2::new(11, 11), UVec2::new(36, 0), size - 1] {
            let covers = |(corner, extent): (UVec2, UVec2)| at.cmpge(corner).all() && at.cmplt(corner + extent).all();
            let drawn = pieces.iter().filter(|piece| piece.scissor.is_none_or(covers)).flat_map(|piece| {
                piece.instances.clone().flat_map(|instance| piece.primitives.clone().map(move |it| 20 * instance + it))
            });
            assert!(drawn.eq(60..200), "{workload:?} at {at}");
        }
    }
}

/// How many pieces a floor that fills 1920×1080 pixels is drawn in.
fn pieces(lights: usize, turns: Option<u32>, environment: Option<EnvironmentKind>, shading: Shading) -> usize {
    const LOOP: &str = "uniform int turns = 1;
        vec3 shade(vec3 L, vec3 V, vec3 N) {
            float x = dot(N, L);
            for (int i = 0; i < turns; i++) { x = fract(x * 1.7 + V.x); }
            return vec3(x);
        }";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("loop.glsl"), LOOP).unwrap();
    let (lighting, parameters) = match turns {
        Some(turns) => (r#"File(path: "loop.glsl")"#, format!(r#""turns": {turns}"#)),
        None => ("CookTorrance", String::new()),
    };
    let text = format!(
        r#"(version: 1, materials: {{"m": (parameters: {{{parameters}}})}}, lights: [{}], views: [(lighting: {lighting})],
        objects: [(shape: Plane(size: (99, 99), segments: 300), material: "m")])"#,
        "(kind: Point),".repeat(lights)
    );
    let (scene, assets) = (parse(text.as_bytes(), "test.ron").unwrap().scene, Assets::new(folder.path()));
    assert_eq!(assets.load(&scene), []);
    let stage = Stage::new(&scene, 0.0, &assets);
    let context = ShadingContext::new(&stage, &View { shading, ..scene.views[0].clone() });
    let (kind, size) = (PassKind { environment, ..PassKind::default() }, UVec2::new(1920, 1080));
    let batches = Gpu::headless().unwrap().batch(&stage, &[context], kind, size.y).unwrap();
    batches.list[0].workload.pieces(size, BUDGET).count()
}

#[test]
fn lights_a_models_loops_and_the_environment_each_multiply_the_pieces() {
    let _shared = Gpu::headless().unwrap();
    let (integral, per_pixel) = (Some(EnvironmentKind::Integral), Shading::Phong);
    assert_eq!(pieces(4, None, Some(EnvironmentKind::Preview), per_pixel), 1);
    assert_eq!(pieces(1, Some(3), None, per_pixel), 1, "a short loop is charged as short");
    // No piece may hold more than the budget, even at three operations a turn and each point lit once.
    let least = |points: f64, directions: f64, operations: f64| (points * directions * operations / BUDGET) as usize;
    let (pixels, vertices) = (1920.0 * 1080.0, 301.0 * 301.0);
    assert!(pieces(256, None, None, per_pixel) > least(pixels, 256.0, 100.0));
    assert!(pieces(0, None, integral, per_pixel) > least(pixels, 160.0, 100.0));
    assert!(pieces(8, Some(3000), None, per_pixel) > least(pixels, 8.0, 9000.0));
    assert!(pieces(8, Some(3000), integral, per_pixel) > least(pixels, 168.0, 9000.0));
    assert!(pieces(8, Some(3000), integral, Shading::Gouraud) > least(vertices, 168.0, 9000.0));
}

#[test]
fn a_picture_in_many_submissions_is_the_picture_in_one() {
    let stage = Stage::from_ron(
        r#"(version: 1, environment: (path: "builtin:white"), lights: [(kind: Point, position: (0, 0, 1.5))],
        materials: {"veil": (opacity: 0.6)},
        objects: [
            (shape: Sphere(segments: 8), position: (-2, 0, 0)), (shape: Sphere(segments: 8), position: (2, 0, 1)),
            (shape: Plane(), position: (0, -1, 0)), (shape: Torus(segments: 8), material: "veil", shading: Gouraud),
        ])"#,
    );
    let view = View {
        samples: Some(1),
        shadow_map: Some(ShadowMap { size: 256, ..Default::default() }),
        ..Default::default()
    };
    let [whole, cut] = [BUDGET, 2e6].map(|budget| {
        let mut gpu = Gpu { budget, ..Gpu::headless().unwrap() };
        gpu.capture(&stage, &view, &Request::new(24, 16), &Progress::default()).unwrap().unwrap()
    });
    assert!(whole == cut);
}

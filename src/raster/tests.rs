//! The three renderers against each other, against rays, and against the GPU.

use std::sync::Arc;

use glam::{IVec2, UVec2, vec2};
use proptest::prelude::*;

use super::triangle::{Corner, Triangle, signed_area};
use super::*;
use crate::geometry::{Geometry, Primitive};
use crate::gpu::Gpu;
use crate::optics::{ShadingGeometry, Terms};
use crate::scene::{Choice, Interpolation, Renderer, Shading};
use crate::stage::ShadingContext;

const SIZE: UVec2 = UVec2::new(96, 72);
const RENDERERS: [Renderer; 3] = [Renderer::Scanline, Renderer::Zbuffer, Renderer::Painter];

/// Shapes that intersect, one of them mirrored, on a floor that is seen from behind and cut by the picture's sides.
const MIXED: &str = r#"(version: 1, background: (0.1, 0.2, 0.3), camera: (position: (0.3, 1.6, 4.5)),
    materials: {"gold": (emissive: (0.02, 0, 0), diffuse: (0.8, 0.5, 0.1), shininess: 9)},
    objects: [
        (shape: Sphere(segments: 9), material: "gold", position: (-0.6, 0, 0), scale: (0.6, 1.3, 1), rotation: (20, 30, 40)),
        (shape: Torus(segments: 10), position: (0.6, 0, 0), scale: (-0.8, 1, 0.8), rotation: (50, 0, 10)),
        (shape: Plane(size: (7, 6), segments: 3), material: "gold", position: (0, -0.9, 0), rotation: (180, 0, 0)),
    ],
    lights: [(kind: Point, position: (-3, 4, 4)), (kind: Directional, direction: (-1, -0.4, 0.6))])"#;

fn view(renderer: Renderer) -> View {
    View { renderer, samples: Some(1), ..View::default() }
}

fn drawn(stage: &Stage, view: &View) -> (Picture, Counts) {
    render_counted(stage, view, SIZE, &Progress::default()).unwrap()
}

fn differing(a: &Picture, b: &Picture, tolerance: f32) -> usize {
    a.pixels.iter().zip(&b.pixels).filter(|(a, b)| !a.abs_diff_eq(**b, tolerance)).count()
}

fn pixels() -> impl Iterator<Item = UVec2> {
    (0..SIZE.y).flat_map(|y| (0..SIZE.x).map(move |x| UVec2::new(x, y)))
}

/// The pixels of `picture` that differ from per-pixel lighting of what a ray meets.
fn unlike_rays(stage: &Stage, picture: &Picture) -> usize {
    let context = ShadingContext::new(stage, &View::default());
    let by_ray = |pixel: UVec2| {
        stage.pick(&stage.viewpoint.ray(pixel.as_vec2() + 0.5, SIZE)).map_or(stage.background, |pick| {
            let instance = &stage.instances[pick.instance];
            let (mesh, shader) = (instance.geometry.mesh(), context.shader(instance));
            let world_normal = |vertex: u32| (instance.normal_matrix() * mesh.normals[vertex as usize]).normalize();
            let [a, b, c] = mesh.triangles[pick.triangle].map(world_normal);
            let normal = shader.lit_normal((glam::Mat3::from_cols(a, b, c) * pick.weights).normalize(), pick.side);
            let at = ShadingGeometry::new(normal, stage.viewpoint.to_eye(pick.point));
            Terms::new(&shader.surface, context.reflected(&shader.model, &shader.surface, pick.point, &at)).total()
        })
    };
    differing(picture, &Picture { size: SIZE, pixels: pixels().map(by_ray).collect() }, 2e-3)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48, rng_seed: proptest::test_runner::RngSeed::Fixed(6), failure_persistence: None, ..Default::default()
    })]

    /// Corners lie on half pixels, so that many edges and corners pass right through samples.
    #[test]
    fn a_fan_covers_each_sample_of_its_square_once(hub in (1..16, 1..16), stride in 0..4_usize) {
        let corner = |at: IVec2| Corner { at: 128 * (at + 1), nearness: 1.0 };
        let rim: Vec<_> = [(0, 0, IVec2::X), (16, 0, IVec2::Y), (16, 16, IVec2::NEG_X), (0, 16, IVec2::NEG_Y)]
            .into_iter()
            .flat_map(|(x, y, along)| (0..16).step_by(1_usize << stride).map(move |i| IVec2::new(x, y) + i * along))
            .collect();
        let mut hits = [[0; 10]; 10];
        for (&a, &b) in rim.iter().zip(rim.iter().cycle().skip(1)) {
            let corners = [hub.into(), a, b].map(corner);
            prop_assert!(signed_area(&corners) > 0);
            let side = crate::stage::Side::Back;
            let triangle = Triangle { corners, drawn: 0, source: 0, lit: [0; 3], side, continues_face: false };
            for (y, columns) in triangle.spans(Window::whole(UVec2::splat(10)), IVec2::splat(128)) {
                columns.for_each(|x| hits[y as usize][x as usize] += 1);
            }
        }
        // The square runs from the first sample to the ninth, and owns its top and left edges only.
        prop_assert_eq!(hits, std::array::from_fn(|y| std::array::from_fn(|x| i32::from(x < 8 && y < 8))));
    }

    /// The painter has no depth test to hide a sample that is written twice.
    #[test]
    fn clipped_meshes_around_the_camera_cover_each_sample_once(
        eye in [-0.4f32..0.4, -0.4f32..0.4, -0.4f32..0.4],
        shape in prop::sample::select(&["Cube()", "Cube(segments: 7)", "Sphere(segments: 11)"][..]),
    ) {
        let [x, y, z] = eye;
        let stage = Stage::from_ron(&format!(
            "(version: 1, camera: (position: ({x}, {y}, {z}), projection: Perspective(fov_y: 120)), objects: [(shape: {shape})])"
        ));
        for renderer in RENDERERS {
            let Counts { covered, written, clipped, .. } = drawn(&stage, &view(renderer)).1;
            prop_assert_eq!((covered, written, clipped > 0), (96 * 72, 96 * 72, true));
        }
    }

    #[test]
    fn the_painter_is_right_on_a_convex_shape(
        turn in [0f32..360.0, 0f32..360.0], stretch in -3f32..3.0, imported: bool,
        shape in prop::sample::select(&["Cube()", "Cone(segments: 5)", "Cylinder(segments: 9)", "Sphere(segments: 7)"][..]),
    ) {
        let mut stage = Stage::from_ron(&format!(
            "(version: 1, objects: [(shape: {shape}, rotation: ({}, {}, 0), scale: ({}, 1, 0.6))], lights: [(kind: Point)])",
            turn[0], turn[1], stretch + 0.1 * stretch.signum()
        ));
        if imported {
            stage.instances[0].geometry = Arc::new(Geometry::from_mesh(stage.instances[0].geometry.mesh().clone()));
        }
        let [painted, tested] = [Renderer::Painter, Renderer::Zbuffer].map(|it| drawn(&stage, &view(it)).0);
        // A sample right on the outline is as near on a back face, which the z-buffer keeps in an imported mesh.
        prop_assert!(differing(&painted, &tested, 0.0) <= usize::from(imported));
    }
}

#[test]
fn pictures_agree_with_rays_from_outside_from_inside_and_through_the_near_plane() {
    for camera in [
        "position: (0.3, 1.6, 4.5)",
        "position: (-0.6, 0.1, 0.1), target: (1, -0.5, 0)",
        "position: (0.3, 0.2, 2.5), near: 2.2",
        "position: (0.3, 0.1, 0.4), projection: Orthographic(height: 4)",
    ] {
        let stage = Stage::from_ron(&MIXED.replace("position: (0.3, 1.6, 4.5)", camera));
        for renderer in [Renderer::Scanline, Renderer::Zbuffer] {
            // Snapping moves an edge across a few samples.
            let unlike = unlike_rays(&stage, &drawn(&stage, &view(renderer)).0);
            assert!(unlike <= 6, "{renderer:?} from {camera}: {unlike} pixels");
        }
    }
}

#[test]
fn pictures_equal_the_gpus_in_every_shading_and_interpolation() {
    let (mut gpu, mut mesh) = (Gpu::headless().unwrap(), Primitive::Sphere(9).mesh());
    mesh.colors = mesh.positions.iter().map(|position| position.abs()).collect();
    for (&shading, &interpolation) in Shading::ALL.iter().flat_map(|s| Interpolation::ALL.iter().map(move |i| (s, i))) {
        let mut stage = Stage::from_ron(MIXED);
        stage.instances[0].geometry = Arc::new(Geometry::from_mesh(mesh.clone()));
        let view = View { shading, interpolation, ..View::default() };
        let want = gpu.capture(&stage, &view, &Request { size: SIZE, seed: 0 }, &Progress::default()).unwrap().unwrap();
        for renderer in [Renderer::Scanline, Renderer::Zbuffer] {
            let unlike = differing(&drawn(&stage, &View { renderer, ..view.clone() }).0, &want, 4e-3);
            assert!(unlike <= 12, "{renderer:?}, {shading:?}, {interpolation:?}: {unlike} pixels");
        }
    }
}

#[test]
fn affine_values_run_evenly_across_the_screen_even_when_clipped() {
    // The floor's far edge is at depth 3 and its near edge at depth 1, so they appear 12 and 36 rows below the middle.
    let stage = Stage::from_ron(
        "(version: 1, camera: (position: (0, 1, 2), target: (0, 1, 0), projection: Perspective(fov_y: 90)),
        objects: [(shape: Plane(size: (20, 2)))])",
    );
    for pixel in [UVec2::new(0, 71), UVec2::new(40, 50), UVec2::new(95, 60)] {
        let view = View { interpolation: Interpolation::Affine, ..view(Renderer::Zbuffer) };
        let z = inspect(&stage, &view, SIZE, pixel).2.unwrap().shading_points[0].point.z;
        assert!((z - ((pixel.y as f32 + 0.5 - 48.0) / 12.0 - 1.0)).abs() < 1e-5, "{pixel}: {z}");
    }
}

#[test]
fn an_alpha_map_shows_what_is_behind_it() {
    let stage = Stage::from_ron(
        r#"(version: 1, camera: (position: (0, 5, 0), up: (0, 0, -1), projection: Orthographic(height: 2)),
        materials: {
            "net": (emissive: (1, 0, 0), alpha_map: (source: Checker(squares: 2), filter: Nearest)),
            "ground": (emissive: (0, 1, 0)),
        },
        objects: [(shape: Plane(size: (2, 2)), material: "net", position: (0, 1, 0)), (shape: Plane(), material: "ground")])"#,
    );
    for (renderer, &shading) in RENDERERS.into_iter().zip(Shading::ALL) {
        let (picture, _) = drawn(&stage, &View { shading, ..view(renderer) });
        let count = |channel: usize| picture.pixels.iter().filter(|pixel| pixel[channel] > 0.5).count();
        assert_eq!((count(0), count(1)), (72 * 72 / 2, 96 * 72 - 72 * 72 / 2), "{renderer:?}");
    }
}

#[test]
fn faces_are_counted_by_what_became_of_them() {
    let stage = Stage::from_ron(
        "(version: 1, camera: (position: (0, 0, 5), projection: Orthographic(height: 4)), objects: [
            (shape: Plane(size: (9, 9)), rotation: (90, 0, 0), position: (0, 0, -3)),
            (shape: Cube(), rotation: (30, 40, 0)),
            (shape: Cube(), position: (0, 0, 9)),
            (shape: Plane(size: (0.001, 0.001)), rotation: (90, 0, 0), position: (2, 0, 0)),
        ])",
    );
    let [scanline, zbuffer, _] = RENDERERS.map(|it| drawn(&stage, &View { shading: Shading::Flat, ..view(it) }).1);
    let Counts { facing_away, outside, too_small, drawn, clipped, covered, lighting, .. } = zbuffer;
    assert_eq!([facing_away, outside, too_small, drawn, clipped, covered, lighting], [3, 6, 1, 4, 1, 96 * 72, 4]);
    assert_eq!((zbuffer.culled(), scanline.overdraw()), (10, 1.0));
    // A unit cube's shadow along d has area |dx| + |dy| + |dz|, and a unit is 18 pixels.
    let (x, y) = (30_f32.to_radians(), 40_f32.to_radians());
    let shadow = 18.0 * 18.0 * (y.sin() + y.cos() * (x.sin() + x.cos()));
    assert!((zbuffer.overdraw() - 1.0 - shadow / covered as f32).abs() < 2e-3);
}

#[test]
fn threads_change_nothing_and_cancelling_stops() {
    let stage = Stage::from_ron(&MIXED.replace("segments: 9", "segments: 70"));
    for renderer in RENDERERS {
        let view = View { renderer, shading: Shading::Gouraud, ..View::default() };
        let on = |count| {
            rayon::ThreadPoolBuilder::new().num_threads(count).build().unwrap().install(|| drawn(&stage, &view))
        };
        assert!(on(1) == on(5));
        let progress = Progress::default();
        progress.cancel();
        assert!(render_counted(&stage, &view, SIZE, &progress).is_none());
    }
}

#[test]
fn steps_run_from_the_background_to_the_finished_picture() {
    let stage = Stage::from_ron(MIXED);
    for renderer in RENDERERS {
        let view = View { renderer, ..View::default() };
        let [first, half, last] =
            [0.0, 0.5, 1.0].map(|it| step(&stage, &view, SIZE, it, &Progress::default()).unwrap());
        assert!(
            (first.picture, first.marks, first.number) == (Picture::filled(SIZE, stage.background), Marks::None, 0)
        );
        assert!(half.number == half.total.div_ceil(2) && (1..last.counts.written).contains(&half.counts.written));
        assert_eq!(last.depth.is_some(), renderer == Renderer::Zbuffer);
        assert!((last.picture, last.counts) == drawn(&stage, &view));
    }
}

#[test]
fn marks_and_depths_lie_on_the_faces() {
    // A unit is 18 pixels: the near square spans columns 30 to 66 and rows 18 to 54, and the far one is 27 further right.
    let stage = Stage::from_ron(
        "(version: 1, camera: (position: (0, 5, 0), up: (0, 0, -1), projection: Orthographic(height: 4)),
        objects: [(shape: Plane(size: (2, 2)), position: (1.5, -1, 0)), (shape: Plane(size: (2, 2)))])",
    );
    let at = |renderer, fraction| step(&stage, &view(renderer), SIZE, fraction, &Progress::default()).unwrap();
    let Marks::Row { y: 26, edges, crossings, spans } = at(Renderer::Scanline, 27.0 / 72.0).marks else { panic!() };
    assert_eq!((edges.len(), crossings[0], crossings[7]), (8, vec2(30.0, 26.5), vec2(93.0, 26.5)));
    let width = |object| spans.iter().filter(|it| it.object == object).map(|it| it.columns.len()).sum::<usize>();
    assert_eq!((width(0), width(1)), (27, 36));

    let Step { marks: Marks::Face { object: 1, outline }, depth: Some(depth), .. } = at(Renderer::Zbuffer, 1.0) else {
        panic!()
    };
    assert!(outline.len() == 4 && outline.iter().all(|[from, to]| from.distance(*to) == 36.0));
    assert!(outline.iter().any(|[from, _]| *from == vec2(30.0, 18.0)));
    assert!(depth.at(60, 30).x == 1.0 && (0.1..0.2).contains(&depth.at(80, 30).x) && depth.at(5, 5).x == 0.0);
}

fn lesson(text: &str) -> (Stage, Vec<(Picture, Counts)>) {
    let (stage, scene) = (Stage::from_ron(text), crate::scene::file::parse(text.as_bytes(), "lesson").unwrap().scene);
    let panes = scene.views.iter().map(|view| drawn(&stage, &View { samples: Some(1), ..view.clone() })).collect();
    (stage, panes)
}

#[test]
fn lesson_only_the_painter_fails_on_the_cycle_and_on_the_intersection() {
    let (stage, panes) = lesson(include_str!("../../scenes/lessons/16-visibility.ron"));
    let [scanline, zbuffer, painter] = [0, 1, 2].map(|pane| &panes[pane].0);
    assert!(unlike_rays(&stage, zbuffer) <= 3 && scanline == zbuffer);
    for (objects, what) in [(0..3, "cycle"), (3..5, "intersection")] {
        let wrong = pixels().filter(|at| painter.at(at.x, at.y) != zbuffer.at(at.x, at.y));
        let hidden = wrong.filter_map(|at| stage.pick(&stage.viewpoint.ray(at.as_vec2() + 0.5, SIZE)));
        assert!(hidden.filter(|pick| objects.contains(&pick.instance)).count() > 8, "{what}");
    }
}

#[test]
fn lesson_the_near_plane_opens_the_shell() {
    let (mut stage, panes) = lesson(include_str!("../../scenes/lessons/17-clipping.ron"));
    let is_gold = |picture: &Picture| picture.at(48, 34).x > 2.0 * picture.at(48, 34).z;
    assert!(panes.iter().all(|(picture, _)| is_gold(picture)) && unlike_rays(&stage, &panes[1].0) <= 6);
    stage.viewpoint.near = 0.0;
    let (whole, counts) = drawn(&stage, &view(Renderer::Scanline));
    assert!(!is_gold(&whole) && panes[1].1.clipped > counts.clipped && panes[1].1.outside > counts.outside);
}

#[test]
fn lesson_lighting_is_paid_by_the_face_the_vertex_or_the_pixel() {
    let (stage, panes) = lesson(include_str!("../../scenes/lessons/18-shading-cost.ron"));
    let [flat, gouraud, phong] = [0, 1, 2].map(|pane| panes[pane].1);
    assert_eq!(flat.lighting, flat.drawn);
    // A patch of quads has a few more vertices than faces.
    assert!(gouraud.lighting > flat.lighting && gouraud.lighting < 3 * flat.lighting / 2);
    let on_sphere = panes[2].0.pixels.iter().filter(|&&pixel| pixel != stage.background).count();
    assert!(phong.lighting == on_sphere as u64 && phong.lighting > 10 * gouraud.lighting);
}

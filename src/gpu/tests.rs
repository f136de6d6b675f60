//! The WGSL against the Rust equations, on a real device.

use glam::{UVec2, Vec3, vec2};

use super::Gpu;
use crate::optics::{ShadingGeometry, Terms};
use crate::picture::{Picture, Progress, Request};
use crate::render::Renderers;
use crate::scene::{
    Channel, Choice, Color, Distribution, Fresnel, Interpolation, Lighting, Masking, Renderer, Shading, View,
};
use crate::stage::{ShadingContext, Stage};

const SIZE: UVec2 = UVec2::new(96, 64);

/// Every kind of light, on a squashed, a mirrored and an open shape.
const MIXED: &str = r#"(version: 1, background: (0.1, 0.2, 0.3), camera: (position: (0.3, 1.6, 4.5)),
    materials: {"gold": (emissive: (0.02, 0, 0), shininess: 9, roughness: 0.4, f0: (0.9, 0.7, 0.3), specular_weight: 0.7)},
    objects: [
        (shape: Sphere(segments: 9), material: "gold", position: (-1.3, 0, 0), scale: (0.6, 1.3, 1), rotation: (20, 30, 40)),
        (shape: Torus(segments: 10), position: (1.2, 0, 0), scale: (-0.8, 1, 0.8), rotation: (50, 0, 10)),
        (shape: Plane(size: (5, 4), segments: 3), material: "gold", position: (0, -1.2, 0), rotation: (180, 0, 0)),
    ],
    lights: [
        (kind: Point, position: (-3, 4, 4), attenuation: (0.5, 0.05, 0.03)),
        (kind: Directional, direction: (-1, -0.4, 0.6), color: (0.4, 0.5, 0.8)),
        (kind: Spot(angle: 60, exponent: 12), position: (3, 5, 3), direction: (-0.3, -1, -0.5)),
        (kind: Area(size: (1, 1)), position: (0, 3, -3), direction: (0, -1, 1), intensity: 9),
    ])"#;

fn capture(gpu: &mut Gpu, stage: &Stage, view: &View, size: UVec2) -> Picture {
    let view = View { samples: view.samples.or(Some(1)), ..view.clone() };
    gpu.capture(stage, &view, &Request::new(size.x, size.y), &Progress::default()).unwrap().unwrap()
}

/// One pixel by the Rust equations; none on a triangle's edge, where either neighbour may win.
fn expected(stage: &Stage, context: &ShadingContext, x: u32, y: u32) -> Option<Color> {
    let pick = stage.pick(&stage.viewpoint.ray(vec2(x as f32, y as f32) + 0.5, SIZE))?;
    let instance = &stage.instances[pick.instance];
    let (mesh, shader) = (instance.geometry.mesh(), context.shader(instance));
    let shade = |point: Vec3, normal: Vec3| {
        let at = ShadingGeometry::new(shader.lit_normal(normal, pick.side), stage.viewpoint.to_eye(point));
        Terms::new(&shader.surface, context.reflected(&shader.model, &shader.surface, point, &at)).total()
    };
    let place = |position| instance.world_from_mesh.transform_point3(position);
    let turn = |normal| (instance.world_from_mesh.matrix3.inverse().transpose() * normal as Vec3).normalize();
    let blend = |value: &dyn Fn(usize) -> Vec3| {
        let [a, b, c] = mesh.triangles[pick.triangle].map(|vertex| value(vertex as usize));
        glam::Mat3::from_cols(a, b, c) * pick.weights
    };
    let face = instance.geometry.faces()[mesh.face_of[pick.triangle] as usize];
    (pick.weights.min_element() > 0.02).then(|| match shader.shading {
        Shading::Flat => shade(place(face.center), turn(face.normal)),
        Shading::Gouraud => blend(&|vertex| shade(place(mesh.positions[vertex]), turn(mesh.normals[vertex]))),
        Shading::Phong => shade(pick.point, blend(&|vertex| turn(mesh.normals[vertex])).normalize()),
    })
}

#[track_caller]
fn assert_agrees(gpu: &mut Gpu, stage: &Stage, view: &View) {
    let (picture, context) = (capture(gpu, stage, view, SIZE), ShadingContext::new(stage, view));
    let (mut compared, mut wrong) = (0, 0);
    for (x, y) in (0..SIZE.y).flat_map(|y| (0..SIZE.x).map(move |x| (x, y))) {
        assert!(picture.at(x, y).is_finite(), "{view:?} at {x}, {y}");
        if let Some(want) = expected(stage, &context, x, y) {
            compared += 1;
            wrong += usize::from(!picture.at(x, y).abs_diff_eq(want, 3e-3 * want.max_element().max(1.0)));
        }
    }
    // The rasteriser snaps vertices to 1/256 pixel, which moves a light's cut-off across the odd pixel.
    assert!(compared > 800 && wrong * 400 <= compared, "{wrong} of {compared} pixels differ in {view:?}");
}

#[test]
fn every_lighting_agrees_at_every_shading() {
    let (mut gpu, stage) = (Gpu::headless().unwrap(), Stage::from_ron(MIXED));
    for &lighting in Lighting::ALL {
        for &shading in Shading::ALL {
            assert_agrees(&mut gpu, &stage, &View { lighting, shading, ..View::default() });
        }
    }
}

#[test]
fn every_microfacet_option_and_channel_agrees() {
    let (mut gpu, stage) = (Gpu::headless().unwrap(), Stage::from_ron(MIXED));
    let view = View { lighting: Lighting::CookTorrance, ..View::default() };
    for &distribution in Distribution::ALL {
        for &masking in Masking::ALL {
            for &fresnel in Fresnel::ALL {
                assert_agrees(&mut gpu, &stage, &View { distribution, masking, fresnel, ..view.clone() });
            }
        }
    }
    for &channel in Channel::ALL {
        assert_agrees(&mut gpu, &stage, &View { channel, ..view.clone() });
    }
}

#[test]
fn an_orthographic_camera_a_pinned_model_and_a_camera_inside_agree() {
    let mut gpu = Gpu::headless().unwrap();
    for (from, to) in [
        ("4.5))", "4.5), projection: Orthographic(height: 3.5))"),
        ("(shape: Torus", "(lighting: CookTorrance, shading: Flat, shape: Torus"),
        ("objects: [", "objects: [(shape: Cube(size: (14, 14, 14))),"),
    ] {
        assert_agrees(&mut gpu, &Stage::from_ron(&MIXED.replace(from, to)), &View::default());
    }
}

/// The middle pixel of a plane seen along its normal from `eye_y`.
fn head_on(gpu: &mut Gpu, eye_y: f32, material: &str, lights: &str, view: &View) -> Color {
    let stage = Stage::from_ron(&format!(
        r#"(version: 1, camera: (position: (0, {eye_y}, 0), up: (0, 0, -1), projection: Orthographic(height: 1)),
        materials: {{"m": ({material})}}, objects: [(shape: Plane(), material: "m")], lights: [{lights}])"#
    ));
    capture(gpu, &stage, view, UVec2::splat(3)).at(1, 1)
}

#[test]
fn extreme_parameters_light_the_pixel() {
    let mut gpu = Gpu::headless().unwrap();
    let material = "shininess: 0, roughness: 0, f0: (1, 1, 1)";
    // Ambient, diffuse and specular; head on, Cook-Torrance's highlight is s·F/(4m²).
    for (lighting, want) in [
        (Lighting::Phong, 0.03 + 0.7 + 0.5),
        (Lighting::BlinnPhong, 0.03 + 0.7 + 0.5),
        (Lighting::CookTorrance, 0.03 + 0.75 * 0.7 + 0.25 / (4.0 * 0.01 * 0.01)),
    ] {
        let lights = "(kind: Directional), (kind: Area(), position: (0, 0, 0))";
        let got = head_on(&mut gpu, 2.0, material, lights, &View { lighting, ..View::default() }).x;
        assert!((got / want - 1.0).abs() < 5e-3, "{lighting:?}: {got}, not {want}");
    }
}

#[test]
fn back_faces_follow_their_rule_and_light_from_behind_adds_nothing() {
    let mut gpu = Gpu::headless().unwrap();
    let lights = "(kind: Directional, color: (1, 0, 0)), (kind: Directional, direction: (0, 1, 0), color: (0, 1, 0))";
    // Seen from below, red shines on the far side and green on the near side.
    for (rule, lit) in [("Flip", Vec3::new(0.0, 1.2, 0.0)), ("Lit", Vec3::new(0.7, 0.0, 0.0)), ("Unlit", Vec3::ZERO)] {
        for &shading in Shading::ALL {
            let got =
                head_on(&mut gpu, -2.0, &format!("back_face: {rule}"), lights, &View { shading, ..View::default() });
            assert!(got.abs_diff_eq(lit + 0.03, 1e-3), "{rule} {shading:?}: {got}");
        }
    }
}

#[test]
fn all_256_lights_count() {
    let lights = "(kind: Directional, intensity: 0.00390625),".repeat(256);
    let got = head_on(&mut Gpu::headless().unwrap(), 2.0, "", &lights, &View::default());
    assert!(got.abs_diff_eq(Vec3::splat(0.03 + 0.7 + 0.5), 1e-3), "{got}");
}

#[test]
fn samples_cover_an_edge_in_proportion_across_tiles() {
    // One unit is one pixel; the white plane's edge crosses the middle of column 2100, in the second tile.
    let stage = Stage::from_ron(
        r#"(version: 1, camera: (position: (0, 2, 0), up: (0, 0, -1), projection: Orthographic(height: 2)),
        materials: {"m": (ambient: (1, 1, 1))}, objects: [(shape: Plane(size: (2001, 9)), material: "m")])"#,
    );
    let view = View { samples: Some(4), ..View::default() };
    let picture = capture(&mut Gpu::headless().unwrap(), &stage, &view, UVec2::new(2200, 2));
    assert_eq!([98, 99, 100, 2099, 2100, 2101].map(|x| picture.at(x, 1).x), [0.0, 0.5, 1.0, 1.0, 0.5, 0.0]);
}

/// Asserts that `renderer` draws what the GPU does, with `maps` on a turned, stretched and mirrored plane and cube.
#[track_caller]
fn assert_maps_agree(gpu: &mut Gpu, maps: &str, view: &View) {
    let stage = Stage::from_ron(&format!(
        r#"(version: 1, camera: (position: (0.3, 1.6, 3.5)), lights: [(kind: Point, position: (-1, 3, 4))],
        materials: {{"m": (ambient: (0.2, 0.2, 0.2), shininess: 6, roughness: 0.6, {maps})}},
        objects: [
            (shape: Plane(size: (4, 3)), material: "m", position: (0, -0.5, -1), rotation: (240, 10, 0)),
            (shape: Cube(size: (1, 1.3, 1)), material: "m", position: (0.6, 0.2, 1), rotation: (10, 30, 0), scale: (-0.8, 1, 1)),
        ])"#
    ));
    let (size, view) = (2 * SIZE, View { samples: Some(1), shadows: false, ..view.clone() });
    let drawn = capture(gpu, &stage, &view, size);
    let others = [Renderer::Zbuffer, Renderer::Ray];
    let local = view.shading != Shading::Phong || view.interpolation == Interpolation::Affine;
    for &renderer in &others[..if local { 1 } else { 2 }] {
        let (view, request) = (View { renderer, ..view.clone() }, Request::new(size.x, size.y));
        let other = Renderers::default().render(&stage, &view, &request, &Progress::default()).unwrap();
        let lit = drawn.pixels.iter().filter(|&&pixel| pixel != Vec3::ZERO).count();
        let wrong = drawn.pixels.iter().zip(&other.pixels).filter(|(a, b)| !a.abs_diff_eq(**b, 0.02)).count();
        // Edges of triangles and texels may fall either side of a pixel's centre.
        assert!(lit > 3000 && wrong * 100 <= lit, "{wrong} of {lit} pixels differ in {renderer:?} with {maps}");
    }
}

#[test]
fn every_source_agrees_with_the_cpu() {
    let mut gpu = Gpu::headless().unwrap();
    for source in
        ["UvGrid", "Checker(squares: 5)", "Ramp(colors: [(2, 0, 0), (0, 1, 0), (0, 0, 1)])", "Wood()", "Marble()"]
    {
        assert_maps_agree(&mut gpu, &format!("color_map: (source: {source})"), &View::default());
    }
}

#[test]
fn every_projection_wrap_and_filter_agrees_with_the_cpu() {
    let mut gpu = Gpu::headless().unwrap();
    for options in [
        "coordinates: Planar, wrap: Mirror, filter: Nearest",
        "coordinates: Cylindrical, wrap: Clamp, offset: (0.2, -0.1, 0)",
        "coordinates: Spherical, space: View, filter: Bilinear",
        "coordinates: Perspective, scale: (-2, 3, 1)",
        "coordinates: Perspective, space: View",
    ] {
        let maps = format!(r#"color_map: (source: Image(path: "builtin:studs.png"), {options})"#);
        assert_maps_agree(&mut gpu, &maps, &View::default());
    }
}

#[test]
fn every_kind_of_map_agrees_with_the_cpu() {
    let mut gpu = Gpu::headless().unwrap();
    let studs = r#"source: Image(path: "builtin:studs.png")"#;
    for (maps, lighting) in [
        (format!("normal_map: ({studs}, scale: (2, -2, 1)), shininess_map: (source: Ramp())"), Lighting::Phong),
        (format!("bump_map: ({studs}, component: Blue, strength: 3), alpha_map: (source: Checker())"), Lighting::Phong),
        (
            format!("bump_map: (source: Wood(), scale: (0.3, 0.3, 0.3)), roughness_map: ({studs})"),
            Lighting::CookTorrance,
        ),
    ] {
        assert_maps_agree(&mut gpu, &maps, &View { lighting, ..View::default() });
    }
}

#[test]
fn maps_agree_under_vertex_lighting_and_affine_interpolation() {
    let mut gpu = Gpu::headless().unwrap();
    let maps = "color_map: (source: UvGrid), alpha_map: (source: Checker(squares: 3)), bump_map: (source: Ramp())";
    assert_maps_agree(&mut gpu, maps, &View { shading: Shading::Flat, ..View::default() });
    assert_maps_agree(&mut gpu, maps, &View { shading: Shading::Gouraud, ..View::default() });
    assert_maps_agree(&mut gpu, maps, &View { interpolation: Interpolation::Affine, ..View::default() });
}

//! The probe against rendered pictures, and against the equations worked by hand.

use super::*;
use crate::picture::Progress;
use crate::render::Renderers;
use crate::scene::notation;
use crate::scene::{Channel, Choice, Interpolation};

const REQUEST: Request = Request { size: UVec2::new(40, 30), seed: 3 };

/// A mapped sphere through a mirror floor, behind glass and a net, under every kind of light.
const SCENE: &str = r#"(version: 1, background: (0.1, 0.2, 0.3), camera: (position: (0.3, 1.6, 4)),
    materials: {
        "mapped": (
            color_map: (source: UvGrid), bump_map: (source: Marble()), shininess: 9, roughness: 0.4,
            shininess_map: (source: Checker()), roughness_map: (source: Checker()), emissive: (0.02, 0, 0),
        ),
        "mirror": (reflection: 0.4, color_map: (source: Checker())),
        "glass": (transmission: 0.8),
        "net": (alpha_map: (source: Checker(squares: 3)), back_face: Lit),
    },
    objects: [
        (name: "Ball", shape: Sphere(segments: 9), material: "mapped", position: (-0.8, -0.2, 0)),
        (name: "Floor", shape: Plane(size: (5, 4)), material: "mirror", position: (0, -0.7, 0)),
        (name: "Glass", shape: Sphere(radius: 0.6, segments: 8), material: "glass", position: (0.5, 0.2, 1)),
        (name: "Net", shape: Plane(size: (2, 2)), material: "net", position: (1.2, 0.3, 0), rotation: (-80, 0, 0)),
    ],
    lights: [
        (kind: Point, position: (-3, 4, 4), attenuation: (0.5, 0.05, 0.03)),
        (kind: Directional, direction: (-1, -0.8, -0.6), color: (0.4, 0.5, 0.8)),
        (kind: Spot(angle: 60, exponent: 12), position: (3, 5, 3), direction: (-0.3, -1, -0.5)),
        (kind: Area(size: (1, 1)), position: (0, 5, -3), direction: (0, -1, 1), intensity: 9),
    ])"#;

fn open(text: &str) -> (Scene, Stage) {
    (crate::scene::file::parse(text.as_bytes(), "test.ron").unwrap().scene, Stage::from_ron(text))
}

#[track_caller]
fn assert_near(got: Color, want: Color, what: impl std::fmt::Debug) {
    assert!(got.abs_diff_eq(want, 2e-4 * want.max_element().max(1.0)), "{got} is not {want}: {what:?}");
}

/// Holds every 13th pixel's probe against the picture, and its parts against a picture of the pixels' centres.
fn assert_explains(view: &View) {
    let ((scene, stage), mut renderers, mut tracer) = (open(SCENE), Renderers::default(), Tracer::default());
    let mut render = |view: &View| renderers.render(&stage, view, &REQUEST, &Progress::default()).unwrap();
    let (picture, centers) = (render(view), render(&View { samples: Some(1), ..view.clone() }));
    let mut seen = std::collections::BTreeSet::new();
    for (x, y) in (0..40 * 30).step_by(13).map(|index| (index % 40, index / 40)) {
        let probe = probe(&scene, &stage, view, &REQUEST, UVec2::new(x, y), &mut tracer);
        let shares = Table::new(std::slice::from_ref(&probe)).shares;
        assert_near(shares.iter().filter_map(|row| row.cells[0]).sum(), picture.at(x, y), &shares);
        let is_opaque = probe.hit.as_ref().is_some_and(|hit| hit.opacity == 1.0);
        assert!(!is_opaque || shares.iter().all(|row| row.name != "Behind it"), "{shares:?}");
        for point in &probe.points {
            notation::parse(&point.equation(point.main_light(None), 0)).unwrap();
        }
        let (what, center) = ((x, y, view), centers.at(x, y));
        assert_eq!(probe.color, picture.at(x, y), "{what:?}");
        let lit: Color = probe.points.iter().map(|point| point.weight * point.color).sum();
        match view.renderer {
            Renderer::Path => assert_eq!(probe.points.len(), usize::from(probe.hit.is_some())),
            Renderer::Ray => {
                assert_near(probe.rays.iter().map(|ray| ray.adds).sum(), center, what);
                probe.hit.iter().for_each(|_| assert_near(lit, probe.rays[0].adds, what));
            }
            _ => probe.hit.iter().for_each(|_| assert_near(lit, center, what)),
        }
        probe.center_color.into_iter().for_each(|color| assert_near(color, center, what));
        let lines = probe.lines();
        assert!(lines.iter().all(|line| line.text.chars().count() <= 46 && !line.text.contains("NaN")), "{lines:#?}");
        seen.insert(probe.object);
    }
    assert_eq!(seen.len(), 5, "each object and the background");
}

#[test]
fn raster_pixels_are_explained_in_every_shading_and_model() {
    for (shift, renderer) in [Renderer::Scanline, Renderer::Zbuffer, Renderer::Painter].into_iter().enumerate() {
        for (index, &shading) in Shading::ALL.iter().enumerate() {
            let (lighting, interpolation) = (Lighting::ALL[(index + shift) % 3], Interpolation::ALL[shift % 2]);
            assert_explains(&View { renderer, shading, lighting, interpolation, ..View::default() });
        }
    }
    assert_explains(&View { renderer: Renderer::Zbuffer, channel: Channel::Fresnel, ..View::default() });
    assert_explains(&View { renderer: Renderer::Zbuffer, muted_lights: vec![1], samples: Some(3), ..View::default() });
}

#[test]
fn traced_pixels_are_explained() {
    for &lighting in Lighting::ALL {
        assert_explains(&View { renderer: Renderer::Ray, lighting, muted_lights: vec![0], ..View::default() });
    }
    assert_explains(&View { renderer: Renderer::Ray, shadows: false, depth: 2, ..View::default() });
    assert_explains(&View { renderer: Renderer::Path, samples: Some(8), ..View::default() });
}

#[test]
fn the_painters_probe_names_the_face_that_it_wrongly_shows() {
    let (scene, stage) = open(include_str!("../../../scenes/lessons/16-visibility.ron"));
    let shown = |view: usize| {
        let name = |x| probe(&scene, &stage, &scene.views[view], &REQUEST, UVec2::new(x, 23), &mut Tracer::default());
        [18, 21].map(|x| name(x).object.unwrap())
    };
    assert_eq!(shown(1), ["Violet triangle", "Gold triangle"]);
    assert_eq!(shown(2)[0], shown(2)[1]);
}

#[test]
fn the_numbers_are_those_worked_by_hand() {
    // Seen from straight above, with the light 3 across and 4 up: d = 5, N·L = R·V = 0.8, and N·H = √0.9.
    let (scene, stage) = open(
        r#"(version: 1, camera: (position: (0, 5, 0), up: (0, 0, -1)), materials: {"m": (shininess: 2, roughness: 0.5)},
        objects: [(name: "A\nB", shape: Plane(), material: "m")],
        lights: [(name: "Key", kind: Point, position: (3, 4, 0), attenuation: (0, 0.4, 0))])"#,
    );
    let at = |lighting, shading| {
        let view = View { lighting, shading, samples: Some(1), ..View::default() };
        probe(&scene, &stage, &view, &Request::new(5, 5), UVec2::splat(2), &mut Tracer::default())
    };
    let phong = at(Lighting::Phong, Shading::Phong);
    let light = &phong.points[0].lights[0];
    assert_near(light.r, Vec3::new(-0.6, 0.8, 0.0), "R");
    assert_near(Vec3::new(light.falloff, light.r_dot_v, light.n_dot_h), Vec3::new(0.5, 0.8, 0.9_f32.sqrt()), "factors");
    let text: Vec<_> = phong.lines().into_iter().map(|line| line.text).collect();
    for line in ["A B, at pixel 2, 2", "colour = 0.47", "d = 5", "= 0.5 × 0.7 × 0.8", "= 0.5 × 0.5 × 0.8^2", "= 0.16"]
    {
        assert!(text.iter().any(|it| it == line), "{line} is not in {text:#?}");
    }
    let equation = notation::parse(&phong.points[0].equation(Some(light), 1)).unwrap().plain();
    let lines: Vec<_> = equation.lines().map(str::trim).collect();
    assert_eq!(lines[1..], ["= 0.03 + 0.5 × 0.7 × 0.8 + 0.5 × 0.5 × 0.8^2", "= 0.03 + 0.28 + 0.16 = 0.47"]);
    let table = Table::new(&[phong.clone(), at(Lighting::BlinnPhong, Shading::Phong)]);
    let cells = |name: &str| table.sections[0].rows.iter().find(|row| row.name == name).unwrap().cells.clone();
    assert_eq!([cells("R·V"), cells("N·H")], [[Some("0.8".into()), None], [None, Some("0.9487".into())]]);
    assert_near(table.shares[2].cells[1].unwrap(), Vec3::splat(0.25 * 0.9), "Blinn's highlight");
    assert_eq!([9.7e-11, -3e-6, 0.00123, 1234.5e3].map(number), ["0", "0", "0.0012", "1.2e6"]);
    // tan²α = 1/9 and cos⁴α = 0.81.
    let beckmann = (-4.0_f32 / 9.0).exp() / (std::f32::consts::PI * 0.25 * 0.81);
    let light = &at(Lighting::CookTorrance, Shading::Flat).points[0].lights[0];
    assert!((light.d.unwrap() - beckmann).abs() < 1e-4 && light.g == Some(1.0));
    // The middle of the quad lies halfway along its diagonal.
    let gouraud = at(Lighting::Phong, Shading::Gouraud);
    assert_near(
        gouraud.points.iter().map(|point| point.weight * point.position.abs()).sum(),
        Vec3::new(5.0, 0.0, 5.0),
        "",
    );
    assert_near(gouraud.points.iter().map(|point| point.weight * point.position).sum(), Vec3::ZERO, "");
}

//! Lighting models from files, against values worked by hand.

use glam::{UVec2, Vec3, vec3};

use super::{RASTERISERS, assert_near, draw, mean};
use crate::picture::Progress;
use crate::render::invalid::InvalidPixels;
use crate::scene::file::parse;
use crate::scene::{Choice, Lighting, Renderer, Shading, TermSet, View};
use crate::stage::{Assets, Stage, Trouble};

const FLOOR: &str = r#"objects: [(shape: Plane(size: (2, 2)), material: "m")]"#;
/// Light from 60° off the normal, on the side of +X.
const SUN: &str = "lights: [(kind: Directional, direction: (-0.8660254, -0.5, 0))]";

/// A stage seen from straight above, a view that is lit by `code`, and the trouble with its files.
fn loaded(code: Option<&str>, fields: &str) -> (Stage, View, Vec<Trouble>) {
    let folder = tempfile::tempdir().unwrap();
    code.inspect(|code| std::fs::write(folder.path().join("own.glsl"), code).unwrap());
    let text = format!(
        r#"(version: 1, camera: (position: (0, 5, 0), up: (0, 0, -1), projection: Orthographic(height: 2)),
            ambient: (0, 0, 0), views: [(lighting: File(path: "own.glsl"))], {fields})"#
    );
    let (scene, assets) = (parse(text.as_bytes(), "test.ron").unwrap().scene, Assets::new(folder.path()));
    let troubles = assets.load(&scene);
    (Stage::new(&scene, 0.0, &assets), scene.views[0].clone(), troubles)
}

fn floor(body: &str, material: &str) -> (Stage, View) {
    let code = format!("uniform vec3 tint = vec3(1);\nvec3 shade(vec3 L, vec3 V, vec3 N, vec3 X, vec3 Y) {{ {body} }}");
    let (stage, view, troubles) = loaded(Some(&code), &format!(r#"materials: {{"m": ({material})}}, {FLOOR}, {SUN}"#));
    assert_eq!(troubles, []);
    (stage, view)
}

#[track_caller]
fn assert_everywhere((stage, view): &(Stage, View), want: Vec3) {
    for &renderer in Renderer::ALL {
        for &shading in &Shading::ALL[..if renderer.traces() { 1 } else { 3 }] {
            let picture = draw(stage, &View { shading, ..view.clone() }, renderer, 4);
            assert_near(mean(&picture), want, 2e-3, (renderer, shading));
        }
    }
}

#[test]
fn a_model_gets_its_directions_parameters_and_material() {
    // On a floor X is +X, and Y = N × X is −Z.
    let body = "return tint * vec3(dot(L, X), -Y.z * material.ior, dot(N, L) * dot(N, V));";
    assert_everywhere(&floor(body, r#"ior: 1.25, parameters: {"tint": (1, 0.5, 0.2)}"#), vec3(0.866, 0.625, 0.1));
}

#[test]
fn a_colour_map_tints_only_what_depends_on_the_diffuse_colour() {
    let map = "diffuse: (1, 1, 1), color_map: (source: Checker(colors: ((0.5, 0, 1), (0.5, 0, 1))))";
    assert_everywhere(&floor("return material.diffuse * dot(N, L) + 0.125;", map), vec3(0.375, 0.125, 0.625));
}

#[test]
fn each_term_can_be_muted_and_an_unlit_material_reflects_nothing() {
    let body = "return (1 - material.specular_weight) * material.diffuse + 0.125;";
    let (stage, view) = floor(body, "diffuse: (0.8, 0.8, 0.8)");
    for (diffuse, specular, want) in [(true, false, 0.6), (false, true, 0.125), (false, false, 0.0)] {
        let terms = TermSet { diffuse, specular, ..TermSet::default() };
        assert_everywhere(&(stage.clone(), View { terms, ..view.clone() }), Vec3::splat(want));
    }
    assert_everywhere(&floor(body, "diffuse: (0.3, 0.3, 0.3), unlit: true"), Vec3::splat(0.3));
}

#[test]
fn invalid_results_count_as_zero_and_can_be_marked_and_counted() {
    let size = UVec2::splat(4);
    for (red, mark, counts) in [
        ("sqrt(-N.y)", [true, false, true], [16, 0, 0]),
        ("1.0 / N.x / N.x", [true, true, false], [0, 16, 0]),
        ("-N.y", [false, true, true], [0, 0, 16]),
    ] {
        let (stage, view) = floor(&format!("return vec3({red}, 0.25, 0.25);"), "");
        for &renderer in Renderer::ALL {
            let red = if counts[2] > 0 && renderer != Renderer::Path { -1.0 } else { 0.0 };
            assert_near(mean(&draw(&stage, &view, renderer, 4)), vec3(red, 0.25, 0.25), 1e-3, (renderer, counts));
        }
        for renderer in RASTERISERS.into_iter().chain([Renderer::Ray]) {
            let marked = mean(&draw(&stage, &View { mark_invalid: true, ..view.clone() }, renderer, 4));
            assert_eq!(<[bool; 3]>::from(marked.cmpgt(Vec3::ONE)), mark, "{renderer:?} {red}");
        }
        let found = InvalidPixels::count(&stage, &view, size, &Progress::default()).unwrap();
        assert_eq!([found.nan, found.infinite, found.negative], counts);
    }
}

#[test]
fn paths_scatter_by_the_model() {
    // A normalised Phong lobe seen head on reflects all that arrives; Lafortune and Willems 1994.
    let code = "vec3 brdf(vec3 L, vec3 V, vec3 N) {
        return vec3(0.5 * 1002.0 / (2.0 * PI) * pow(max(dot(reflect(-L, N), V), 0.0), 1000.0));
    }";
    let (stage, view, _) = loaded(Some(code), &format!(r#"background: (1, 1, 1), materials: {{"m": ()}}, {FLOOR}"#));
    let picture = draw(&stage, &View { samples: Some(64), ..view }, Renderer::Path, 8);
    assert_near(mean(&picture), Vec3::splat(0.5), 0.02, "furnace");
}

#[test]
fn a_pinned_model_beats_the_views_and_a_missing_one_is_magenta() {
    let pinned = r#"objects: [(shape: Plane(), lighting: Library(name: "lambert"))]"#;
    let (stage, view, _) = loaded(None, &format!("{pinned}, {SUN}"));
    assert_everywhere(&(stage, View { lighting: Lighting::Phong, ..view }), Vec3::splat(0.35));

    let (stage, view, troubles) = loaded(None, &format!(r#"materials: {{"m": ()}}, {FLOOR}, {SUN}"#));
    assert!(matches!(&troubles[..], [it] if !it.corrupt && it.message.contains("own.glsl")), "{troubles:?}");
    assert_everywhere(&(stage, view), vec3(0.5, 0.0, 0.5));
}

#[test]
fn a_misspelt_or_mistyped_parameter_is_named() {
    let code = "uniform float gloss = 1;\nvec3 brdf(vec3 L, vec3 V, vec3 N) { return vec3(gloss); }";
    let (_, _, troubles) = loaded(Some(code), r#"materials: {"m": (parameters: {"glos": 2, "gloss": (1, 1, 1)})}"#);
    let messages: Vec<_> = troubles.iter().map(|it| it.message.as_str()).collect();
    assert!(
        matches!(messages[..], [a, b] if a.contains("did you mean") && b.contains("takes a number")),
        "{messages:?}"
    );
}

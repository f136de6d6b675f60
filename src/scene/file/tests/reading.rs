//! Files as people type them.

use glam::vec3;

use super::*;
use crate::scene::Lighting;

fn with(fields: &str) -> String {
    format!("(version: 1,\n{fields})")
}

#[track_caller]
fn refusal(text: &str) -> String {
    parse(text.as_bytes(), "test.ron").expect_err(text).0
}

#[test]
fn lenient_forms_mean_the_same_as_standard_ron() {
    for (typed, standard) in [
        ("ambient: [1, 2, .5,]", "ambient: (1.0, 2.0, 0.5)"),
        ("ambient:\u{a0}Vec3(+1, 2., 1_0e-1)", "ambient: (1.0, 2.0, 1.0)"),
        ("views: [View(lighting: cook_torrance, shading: FLAT)]", "views: [(lighting: CookTorrance, shading: Flat)]"),
        ("views: [(lighting: blinn-phong, samples: 4.0)]", "views: [(lighting: BlinnPhong, samples: Some(4))]"),
        ("objects: [(shape: sphere, shading: phong)]", "objects: [(shape: Sphere(), shading: Some(Phong))]"),
        ("objects: [(shape: Plane(size: [2, 3]), shading: none)]", "objects: [(shape: Plane(size: (2.0, 3.0)))]"),
        ("lights: [(kind: Point()), (kind: spot)]", "lights: [(kind: Point), (kind: Spot())]"),
        ("tools: [wipe(panes: [0, 0]), uv]", "tools: [Wipe(panes: (0, 0)), Uv]"),
        ("title: r#\"a \"b\" // c\"#", r#"title: "a \"b\" // c""#),
        ("title: \"a\r\nb\", // c\r\n\tambient: (0, 0, 0)", r#"title: "a\nb", ambient: (0.0, 0.0, 0.0)"#),
        (
            r##"materials: {"m": (color_map: (source: ramp(colors: ["#000", [1, 0, 1]])))}"##,
            r#"materials: {"m": (color_map: Some((source: Ramp(colors: [(0.0, 0.0, 0.0), (1.0, 0.0, 1.0)]))))}"#,
        ),
    ] {
        assert_eq!(scene(&with(typed)), ron::from_str(&with(standard)).unwrap(), "{typed}");
    }
    assert_eq!(scene("#![enable(implicit_some)]\nScene(version: 1) // end"), Scene::default());
}

#[test]
fn hex_colours_are_srgb() {
    // 0x88 is 0.5333, and ((0.5333 + 0.055) / 1.055)^2.4 is 0.24620.
    for hex in ["#ff8800", "#F80"] {
        assert!(scene(&with(&format!("background: {hex:?}"))).background.abs_diff_eq(vec3(1.0, 0.2462, 0.0), 1e-5));
    }
}

#[test]
fn names_are_never_respelt() {
    for name in ["#ff8800", "phong", "[1, 2, 3]", "Scene(", "0,5", "// no", "NaN", "क़िला 球"] {
        let read = scene(&with(&format!(
            "materials: {{\"{name}\": ()}}, objects: [(name: \"{name}\", material: \"{name}\", shape: Cube, lighting: phong)]"
        )));
        let object = &read.objects[0];
        assert_eq!((&*object.name, &*object.material, object.lighting), (name, name, Some(Lighting::Phong)));
        assert_eq!(to_text(&read, "").unwrap().matches(name).count(), 3);
    }
}

#[test]
fn a_message_shows_the_line_as_typed_with_its_true_column() {
    let expected = "\
error: unknown field `raduis`
 --> test.ron:2:62
  |
2 | title: \"é\", background: \"#ff8800\", objects: [(shape: sphere( raduis: 1))])
  |                                                              ^^^^^^
  |
  = help: did you mean `radius`?";
    assert_eq!(
        refusal(&with(r##"title: "é", background: "#ff8800", objects: [(shape: sphere( raduis: 1))]"##)),
        expected
    );
    let far = refusal(&with(&format!("title: \"{}\", titel: 1", "é".repeat(5000))));
    assert!(far.contains("test.ron:2:5012") && far.len() < 600, "{far}");
}

#[test]
fn each_mistake_gets_one_error_with_its_place_and_a_suggestion() {
    // `§` marks the place.
    for (marked, words) in [
        ("§materals: {\"a\": ()}, objects: [(shape: Cube, material: \"a\")]", "did you mean `materials`?"),
        ("objects: [(§shap: Cube)]", "did you mean `shape`?"),
        ("§zzz: 1", "the fields here are `version`"),
        ("objects: [§(name: \"a\")]", "missing field `shape`"),
        ("objects: [(shape: §Mesh)]", "missing field `path`"),
        ("objects: [(shape: §Spere)]", "did you mean `Sphere`?"),
        ("views: [(lighting: §Toon)]", "`Phong`, `BlinnPhong`, `CookTorrance`"),
        ("lights: [(kind: §Point(angle: 3))]", "write `Point`"),
        ("materials: {\"clay\": ()}, objects: [(shape: Cube, material: §\"cly\")]", "did you mean \"clay\"?"),
        ("materials: {\"a\": (), §\"\\u{61}\": ()}", "duplicate key"),
        ("materials: {§clay: ()}", "\"clay\": ()"),
        ("title: \"a\", §title: \"b\"", "duplicate field `title`"),
        ("objects: [(shape: Sphere(radius: §1,5))]", "write `1.5`"),
        ("ambient: §(0,5, 0,5, 0,5)", "decimal commas"),
        ("ambient: §(1,1,1,1)", "no alpha"),
        ("objects: [(shape: Cube, material: §None)]", "leave the field out"),
        ("ambient: §(1, 1)", "expected 3 values, found 2"),
        ("ambient: (1, §NaN, 1)", "finite"),
        ("ambient: (1, §-inf, 1)", "finite"),
        ("ambient: (1, §1e39, 1)", "finite"),
        ("ambient: §\"#ff88\"", "expected a colour"),
        ("ambient: Some(§(1, 1, 1))", "not optional"),
        ("camera: (position: §\"#ff8800\")", "3 values in brackets"),
        ("objects: [(shape: Sphere(radius: §-1))]", "must be positive"),
        ("objects: [(shape: Sphere(segments: §-3))]", "whole number"),
        ("objects: [(shape: Sphere(segments: §99999999999))]", "limit"),
        ("objects: [(shape: Cube, scale: §[1, 0, 1])]", "must not be zero"),
        ("objects: [(shape: Mesh(path: §\"C:\\Users\"))]", "put `/` between folders"),
        ("lights: [(kind: directional, direction: §(0, 0, 0))]", "must not be zero"),
        ("lights: [(kind: point, attenuation: §(0, 0, 0))]", "(1, 0, 0)"),
        ("camera: (position: §(0, 0, 0))", "same point"),
        ("camera: §(position: (0, 5, 0))", "up: (0, 0, -1)"),
        ("title: §\"a\" ambient: (1, 1, 1)", "expected `,`"),
        ("title §= \"a\"", "write `:`"),
        ("title: §\"a", "never closed"),
        ("§/* a", "`*/`"),
        ("§# note\n", "comments start with `//`"),
        ("objects: [(shape: Cube§]", "the `(` on line 2"),
        ("title: §, ambient: (1, 1, 1)", "expected a value"),
    ] {
        let report = refusal(&with(&marked.replace('§', "")));
        let place = format!("test.ron:2:{}\n", marked.find('§').unwrap() + 1);
        assert!(report.contains(&place) && report.contains(words) && report.contains("help: "), "{place}{report}");
        assert_eq!(report.matches("error: ").count(), 1, "{report}");
    }
    for (text, words) in [("", "(version: 1)"), ("()", "`version`"), ("(version: 0)", "`version: 1`"), ("{}", "scene")]
    {
        assert!(refusal(text).contains(words), "{text}");
    }
    assert!(refusal("(version: 1))").contains("test.ron:1:13"));
}

#[test]
fn every_problem_is_reported_in_order() {
    let report = refusal(&with(
        "objects: [(shape: Cube, scale: (0, 0, 0)),\n(shape: Blob),\n(shape: Cube, material: \"x\")],\nambeint: 1,\n\
         title: \"\"\nviews: [(depth: 0)]",
    ));
    let lines: Vec<_> = report.split("test.ron:").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!(lines, ["2", "3", "4", "5", "6", "7"], "{report}");
}

#[test]
fn a_newer_version_is_all_that_is_said_of_its_file() {
    let report = refusal("(fog: <1>, objects: [(version: 1, shape: Blob)], version: 2, ]");
    assert!(report.contains("version 2, newer") && report.matches("error").count() == 1, "{report}");
}

#[test]
fn doubtful_values_load_with_a_warning() {
    let warnings = |fields| parse(with(fields).as_bytes(), "test.ron").unwrap().warnings.join("\n");
    assert!(warnings(r#"materials: {"m": (diffuse: (255, 136, 0))}"#).contains("\"#ff8800\""));
    assert!(warnings("lights: [(kind: Point, color: (255, 255, 255))]").contains("0-255"));
    assert!(warnings("camera: (position: (1,5, 2))").contains("read as (1, 5, 2)"));
    assert!(warnings(r#"objects: [(shape: Mesh(path: "models\teapot.obj"))]"#).contains("backslash"));
    assert_eq!(warnings(r#"materials: {"m": (emissive: (17, 12, 4), diffuse: (1,1,1))}"#), "");
}

#[test]
fn control_characters_are_not_echoed() {
    let text = with("\u{1b}[2J\u{7}: 1], title: \"\u{9b}\u{202e}\"");
    let report = parse(text.as_bytes(), "a\u{1b}.ron").unwrap_err().0;
    assert!(!report.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}']), "{report:?}");
}

use super::*;
use crate::scene::{Object, Shape, limits};

fn scene(fields: &str) -> Scene {
    let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options.from_str(&format!("(version: 1, {fields})")).unwrap()
}

fn messages(scene: &Scene) -> Vec<String> {
    errors(scene).into_iter().map(|problem| problem.message).collect()
}

#[test]
fn every_number_in_a_scene_is_checked() {
    let text = include_str!("../../../tests/frozen/version-1.ron");
    let text = &text[text.find("camera").unwrap()..text.rfind(')').unwrap()];
    let is_float = |word: &&str| word.contains('.') && word.parse::<f32>().is_ok();
    let floats: Vec<_> = text.split([' ', ',', '(', ')']).filter(is_float).collect();
    assert_eq!(floats.len(), 149);
    for word in floats {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        for bad in ["NaN", "-inf", "2e9"] {
            let broken = scene(&[&text[..start], bad, &text[start + word.len()..]].concat());
            assert_eq!(errors(&broken).len(), 1, "{bad} at {}", &text[start..]);
        }
    }
}

#[test]
fn a_problem_names_its_owner_and_leads_to_its_value() {
    let problems = errors(&scene(r#"objects: [(shape: Cube()), (name: "Ball", shape: Sphere(radius: -1))]"#));
    assert_eq!(problems[0].message, "object \"Ball\": `shape.radius` must be positive (at least 0.000001), not -1.0");
    assert_eq!(problems[0].path, [Step::Field("objects"), Step::Index(1), Step::Field("shape"), Step::Field("radius")]);
}

#[test]
fn what_is_meaningless_is_an_error() {
    for (fields, words) in [
        ("background: (0, -1, 0)", "`background` must be 0 or more"),
        ("camera: (up: (0, 0, 0))", "camera: `up` must not be zero"),
        ("camera: (position: (3, 3, 3), up: (-0.1, -0.1, -0.1))", "lies along"),
        ("camera: (projection: Perspective(fov_y: 180))", "below 180"),
        ("camera: (animations: [Orbit(period: 0)])", "`animations[0].period`"),
        ("camera: (animations: [Orbit(axis: (0, 0, 0))])", "`animations[0].axis`"),
        ("camera: (animations: [Pulse(amount: 2)])", "from 0 to 1"),
        ("camera: (animations: [Keyframes(keys: [(), (direction: (0, 0, 0))])])", "keys[1].direction"),
        (r#"materials: {"m": (reflection: 0.6, transmission: 0.5)}"#, "more than 1"),
        (r#"materials: {"m": (f0: (1.1, 1, 1))}"#, "material \"m\": `f0`"),
        (r#"materials: {"m": (ior: 0)}"#, "`ior`"),
        (r#"materials: {"m": (metallic: 1.5)}"#, "`metallic` must be from 0 to 1"),
        (r#"materials: {"m": (opacity: -1)}"#, "`opacity` must be from 0 to 1"),
        (r#"materials: {"m": (anisotropy: 1)}"#, "above -1 and below 1"),
        (r#"materials: {"m": (absorption: (0, -1, 0))}"#, "`absorption` must be 0 or more"),
        (r#"materials: {"m": (occlusion_map: (source: UvGrid, uv_set: 2))}"#, "`occlusion_map.uv_set`"),
        (r#"materials: {"m": (bump_map: (source: Ramp(colors: [])))}"#, "`bump_map.source.colors`"),
        (r#"materials: {"m": (bump_map: (source: Checker(squares: 0)))}"#, "at least 1"),
        (r#"objects: [(shape: Mesh(path: ""))]"#, "must name a file"),
        (r#"objects: [(shape: Cube(), part_materials: {"lid": "tin"})]"#, "unknown material \"tin\""),
        ("objects: [(shape: Cone(segments: 2))]", "at least 3"),
        ("lights: [(kind: Spot(angle: 181))]", "light 0: `kind.angle`"),
        ("lights: [(kind: Area(size: (1, 0)))]", "`kind.size`"),
        ("views: [(samples: 0)]", "view 0: `samples`"),
    ] {
        let found = messages(&scene(fields));
        assert!(found.len() == 1 && found[0].contains(words), "{fields}: {found:?}");
    }
}

#[test]
fn what_is_merely_unusual_is_not() {
    let unusual = scene(
        r#"materials: {"": (diffuse: (1.5, 2, 0), shininess: 0, roughness: 0, f0: (0, 1, 1), ior: 0.75),
            "b": (roughness: 3, reflection: 0.6000001, transmission: 0.4)},
        objects: [(shape: Cube(), scale: (-1, 1, 1), animations: [Orbit(period: -2)]), (shape: Cube(segments: 1024))],
        lights: [(kind: Point, direction: (0, 0, 0), intensity: 0), (kind: Directional, attenuation: (0, 0, 0))],
        views: [(muted_lights: [1, 2])], tools: [Wipe(), Plots(material: "gone")]"#,
    );
    assert_eq!(errors(&unusual), []);
    assert_eq!(warnings(&unusual).len(), 3);
}

#[test]
fn copies_of_a_mesh_count_once_towards_the_limit_on_triangles() {
    let of = |shapes: &dyn Fn(u32) -> Shape| {
        messages(&Scene { objects: (0..100).map(shapes).map(Object::new).collect(), ..Scene::default() }).concat()
    };
    let segments = limits::SEGMENTS;
    assert_eq!(of(&|n| Shape::Sphere { radius: 1.0 + n as f32, segments }), "");
    assert_eq!(of(&|n| Shape::Torus { radius: 9.0, tube: 1.0 + (n % 2) as f32, segments }), "");
    // Each has about 2.1 million, so the tenth is one too many.
    assert!(of(&|n| Shape::Sphere { radius: 1.0, segments: segments - n }).starts_with("object 9: `shape` takes"));
    assert!(of(&|n| Shape::Torus { radius: 9.0, tube: 1.0 + n as f32, segments }).contains("limit on triangles"));
}

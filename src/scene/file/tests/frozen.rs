//! Version 1 for good: what each field means, and what it is when left out.

use glam::{Vec3, vec2, vec3};

use super::super::schema::{Kind, SCENE};
use super::*;
use crate::scene::*;

/// Every file in `tests/frozen`. New fields go into a new file, since an old one never changes.
fn frozen_files() -> Vec<String> {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen")).unwrap();
    folder.map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap()).collect()
}

#[test]
fn the_frozen_files_use_every_field_and_variant() {
    fn visit(kind: &Kind, text: &str) {
        match kind {
            Kind::Optional(inner) | Kind::List(inner) | Kind::Table(inner) => visit(inner, text),
            Kind::Record(_, members) | Kind::Choice(_, members) => {
                for (name, kind) in members {
                    let is_used = text.split(|it: char| !it.is_alphanumeric() && it != '_').any(|word| word == *name);
                    // A file has one camera, encoding and backdrop; the test of defaults has the others.
                    assert!(
                        is_used || ["fov_y", "Srgb", "Sharp", "Hidden", "Scene"].contains(name),
                        "{name} is in no frozen file"
                    );
                    visit(kind, text);
                }
            }
            _ => {}
        }
    }
    visit(&SCENE, &frozen_files().concat());
}

#[test]
fn every_frozen_file_opens_and_is_saved_whole() {
    for text in frozen_files() {
        assert_eq!(scene(&saved(&text, |_| {})), scene(&text));
    }
}

#[test]
fn the_frozen_file_keeps_its_meaning() {
    let colors = (Vec3::X, Vec3::Z);
    let all = Material {
        ambient: vec3(0.01, 0.02, 0.04),
        diffuse: vec3(0.2, 0.4, 0.6),
        emissive: vec3(1.5, 0.0, 0.5),
        specular: vec3(0.3, 0.6, 0.9),
        shininess: 12.0,
        specular_weight: 0.5,
        roughness: 0.4,
        f0: vec3(0.9, 0.8, 0.7),
        reflection: 0.25,
        transmission: 0.5,
        ior: 1.33,
        abbe: 55.0,
        back_face: BackFace::Lit,
        color_map: Some(Map {
            source: Source::Image { path: "wood.png".into() },
            coordinates: Coordinates::Planar,
            space: Space::View,
            scale: vec3(2.0, 3.0, 4.0),
            offset: vec3(0.5, 0.25, 0.0),
            wrap: Wrap::Mirror,
            filter: Filter::Bilinear,
            component: Component::Red,
            strength: 2.0,
            ..Map::new(Source::UvGrid)
        }),
        alpha_map: Some(Map {
            wrap: Wrap::Clamp,
            filter: Filter::Nearest,
            ..map(Source::Checker { colors, squares: 4 }, Coordinates::Cylindrical, Component::Alpha)
        }),
        normal_map: Some(map(Source::UvGrid, Coordinates::Spherical, Component::Green)),
        bump_map: Some(map(Source::Ramp { colors: vec![Vec3::splat(0.5)] }, Coordinates::Perspective, Component::Blue)),
        shininess_map: Some(Map::new(Source::Wood { colors })),
        roughness_map: Some(Map::new(Source::Marble { colors })),
        ..Material::DEFAULT
    };
    let mesh = |path: &str, weighting, crease_angle| Shape::Mesh { path: path.into(), weighting, crease_angle };
    let model = Object {
        name: "Model".into(),
        shape: mesh("model.obj", Weighting::Area, 30.0),
        material: "all".into(),
        part_materials: [("lid".into(), "unlit".into())].into(),
        position: vec3(1.0, 2.0, 3.0),
        rotation: vec3(10.0, 20.0, 30.0),
        scale: vec3(-1.0, 2.0, 3.0),
        lighting: Some(Lighting::BlinnPhong),
        shading: Some(Shading::Flat),
        hidden: true,
        animations: vec![Animation::Pulse { amount: 0.25, period: 2.0 }],
    };
    let shapes = [
        Shape::Sphere { radius: 2.0, segments: 5 },
        Shape::Plane { size: vec2(2.0, 3.0), segments: 6 },
        Shape::Cube { size: vec3(2.0, 3.0, 4.0), segments: 7 },
        Shape::Cylinder { radius: 3.0, height: 4.0, segments: 8 },
        Shape::Cone { radius: 4.0, height: 5.0, segments: 9 },
        Shape::Torus { radius: 5.0, tube: 0.5, segments: 10 },
        mesh("a.obj", Weighting::Angle, 60.0),
        mesh("b.obj", Weighting::Plain, 60.0),
    ];
    let [position, rotation, scale, direction, color, target] =
        [1.0, 2.0, 3.0, 4.0, 0.5, 7.0].map(Vec3::splat).map(Some);
    let keys = vec![Key { time: 1.5, position, rotation, scale, direction, color, intensity: Some(6.0), target }];
    let spot = Light {
        name: "Key".into(),
        kind: LightKind::Spot { angle: 20.0, exponent: 3.0 },
        position: vec3(4.0, 5.0, 6.0),
        direction: vec3(1.0, -2.0, 0.0),
        color: vec3(1.0, 0.5, 0.25),
        intensity: 2.0,
        attenuation: vec3(0.5, 0.25, 0.125),
        hidden: true,
        animations: vec![
            Animation::Orbit { center: Vec3::X, axis: Vec3::Z, period: -6.0 },
            Animation::Keyframes { keys, repeat: false },
        ],
    };
    let kinds = [LightKind::Point, LightKind::Directional, LightKind::Area { size: vec2(2.0, 0.5) }];
    let view = View {
        label: "All".into(),
        renderer: Renderer::Ray,
        lighting: Lighting::CookTorrance,
        shading: Shading::Gouraud,
        distribution: Distribution::Ggx,
        masking: Masking::Smith,
        fresnel: Fresnel::Schlick,
        depth: 3,
        samples: Some(9),
        interpolation: Interpolation::Affine,
        shadows: false,
        reflections: false,
        refractions: false,
        caustics: false,
        exponent_scale: 4.0,
        terms: TermSet { emissive: false, ambient: false, diffuse: false, specular: false },
        muted_lights: vec![1, 3],
        channel: Channel::Depth,
        ..View::default()
    };
    let others = [
        (Renderer::Gpu, Channel::Color),
        (Renderer::Scanline, Channel::Distribution),
        (Renderer::Zbuffer, Channel::Masking),
        (Renderer::Painter, Channel::Fresnel),
        (Renderer::Path, Channel::Normals),
    ];
    let unlit = Material { back_face: BackFace::Unlit, ..Material::DEFAULT };
    let expected = Scene {
        version: 1,
        title: "Frozen".into(),
        description: "Every \"field\",\nonce.".into(),
        camera: Camera {
            position: vec3(1.0, 2.0, 3.0),
            target: vec3(0.0, 0.5, 0.0),
            up: Vec3::Z,
            projection: Projection::Orthographic { height: 5.0 },
            near: 0.25,
            aperture: 0.125,
            focus_distance: 3.5,
            animations: vec![Animation::BackAndForth { offset: Vec3::Y, period: 3.0 }],
        },
        ambient: vec3(0.5, 0.25, 0.125),
        background: vec3(0.1, 0.2, 0.3),
        encoding: Encoding::Linear,
        materials: [("all".into(), all), ("flip".into(), Material::DEFAULT), ("unlit".into(), unlit)].into(),
        objects: [model].into_iter().chain(shapes.map(Object::new)).collect(),
        lights: [spot].into_iter().chain(kinds.map(Light::new)).collect(),
        views: [view]
            .into_iter()
            .chain(others.map(|(renderer, channel)| View { renderer, channel, ..View::default() }))
            .collect(),
        tools: vec![
            Tool::Wipe { panes: (1, 2) },
            Tool::Flicker { panes: (2, 3) },
            Tool::Difference { panes: (3, 4), gain: 8.0 },
            Tool::Terms,
            Tool::Probe { at: vec2(0.5, -0.5) },
            Tool::Plots { material: "all".into(), curve: Curve::Lobe },
            Tool::Profile { from: vec2(0.0, 1.0), to: vec2(1.0, 0.0) },
            Tool::Sweep { columns: "shading".into(), rows: "lighting".into() },
            Tool::Pipeline,
            Tool::Uv,
        ],
        ..Scene::default()
    };
    assert_eq!(scene(FROZEN), expected);
}

#[test]
fn the_frozen_file_of_light_keeps_its_meaning() {
    const LIGHT: &str = include_str!("../../../../tests/frozen/version-1-light.ron");
    let shadow_map = Some(ShadowMap { size: 512, bias: 3.0, slope_bias: 0.5, pcf_radius: 4 });
    let toned = |tone_map| View { tone_map, ..View::default() };
    let first = View { shadow_map, environment: false, ..toned(ViewToneMap::Reinhard) };
    let environment =
        Environment { path: "sky.hdr".into(), intensity: 0.5, rotation: 70.0, backdrop: Backdrop::Blurred };
    let expected = Scene {
        environment: Some(environment),
        exposure: -1.5,
        tone_map: ToneMap::Aces,
        views: vec![first, toned(ViewToneMap::None), toned(ViewToneMap::Neutral)],
        ..Scene::default()
    };
    assert_eq!(scene(LIGHT), expected);
    assert!(saved(LIGHT, |_| {}).contains("tone_map: None"));
}

fn map(source: Source, coordinates: Coordinates, component: Component) -> Map {
    Map { coordinates, component, ..Map::new(source) }
}

#[test]
fn every_default_is_pinned() {
    // What is in `«»` may be left out.
    for marked in [
        r#"«title: "", description: "", camera: (), ambient: (1, 1, 1), background: (0, 0, 0), encoding: Srgb,
            materials: {}, objects: [], lights: [], views: [], tools: []»"#,
        "camera: («position: (0, 2, 6), target: (0, 0, 0), up: (0, 1, 0), projection: Perspective(fov_y: 45), near: 0,
            aperture: 0, focus_distance: 0, animations: []»)",
        "«environment: None, exposure: 0, tone_map: None,» views: [(«shadow_map: None, environment: true, tone_map: Scene»),
            (shadow_map: («size: 2048, bias: 1, slope_bias: 2, pcf_radius: 1»))]",
        r#"environment: (path: "a"«, intensity: 1, rotation: 0, backdrop: Sharp»)"#,
        r#"environment: (path: "a", backdrop: Hidden)"#,
        "camera: (projection: Perspective«(fov_y: 45)»)",
        "camera: (projection: Orthographic«(height: 4)», animations: [
            Orbit«(center: (0, 0, 0), axis: (0, 1, 0), period: 8)», BackAndForth«(offset: (2, 0, 0), period: 4)»,
            Pulse«(amount: 0.5, period: 4)», Keyframes«(keys: [], repeat: true)», Keyframes(keys: [(«time: 0,
            position: None, rotation: None, scale: None, direction: None, color: None, intensity: None, target: None»)])])",
        r#"materials: {"m": («ambient: (0.03, 0.03, 0.03), diffuse: (0.7, 0.7, 0.7), emissive: (0, 0, 0),
            specular: (0.5, 0.5, 0.5), shininess: 32, specular_weight: 0.25, roughness: 0.15, f0: (0.16, 0.16, 0.16),
            reflection: 0, transmission: 0, ior: 1.5, abbe: 0, back_face: Flip, color_map: None, alpha_map: None,
            normal_map: None, bump_map: None, shininess_map: None, roughness_map: None»)}"#,
        r#"materials: {"m": (
            color_map: (source: Checker«(colors: ((1, 1, 1), (0.05, 0.05, 0.05)), squares: 8), coordinates: Uv,
            space: Object, scale: (1, 1, 1), offset: (0, 0, 0), wrap: Repeat, filter: Mipmap, component: Gray, strength: 1»),
            alpha_map: (source: Ramp«(colors: [(0, 0, 0), (1, 1, 1)])»),
            bump_map: (source: Wood«(colors: ((0.75, 0.45, 0.2), (0.3, 0.12, 0.04)))»),
            normal_map: (source: Marble«(colors: ((0.95, 0.93, 0.9), (0.12, 0.14, 0.2)))»))}"#,
        r#"objects: [(shape: Sphere«(radius: 1, segments: 48), name: "", material: "", part_materials: {},
            position: (0, 0, 0), rotation: (0, 0, 0), scale: (1, 1, 1), lighting: None, shading: None, hidden: false,
            animations: []»), (shape: Plane«(size: (10, 10), segments: 1)»), (shape: Cube«(size: (1, 1, 1), segments: 1)»),
            (shape: Cylinder«(radius: 1, height: 2, segments: 48)»), (shape: Cone«(radius: 1, height: 2, segments: 48)»),
            (shape: Torus«(radius: 1, tube: 0.35, segments: 48)»),
            (shape: Mesh(path: "a"«, weighting: Angle, crease_angle: 60»))]"#,
        r#"lights: [(kind: Spot«(angle: 30, exponent: 1), name: "", position: (3, 4, 5), direction: (0, -1, 0),
            color: (1, 1, 1), intensity: 1, attenuation: (1, 0, 0), hidden: false, animations: []»),
            (kind: Area«(size: (1, 1))»)]"#,
        r#"views: [(«label: "", renderer: Gpu, lighting: Phong, shading: Phong, distribution: Beckmann, masking: VCavity,
            fresnel: Exact, depth: 8, samples: None, interpolation: Perspective, shadows: true, reflections: true,
            refractions: true, exponent_scale: 1, terms: (emissive: true, ambient: true, diffuse: true, specular: true),
            muted_lights: [], channel: Color»)]"#,
        r#"tools: [Wipe«(panes: (0, 1))», Flicker«(panes: (0, 1))», Difference«(panes: (0, 1), gain: 1)»,
            Probe«(at: (0, 0))», Plots«(material: "", curve: Lobe)», Profile«(from: (-0.8, 0), to: (0.8, 0))»,
            Sweep«(columns: "lighting", rows: "")»]"#,
    ] {
        let [full, short] = [1, 2].map(|step| marked.split(['«', '»']).step_by(step).collect::<String>());
        let [full, short] = [full, short].map(|fields| format!("(version: 1, {fields})"));
        assert_eq!(scene(&short), scene(&full));
        assert_eq!(saved(&short, |_| {}), saved(&full, |_| {}));
    }
}

//! Small files, written as exporters and people write them.

use base64::Engine;
use glam::{DVec3, Vec2, Vec3, vec2, vec3};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::*;
use crate::geometry::Mesh;
use crate::scene::Material;
use crate::scene::{Component, Scene, Source, Weighting, Wrap};
use std::path::Path;

const SMOOTHING: Smoothing = Smoothing { weighting: Weighting::Angle, crease_angle: 60.0 };
const SQUARE: &str = "v 0 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 0 1 0\nvt 0 0\nvt 1 1\nusemtl old paint\nf 1/1 2/2 3/1 4/2\n";
const LIBRARY: &str = "newmtl old paint\nKa 1 1 1\nKd 0.8 0.4 0.2 # rust\nKs 0.5\nNs 48\nd 0.75\nNi 1.3\nillum 3\n\
    map_Kd -s 2 3 -clamp on maps\\old paint.png -o 0.5\nbump -imfchan g -bm 0.5 7.png\n\
    newmtl chalk\nKs 1 1 1\nNs 0\nKd red\nmap_Bump Chalk_Normal.png\n";

fn obj(text: impl AsRef<[u8]>) -> anyhow::Result<Model> {
    Model::parse(text.as_ref(), Path::new("model.obj"))
}

fn only_mesh(model: anyhow::Result<Model>, smoothing: Smoothing) -> Mesh {
    let [(_, mesh)] = model.unwrap().polygons.meshes(smoothing, false).try_into().unwrap();
    mesh
}

fn areas(mesh: &Mesh) -> Vec<Vec3> {
    (0..mesh.triangles.len()).map(|index| mesh.corners(index)).map(|[a, b, c]| 0.5 * (b - a).cross(c - a)).collect()
}

/// One triangle under a moved parent and a mirrored child, with `more` added to the primitive.
fn gltf_text(more: &str, buffer: &str) -> String {
    format!(
        r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": [0]}}],
        "nodes": [{{"translation": [0, 0, 5], "children": [1]}}, {{"scale": [-2, 1, 1], "mesh": 0}}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0, "TEXCOORD_0": 1}}, "material": 0 {more}}}]}}],
        "materials": [{{"name": "tin", "pbrMetallicRoughness": {{"baseColorFactor": [0.9, 0.6, 0.3, 1], "roughnessFactor": 0.5}},
            "normalTexture": {{"index": 0}}}}],
        "textures": [{{"source": 0}}], "images": [{{"bufferView": 0}}],
        "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}},
            {{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC2"}},
            {{"bufferView": 1, "componentType": 5121, "count": 3, "type": "SCALAR"}}],
        "bufferViews": [{{"buffer": 0, "byteLength": 36, "byteStride": 12}}, {{"buffer": 0, "byteOffset": 36, "byteLength": 4}}],
        "buffers": [{{"byteLength": 40 {buffer}}}]}}"#
    )
}

fn gltf_bytes() -> Vec<u8> {
    [bytemuck::cast_slice(&[Vec3::ZERO, Vec3::X, Vec3::Y]), &[0_u8, 1, 2, 0][..]].concat()
}

fn embedded_gltf(more: &str) -> String {
    let digits = base64::engine::general_purpose::STANDARD.encode(gltf_bytes());
    gltf_text(more, &format!(r#", "uri": "data:application/octet-stream;base64,{digits}""#))
}

fn glb() -> Vec<u8> {
    let mut json = gltf_text(r#", "indices": 2"#, "").into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |value: usize| (value as u32).to_le_bytes();
    let header = [*b"glTF", word(2), word(68 + json.len()), word(json.len()), *b"JSON"];
    [header.as_flattened(), &json, &word(40), b"BIN\0", &gltf_bytes()].concat()
}

#[test]
fn every_spelling_of_a_file_gives_the_same_mesh() {
    let clean = obj(SQUARE).unwrap().polygons.meshes(SMOOTHING, false);
    assert_eq!((clean[0].0.as_str(), &clean[0].1.triangles[..]), ("old paint", &[[0, 1, 2], [0, 2, 3]][..]));
    assert_eq!((&clean[0].1.face_of[..], clean[0].1.uvs[1]), (&[0, 0][..], Vec2::ONE));
    let spellings = [
        SQUARE.replace('\n', "\r\n").into_bytes(),
        SQUARE.replace('\n', "\r").into_bytes(),
        format!("\u{feff}{}", SQUARE.trim_end()).into_bytes(),
        format!("\u{feff}{SQUARE}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [b"# caf\xe9 in C:\\models\\\n", SQUARE.as_bytes()].concat(),
        SQUARE.replace("2/2 ", "2/2 \\\r\n  ").into_bytes(),
        SQUARE.replace("1/1 2/2 3/1 4/2", "-4/-2 -3/-1 -2/-2/ -1/-1 # a quad").into_bytes(),
        SQUARE.replace("v 1.5 0", "\tv\u{a0}1,5 \t +0e0").into_bytes(),
        format!("{SQUARE}l 1 2 3\np 1\nf 1 2\nv 9 9 9\n").into_bytes(),
    ];
    for bytes in spellings {
        let model = obj(&bytes).unwrap();
        assert_eq!(model.polygons.meshes(SMOOTHING, false), clean, "{:?}", String::from_utf8_lossy(&bytes));
        assert_eq!(model.polygons.bounds(), [DVec3::ZERO, DVec3::new(1.5, 1.0, 0.0)]);
    }
}

#[test]
fn indices_materials_and_line_numbers_carry_across_parallel_pieces() {
    let strip = |x: u32| format!("v {x} 0 0\nv {x} 1 0\nv {x} 0 1\nf -3 -2 -1\n");
    let text = format!("usemtl far\n{}", (0..20_000).map(strip).collect::<String>());
    let [(name, mesh)] = obj(&text).unwrap().polygons.meshes(SMOOTHING, false).try_into().unwrap();
    assert!(name == "far" && (0..20_000).all(|x| mesh.corners(x).iter().all(|corner| corner.x == x as f32)));
    assert!(format!("{:#}", obj(text + "v 1 x 3").unwrap_err()).starts_with("line 80002: \"x\""));
}

#[test]
fn corrupt_files_say_where_and_why() {
    for (text, words) in [
        ("v 0 0 0\nv 1 \\\n0 0\nf 1 2 3", "line 4: there is no vertex 3"),
        ("v 0 0 0\nf 0 1 1", "line 2: there is no vertex 0"),
        ("v 0 0", "line 1: a vertex needs three"),
        ("v 0 nan 0", "\"nan\" is not a number"),
        ("v 0 0 0\nf 1 1 a/2", "\"a/2\" is not a face's corner"),
        ("<html>", "no faces"),
    ] {
        let message = format!("{:#}", obj(text).unwrap_err());
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn concave_polygons_cover_exactly_their_area() {
    // A comb with a corner in the middle of an edge, and a frame whose hole is reached by a doubled edge.
    let comb = [(0, 0), (2, 0), (5, 0), (5, 3), (4, 3), (4, 1), (3, 1), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)];
    let frame = [(0, 0), (4, 0), (4, 4), (0, 4), (0, 0), (1, 1), (1, 3), (3, 3), (3, 1), (1, 1)];
    for (outline, area) in [(&comb[..], 11.0), (&frame[..], 12.0)] {
        for (right, up) in [(Vec3::X, Vec3::Y), (Vec3::X, Vec3::Z), (vec3(0.0, 0.6, 0.8), Vec3::NEG_X)] {
            let points = outline.iter().map(|&(x, y)| x as f32 * right + y as f32 * up);
            let vertices: String = points.map(|point| format!("v {} {} {}\n", point.x, point.y, point.z)).collect();
            let corners: String = (1..=outline.len()).map(|corner| format!(" {corner}")).collect();
            let areas = areas(&only_mesh(obj(format!("{vertices}f{corners}")), SMOOTHING));
            assert_eq!(areas.len(), outline.len() - 2);
            assert!(areas.iter().all(|area| area.dot(right.cross(up)) > -1e-6));
            assert!((areas.iter().map(|area| area.length()).sum::<f32>() - area).abs() < 1e-4);
        }
    }
}

#[test]
fn normals_follow_the_weighting_the_crease_angle_and_smoothing_groups() {
    // At the origin, two triangles that face +Z (45° each, area 1 in all) meet one that faces +Y (90°, area 3).
    let normal = |groups: [&str; 2], weighting, crease_angle| {
        let [top, side] = groups;
        let points = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 0 0 6\nv -0 0 0";
        let text = format!("{points}\n{top}\nf 1 2 3\nf 1 3 4\nf 1 1 2\n{side}\nf 6 5 2");
        only_mesh(obj(text), Smoothing { weighting, crease_angle }).normals[0]
    };
    for (groups, weighting, crease_angle, want) in [
        (["", ""], Weighting::Plain, 90.0, vec3(0.0, 1.0, 2.0)),
        (["", ""], Weighting::Area, 90.0, vec3(0.0, 3.0, 1.0)),
        (["", ""], Weighting::Angle, 90.0, vec3(0.0, 1.0, 1.0)),
        (["", ""], Weighting::Angle, 89.0, Vec3::Z),
        (["s 1", "s 1"], Weighting::Angle, 180.0, vec3(0.0, 1.0, 1.0)),
        (["s 1", "s 2"], Weighting::Angle, 180.0, Vec3::Z),
        (["s off", ""], Weighting::Angle, 180.0, Vec3::Z),
    ] {
        let got = normal(groups, weighting, crease_angle);
        assert!(got.abs_diff_eq(want.normalize(), 1e-5), "{groups:?} {weighting:?} {crease_angle}: {got}");
    }
    let given = only_mesh(obj("v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 2 0 0\nvn nan 0 0\nf 1//1 2//2 3"), SMOOTHING);
    assert_eq!(given.normals, [Vec3::X, Vec3::Z, Vec3::Z]);
}

#[test]
fn vertex_colours_may_be_bytes_or_missing() {
    for full in [1, 255] {
        let mesh = only_mesh(obj(format!("v 0 0 0 0.5\nv 1 0 0 {full} 0 0\nv 0 1 0\nf 1 2 3")), SMOOTHING);
        assert_eq!(mesh.colors, [Vec3::ONE, Vec3::X, Vec3::ONE]);
    }
}

#[test]
fn models_that_fit_alone_are_refused_together_before_they_are_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["a.obj", "b.obj", "small.obj"].map(|name| folder.path().join(name));
    // 16 million triangles each, of vertices that are not there, which loading would find first.
    let large = "f 1 2 3 4 5 6\n".repeat(4_000_000);
    paths.iter().zip([&large[..], &large, SQUARE]).for_each(|(path, text)| std::fs::write(path, text).unwrap());
    let once = paths.clone().map(|path| (path, 1));
    assert!(check_together(&once[1..], 0).is_ok());
    assert!(check_together(&once[1..], 5_000_000).is_err() && check_together(&[(paths[0].clone(), 2)], 0).is_err());
    assert!(check_together(&once, 0).unwrap_err().to_string().contains("limit of 20000000 triangles"));
}

#[test]
fn library_colours_may_run_to_255() {
    let (materials, _) = mtl::parse(b"newmtl a\nKa 255 255 255\nKd 255 51 0\nKs 0.5\n", Path::new(""));
    let Material { ambient, diffuse, specular, emissive, .. } = materials["a"];
    assert_eq!([diffuse, specular, emissive], [vec3(1.0, 0.2, 0.0), Vec3::splat(0.5), Vec3::ZERO]);
    assert!(ambient.abs_diff_eq(vec3(0.1, 0.02, 0.0), 1e-6));
}

#[test]
fn library_materials_become_ours_as_documented() {
    let (materials, warnings) = mtl::parse(LIBRARY.as_bytes(), Path::new(""));
    let (paint, chalk) = (&materials["old paint"], &materials["chalk"]);
    assert!(paint.ambient.abs_diff_eq(vec3(0.08, 0.04, 0.02), 1e-6) && paint.specular == Vec3::splat(0.5));
    assert_eq!([paint.roughness, paint.opacity, paint.reflection, paint.ior], [0.2, 0.75, 0.5, 1.3]);
    let (color, bump) = (paint.color_map.as_ref().unwrap(), paint.bump_map.as_ref().unwrap());
    assert_eq!(color.source, Source::Image { path: "maps/old paint.png".into() });
    assert_eq!((color.scale, color.offset, color.wrap), (vec3(2.0, 3.0, 1.0), 0.5 * Vec3::X, Wrap::Clamp));
    assert_eq!((bump.strength, bump.component), (0.5, Component::Green));
    assert!(chalk.specular == Vec3::ZERO && chalk.normal_map.is_some());
    assert_eq!(warnings, ["line 14 is left out: \"red\" is not a number"]);
}

#[test]
fn gltf_nodes_move_and_mirror_and_keep_the_outside_outside() {
    for bytes in [embedded_gltf("").into_bytes(), embedded_gltf(r#", "mode": 5"#).into_bytes(), glb()] {
        let model = Model::parse(&bytes, Path::new("model.glb")).unwrap();
        let tin = &model.materials["tin"];
        assert!(tin.roughness == 0.25 && tin.metallic == 1.0 && tin.diffuse == vec3(0.9, 0.6, 0.3));
        assert_eq!(tin.normal_map.as_ref().unwrap().source, Source::Image { path: "model.glb#image0".into() });
        let mesh = only_mesh(Ok(model), SMOOTHING);
        assert_eq!(mesh.corners(0), [vec3(0.0, 0.0, 5.0), vec3(0.0, 1.0, 5.0), vec3(-2.0, 0.0, 5.0)]);
        assert_eq!((areas(&mesh), mesh.normals[0], mesh.uvs[2]), (vec![Vec3::Z], Vec3::Z, vec2(1.0, 1.0)));
    }
}

#[test]
fn corrupt_and_oversized_gltf_is_refused() {
    for (from, to, words) in [
        (r#""mesh": 0"#, r#""children": [0]"#, "its own ancestor"),
        (r#""POSITION": 0"#, r#""POSITION": 7"#, "there is no accessor 7"),
        (r#""count": 3"#, r#""count": 4"#, "runs past the end"),
        (r#""count": 3"#, r#""count": 9000000000"#, "limit of 20000000 triangles"),
    ] {
        let error = Model::parse(embedded_gltf("").replace(from, to).as_bytes(), Path::new("model.gltf")).unwrap_err();
        assert!(format!("{error:#}").contains(words), "{error:#}");
    }
}

/// `bytes` with a few runs replaced by words that are likely to upset a reader, and a few digits by others.
fn mutated(bytes: Vec<u8>) -> impl Strategy<Value = Vec<u8>> {
    const WORDS: &[&str] = &[
        "",
        " ",
        "\n",
        "\\\n",
        "/",
        "-",
        "#",
        "0",
        "-1",
        "4294967295",
        "1e39",
        "1e308",
        "nan",
        "é",
        "\"",
        "\0",
        "%",
        "-s",
        "\nf 1 3 2 4 1 2\n",
    ];
    let edit = (any::<Index>(), 0..4_usize, proptest::sample::select(WORDS), any::<bool>());
    proptest::collection::vec(edit, 1..4).prop_map(move |edits| {
        let mut bytes = bytes.clone();
        for (place, length, word, keep_syntax) in edits {
            let at = place.index(bytes.len());
            match bytes[at..].iter_mut().find(|byte| byte.is_ascii_digit()) {
                Some(digit) if keep_syntax => *digit = b'0' + (at % 10) as u8,
                _ => drop(bytes.splice(at..bytes.len().min(at + length), word.bytes())),
            }
        }
        bytes
    })
}

/// Whatever is accepted must be fit to draw and to save.
fn assert_sound(model: anyhow::Result<Model>) {
    let Ok(model) = model else { return };
    for (_, mesh) in [false, true].into_iter().flat_map(|fitted| model.polygons.meshes(SMOOTHING, fitted)) {
        assert!(mesh.positions.iter().all(|it| it.is_finite()) && mesh.uvs.iter().all(|it| it.is_finite()));
        assert!(mesh.normals.iter().all(|normal| normal.is_normalized()));
        assert!(mesh.triangles.as_flattened().iter().all(|&vertex| (vertex as usize) < mesh.positions.len()));
    }
    assert_eq!(crate::scene::validate::errors(&Scene { materials: model.materials, ..Scene::default() }), []);
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    #[test]
    fn mutated_obj_files_never_panic(bytes in mutated(format!("vn 0 0 1\ns 2\n{SQUARE}f -1//1 1//1 2//1").into())) {
        assert_sound(obj(bytes));
    }

    #[test]
    fn mutated_libraries_never_panic(bytes in mutated(LIBRARY.into())) {
        let (mut materials, _) = mtl::parse(&bytes, Path::new(""));
        materials.values_mut().for_each(materials::make_legal);
        assert_sound(obj(SQUARE).map(|model| Model { materials, ..model }));
    }

    #[test]
    fn mutated_gltf_files_never_panic(text in mutated(embedded_gltf(r#", "indices": 2"#).into()), binary in mutated(glb())) {
        assert_sound(Model::parse(&text, Path::new("model.gltf")));
        assert_sound(Model::parse(&binary, Path::new("model.glb")));
    }
}

//! Every reader, on files that have been cut short or altered.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};

use super::gltf::{COMPRESSED, Gltf};
use super::obj::{LIBRARY, SQUARE, obj};
use super::scans::{ply_binary, ply_text, stl_binary, stl_text};
use super::*;
use crate::scene::Scene;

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

/// `bytes` with a few overwritten from `start` on, which leaves a binary file's layout as it was.
fn overwritten(bytes: Vec<u8>, start: usize) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![any::<u8>(), Just(0), Just(0x7f), Just(0xff)];
    proptest::collection::vec((start..bytes.len(), byte), 1..6).prop_map(move |edits| {
        let mut bytes = bytes.clone();
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        bytes
    })
}

/// The data of a GLB file, overwritten behind its JSON.
fn overwritten_glb(bytes: &[u8]) -> impl Strategy<Value = Vec<u8>> + use<> {
    overwritten(bytes.to_vec(), bytes.windows(4).position(|word| word == b"BIN\0").unwrap())
}

/// A glTF file that uses most of what is read.
fn rich_gltf() -> Gltf {
    let texture = json!({"index": 0, "extensions": {"KHR_texture_transform": {"scale": [2, 2], "rotation": 1}}});
    let mut file = Gltf::deformed();
    file.attribute("NORMAL", &[[0., 0., 1.]; 3]);
    file.attribute("TANGENT", &[[1., 0., 0., 1.]; 3]);
    file.attribute("TEXCOORD_0", &[[0.5; 2]; 3]);
    file.attribute("COLOR_0", &[[0.5; 4]; 3]);
    file.primitive()["material"] = 0.into();
    (file.json["textures"], file.json["images"]) = (json!([{"source": 0}]), json!([{"bufferView": 0}]));
    file.json["materials"] = json!([{
        "alphaMode": "MASK", "alphaCutoff": 0.5, "normalTexture": texture, "emissiveFactor": [1, 1, 1],
        "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 1], "metallicFactor": 0, "roughnessFactor": 0.5},
        "extensions": {
            "KHR_materials_ior": {"ior": 1.5}, "KHR_materials_transmission": {"transmissionFactor": 1},
            "KHR_materials_volume": {"thicknessFactor": 1, "attenuationDistance": 1, "attenuationColor": [1, 0.5, 0]},
        },
    }]);
    file
}

/// Every number in `json`.
fn numbers(json: &mut Value) -> Vec<&mut Value> {
    match json {
        Value::Number(_) => vec![json],
        Value::Array(items) => items.iter_mut().flat_map(numbers).collect(),
        Value::Object(fields) => fields.values_mut().flat_map(numbers).collect(),
        _ => Vec::new(),
    }
}

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        ("a.gltf", rich_gltf().text().into()),
        ("a.glb", rich_gltf().glb()),
        ("a.glb", COMPRESSED[0].into()),
        ("a.glb", COMPRESSED[1].into()),
        ("a.ply", ply_binary("binary_little_endian", u32::to_le_bytes)),
        ("a.stl", stl_binary("solid", 0)),
    ]
}

#[test]
fn a_file_that_declares_its_length_is_refused_wherever_it_is_cut() {
    for (name, bytes) in samples() {
        assert!(Model::parse(&bytes, Path::new(name)).is_ok(), "{name}");
        for end in 0..bytes.len() {
            assert!(Model::parse(&bytes[..end], Path::new(name)).is_err(), "{name} cut at {end}");
        }
    }
}

#[test]
fn any_number_in_a_gltf_file_may_be_extreme() {
    let count = numbers(&mut rich_gltf().json).len();
    let extremes = json!([0, 1, 2, -1, 1e-300, 1e30, 1e308, u32::MAX, u64::MAX]);
    for (place, extreme) in (0..count).flat_map(|place| extremes.as_array().unwrap().iter().map(move |it| (place, it)))
    {
        let mut file = rich_gltf();
        *numbers(&mut file.json)[place] = extreme.clone();
        assert_sound(file.read());
    }
}

/// Whatever is accepted must be fit to draw and to save.
fn assert_sound(model: anyhow::Result<Model>) {
    let Ok(model) = model else { return };
    for (_, mesh) in [false, true].into_iter().flat_map(|fitted| model.polygons.meshes(SMOOTHING, fitted)) {
        assert!(mesh.positions.iter().all(|it| it.is_finite()) && mesh.uvs.iter().all(|it| it.is_finite()));
        assert!(mesh.tangents.iter().all(|it| it.is_finite()) && mesh.colors.iter().all(|it| it.is_finite()));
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
    fn mutated_gltf_files_never_panic(text in mutated(rich_gltf().text().into()), binary in overwritten_glb(&rich_gltf().glb())) {
        assert_sound(Model::parse(&text, Path::new("a.gltf")));
        assert_sound(Model::parse(&binary, Path::new("a.glb")));
    }

    #[test]
    fn mutated_compressed_files_never_panic(bytes in prop_oneof![
        overwritten_glb(COMPRESSED[0]), overwritten_glb(COMPRESSED[1]), mutated(COMPRESSED[0].into()), mutated(COMPRESSED[1].into()),
    ]) {
        assert_sound(Model::parse(&bytes, Path::new("a.glb")));
    }

    #[test]
    fn mutated_ply_files_never_panic(text in mutated(ply_text().into()), binary in overwritten(ply_binary("binary_big_endian", u32::to_be_bytes), 200), end: Index) {
        for bytes in [&text, &binary, &text[..end.index(text.len())]] {
            assert_sound(Model::parse(bytes, Path::new("a.ply")));
        }
    }

    #[test]
    fn mutated_stl_files_never_panic(text in mutated(stl_text().into()), binary in overwritten(stl_binary("", 0), 76), end: Index) {
        for bytes in [&text, &binary, &text[..end.index(text.len())]] {
            assert_sound(Model::parse(bytes, Path::new("a.stl")));
        }
    }
}

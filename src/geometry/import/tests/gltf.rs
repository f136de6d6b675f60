//! glTF's meshes, nodes, cameras and lights. Expected values follow Khronos Group, "glTF 2.0 Specification".

use std::f32::consts::FRAC_1_SQRT_2;

use base64::Engine;
use glam::{DVec3, Vec4, dvec3, vec2, vec3};
use serde_json::{Value, json};

use super::*;
use crate::scene::{LightKind, Projection};

/// The octahedron with a corner at each unit axis, as Google's Draco 1.5 and gltfpack 1.3 compress it. Its normals are
/// its positions, and its texture coordinates are ((x + 1) / 2, (1 − y) / 2).
pub const COMPRESSED: [&[u8]; 2] = [include_bytes!("octahedron-draco.glb"), include_bytes!("octahedron-meshopt.glb")];

/// A file in the making. It starts as one triangle, with corners at the origin, +X and +Y.
pub struct Gltf {
    pub json: Value,
    bytes: Vec<u8>,
}

impl Gltf {
    pub fn new() -> Self {
        let json = json!({
            "asset": {"version": "2.0"}, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [{}]}], "accessors": [], "bufferViews": [],
        });
        let mut file = Self { json, bytes: Vec::new() };
        file.attribute("POSITION", &[[0., 0., 0.], [1., 0., 0.], [0., 1., 0.]]);
        file
    }

    fn view(&mut self, bytes: &[u8]) -> usize {
        let view = json!({"buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len()});
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(4), 0);
        self.push("bufferViews", view)
    }

    fn push(&mut self, list: &str, item: Value) -> usize {
        let list = self.json[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    }

    fn accessor(&mut self, bytes: &[u8], code: u32, components: usize, count: usize) -> usize {
        let shape = ["SCALAR", "VEC2", "VEC3", "VEC4"].get(components - 1).unwrap_or(&"MAT4");
        let accessor = json!({"bufferView": self.view(bytes), "componentType": code, "count": count, "type": shape});
        self.push("accessors", accessor)
    }

    fn floats<const N: usize>(&mut self, values: &[[f32; N]]) -> usize {
        self.accessor(bytemuck::cast_slice(values.as_flattened()), 5126, N, values.len())
    }

    pub fn attribute<const N: usize>(&mut self, name: &str, values: &[[f32; N]]) {
        self.primitive()["attributes"][name] = self.floats(values).into();
    }

    pub fn primitive(&mut self) -> &mut Value {
        &mut self.json["meshes"][0]["primitives"][0]
    }

    /// As a `.gltf` file with its buffer inside.
    pub fn text(&self) -> String {
        let (mut json, digits) = (self.json.clone(), base64::engine::general_purpose::STANDARD.encode(&self.bytes));
        let uri = format!("data:application/octet-stream;base64,{digits}");
        json["buffers"] = json!([{"byteLength": self.bytes.len(), "uri": uri}]);
        json.to_string()
    }

    pub fn glb(&self) -> Vec<u8> {
        let mut json = self.json.clone();
        json["buffers"] = json!([{"byteLength": self.bytes.len()}]);
        let mut json = json.to_string().into_bytes();
        json.resize(json.len().next_multiple_of(4), b' ');
        let word = |value: usize| (value as u32).to_le_bytes();
        let header = [*b"glTF", word(2), word(28 + json.len() + self.bytes.len()), word(json.len()), *b"JSON"];
        [header.as_flattened(), &json, &word(self.bytes.len()), b"BIN\0", &self.bytes].concat()
    }

    pub fn read(&self) -> anyhow::Result<Model> {
        Model::parse(&self.glb(), Path::new("model.glb"))
    }

    fn bounds(&self) -> [DVec3; 2] {
        self.read().unwrap().polygons.bounds()
    }

    /// Gives the triangle one morph target, a skin of two joints and a sparse accessor.
    pub fn deformed() -> Self {
        let mut file = Self::new();
        let (places, values) = (file.view(&[2]), file.view(bytemuck::bytes_of(&[0_f32, 4., 0.])));
        let sparse = json!({"count": 1, "indices": {"bufferView": places, "componentType": 5121}, "values": {"bufferView": values}});
        let target =
            file.push("accessors", json!({"componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse}));
        file.primitive()["targets"] = json!([{"POSITION": target}]);
        file.json["meshes"][0]["weights"] = json!([0.5]);
        file.primitive()["attributes"]["JOINTS_0"] = file.accessor(&[0, 1, 0, 0].repeat(3), 5121, 4, 3).into();
        file.attribute("WEIGHTS_0", &[[1., 0., 0., 0.], [0.5, 0.5, 0., 0.], [1., 0., 0., 0.]]);
        let binds = file.floats(&[Vec3::NEG_Z, Vec3::ZERO].map(|it| glam::Mat4::from_translation(it).to_cols_array()));
        file.json["skins"] = json!([{"joints": [1, 2], "inverseBindMatrices": binds}]);
        file.json["nodes"] = json!([
            {"mesh": 0, "skin": 0, "scale": [0.01, 0.01, 0.01]},
            {"translation": [0, 0, 1], "children": [2]},
            {"translation": [6, 0, -1]},
        ]);
        file
    }
}

fn warnings(file: &Gltf) -> String {
    file.read().unwrap().warnings.join("\n")
}

#[test]
fn nodes_move_and_mirror_and_keep_the_outside_outside() {
    let mut file = Gltf::new();
    file.json["nodes"] = json!([{"translation": [0, 0, 5], "children": [1]}, {"scale": [-2, 1, 1], "mesh": 0}]);
    file.attribute("TEXCOORD_0", &[[0., 0.], [1., 0.], [0., 1.]]);
    let (text, pretty) = (file.text(), serde_json::from_str::<Value>(&file.text()).unwrap());
    let windows = format!("\u{feff}{pretty:#}").replace('\n', "\r\n");
    for bytes in
        [file.glb(), text.into_bytes(), windows.encode_utf16().flat_map(u16::to_le_bytes).collect(), windows.into()]
    {
        let mesh = only_mesh(Model::parse(&bytes, Path::new("MODEL.GLTF")), SMOOTHING);
        assert_eq!(mesh.corners(0), [vec3(0.0, 0.0, 5.0), vec3(0.0, 1.0, 5.0), vec3(-2.0, 0.0, 5.0)]);
        assert_eq!((areas(&mesh), mesh.normals[0], mesh.uvs[2]), (vec![Vec3::Z], Vec3::Z, vec2(1.0, 1.0)));
    }
}

#[test]
fn strips_and_fans_face_one_way() {
    for (mode, indices) in [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut file = Gltf::new();
        file.attribute("POSITION", &[[0., 0., 0.], [2., 0., 0.], [2., 1., 0.], [0., 1., 0.]]);
        (file.primitive()["indices"], file.primitive()["mode"]) =
            (file.accessor(&indices, 5121, 1, 4).into(), mode.into());
        assert_eq!(areas(&only_mesh(file.read(), SMOOTHING)), [Vec3::Z; 2]);
    }
}

#[test]
fn compressed_meshes_are_the_mesh_that_was_compressed() {
    for bytes in COMPRESSED {
        let model = Model::parse(bytes, Path::new("model.glb")).unwrap();
        assert_eq!(model.warnings, [""; 0]);
        let mesh = only_mesh(Ok(model), SMOOTHING);
        let volume: f32 = (0..8).map(|at| mesh.corners(at)).map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum();
        assert!(mesh.triangles.len() == 8 && (volume - 4.0 / 3.0).abs() < 1e-2, "{volume}");
        for ((position, normal), uv) in mesh.positions.iter().zip(&mesh.normals).zip(&mesh.uvs) {
            assert!(normal.abs_diff_eq(*position, 0.02) && uv.abs_diff_eq(0.5 * position.truncate() + 0.5, 0.01));
        }
    }
}

#[test]
fn instances_are_placed_inside_their_node() {
    let mut file = Gltf::new();
    let (moves, scales) = (file.floats(&[[-3., 0., 0.], [3., 0., 0.]]), file.floats(&[[1., 1., 1.], [1., 5., 1.]]));
    let instancing = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": moves, "SCALE": scales}}});
    file.json["nodes"] = json!([{"mesh": 0, "scale": [2, 1, 1], "extensions": instancing}]);
    assert_eq!(file.read().unwrap().polygons.triangle_count(), 2);
    assert_eq!(file.bounds(), [dvec3(-6.0, 0.0, 0.0), dvec3(8.0, 5.0, 0.0)]);
    file.json["accessors"][moves]["count"] = 30_000_000.into();
    assert!(refusal(file.read()).contains("limit of 20000000 triangles"));
}

#[test]
fn morphs_and_skins_take_their_rest_pose() {
    // The third corner is morphed up by half of 4. The second is half on a joint that has moved 6 along X.
    let mut file = Gltf::deformed();
    assert_eq!(file.bounds(), [DVec3::ZERO, dvec3(4.0, 3.0, 0.0)]);
    file.json["nodes"][0]["weights"] = json!([1]);
    assert_eq!(file.bounds()[1].y, 5.0);
}

#[test]
fn primitives_copy_only_the_shared_vertices_that_they_use() {
    let mut file = Gltf::new();
    file.attribute("POSITION", &Vec::from_iter((0..60_000).map(|at| [at as f32, (at % 2) as f32, 0.0])));
    file.primitive()["indices"] = file.accessor(&[0, 1, 2], 5121, 1, 3).into();
    file.json["meshes"][0]["primitives"] = vec![file.primitive().clone(); 2000].into();
    let polygons = file.read().unwrap().polygons;
    assert_eq!((polygons.triangle_count(), polygons.positions.len()), (2000, 6000));
}

#[test]
fn stored_tangents_follow_a_mirror_and_each_map_keeps_its_coordinates() {
    let mut file = Gltf::new();
    file.attribute("NORMAL", &[[0., 0., 1.]; 3]);
    file.attribute("TANGENT", &[[1., 0., 0., 1.]; 3]);
    for set in 0..3 {
        file.attribute(&format!("TEXCOORD_{set}"), &[[set as f32, 1.]; 3]);
    }
    file.primitive()["material"] = 0.into();
    file.json["materials"] = json!([{"normalTexture": {"index": 0, "texCoord": 2}, "occlusionTexture": {"index": 0}}]);
    (file.json["textures"], file.json["images"]) = (json!([{"source": 0}]), json!([{"bufferView": 0}]));
    let material = file.read().unwrap().materials.remove("material 0").unwrap();
    let mesh = only_mesh(file.read(), SMOOTHING);
    let read = |map: Option<crate::scene::Map>| [mesh.uvs[0], mesh.second_uvs[0]][map.unwrap().uv_set as usize].x;
    assert_eq!((read(material.normal_map), read(material.occlusion_map)), (2.0, 0.0));
    assert_eq!(mesh.tangents[0], Vec4::new(1.0, 0.0, 0.0, 1.0));
    file.json["nodes"][0]["scale"] = json!([-1, 1, 1]);
    assert_eq!(only_mesh(file.read(), SMOOTHING).tangents[0], Vec4::new(-1.0, 0.0, 0.0, -1.0));
}

#[test]
fn cameras_and_lights_look_along_their_nodes() {
    let mut file = Gltf::new();
    let (light, quarter_turn) =
        (json!({"KHR_lights_punctual": {"light": 0}}), [0.0, FRAC_1_SQRT_2, 0.0, FRAC_1_SQRT_2]);
    file.json["nodes"] = json!([
        {"mesh": 0, "children": [1]},
        {"translation": [4, 0, 0], "rotation": quarter_turn, "camera": 0, "extensions": light},
    ]);
    file.json["cameras"] = json!([{"type": "orthographic", "orthographic": {"ymag": 1.5}}]);
    let spot = json!({"type": "spot", "intensity": 7, "color": [1, 0.5, 0], "spot": {"outerConeAngle": 0.5}});
    file.json["extensions"] = json!({"KHR_lights_punctual": {"lights": [spot]}});
    let model = file.read().unwrap();
    let (camera, (position, light)) = (&model.cameras[0], &model.lights[0]);
    assert_eq!(
        (camera.projection, [camera.position, *position]),
        (Projection::Orthographic { height: 3.0 }, [4.0 * DVec3::X; 2])
    );
    assert!([camera.forward, light.direction].iter().all(|it| it.abs_diff_eq(Vec3::NEG_X, 1e-6)));
    assert!(matches!(light.kind, LightKind::Spot { angle, .. } if (angle - 28.648).abs() < 1e-3));
    assert_eq!((light.intensity, light.color), (7.0, vec3(1.0, 0.5, 0.0)));
}

#[test]
fn whatever_the_schema_allows_is_accepted() {
    let mut file = Gltf::new();
    file.json["scenes"] = json!([{"nodes": [0], "extras": "text"}, {}]);
    (file.json["extras"], file.json["nodes"][0]["extras"], file.primitive()["extras"]) =
        (7.into(), json!([1]), true.into());
    assert_eq!(warnings(&file), "");
    file.json["animations"] = json!([{"channels": [{"sampler": 0, "target": {"path": "pointer"}}], "samplers": []}]);
    assert_eq!(warnings(&file), "its animations are left out");
}

#[test]
fn each_thing_that_is_left_out_is_named_once() {
    let mut file = Gltf::new();
    file.json["extensionsUsed"] = json!(["EXT_mystery", "KHR_materials_sheen", "KHR_materials_unlit"]);
    file.json["extensionsRequired"] = json!(["EXT_mystery"]);
    file.json["materials"] = json!([{"extensions": {"KHR_materials_sheen": {}, "KHR_materials_clearcoat": {}}}]);
    file.json["meshes"][0]["primitives"] = json!([file.primitive(), {"attributes": {"POSITION": 0}, "mode": 1}]);
    file.json["scenes"] = json!([{"nodes": [0]}, {"nodes": [0]}]);
    let all = warnings(&file);
    for name in ["required extension \"EXT_mystery\"", "sheen", "clearcoat", "lines and points", "other than number 0"]
    {
        assert_eq!(all.matches(name).count(), 1, "{name} in {all}");
    }
    assert_eq!(all.lines().count(), 5, "{all}");
}

#[test]
fn corrupt_and_oversized_files_are_refused() {
    for (from, to, words) in [
        (r#""mesh":0"#, r#""children":[0]"#, "its own ancestor"),
        (r#""POSITION":0"#, r#""POSITION":7"#, "there is no accessor 7"),
        (r#""count":3"#, r#""count":4"#, "runs past the end"),
        (r#""count":3"#, r#""count":9000000000"#, "limit of 20000000 triangles"),
        (r#""2.0""#, r#""1.0""#, "only 2 can be read"),
    ] {
        let message = refusal(Model::parse(Gltf::new().text().replace(from, to).as_bytes(), Path::new("model.gltf")));
        assert!(message.contains(words), "{message}");
    }
    let mut file = Gltf::new();
    file.json["materials"] = vec![json!({}); 100_001].into();
    assert!(refusal(file.read()).contains("limit of 100000 materials"));
}

#[test]
fn files_are_counted_together_from_their_json_alone() {
    let (folder, mut file) = (tempfile::tempdir().unwrap(), Gltf::new());
    file.json["accessors"][0]["count"] = 45_000_000.into();
    let paths = ["a.glb", "b.gltf"].map(|name| (folder.path().join(name), 1));
    std::fs::write(&paths[0].0, file.glb()).and(std::fs::write(&paths[1].0, file.text())).unwrap();
    assert!(check_together(&paths[..1], 1).is_ok() && check_together(&paths, 0).is_err());
}

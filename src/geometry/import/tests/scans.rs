//! PLY and STL, as scanners and CAD programs write them.

use glam::{DVec3, Vec2, vec2, vec3};

use super::*;

const CORNERS: [[f32; 3]; 4] = [[0., 0., 0.], [1.5, 0., 0.], [1.5, 2., 0.], [0., 2., 0.]];
const PLY_HEADER: &str = "ply\nformat ascii 1.0\ncomment a rectangle\nelement vertex 4\nproperty float x\nproperty float y\n\
    property float z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\nelement face 1\n\
    property list uchar int vertex_indices\nend_header\n";

pub fn ply_text() -> String {
    PLY_HEADER.to_owned() + &CORNERS.map(|[x, y, z]| format!("{x} {y} {z} 255 0 188\n")).concat() + "4 0 1 2 3\n"
}

pub fn ply_binary(format: &str, word: fn(u32) -> [u8; 4]) -> Vec<u8> {
    let vertices = CORNERS.map(|corner| [corner.map(|it| word(it.to_bits())).as_flattened(), &[255, 0, 188]].concat());
    let header = PLY_HEADER.replace("ascii", format);
    [header.as_bytes(), &vertices.concat(), &[4], [0, 1, 2, 3].map(word).as_flattened()].concat()
}

pub fn stl_text() -> String {
    let facet = |corners: [usize; 3]| {
        let vertices = corners.map(|at| CORNERS[at]).map(|[x, y, z]| format!("  vertex {x:e} {y} {z}\n")).concat();
        format!("facet normal 0 0 1\n outer loop\n{vertices} endloop\nendfacet\n")
    };
    format!("solid my part\n{}{}endsolid my part\n", facet([0, 1, 2]), facet([0, 2, 3]))
}

pub fn stl_binary(header: &str, attribute: u16) -> Vec<u8> {
    let facet = |[a, b, c]: [usize; 3]| {
        [bytemuck::bytes_of(&[[0.0; 3], CORNERS[a], CORNERS[b], CORNERS[c]]), &attribute.to_le_bytes()].concat()
    };
    [format!("{header:80}").into_bytes(), vec![2, 0, 0, 0], facet([0, 1, 2]), facet([0, 2, 3])].concat()
}

fn ply(bytes: impl AsRef<[u8]>) -> anyhow::Result<Model> {
    Model::parse(bytes.as_ref(), Path::new("SCAN.PLY"))
}

fn stl(bytes: impl AsRef<[u8]>) -> anyhow::Result<Model> {
    Model::parse(bytes.as_ref(), Path::new("Part.Stl"))
}

/// `text` as other systems and editors would save it.
fn spellings(text: &str) -> Vec<Vec<u8>> {
    let mut all = Vec::from(
        [
            text.to_owned(),
            text.replace('\n', "\r\n"),
            text.replace('\n', "\r"),
            text.replace('\n', " \n\n").replace(' ', " \t"),
            format!("\u{feff}{}", text.trim_end()),
            text.to_uppercase(),
            text.replace("1.5", "1,5"),
        ]
        .map(String::into_bytes),
    );
    all.push(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect());
    all
}

#[track_caller]
fn rectangle(model: anyhow::Result<Model>) -> Mesh {
    let model = model.unwrap();
    assert_eq!((model.polygons.bounds(), model.warnings.len()), ([DVec3::ZERO, DVec3::new(1.5, 2.0, 0.0)], 0));
    let mesh = only_mesh(Ok(model), SMOOTHING);
    assert_eq!((areas(&mesh), mesh.positions.len()), (vec![1.5 * Vec3::Z; 2], 4));
    mesh
}

#[test]
fn every_spelling_of_a_ply_file_gives_the_same_mesh() {
    let binary =
        [ply_binary("binary_little_endian", u32::to_le_bytes), ply_binary("binary_big_endian", u32::to_be_bytes)];
    for bytes in spellings(&ply_text()).into_iter().chain(binary) {
        // sRGB's 188 is one half.
        assert!(rectangle(ply(bytes)).colors[2].abs_diff_eq(vec3(1.0, 0.0, 0.5), 0.005));
    }
}

#[test]
fn ply_strips_and_textured_faces_are_read() {
    let strip = ply_text().replace("face", "tristrips").replace("4 0 1 2 3", "5 0 1 3 2 -1");
    rectangle(ply(strip));
    let textured = ply_text()
        .replace("a rectangle", "TextureFile my scan.png")
        .replace("end_header", "property list uchar float texcoord\nend_header")
        + "8 0 0 1 0 1 0.5 0 1";
    assert!(ply(&textured).unwrap().materials["my scan.png"].color_map.is_some());
    assert_eq!(rectangle(ply(textured)).uvs, [Vec2::ZERO, Vec2::X, vec2(1.0, 0.5), Vec2::Y]);
}

#[test]
fn ply_data_that_is_left_out_is_named() {
    let more = ply_text().replace("end_header", "property float quality\nelement edge 1\nproperty int a\nend_header");
    assert_eq!(ply(more + "0.5 7").unwrap().warnings, ["its \"face quality\", \"edge\" data is left out"]);
    let with_line = ply_text().replace("face 1", "face 2") + "2 0 1";
    assert_eq!(ply(with_line).unwrap().warnings, ["its lines and points are left out"]);
}

#[test]
fn every_spelling_of_an_stl_file_gives_the_same_mesh() {
    let mut streamed = stl_binary("", 0);
    streamed[80] = 0;
    let others =
        [stl_binary("", 0), stl_binary("solid, though binary", 0), streamed, stl_text().replace('\n', " ").into()];
    for bytes in spellings(&stl_text()).into_iter().chain(others) {
        assert!(rectangle(stl(bytes)).colors.is_empty());
    }
}

#[test]
fn stl_normals_choose_the_front_and_both_kinds_of_colour_are_read() {
    assert_eq!(areas(&only_mesh(stl(stl_text().replace("0 0 1", "0 0 -1")), SMOOTHING)), [-1.5 * Vec3::Z; 2]);
    assert_eq!(rectangle(stl(stl_binary("VisCAM", 0x801f))).colors, [Vec3::Z; 4]);
    assert_eq!(rectangle(stl(stl_binary("COLOR=", 0x001f))).colors, [Vec3::X; 4]);
}

#[test]
fn corrupt_and_oversized_scans_say_where_and_why() {
    let text = ply_text();
    for (model, words) in [
        (ply(text.replace("2 3\n", "2 4")), "there is no vertex 4"),
        (ply(text.replace("2 3\n", "2")), "face 0 (counted from 0): the file is cut short"),
        (ply(text.replace("1.5 2", "1.5 two")), "vertex 2 (counted from 0): \"two\" is not a number"),
        (ply(text.replace("float y", "real y")), "line 6: \"real\" is not a type"),
        (ply(text.replace("face 1", "face 0")), "point cloud"),
        (ply(text.replace("face 1", "face 20000001")), "limit of 20000000 triangles"),
        (ply(text.replace("vertex 4", "vertex 4000000000")), "cut short"),
        (ply("<html>"), "it is not PLY"),
        (stl(stl_text().replace("1.5e0 2", "1.5e0 two")), "line 6: \"two\" is not a number"),
        (stl(&stl_text()[..70]), "cut short"),
        (stl(&stl_binary("", 0)[..150]), "declares 2 triangles and holds 1"),
    ] {
        let message = refusal(model);
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn scans_are_counted_without_being_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let files =
        [ply_text().into(), ply_binary("binary_big_endian", u32::to_be_bytes), stl_text().into(), stl_binary("", 0)];
    for (name, bytes) in ["a.ply", "b.ply", "a.stl", "b.stl"].into_iter().zip(files) {
        let path = folder.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        let fits = |loaded| check_together(&[(path.clone(), 1)], loaded).is_ok();
        assert!(fits(19_999_998) && !fits(19_999_999), "{name}");
    }
}

//! OBJ and MTL files.

use glam::{DVec3, Vec2, vec3};

use super::*;
use crate::scene::{AlphaMode, Component, Source, Wrap};

pub const SQUARE: &str =
    "v 0 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 0 1 0\nvt 0 0\nvt 1 1\nusemtl old paint\nf 1/1 2/2 3/1 4/2\n";
pub const LIBRARY: &str = "newmtl old paint\nKa 1 1 1\nKd 0.8 0.4 0.2 # rust\nKs 0.5\nNs 48\nd 0.75\nNi 1.3\nillum 3\n\
    map_Kd -s 2 3 -clamp on maps\\old paint.png -o 0.5\nbump -imfchan g -bm 0.5 7.png\n\
    newmtl chalk\nKs 1 1 1\nNs 0\nKd red\nmap_Bump Chalk_Normal.png\n";

pub fn obj(text: impl AsRef<[u8]>) -> anyhow::Result<Model> {
    Model::parse(text.as_ref(), Path::new("model.obj"))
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
fn a_vertex_with_an_undefined_colour_is_white() {
    for word in ["nan", "-nan(ind)", "1.#INF"] {
        let mesh = only_mesh(obj(format!("v 0 0 0 {word} 0 0\nv 1 0 0 1 0 0\nv 0 1 0 1 0 0\nf 1 2 3")), SMOOTHING);
        assert_eq!(mesh.colors, [Vec3::ONE, Vec3::X, Vec3::X]);
    }
}

#[test]
fn a_face_of_very_many_corners_covers_exactly_its_area() {
    // A comb of 15,000 teeth, each 1 by 2, on a back 1 high. It is too large for ear clipping, in either direction.
    let teeth = (0..15_000).rev().flat_map(|tooth| [(2, 1), (1, 1), (1, 3), (0, 3)].map(|(x, y)| (2 * tooth + x, y)));
    let outline: Vec<_> = [(0, 0), (30_000, 0)].into_iter().chain(teeth).collect();
    let corners: String = (1..=outline.len()).map(|corner| format!(" {corner}")).collect();
    for place in [|&(x, y): &(i32, i32)| format!("v {x} {y} 0\n"), |&(x, y): &(i32, i32)| format!("v {y} {} 0\n", -x)] {
        let vertices: String = outline.iter().map(place).collect();
        let areas = areas(&only_mesh(obj(format!("{vertices}f{corners}")), SMOOTHING));
        assert_eq!((areas.len(), areas.iter().map(|area| area.z.abs()).sum::<f32>()), (60_000, 60_000.0));
    }
}

fn library_material(statements: &str, folder: &Path) -> Material {
    mtl::parse(format!("newmtl a\n{statements}").as_bytes(), folder).0.remove("a").unwrap()
}

#[test]
fn dissolve_is_coverage_and_tr_1_alone_is_opaque() {
    for (statements, opacity, transmission) in
        [("Tr 1", 1.0, 0.0), ("Tr 0.25", 1.0, 0.25), ("d 0.25\nTr 0.75", 0.25, 0.0), ("d 0.25\nillum 7", 1.0, 0.75)]
    {
        let material = library_material(statements, Path::new(""));
        assert_eq!((material.opacity, material.transmission), (opacity, transmission), "{statements}");
    }
}

#[test]
fn a_mask_is_read_by_its_alpha_only_if_it_has_any() {
    let folder = tempfile::tempdir().unwrap();
    for (texels, component, mode) in [
        ([[0, 0, 0, 255], [255; 4]], Component::Gray, AlphaMode::Mask),
        ([[255, 255, 255, 0], [255; 4]], Component::Alpha, AlphaMode::Mask),
        ([[255, 255, 255, 99]; 2], Component::Alpha, AlphaMode::Blend),
    ] {
        image::RgbaImage::from_raw(2, 1, texels.concat()).unwrap().save(folder.path().join("k.png")).unwrap();
        let material = library_material("map_d k.png", folder.path());
        assert_eq!((material.alpha_map.unwrap().component, material.alpha_mode), (component, mode));
    }
}

#[test]
fn a_picture_is_found_beside_its_library_however_its_name_was_written() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, UTF_8, WINDOWS_1251};
    let folder = tempfile::tempdir().unwrap();
    for (written, encoding, file) in [
        ("木纹.png", GBK, "木纹.png"),
        ("もくめ.png", SHIFT_JIS, "もくめ.png"),
        ("表.png", SHIFT_JIS, "表.png"),
        ("나무.png", EUC_KR, "나무.png"),
        (r"C:\Карты\дуб.png", WINDOWS_1251, "дуб.png"),
        (r"\\studio.invalid\maps\oak.png", UTF_8, "oak.png"),
        ("//studio.invalid/oak.png", UTF_8, "oak.png"),
        ("file:///C:/maps/old%20oak.png", UTF_8, "old oak.png"),
    ] {
        let path = folder.path().join(file);
        std::fs::write(&path, "").unwrap();
        let (materials, _) = mtl::parse(&encoding.encode(&format!("newmtl a\nmap_Ke {written}")).0, folder.path());
        let source = Source::Image { path: path.to_str().unwrap().into() };
        assert_eq!(
            (&materials["a"].emissive_map.as_ref().unwrap().source, materials["a"].emissive),
            (&source, Vec3::ONE)
        );
    }
}

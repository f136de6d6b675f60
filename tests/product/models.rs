//! Models and textures, through `convert`, `info` and `render`; and their lessons.

use image::{DynamicImage, Rgb, RgbImage};
use serde_json::json;

use crate::support::Sandbox;

/// An octahedron of `radius` about (`center`, `center`, `center`).
fn octahedron(center: f64, radius: f64) -> String {
    let vertex = |i: usize| [0, 1, 2].map(|axis| center + if axis == i % 3 { [radius, -radius][i / 3] } else { 0.0 });
    let vertices: String = (0..6).map(vertex).map(|[x, y, z]| format!("v {x:e} {y:e} {z:e}\n")).collect();
    vertices + "f 1 2 3\nf 2 4 3\nf 4 5 3\nf 5 1 3\nf 2 1 6\nf 4 2 6\nf 5 4 6\nf 1 5 6\n"
}

fn drawn(sandbox: &Sandbox, scene: &str, flags: &str) -> RgbImage {
    sandbox.run(&format!("render {scene} -o out.png --size 200x200 {flags}")).ok();
    sandbox.image("out.png")
}

fn pictured(scene: &str, flags: &str) -> RgbImage {
    let sandbox = Sandbox::new();
    sandbox.write("scene.ron", scene);
    drawn(&sandbox, "scene.ron", &format!("--renderer zbuffer {flags}"))
}

/// How many pixels of the box from `left`, `top` with sides of `side` differ visibly.
fn differing(a: &RgbImage, b: &RgbImage, [left, top, side]: [u32; 3]) -> usize {
    let differ = |a: &Rgb<u8>, b: &Rgb<u8>| a.0.iter().zip(b.0).any(|(a, b)| a.abs_diff(b) > 12);
    let points = (top..top + side).flat_map(|y| (left..left + side).map(move |x| (x, y)));
    points.filter(|&(x, y)| differ(a.get_pixel(x, y), b.get_pixel(x, y))).count()
}

#[test]
fn info_describes_meshes_and_scenes() {
    let sandbox = Sandbox::new();
    sandbox.write("gem.obj", octahedron(1.0, 0.5));
    let mesh = sandbox.run("info gem.obj --json").ok().json();
    assert_eq!((&mesh["triangles"], &mesh["bounds"]), (&json!(8), &json!([[0.5, 0.5, 0.5], [1.5, 1.5, 1.5]])));
    assert!(sandbox.run("info gem.obj").ok().stdout.contains("(0.5, 0.5, 0.5) to (1.5, 1.5, 1.5)"));
    let objects =
        r#"(shape: Mesh(path: "gem.obj"), scale: (2, 2, 2)), (shape: Cube()), (shape: Mesh(path: "gone.obj"))"#;
    sandbox.write("scene.ron", format!("(version: 1, objects: [{objects}])"));
    let outcome = sandbox.run("info scene.ron --json").ok();
    let scene = outcome.json();
    assert_eq!((&scene["triangles"], &scene["bounds"]), (&json!(20), &json!([[-0.5, -0.5, -0.5], [3.0, 3.0, 3.0]])));
    assert!(outcome.stderr.contains("warning") && outcome.stderr.contains("gone.obj"));
}

#[test]
fn a_model_is_framed_alike_however_large_small_or_far_off() {
    let sandbox = Sandbox::new();
    let framed = |(center, radius)| {
        sandbox.write("gem.obj", octahedron(center, radius));
        sandbox.run("convert gem.obj -o gem.ron").ok();
        drawn(&sandbox, "gem.ron", "--renderer zbuffer")
    };
    let plain = framed((0.0, 1.0));
    let covered = plain.pixels().filter(|pixel| *pixel != plain.get_pixel(0, 0)).count();
    assert!((4000..20_000).contains(&covered), "{covered}");
    for placing in [(4e5, 5e4), (0.05, 1e-3), (0.0, 1e-12), (0.0, 1e40), (5e6, 0.01)] {
        assert!(differing(&plain, &framed(placing), [0, 0, 200]) < 40, "{placing:?}");
    }
}

#[test]
fn a_windows_export_keeps_its_texture_from_folder_to_folder() {
    let sandbox = Sandbox::new();
    sandbox.write("in/gem.obj", format!("mtllib My Paints.MTL\r\nusemtl sea green\r\n{}", octahedron(0.0, 1.0)));
    sandbox.write("in/my paints.mtl", "newmtl sea green\r\nKd 1 1 1\r\nmap_Kd -s 2 2 .\\MAPS\\Sea Green.JPG\r\n");
    for folder in ["in/maps", "out", "other/deeper"] {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
    }
    RgbImage::from_pixel(8, 8, Rgb([0, 255, 0])).save(sandbox.path("in/maps/sea green.jpg")).unwrap();
    assert_eq!(sandbox.run("convert in/gem.obj -o out/gem.ron").ok().stderr, "");
    assert!(sandbox.read("out/gem.ron").contains("\"../in/maps/sea green.jpg\""));
    sandbox.write("out/gem.ron", format!("// Ann's gem\n{}", sandbox.read("out/gem.ron")));
    sandbox.run("convert out/gem.ron -o other/deeper/gem.ron").ok();
    assert!(sandbox.read("other/deeper/gem.ron").contains("// Ann's gem"));
    let [red, green, blue] = drawn(&sandbox, "other/deeper/gem.ron", "--renderer zbuffer").get_pixel(100, 100).0;
    assert!(red < 20 && green > 120 && blue < 20, "{red} {green} {blue}");
}

#[test]
fn pictures_of_any_depth_show_their_colour_and_missing_ones_magenta() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "scene.ron",
        r#"(version: 1, objects: [(shape: Plane(), material: "m")],
        materials: {"m": (ambient: (1, 1, 1), color_map: (source: Image(path: "map.png")))})"#,
    );
    assert!(drawn(&sandbox, "scene.ron", "--renderer zbuffer").pixels().any(|pixel| pixel.0 == [255, 0, 255]));
    let grey = DynamicImage::from(RgbImage::from_pixel(3, 5, Rgb([90; 3])));
    for image in [grey.to_luma8().into(), grey.to_luma_alpha16().into(), grey.to_rgba16().into(), grey] {
        DynamicImage::save(&image, sandbox.path("map.png")).unwrap();
        assert_eq!(drawn(&sandbox, "scene.ron", "--renderer zbuffer").get_pixel(100, 100).0, [90; 3]);
    }
    sandbox.write("map.png", &std::fs::read(sandbox.path("map.png")).unwrap()[..45]);
    sandbox.run("check scene.ron").fails(1, &["map.png", "cannot be read"]);
}

#[test]
fn bad_files_are_refused_by_name_and_nothing_is_written() {
    let sandbox = Sandbox::new();
    sandbox.write("cut.obj", "v 0 0 0\nf 1 2 3");
    sandbox.run("convert cut.obj -o out.ron").fails(1, &["cut.obj", "line 2", "no vertex 2"]);
    sandbox.run("convert gone.glb -o out.ron").fails(1, &["gone.glb", "missing"]);
    sandbox.run("convert cut.obj -o cut.obj").fails(2, &[".ron"]);
    assert!(!sandbox.path("out.ron").exists());
    std::fs::File::create(sandbox.path("vast.obj")).unwrap().set_len((1 << 30) + 1).unwrap();
    sandbox.run("info vast.obj").fails(1, &["vast.obj", "limit on file size"]);
    sandbox.write("dense.obj", format!("v 0 0 0\nf{}", " 1".repeat(20_000_003)));
    sandbox.run("info dense.obj").fails(1, &["dense.obj", "limit of 20000000 triangles"]);
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_rather_than_waited_on() {
    let sandbox = Sandbox::new();
    assert!(std::process::Command::new("mkfifo").arg(sandbox.path("pipe.obj")).status().unwrap().success());
    sandbox.run("info pipe.obj").fails(1, &["pipe.obj", "not a regular file"]);
}

#[test]
fn the_normals_lesson_goes_from_facets_to_melted_rims() {
    let normals = pictured(include_str!("../../scenes/lessons/11-normals.ron"), "--view 1 --samples 1");
    let jumps = |pixels: Vec<&Rgb<u8>>| {
        let apart = |pair: &[&Rgb<u8>]| (0..3).any(|channel| pair[0][channel].abs_diff(pair[1][channel]) > 25);
        pixels.windows(2).filter(|pair| apart(pair)).count()
    };
    // Across the foot of each pawn, and down through its base.
    let across = [42, 100, 158].map(|middle| jumps((middle - 12..middle + 12).map(|x| &normals[(x, 152)]).collect()));
    let down = [42, 100, 158].map(|middle| jumps((140..154).map(|y| &normals[(middle, y)]).collect()));
    assert!(across[0] > 0 && across[1] == 0 && across[2] == 0, "{across:?}");
    assert!(down[1] > down[2], "{down:?}");
}

#[test]
fn the_maps_lesson_shows_each_map_only_where_it_applies() {
    let lesson = include_str!("../../scenes/lessons/12-maps.ron");
    let mut plain = lesson.to_owned();
    for name in ["colour", "alpha", "normal", "bump", "shininess", "roughness"] {
        let start = plain.find(&format!("{}_map:", name.replace("colour", "color"))).unwrap();
        let line = plain[start..].lines().next().unwrap();
        let opened_above = plain[..start].rsplit('\n').next().unwrap().trim().is_empty();
        let length = line.len() - if opened_above { 0 } else { "),".len() };
        plain.replace_range(start..start + length, "");
    }
    for (view, want) in [(0, [1, 1, 1, 1, 1, 0]), (1, [1, 1, 1, 1, 0, 1]), (2, [1, 1, 0, 0, 0, 0])] {
        let [mapped, plain] = [lesson, &plain].map(|scene| pictured(scene, &format!("--view {view} --samples 1")));
        let shows =
            |sphere: u32| u8::from(differing(&mapped, &plain, [7 + 63 * (sphere % 3), 36 + 68 * (sphere / 3), 60]) > 0);
        assert_eq!([0, 1, 2, 3, 4, 5].map(shows), want, "view {view}");
    }
}

#[test]
fn the_projections_lesson_has_a_slide_that_ignores_its_sphere_turning() {
    let lesson = include_str!("../../scenes/lessons/13-projections.ron");
    // Mirrored front to back and left to right, a sphere is turned half round.
    let turned = lesson.replace("shape: Sphere(),", "shape: Sphere(), scale: (-1, 1, -1),");
    let [before, after] = [lesson, &turned].map(|scene| pictured(scene, "--samples 1"));
    assert!(differing(&before, &after, [0, 0, 100]) > 2000);
    assert!(differing(&before, &after, [100, 100, 100]) < 20);
}

#[test]
fn the_affine_lesson_warps_less_with_more_segments() {
    let warp = |scene: &str| differing(&pictured(scene, "--view 0"), &pictured(scene, "--view 1"), [55, 85, 90]);
    let lesson = include_str!("../../scenes/lessons/14-affine.ron");
    let (coarse, fine) = (warp(lesson), warp(&lesson.replace("(4.0, 6.0)", "(4.0, 6.0), segments: 32")));
    assert!(coarse > 2500 && fine < coarse / 5, "{coarse}, {fine}");
}

#[test]
fn the_filtering_lesson_has_moire_except_under_mipmaps() {
    let picture = pictured(include_str!("../../scenes/lessons/15-filtering.ron"), "--view 0");
    let contrast = |middle: u32| {
        let values = || (40..48).flat_map(|y| (middle - 4..middle + 4).map(move |x| (x, y))).map(|at| picture[at][0]);
        values().max().unwrap() - values().min().unwrap()
    };
    let [nearest, bilinear, mipmapped] = [78, 100, 122].map(contrast);
    assert!(nearest > 100 && bilinear > 100 && mipmapped < 5, "{nearest}, {bilinear}, {mipmapped}");
}

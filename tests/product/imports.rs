//! Users' own files, from `convert` to the picture.

use image::{DynamicImage, Rgb, RgbImage, Rgba, RgbaImage};
use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox};

const SQUARE: &str = "mtllib m.mtl\nusemtl a\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n\
    f 1/1 2/2 3/3 4/4\n";
/// A pixel in each quarter of the square as `convert` frames it, in reading order.
const QUARTERS: [(u32, u32); 4] = [(22, 21), (42, 21), (22, 42), (42, 42)];
const RENDERERS: [&str; 4] = ["gpu", "zbuffer", "ray", "path"];

/// A sandbox with `t.png`, whose quarters are red, green, blue and yellow, and have these `alphas`.
fn with_picture(alphas: [u8; 4]) -> Sandbox {
    let texel = |x: u32, y: u32| {
        let quarter = (x / 8 + y / 8 * 2) as usize;
        let [red, green, blue] = [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]][quarter];
        Rgba([red, green, blue, alphas[quarter]])
    };
    let sandbox = Sandbox::new();
    RgbaImage::from_fn(16, 16, texel).save(sandbox.path("t.png")).unwrap();
    sandbox
}

/// Converts a square of `material`. Texture 0 is `t.png`, and 1 is that clamped along S. Its second set of texture
/// coordinates is the first, mirrored left to right.
fn convert_gltf(sandbox: &Sandbox, material: Value) {
    let positions = [-1_f32, -1., 0., 1., -1., 0., 1., 1., 0., -1., 1., 0.];
    let uvs = [0_f32, 1., 1., 1., 1., 0., 0., 0., 1., 1., 0., 1., 0., 0., 1., 0.];
    sandbox.write("m.bin", bytemuck::cast_slice::<_, u8>(&[&positions[..], &uvs].concat()));
    let accessor =
        |at, shape| json!({"bufferView": 0, "byteOffset": at, "componentType": 5126, "count": 4, "type": shape});
    let primitive = json!({"attributes": {"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2}, "mode": 6, "material": 0});
    let file = json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0}], "meshes": [{"primitives": [primitive]}], "materials": [material],
        "accessors": [accessor(0, "VEC3"), accessor(48, "VEC2"), accessor(80, "VEC2")],
        "bufferViews": [{"buffer": 0, "byteLength": 112}], "buffers": [{"uri": "m.bin", "byteLength": 112}],
        "textures": [{"source": 0}, {"source": 0, "sampler": 0}], "samplers": [{"wrapS": 33071}], "images": [{"uri": "t.png"}],
    });
    sandbox.write("m.gltf", file.to_string());
    assert_eq!(sandbox.run("convert m.gltf -o s.ron").ok().stderr, "");
}

/// Converts a square whose material has these `statements`, and returns the warnings.
fn convert_obj(sandbox: &Sandbox, statements: &str) -> String {
    sandbox.write("m.obj", SQUARE);
    sandbox.write("m.mtl", format!("newmtl a\n{statements}"));
    sandbox.run("convert m.obj -o s.ron").ok().stderr
}

fn drawn(sandbox: &Sandbox, flags: &str) -> RgbImage {
    let samples = if flags.starts_with("path") { 64 } else { 1 };
    sandbox.run(&format!("render s.ron -o x.png --size 64x64 --samples {samples} --renderer {flags}")).ok();
    sandbox.image("x.png")
}

/// A letter for each quarter's colour, or a dot for the background.
fn quarters(sandbox: &Sandbox, renderer: &str) -> String {
    let picture = drawn(sandbox, renderer);
    let letter = |at| {
        let bits = picture[at].0.iter().rev().fold(0, |bits, &level| 2 * bits + usize::from(level > 110));
        char::from(b".RGYBMCW"[bits])
    };
    QUARTERS.map(letter).iter().collect()
}

fn colored_by(texture: Value) -> Value {
    json!({"pbrMetallicRoughness": {"baseColorTexture": texture, "metallicFactor": 0}})
}

#[test]
fn each_gltf_texture_has_its_own_coordinates_transform_and_wrap() {
    let moved = |index, transform: Value| {
        colored_by(json!({"index": index, "extensions": {"KHR_texture_transform": transform}}))
    };
    let glossy = json!({"diffuseTexture": {"index": 0}, "specularFactor": [0, 0, 0]});
    let glowing = json!({
        "pbrMetallicRoughness": {"baseColorFactor": [0, 0, 0, 1], "baseColorTexture": {"index": 0}},
        "emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 0, "texCoord": 1},
    });
    let sandbox = with_picture([255; 4]);
    for (material, want) in [
        (json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": glossy}}), "RGBY"),
        (moved(0, json!({"texCoord": 1})), "GRYB"),
        (moved(1, json!({"offset": [1, 1.5]})), "YYGG"),
        // A quarter turn takes (u, v) to (v, −u).
        (moved(0, json!({"rotation": std::f64::consts::FRAC_PI_2})), "BRYG"),
        (glowing, "GRYB"),
    ] {
        convert_gltf(&sandbox, material.clone());
        for renderer in RENDERERS {
            assert_eq!(quarters(&sandbox, renderer), want, "{renderer}: {material}");
        }
    }
}

#[test]
fn gltf_alpha_cuts_at_its_cutoff_or_blends() {
    let (sandbox, mut material) = (with_picture([51, 13, 102, 255]), colored_by(json!({"index": 0})));
    (material["alphaMode"], material["alphaCutoff"]) = ("MASK".into(), 0.1.into());
    convert_gltf(&sandbox, material.clone());
    for renderer in RENDERERS {
        assert_eq!(quarters(&sandbox, renderer), "R.BY", "{renderer}");
    }
    (material["alphaMode"], material["extensions"]) = ("BLEND".into(), json!({"KHR_materials_unlit": {}}));
    convert_gltf(&sandbox, material);
    for renderer in RENDERERS {
        // 0.4 of full blue over 0.6 of the background's 0.024 is 0.414, which sRGB writes as 172.
        let blue = drawn(&sandbox, renderer)[QUARTERS[2]][2];
        assert!(blue.abs_diff(172) <= if renderer == "path" { 25 } else { 2 }, "{renderer}: {blue}");
    }
}

#[test]
fn a_plain_metallic_roughness_texture_looks_like_its_factors() {
    let sandbox = Sandbox::new();
    for metallic in [0, 1] {
        RgbImage::from_pixel(2, 2, Rgb([0, 102, 255 * metallic])).save(sandbox.path("t.png")).unwrap();
        let [mapped, plain] = [
            json!({"baseColorFactor": [0.6, 0.1, 0.1, 1], "metallicRoughnessTexture": {"index": 0}}),
            json!({"baseColorFactor": [0.6, 0.1, 0.1, 1], "metallicFactor": metallic, "roughnessFactor": 0.4}),
        ]
        .map(|pbr| {
            convert_gltf(&sandbox, json!({"pbrMetallicRoughness": pbr}));
            ["phong", "blinn-phong", "cook-torrance"]
                .map(|model| drawn(&sandbox, &format!("zbuffer --lighting {model}")).into_raw())
        });
        let apart = mapped.concat().into_iter().zip(plain.concat()).map(|(a, b)| a.abs_diff(b)).max();
        assert!(apart <= Some(3), "metallic {metallic}: {apart:?}");
    }
}

#[test]
fn library_emission_follows_its_map_and_tr_1_hides_nothing() {
    let sandbox = with_picture([255; 4]);
    for (statements, want) in [("Kd 0 0 0\nKe 1 1 1\nmap_Ke t.png", "RGBY"), ("Kd 1 0 0\nTr 1", "RRRR")] {
        assert_eq!(convert_obj(&sandbox, statements), "");
        RENDERERS.iter().for_each(|renderer| assert_eq!(quarters(&sandbox, renderer), want, "{renderer}"));
    }
}

#[test]
fn textures_of_every_format_show_the_same_grey() {
    let sandbox = Sandbox::new();
    let bytes = DynamicImage::from(RgbImage::from_pixel(4, 4, Rgb([128; 3])));
    // The linear light that sRGB's 128 stands for.
    let floats = DynamicImage::from(image::Rgb32FImage::from_pixel(4, 4, Rgb([0.216; 3])));
    let levels = ["png", "TGA", "bmp", "tif", "webp", "exr", "hdr"].map(|ending| {
        let picture = if matches!(ending, "exr" | "hdr") { &floats } else { &bytes };
        picture.save(sandbox.path(&format!("t.{ending}"))).unwrap();
        assert_eq!(convert_obj(&sandbox, &format!("map_Kd t.{ending}")), "");
        drawn(&sandbox, "zbuffer")[(32, 32)][0]
    });
    assert!((100..128).contains(&levels[0]) && levels.iter().all(|level| level.abs_diff(levels[0]) <= 1), "{levels:?}");
}

#[test]
fn what_convert_accepts_render_draws_and_a_bad_picture_is_named() {
    let sandbox = Sandbox::new();
    RgbImage::from_fn(64, 64, |x, y| Rgb([255, x as u8, y as u8])).save(sandbox.path("cut.jpg")).unwrap();
    let jpeg = std::fs::read(sandbox.path("cut.jpg")).unwrap();
    for (name, bytes) in [("cut.jpg", &jpeg[..jpeg.len() - 30]), ("t.dds", b"DDS |\0\0\0"), ("t.png", b"<html>")] {
        sandbox.write(name, bytes);
        let warnings = convert_obj(&sandbox, &format!("Kd 1 0 0\nmap_Kd {name}"));
        assert!(warnings.lines().count() == 1 && warnings.contains(name), "{warnings}");
        assert!(quarters(&sandbox, "zbuffer").starts_with("RR"), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn a_model_that_the_user_names_by_two_slashes_opens_with_its_textures() {
    let sandbox = with_picture([255; 4]);
    convert_obj(&sandbox, "map_Kd t.png");
    let doubled = |name| format!("/{}", sandbox.path(name).display());
    for (model, scene) in [(doubled("m.obj"), "s.ron".to_owned()), (doubled("m.obj"), doubled("s.ron"))] {
        assert_eq!(Outcome::of(sandbox.command("convert").args([&model, "-o", &scene])).ok().stderr, "");
        assert_eq!(Outcome::of(sandbox.command("check").arg(&scene)).ok().stderr, "");
        assert_eq!(quarters(&sandbox, "zbuffer"), "RGBY");
    }
}

#[test]
fn no_control_character_of_a_file_or_its_name_reaches_the_terminal() {
    let (sandbox, codes) = (Sandbox::new(), "\u{1b}[2J\u{9b}\u{202e}\u{7}");
    sandbox
        .write("s.ron", format!("(version: 1, title: \"{codes}\", objects: [(shape: Mesh(path: \"{codes}.obj\"))])"));
    sandbox.write("m.obj", format!("mtllib {codes}\nusemtl {codes}\n{codes}\nv 0 0 0\nf 1 1 1"));
    let missing = format!("{codes}.obj");
    for file in ["s.ron", "m.obj", &missing] {
        for command in
            ["info", "info --json", "check", "convert -o out.ron", "render -o out.png --view 9", "diff a.png", "--bad"]
        {
            let Outcome { stdout, stderr, .. } = Outcome::of(sandbox.command(command).arg(file));
            let is_raw = |letter: char| (letter.is_control() && letter != '\n') || letter == '\u{202e}';
            assert!(!stdout.contains(is_raw) && !stderr.contains(is_raw), "{command}: {stdout:?} {stderr:?}");
        }
    }
    assert_eq!(sandbox.run("info s.ron --json").ok().json()["title"], codes);
}

#[test]
fn check_warns_of_idle_key_fields_and_bad_sweep_axes() {
    let sandbox = Sandbox::new();
    let object = "(shape: Cube(), animations: [Keyframes(keys: [(time: 0, intensity: 2)])])";
    sandbox.write("s.ron", format!("(version: 1, objects: [{object}], tools: [Sweep(columns: \"shinyness=1,2\")])"));
    sandbox.run("check s.ron").fails(0, &["does nothing for an object", "shinyness", "shininess"]);
}

//! `diff`, and the sweeps and terms of `compare`.

use image::{DynamicImage, Rgb, Rgb32FImage, RgbImage, Rgba, RgbaImage};

use crate::support::Sandbox;

fn flat(level: u8) -> RgbImage {
    RgbImage::from_pixel(8, 6, Rgb([level; 3]))
}

fn write_exr(sandbox: &Sandbox, name: &str, level: f32) {
    Rgb32FImage::from_pixel(8, 6, Rgb([level; 3])).save(sandbox.path(name)).unwrap();
}

#[track_caller]
fn assert_measure(sandbox: &Sandbox, files: &str, key: &str, expected: f64) {
    let found = sandbox.run(&format!("diff {files} --json")).ok().json()[key].as_f64().unwrap();
    assert!((found - expected).abs() < 1e-4, "{files}: {key} is {found}");
}

#[test]
fn diff_measures_and_maps() {
    let sandbox = Sandbox::new();
    flat(0).save(sandbox.path("a.png")).unwrap();
    flat(51).save(sandbox.path("b.png")).unwrap();
    for (key, expected) in [("mae", 0.2), ("rmse", 0.2), ("max", 0.2), ("psnr", 13.9794)] {
        assert_measure(&sandbox, "a.png b.png", key, expected);
    }
    let same = sandbox.run("diff a.png a.png --json").ok().json();
    assert!(same["psnr"].is_null() && same["flip"] == 0.0 && same["max"] == 0.0);
    let text = sandbox.run("diff a.png b.png -o map.png --gain 5").ok().stdout;
    assert!(text.contains("13.98 dB") && text.contains("yellow at 0.2"), "{text}");
    assert_eq!(sandbox.image("map.png"), RgbImage::from_pixel(8, 6, Rgb([252, 252, 190])));
}

#[test]
fn diff_reads_every_kind_of_png_and_exr() {
    let sandbox = Sandbox::new();
    flat(188).save(sandbox.path("rgb.png")).unwrap();
    DynamicImage::from(flat(188)).into_luma_alpha16().save(sandbox.path("grey.png")).unwrap();
    RgbaImage::from_pixel(8, 6, Rgba([188, 188, 188, 9])).save(sandbox.path("clear.png")).unwrap();
    for (name, level) in [("half", 0.502_886), ("two", 2.0), ("black", 0.0), ("nan", f32::NAN), ("huge", f32::MAX)] {
        write_exr(&sandbox, &format!("{name}.exr"), level);
    }
    assert_measure(&sandbox, "rgb.png grey.png", "max", 0.0);
    assert_measure(&sandbox, "rgb.png half.exr", "max", 0.0);
    assert_measure(&sandbox, "black.exr two.exr", "mae", 2.0);
    assert_measure(&sandbox, "black.exr nan.exr", "flip", 0.0);
    let huge = sandbox.run("diff huge.exr two.exr --json").ok().json();
    assert!(["mae", "rmse", "max", "psnr", "flip"].iter().all(|key| huge[key].is_number()), "{huge}");
    sandbox.run("diff rgb.png clear.png").fails(0, &["warning", "alpha"]);
    sandbox.run("diff two.exr nan.exr").fails(0, &["nan.exr", "NaN", "48"]);
}

#[test]
fn diff_explains_what_it_cannot_compare() {
    let sandbox = Sandbox::new();
    flat(9).save(sandbox.path("a.png")).unwrap();
    RgbImage::new(4, 4).save(sandbox.path("small.png")).unwrap();
    RgbImage::new(20_000, 1).save(sandbox.path("wide.png")).unwrap();
    sandbox.write("text.png", "no picture");
    sandbox.write("cut.png", &std::fs::read(sandbox.path("a.png")).unwrap()[..45]);
    sandbox.run("diff a.png small.png").fails(1, &["a.png is 8x6", "small.png is 4x4"]);
    sandbox.run("diff wide.png a.png").fails(1, &["wide.png", "limit"]);
    for name in ["text.png", "cut.png", "missing.png"] {
        sandbox.run(&format!("diff a.png {name}")).fails(1, &[name]);
    }
    sandbox.run("diff a.png a.png -o ./a.png").fails(1, &["overwrite"]);
    sandbox.run("diff a.png a.png -o map.png --gain 0").fails(2, &["above 0"]);
    assert_eq!(sandbox.image("a.png"), flat(9));
}

/// A wall that fills the picture, lit head on, with terms of 0.2, 0.4 and 0.2.
fn wall() -> Sandbox {
    let sandbox = Sandbox::new();
    let scene = r#"(version: 1, encoding: Linear, camera: (position: (0, 0, 5), projection: Orthographic(height: 1)),
        materials: {"paint": (ambient: (0.2, 0.2, 0.2), diffuse: (0.4, 0.4, 0.4), specular: (0.2, 0.2, 0.2))},
        objects: [(shape: Plane(), rotation: (90, 0, 0), material: "paint")],
        lights: [(kind: Directional, direction: (0, 0, -1))], views: [(renderer: Zbuffer)])"#;
    sandbox.write("wall.ron", scene);
    sandbox
}

/// The grey in the middle of each picture of a sheet.
fn levels(sandbox: &Sandbox, flags: &str, (columns, rows): (u32, u32)) -> Vec<u8> {
    sandbox.run(&format!("compare wall.ron -o sheet.png --size 100x100 {flags}")).ok();
    let sheet = sandbox.image("sheet.png");
    let middle = |place: u32, count: u32, side: u32| side * (2 * place + 1) / (2 * count);
    let level = |i| sheet[(middle(i % columns, columns, sheet.width()), middle(i / columns, rows, sheet.height()))][0];
    (0..columns * rows).map(level).collect()
}

#[test]
fn compare_lays_out_sweeps_and_terms() {
    let sandbox = wall();
    let grid = levels(&sandbox, "--sweep diffuse=0..0.4:3 --sweep intensity=0,1 --material paint", (3, 2));
    assert_eq!(grid, [51, 51, 51, 102, 153, 204]);
    assert_eq!(levels(&sandbox, "--terms", (4, 1)), [51, 102, 51, 204]);
}

#[test]
fn compare_explains_a_bad_sweep() {
    let sandbox = wall();
    let run = |flags: &str| sandbox.run(&format!("compare wall.ron -o sheet.png --size 16x16 {flags}"));
    run("--sweep roughnes").fails(2, &["roughness"]);
    run("--sweep f0 --sweep ior --sweep c1").fails(2, &["twice"]);
    run("--sweep f0 --terms").fails(2, &["--terms"]);
    run("--view 0").fails(2, &["--sweep"]);
    run("--sweep f0 --material tin").fails(1, &["wall.ron", "tin", "paint"]);
    run("--sweep spot_angle").fails(1, &["no spot light"]);
    run("--terms --view 3").fails(1, &["no view 3"]);
    sandbox.run("compare wall.ron -o sheet.exr").fails(1, &["sheet.exr", ".png"]);
    assert!(!sandbox.path("sheet.png").exists());
    run("--sweep roughness").fails(0, &["warning", "cook-torrance"]);
}

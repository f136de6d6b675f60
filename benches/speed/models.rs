//! How loading and tracing a model grow with its triangles.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::path::Path;

use serde_json::json;

use crate::measure::{process, shadelab};

/// A knobbly ring of about `triangles` triangles, with no normals, as a scanner would write it.
pub fn ring(triangles: f64) -> String {
    let (side, mut text) = ((0.5 * triangles).sqrt().ceil() as u32, String::new());
    let cells = || (0..side).flat_map(|i| (0..side).map(move |j| (i, j)));
    for (i, j) in cells() {
        let [around, across] = [i, j].map(|step| TAU * f64::from(step) / f64::from(side));
        let tube = 0.4 + 0.03 * (23.0 * around).sin() * (11.0 * across).sin();
        let radius = 1.0 + tube * across.cos();
        let _ =
            writeln!(text, "v {:.6} {:.6} {:.6}", radius * around.cos(), radius * around.sin(), tube * across.sin());
    }
    for (i, j) in cells() {
        let [a, b, c, d] =
            [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)].map(|(i, j)| i % side * side + j % side + 1);
        let _ = writeln!(text, "f {a} {b} {c}\nf {a} {c} {d}");
    }
    text
}

/// One gear-shaped face of `corners` corners.
fn one_polygon(folder: &Path, corners: usize) -> std::io::Result<()> {
    let vertex = |at: usize| {
        let point = glam::DVec2::from_angle(TAU * at as f64 / corners as f64) * [1.0, 1.1][at / 2 % 2];
        format!("v {:.7} {:.7} 0\n", point.x, point.y)
    };
    let face: String = (1..=corners).map(|corner| format!(" {corner}")).collect();
    std::fs::write(folder.join("m.obj"), (0..corners).map(vertex).collect::<String>() + "f" + &face)
}

/// Faces of `count` materials, and a library of as many others.
fn unknown_materials(folder: &Path, count: usize) -> std::io::Result<()> {
    let lines = |line: fn(usize) -> String| (0..count).map(line).collect::<String>();
    std::fs::write(folder.join("m.mtl"), lines(|at| format!("newmtl old{at}\n")))?;
    let faces = lines(|at| format!("usemtl new{at}\nf 1 2 3\n"));
    std::fs::write(folder.join("m.obj"), format!("mtllib m.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\n{faces}"))
}

/// `count` primitives that share a buffer of 100,000 vertices, each with a picture of its own inside the file.
fn many_primitives(folder: &Path, count: usize) -> std::io::Result<()> {
    use base64::Engine;
    let corners: Vec<_> = (0..100_000).flat_map(|at| [at as f32, (at % 2) as f32, 0.0]).collect();
    std::fs::write(folder.join("m.bin"), [&[0, 1, 2, 0], bytemuck::cast_slice::<_, u8>(&corners)].concat())?;
    let picture = base64::engine::general_purpose::STANDARD.encode(include_bytes!("../../assets/textures/studs.png"));
    let each = |item: &dyn Fn(usize) -> serde_json::Value| (0..count).map(item).collect::<Vec<_>>();
    let file = json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": each(&|at| json!({"attributes": {"POSITION": 0}, "indices": 1, "material": at}))}],
        "materials": each(&|at| json!({"normalTexture": {"index": at}})),
        "textures": each(&|at| json!({"source": at})),
        "images": each(&|_| json!({"uri": format!("data:image/png;base64,{picture}")})),
        "accessors": [
            {"bufferView": 0, "byteOffset": 4, "componentType": 5126, "count": 100_000, "type": "VEC3"},
            {"bufferView": 0, "componentType": 5121, "count": 3, "type": "SCALAR"},
        ],
        "bufferViews": [{"buffer": 0, "byteLength": 1_200_004}], "buffers": [{"uri": "m.bin"}],
    });
    std::fs::write(folder.join("m.gltf"), file.to_string())
}

/// How loading grows with what is not triangles.
fn awkward_files(folder: &Path) {
    for (what, write, model, count) in [
        ("corners of one face", one_polygon as fn(&Path, usize) -> _, "m.obj", 20_000),
        ("undefined materials", unknown_materials, "m.obj", 3_000),
        ("primitives with a picture each, on shared vertices", many_primitives, "m.gltf", 20),
    ] {
        let [small, large] = [count, 10 * count].map(|count| {
            write(folder, count).expect("the model can be written");
            let quiet =
                |arguments: &str, runs| process(shadelab(folder, arguments).stderr(std::process::Stdio::null()), runs);
            quiet(&format!("convert {model} -o m.ron"), 1);
            quiet("check m.ron", 3)
        });
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!("10 × {count} {what}: {:.2} s, {time:.1} × the time, {memory:.1} × the memory", large.seconds);
    }
}

/// Prints the figures.
pub fn run() {
    let folder = tempfile::tempdir().expect("a scratch folder can be made");
    let cost = |arguments, runs| process(&mut shadelab(folder.path(), arguments), runs);
    println!("{:>10} {:>10} {:>28} {:>10}", "triangles", "load", "load and trace at 1280x720", "memory");
    let [small, large] = [1e5, 1e6].map(|triangles| {
        std::fs::write(folder.path().join("ring.obj"), ring(triangles)).expect("the model can be written");
        cost("convert ring.obj -o ring.ron", 1);
        let (load, whole) = (cost("check ring.ron", 3), cost("render ring.ron -o ring.png --renderer ray", 3));
        println!("{triangles:>10} {:>8.2} s {:>26.2} s {:>7.0} MB", load.seconds, whole.seconds, whole.megabytes);
        [load.seconds, whole.seconds, whole.megabytes]
    });
    let [load, whole, memory] = [0, 1, 2].map(|figure| large[figure] / small[figure]);
    println!("{:>10} {load:>8.1} × {whole:>26.1} × {memory:>7.1} ×", "10 ×");
    awkward_files(folder.path());
}

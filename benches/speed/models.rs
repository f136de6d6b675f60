//! How loading and tracing a model grow with its triangles.

use std::f64::consts::TAU;
use std::fmt::Write;

use crate::measure::{process, shadelab};

/// A knobbly ring of about `triangles` triangles, with no normals, as a scanner would write it.
fn ring(triangles: f64) -> String {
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
}

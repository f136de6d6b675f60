//! The CPU's raster renderers beside the graphics device, on the same film.

use std::fmt::Write;

use crate::measure::{process, shadelab};

const FRAMES: u32 = 12;

/// 15 spheres of 48 segments on a floor, under 4 point lights.
fn scene() -> String {
    let mut text = "(version: 1, camera: (position: (0, 5, 8)), objects: [(shape: Plane(size: (14, 10)))".to_owned();
    for i in 0..15 {
        let (x, z) = (2 * (i % 5) - 4, 2 * (i / 5) - 2);
        let _ = write!(text, ", (shape: Sphere(radius: 0.9, segments: 48), position: ({x}, 0.9, {z}))");
    }
    text += "], lights: [";
    for (x, z) in [(-6, 6), (6, 6), (-6, -3), (6, -3)] {
        let _ = write!(text, "(kind: Point, position: ({x}, 6, {z}), intensity: 0.35, animations: [Orbit()]),");
    }
    text + "])"
}

/// Prints each renderer's time for a frame, and its ratio to the device's.
///
/// A run of one frame is subtracted from a longer one, so that starting up and compiling shaders count for nothing.
/// Writing the PNG is in every figure. On a machine with no graphics card, the device is the software one.
pub fn run() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    std::fs::write(folder.path().join("scene.ron"), scene()).expect("the scene is written");
    let cost = |flags: String| process(&mut shadelab(folder.path(), &format!("render scene.ron -o #.png {flags}")), 3);
    println!("1280x720; milliseconds a frame, and as a multiple of gpu's");
    for flags in [
        "--shading phong --samples 1",
        "--shading phong --samples 4",
        "--shading gouraud --samples 4",
        "--lighting cook-torrance --samples 4",
    ] {
        print!("{flags:38}");
        let mut device = None;
        for renderer in ["gpu", "zbuffer", "scanline", "painter"] {
            let film = |last: u32| cost(format!("{flags} --renderer {renderer} --frames 0..={last}")).seconds;
            let frame = (film(FRAMES) - film(0)) / f64::from(FRAMES);
            print!("  {renderer} {:5.0} ({:.2})", 1e3 * frame, frame / *device.get_or_insert(frame));
        }
        println!();
    }
    print!("3840x2160; peak megabytes");
    for renderer in ["gpu", "zbuffer"] {
        print!("  {renderer} {:.0}", cost(format!("--size 3840x2160 --renderer {renderer}")).megabytes);
    }
    println!();
}

//! The tracers against POV-Ray and Mitsuba 3, where those are installed, and against themselves on one thread.

mod scenes;

use std::path::Path;
use std::process::{Command, Stdio};

use scenes::Race;

use crate::measure::{process, shadelab, timed};

const RAY: &str = "render scene.ron -o ours.png --size 3840x2160 --samples 1";
const PATH_SIDE: u32 = 128;
const PATH_SAMPLES: u32 = 256;

/// Prints the figures.
pub fn run() {
    let folder = tempfile::tempdir().expect("a scratch folder can be made");
    println!("Ray, 3840x2160, whole process to PNG");
    for race in [scenes::mirror_spheres(), scenes::crowd()] {
        ray(folder.path(), &race);
    }
    println!("Path, {PATH_SIDE}x{PATH_SIDE} at {PATH_SAMPLES} samples; noise is the variance in 8-bit levels");
    for race in [scenes::cornell(), scenes::studio()] {
        path(folder.path(), &race);
    }
}

/// Prints the path tracer's figures under a sky with a small sun.
pub fn under_the_sun() {
    let folder = tempfile::tempdir().expect("a scratch folder can be made");
    println!("Path, {PATH_SIDE}x{PATH_SIDE} at {PATH_SAMPLES} samples; noise is the variance in 8-bit levels");
    scenes::sunny_sky().save(folder.path().join(scenes::SKY_FILE)).expect("the map can be written");
    path(folder.path(), &scenes::outdoors());
}

fn ray(folder: &Path, race: &Race) {
    write(folder, "scene.ron", race.ron(true));
    write(folder, "scene.pov", race.pov());
    let ours = process(&mut shadelab(folder, RAY), 5);
    println!("  {}: {:.2} s, {:.0} MB, {}", race.name, ours.seconds, ours.megabytes, scaling(folder, RAY));

    let mut povray = Command::new("povray");
    povray.args("+Iscene.pov +Opeer.png +W3840 +H2160 -D -A File_Gamma=1".split(' ')).current_dir(folder);
    povray.arg(format!("+WT{}", std::thread::available_parallelism().map_or(1, usize::from)));
    let mut ran = false;
    let peer = timed(|| ran = povray.stdout(Stdio::null()).stderr(Stdio::null()).status().is_ok_and(|it| it.success()));
    if !ran {
        return println!("    POV-Ray did not run; install povray to race it");
    }
    let gap = mean_of(folder, ["ours.png", "peer.png"], f64::abs);
    println!("    POV-Ray {peer:.2} s, pictures {gap:.2} levels apart: {:.1}× faster", peer / ours.seconds);
}

fn path(folder: &Path, race: &Race) {
    write(folder, "scene.ron", race.ron(false));
    write(folder, "scene.xml", race.xml(PATH_SIDE));
    let arguments = |seed| {
        format!(
            "render scene.ron -o ours-{seed}.png --size {PATH_SIDE}x{PATH_SIDE} --samples {PATH_SAMPLES} --seed {seed}"
        )
    };
    let [_, ours] = [1, 2].map(|seed| process(&mut shadelab(folder, &arguments(seed)), 3).seconds);
    // Two independent pictures differ by twice the variance of one, so no reference is needed.
    let noise_of = |names| mean_of(folder, names, |difference| 0.5 * difference * difference);
    let noise = noise_of(["ours-1.png", "ours-2.png"]);
    println!("  {}: {ours:.2} s at noise {noise:.2}, {}", race.name, scaling(folder, &arguments(1)));

    let mut python = Command::new("python3");
    python.args(["-c", include_str!("peer.py"), &PATH_SAMPLES.to_string()]).current_dir(folder);
    let seconds = |text: Vec<u8>| String::from_utf8(text).ok()?.lines().last()?.parse::<f64>().ok();
    let Some(peer) = python.output().ok().and_then(|output| seconds(output.stdout)) else {
        return println!("    Mitsuba did not run; install the Python package mitsuba, and LLVM, to race it");
    };
    let (peer_noise, gap) =
        (noise_of(["peer-1.exr", "peer-2.exr"]), mean_of(folder, ["ours-1.png", "peer-1.exr"], f64::abs));
    println!(
        "    Mitsuba {peer:.2} s at noise {peer_noise:.2}, pictures {gap:.2} levels apart: equal noise {:.1}× sooner",
        peer * peer_noise / (ours * noise)
    );
}

/// The best of several runs on each thread count, taken in turn: other work on the machine slows two threads most.
fn scaling(folder: &Path, arguments: &str) -> String {
    let seconds = |count| process(&mut shadelab(folder, &format!("{arguments} --threads {count}")), 1).seconds;
    let [one, two] = (0..9).fold([f64::MAX; 2], |[one, two], _| [one.min(seconds(1)), two.min(seconds(2))]);
    format!("two threads {:.2}× one", one / two)
}

fn write(folder: &Path, name: &str, text: String) {
    std::fs::write(folder.join(name), text).expect("the scene can be written");
}

/// The mean of `measure` over the differences between two pictures, in 8-bit levels. An EXR is taken to sRGB first.
fn mean_of(folder: &Path, names: [&str; 2], measure: impl Fn(f64) -> f64) -> f64 {
    let srgb = |value: f32| if value <= 0.003_130_8 { 12.92 * value } else { 1.055 * value.powf(1.0 / 2.4) - 0.055 };
    let [a, b] = names.map(|name| match image::open(folder.join(name)).expect("the picture can be read") {
        image::DynamicImage::ImageRgb32F(linear) => linear.iter().map(|&it| (255.0 * srgb(it)).round() as u8).collect(),
        encoded => encoded.into_rgb8().into_raw(),
    });
    a.iter().zip(&b).map(|(&a, &b)| measure(f64::from(a) - f64::from(b))).sum::<f64>() / a.len() as f64
}

//! The tracers against POV-Ray and Mitsuba 3, where those are installed, and against themselves on one thread.

mod scenes;

use std::path::Path;
use std::process::{Command, Stdio};

use scenes::Race;

use crate::measure::{median, median_and_range, process, shadelab, timed};

const RAY: &str = "render scene.ron -o ours.png --size 3840x2160 --samples 1";
const PATH_SIDE: u32 = 128;
const PATH_SAMPLES: u32 = 256;
/// The runs behind each ratio.
const RUNS: usize = 5;

/// Prints the figures.
pub fn run() {
    let folder = tempfile::tempdir().expect("a scratch folder can be made");
    println!("Ray, 3840x2160, whole process to PNG");
    for race in [scenes::mirror_spheres(), scenes::crowd()] {
        ray(folder.path(), &race);
    }
    println!("Path, {PATH_SIDE}x{PATH_SIDE} at {PATH_SAMPLES} samples; noise is the variance in 8-bit levels");
    write(folder.path(), "ring.obj", crate::models::ring(5e5));
    for race in [scenes::cornell(), scenes::studio(), scenes::mesh(), scenes::lamps(128)] {
        path(folder.path(), &race);
    }
    more_lights(folder.path());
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
    let mut ratios = Vec::new();
    for _ in 0..3 {
        let mut ran = false;
        let quiet = povray.stdout(Stdio::null()).stderr(Stdio::null());
        let peer = timed(|| ran = quiet.status().is_ok_and(|it| it.success()));
        if !ran {
            return println!("    POV-Ray did not run; install povray to race it");
        }
        ratios.push(peer / process(&mut shadelab(folder, RAY), 1).seconds);
    }
    let gap = mean_of(folder, ["ours.png", "peer.png"], f64::abs);
    println!("    {} as fast as POV-Ray, pictures {gap:.2} levels apart", median_and_range(ratios));
}

fn path(folder: &Path, race: &Race) {
    write(folder, "scene.ron", race.ron(false));
    write(folder, "scene.xml", race.xml(PATH_SIDE));
    let paths: Vec<_> =
        vector_paths().into_iter().map(|set| (set, [1, 2, 1, 2, 1].map(|seed| tracing(folder, set, seed)))).collect();
    // Two independent pictures differ by twice the variance of one, so no reference is needed.
    let noise_of = |names| mean_of(folder, names, |difference| 0.5 * difference * difference);
    let noise = noise_of(["ours-1.png", "ours-2.png"]);
    println!("  {}: noise {noise:.2}, {}", race.name, scaling(folder, &path_arguments(PATH_SAMPLES, 1)));

    let mut python = Command::new("python3");
    python.args(["-c", include_str!("peer.py"), &PATH_SAMPLES.to_string()]).current_dir(folder);
    let seconds = |text: Vec<u8>| -> Option<Vec<f64>> {
        String::from_utf8(text).ok()?.lines().last()?.split(' ').map(|word| word.parse().ok()).collect()
    };
    let peer = python.output().ok().and_then(|output| seconds(output.stdout));
    let peer = peer.map(|seconds| (seconds, noise_of(["peer-1.exr", "peer-2.exr"])));
    match &peer {
        Some((seconds, noise)) => {
            let (seconds, gap) = (median(seconds.clone()), mean_of(folder, ["ours-1.png", "peer-1.exr"], f64::abs));
            println!("    Mitsuba {seconds:.2} s at noise {noise:.2}, pictures {gap:.2} levels apart");
        }
        None => println!("    Mitsuba did not run; install the Python package mitsuba, and LLVM, to race it"),
    }
    for (set, ours) in paths {
        let lead = peer.as_ref().map(|(seconds, peer_noise)| {
            let ratios = seconds.iter().zip(ours).map(|(peer, ours)| peer * peer_noise / (ours * noise));
            format!(": equal noise {} sooner", median_and_range(ratios))
        });
        println!("    {set} {:.2} s{}", median(ours), lead.unwrap_or_default());
    }
}

/// What ten times the lights add to the cost of a sample.
fn more_lights(folder: &Path) {
    let seconds = |count| {
        write(folder, "scene.ron", scenes::lamps(count).ron(false));
        tracing(folder, vector_paths()[0], 1)
    };
    for few in [1, 12, 25] {
        let ratios = (0..RUNS).map(|_| seconds(10 * few) / seconds(few));
        println!("  a sample under {} lights takes {} as long as under {few}", 10 * few, median_and_range(ratios));
    }
}

/// The values of `SHADELAB_SIMD` that are worth timing here, the fastest first.
fn vector_paths() -> Vec<&'static str> {
    let works = |set: &&str| {
        let mut command = shadelab(Path::new("."), "check scenes/cornell.ron");
        command.env("SHADELAB_SIMD", set).output().is_ok_and(|output| output.status.success())
    };
    let wide: Vec<_> = ["avx512", "avx2"].into_iter().filter(works).collect();
    if wide.is_empty() { vec!["baseline"] } else { wide }
}

fn path_arguments(samples: u32, seed: u32) -> String {
    format!("render scene.ron -o ours-{seed}.png --size {PATH_SIDE}x{PATH_SIDE} --samples {samples} --seed {seed}")
}

/// The seconds that a picture's paths take. Loading, which Mitsuba's time leaves out, is that of a one-sample picture.
fn tracing(folder: &Path, set: &str, seed: u32) -> f64 {
    let [one, all] = [1, PATH_SAMPLES]
        .map(|samples| process(shadelab(folder, &path_arguments(samples, seed)).env("SHADELAB_SIMD", set), 1).seconds);
    (all - one) * f64::from(PATH_SAMPLES) / f64::from(PATH_SAMPLES - 1)
}

/// The thread counts take turns, so that other work on the machine slows both.
fn scaling(folder: &Path, arguments: &str) -> String {
    let seconds = |count| process(&mut shadelab(folder, &format!("{arguments} --threads {count}")), 1).seconds;
    format!("two threads {} one", median_and_range((0..RUNS).map(|_| seconds(1) / seconds(2))))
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

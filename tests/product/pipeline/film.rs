//! `render --frames`.

use std::io::BufReader;

use image::codecs::{gif::GifDecoder, png::PngDecoder};
use image::{AnimationDecoder, DynamicImage, Frame};

use crate::support::{Outcome, Sandbox};

fn render(sandbox: &Sandbox, flags: &str) -> Outcome {
    sandbox.copy("scenes/welcome.ron", "scene.ron");
    let renderer = if flags.contains("--renderer") { "" } else { "--renderer zbuffer" };
    sandbox.run(&format!("render scene.ron --size 40x30 --samples 2 {renderer} {flags}"))
}

/// The name and bytes of each file in a folder.
fn files(sandbox: &Sandbox, folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap().map(Result::unwrap);
    let mut files: Vec<_> =
        entries.map(|it| (it.file_name().into_string().unwrap(), std::fs::read(it.path()).unwrap())).collect();
    files.sort();
    files
}

fn milliseconds(frames: &[Frame]) -> f64 {
    frames.iter().map(|frame| 1e3 * std::time::Duration::from(frame.delay()).as_secs_f64()).sum()
}

#[test]
fn two_halves_equal_the_whole() {
    let sandbox = Sandbox::new();
    for renderer in ["zbuffer", "gpu", "ray", "path"] {
        for (folder, frames) in [("whole", "0..4"), ("halves", "2..=3 --threads 1"), ("halves", "0..2")] {
            render(
                &sandbox,
                &format!("--renderer {renderer} --fps 2 --frames {frames} -o {renderer}/{folder}/f##.png"),
            )
            .ok();
        }
        let whole = files(&sandbox, &format!("{renderer}/whole"));
        assert!(whole.iter().map(|file| &file.0).eq(["f00.png", "f01.png", "f02.png", "f03.png"]));
        assert!(whole == files(&sandbox, &format!("{renderer}/halves")) && whole[0].1 != whole[3].1, "{renderer}");
    }
}

#[test]
fn a_frame_is_the_picture_at_its_time() {
    let sandbox = Sandbox::new();
    render(&sandbox, "--frames 12 --fps 8 --time 1 -o #.png").ok();
    render(&sandbox, "--time 2.5 -o still.png").ok();
    assert_eq!(sandbox.image("12.png"), sandbox.image("still.png"));
}

#[test]
fn skip_existing_draws_only_what_is_missing() {
    let sandbox = Sandbox::new();
    sandbox.write("out/1.png", "kept");
    render(&sandbox, "--frames 0..3 --skip-existing -o out/#.png").ok();
    assert_eq!((sandbox.read("out/1.png").as_str(), sandbox.image("out/2.png").width()), ("kept", 40));
    render(&sandbox, "--frames 0..3 -o out/#.png").ok();
    assert_eq!((files(&sandbox, "out").len(), sandbox.image("out/1.png").width()), (3, 40));
}

#[test]
fn animated_files_hold_the_frames_and_last_as_long_as_they_should() {
    let sandbox = Sandbox::new();
    for output in ["#.png", "a/film.gif", "film.apng", "film.png"] {
        render(&sandbox, &format!("--frames 3..6 --fps 3 -o {output}")).ok();
    }
    let open = |name| BufReader::new(std::fs::File::open(sandbox.path(name)).unwrap());
    let apng = |name| PngDecoder::new(open(name)).unwrap().apng().unwrap().into_frames();
    let gif = GifDecoder::new(open("a/film.gif")).unwrap().into_frames();
    // A GIF has only 256 colours.
    for (frames, tolerance) in [(apng("film.apng"), 0.0), (apng("film.png"), 0.0), (gif, 5.0)] {
        let frames = frames.collect_frames().unwrap();
        assert!(frames.len() == 3 && (milliseconds(&frames) - 1000.0).abs() < 0.5);
        for (number, frame) in (3..).zip(frames) {
            let (got, want) =
                (DynamicImage::from(frame.into_buffer()).into_rgb8(), sandbox.image(&format!("{number}.png")));
            let error: f64 = got.iter().zip(want.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum();
            assert!(error / want.len() as f64 <= tolerance, "frame {number} is off by {error}");
        }
    }
}

#[test]
fn bad_films_are_refused_before_anything_is_written() {
    let sandbox = Sandbox::new();
    for (flags, status, word) in [
        ("--frames 5..5 -o out/#.png", 2, "no frame"),
        ("--frames 9..2 -o out/#.png", 2, "no frame"),
        ("--frames 0..x -o out/#.png", 2, "0..48"),
        ("--frames 0..=4294967295 -o out/#.png", 2, "0..48"),
        ("--frames 0..100001 -o out/#.png", 2, "100000"),
        ("--frames 0..2 --fps 0 -o out/#.png", 2, "0.01"),
        ("--frames 0..2 --fps NaN -o out/#.png", 2, "0.01"),
        ("--fps 10 -o out/#.png", 2, "--frames"),
        ("--frames 0..2 -o out/film.exr", 2, "####"),
        ("--frames 0..2 -o out/#.jpg", 2, ".exr"),
        ("-o out/film.gif", 2, "--frames"),
        ("--frames 0..2 -o scene.ron/#.png", 1, "scene.ron"),
    ] {
        render(&sandbox, flags).fails(status, &[word]);
    }
    assert!(!sandbox.path("out").exists());
}

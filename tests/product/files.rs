//! Checking and saving scene files.

use crate::support::Sandbox;

const CLEAN: &str = "// Caf\u{e9}\n(\n    version: 1,\n    title: \"Cr\u{e8}me \u{20ac}\",\n)\n";

#[test]
fn every_encoding_is_saved_as_the_same_utf_8() {
    let sandbox = Sandbox::new();
    let typed = CLEAN.replace('\n', "\r\n").replace("    ", "\t");
    let marked = format!("\u{feff}{typed}");
    let windows_1252 = typed.chars().map(|letter| if letter == '\u{20ac}' { 0x80 } else { letter as u8 }).collect();
    let little_endian = marked.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big_endian = typed.encode_utf16().flat_map(u16::to_be_bytes).collect();
    for bytes in [marked.into_bytes(), windows_1252, little_endian, big_endian] {
        sandbox.write("сцена.ron", bytes);
        sandbox.run("convert сцена.ron -o out.ron").ok();
        assert_eq!(sandbox.read("out.ron"), CLEAN);
    }
}

#[test]
fn check_reports_every_problem_of_every_file() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.ron", "(version: 1,\n titel: \"\",\n objects: [(shape: Sphere(radius: -1))])");
    sandbox.write("bright.ron", "(version: 1, background: (255, 0, 0))");
    sandbox.write("binary.ron", [0x89, 0, 0, 0, 0, 0, 1, 2]);
    let words = ["bad.ron:2:2", "bad.ron:3:35", "cannot read gone.ron", "0-255", "not text", "a folder", "4 of 5"];
    let outcome = sandbox.run("check bad.ron gone.ron bright.ron binary.ron .").fails(1, &words);
    assert_eq!(outcome.stdout, "bright.ron: ok\n");
}

#[test]
fn a_scene_past_a_limit_is_refused_with_the_limit_named() {
    let sandbox = Sandbox::new();
    let list = |name: &str, entry: &str, count| format!("{name}: [{}]", entry.repeat(count));
    for (fields, words) in [
        (format!("title: {}", "[".repeat(100_000)), "limit on nesting of 32"),
        (list("objects", "(shape: Cube),", 100_001), "limit on objects of 100000"),
        (list("lights", "(kind: Point),", 257), "limit on lights of 256"),
        (list("views", "(),", 7), "limit on views of 6"),
        (list("tools", "Uv,", 100_001), "limit on tools of 100000"),
        (list("tools", &format!("[{}],", "1,".repeat(100_000)), 40), "limit on values of 4000000"),
        (list("objects", "(shape: Sphere(segments: 1025))", 1), "limit on segments of 1024"),
        ("objects: [(shape: Cube(segments: 1024)), (shape: Cube(segments: 1023))]".into(), "limit on triangles of 2"),
        (list("views", "(samples: 1048577)", 1), "limit on samples of 1048576"),
        (list("views", "(depth: 257)", 1), "limit on depth of 256"),
        ("ambient: (2e9, 0, 0)".into(), "limit on numbers"),
    ] {
        sandbox.write("big.ron", format!("(version: 1, {fields})"));
        assert!(sandbox.run("check big.ron").fails(1, &[words, "big.ron:1:"]).stderr.len() < 1000);
    }
    std::fs::File::create(sandbox.path("big.ron")).unwrap().set_len((32 << 20) + 1).unwrap();
    sandbox.run("check big.ron").fails(1, &["limit on file size of 32 MiB"]);
}

#[test]
fn a_scene_at_the_limits_is_accepted() {
    let sandbox = Sandbox::new();
    let (lights, views) = ("(kind: Point),".repeat(256), "(depth: 256, samples: 1048576),".repeat(6));
    sandbox.write("a.ron", format!("(version: 1, ambient: (1e9, 0, 0), lights: [{lights}], views: [{views}])"));
    sandbox.run("convert a.ron -o b.ron").ok();
    sandbox.run("check b.ron").ok();
}

#[test]
fn a_missing_folder_is_named() {
    let sandbox = Sandbox::new();
    sandbox.write("a.ron", CLEAN);
    sandbox.run("convert a.ron -o gone/a.ron").fails(1, &["cannot save gone/a.ron", "folder gone does not exist"]);
}

#[test]
#[cfg(unix)]
fn a_full_disk_leaves_the_old_file_whole() {
    use std::os::unix::process::CommandExt;
    let sandbox = Sandbox::new();
    sandbox.copy("scenes/welcome.ron", "in.ron");
    sandbox.write("out/a.ron", CLEAN);
    let mut command = sandbox.command("convert in.ron -o out/a.ron");
    // SAFETY: both calls are safe between fork and exec. They make any write past 100 bytes fail.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
            libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur: 100, rlim_max: 100 });
            Ok(())
        });
    }
    crate::support::Outcome::of(&mut command).fails(1, &["cannot save out/a.ron", "too large"]);
    assert_eq!(sandbox.read("out/a.ron"), CLEAN);
    assert_eq!(std::fs::read_dir(sandbox.path("out")).unwrap().count(), 1);
}

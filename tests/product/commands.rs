//! What all commands share: usage, exit statuses, and the first run with no display.

use crate::support::Sandbox;

/// A matte plane that fills the picture, under a light whose intensity pulses.
const PLANE: &str = r#"(version: 1, encoding: Linear,
    camera: (position: (0, 2, 0), up: (0, 0, -1), projection: Orthographic(height: 1)),
    materials: {"m": (ambient: (0, 0, 0), diffuse: (0.4, 0.4, 0.4), specular: (0.2, 0.2, 0.2), specular_weight: 0)},
    objects: [(shape: Plane(), material: "m")],
    lights: [(kind: Directional, animations: [Pulse(amount: 0.5, period: 4)])],
    views: [(), (lighting: CookTorrance)])"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("plane.ron", PLANE);
    sandbox
}

#[test]
fn render_takes_the_view_the_time_and_overrides() {
    let sandbox = sandbox();
    for (flags, level) in [
        ("", 153),
        ("--view 1", 102),
        ("--view 1 --lighting blinn-phong", 153),
        ("--view 1 --time 1", 153),
        ("--view 1 --time -1", 51),
    ] {
        let outcome = sandbox.run(&format!("render plane.ron -o out.png --size 6x4 {flags}")).ok();
        assert_eq!((outcome.stdout.as_str(), outcome.stderr.as_str()), ("", ""));
        let image = sandbox.image("out.png");
        assert_eq!((image.dimensions(), image.get_pixel(3, 2).0), ((6, 4), [level; 3]), "{flags}");
    }
}

#[test]
fn compare_puts_every_view_under_a_label() {
    let sandbox = sandbox();
    sandbox.run("compare plane.ron -o sheet.png --size 200x100").ok();
    let sheet = sandbox.image("sheet.png");
    let (width, height) = sheet.dimensions();
    assert_eq!([width / 4, 3 * width / 4].map(|x| sheet.get_pixel(x, height - 50).0), [[153; 3], [102; 3]]);
    let ink = |columns: std::ops::Range<u32>| {
        columns.flat_map(|x| (0..25).map(move |y| (x, y))).filter(|&(x, y)| sheet.get_pixel(x, y)[0] > 170).count()
    };
    assert!(
        0 < ink(0..width / 2) && ink(0..width / 2) < ink(width / 2..width),
        "Cook-Torrance takes more ink than Phong"
    );
}

#[test]
fn wrong_usage_is_status_2_and_bad_input_is_status_1() {
    let sandbox = sandbox();
    sandbox.run("render plane.ron").fails(2, &["--output"]);
    sandbox.run("render plane.ron -o a.png --size 0x4").fails(2, &["16384"]);
    sandbox.run("render plane.ron -o a.png --lighting fong").fails(2, &["did you mean phong?"]);
    sandbox.run("render plane.ron -o a.png --time nan").fails(2, &["seconds"]);
    sandbox.run("render plane.ron -o a.png --view 2").fails(1, &["plane.ron", "0 to 1"]);
    sandbox.run("render absent.ron -o a.png").fails(1, &["absent.ron"]);
    assert!(!sandbox.path("a.png").exists());
}

#[test]
fn help_version_and_completions_go_to_standard_output() {
    let sandbox = sandbox();
    assert_eq!(sandbox.run("--version").ok().stdout.trim(), concat!("shadelab ", env!("CARGO_PKG_VERSION")));
    for arguments in ["--help", "completions bash", "completions zsh", "completions fish", "completions powershell"] {
        let text = sandbox.run(arguments).ok().stdout;
        assert!(
            ["render", "compare", "check", "convert", "info", "probe", "diff"]
                .iter()
                .all(|command| text.contains(command)),
            "{arguments}"
        );
    }
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_the_welcome_sheet_is_drawn_and_named() {
    let sandbox = sandbox();
    let outcome = sandbox.run("").ok();
    assert!(outcome.stderr.contains("no display"));
    let (width, height) = image::image_dimensions(outcome.stdout.trim()).unwrap();
    assert!(width > 3 * 640 && height > 480);
}

#[test]
#[cfg(target_os = "linux")]
fn the_editor_says_what_it_lacks_rather_than_panicking() {
    let sandbox = sandbox();
    let mut command = sandbox.command("");
    command.env("WAYLAND_DISPLAY", sandbox.path("no-such-socket"));
    crate::support::Outcome::of(&mut command).fails(1, &["cannot open a window"]);
    command.envs(crate::support::DRIVER_LISTS.map(|name| (name, sandbox.path("none.json"))));
    crate::support::Outcome::of(&mut command).fails(1, &["mesa-vulkan-drivers"]);
}

#[test]
fn likely_slips_get_advice() {
    let sandbox = sandbox();
    sandbox.write("tri.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    sandbox.write("tri.fbx", "Kaydara FBX Binary");
    for (arguments, status, advice) in [
        ("rendr plane.ron", 2, "did you mean `render`?"),
        ("render tri.obj -o out.png", 1, "shadelab convert"),
        ("convert tri.fbx -o out.ron", 1, "export it as OBJ"),
        ("render plane.ron --frames 0..2 -o %04d.png", 2, "put ####"),
        ("render plane.ron --frames 0..2 -o take##/frame.png", 2, "put ####"),
    ] {
        sandbox.run(arguments).fails(status, &[advice]);
    }
}

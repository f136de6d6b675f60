//! `shadelab probe`.

use crate::support::Sandbox;

const SCENE: &str = r#"(version: 1, encoding: Linear, background: (0.25, 0.5, 0.75),
    materials: {"m": (color_map: (source: Ramp(colors: [(1, 0.2, 0), (0, 0.5, 1)])))},
    objects: [(name: "Ball \"1\"\u{1b}[2J", shape: Sphere(radius: 2, segments: 12), material: "m")],
    lights: [(name: "Key", kind: Point, intensity: 0.7, animations: [Orbit()])],
    views: [(), (lighting: CookTorrance)])"#;

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("scene.ron", SCENE);
    sandbox
}

#[test]
fn the_colour_is_the_rendered_pixel_for_the_same_flags() {
    let sandbox = sandbox();
    let on_gpu = ["flat", "gouraud", "phong"].map(|shading| format!("gpu --shading {shading}"));
    for renderer in on_gpu.iter().map(String::as_str).chain(["scanline", "zbuffer", "painter", "ray", "path --seed 5"])
    {
        let flags = format!("scene.ron --view 1 --size 48x36 --time 7.5 --samples 4 --renderer {renderer}");
        sandbox.run(&format!("render {flags} -o out.png")).ok();
        for (x, y, object) in [(28, 12, Some("Ball \"1\"\u{1b}[2J")), (0, 35, None)] {
            let json = sandbox.run(&format!("probe {flags} --pixel {x},{y} --json")).ok().json();
            assert_eq!(json["object"].as_str(), object);
            for (channel, level) in sandbox.image("out.png").get_pixel(x, y).0.into_iter().enumerate() {
                let probed = 255.0 * json["color"][channel].as_f64().unwrap();
                assert!((probed - f64::from(level)).abs() < 0.75, "{renderer}: {probed} is not {level}");
            }
        }
    }
}

#[test]
fn text_gives_the_equation_and_keeps_control_characters_from_the_terminal() {
    let text = sandbox().run("probe scene.ron --pixel 700,300").ok().stdout;
    assert!(
        ["Ball", "Key", "mean of 4 samples", "specular = I × ks × (R·V)^n"].iter().all(|it| text.contains(it)),
        "{text}"
    );
    assert!(!text.contains('\u{1b}'));
}

#[test]
fn bad_pixels_and_views_are_refused() {
    let sandbox = sandbox();
    sandbox.run("probe scene.ron --pixel 48,0 --size 48x36").fails(2, &["48x36", "47,35"]);
    for pixel in ["-1,3", "4", "1.5,2", "1,2,3"] {
        sandbox.run(&format!("probe scene.ron --pixel {pixel}")).fails(2, &["640,360"]);
    }
    sandbox.run("probe scene.ron --pixel 0,0 --view 2").fails(1, &["no view 2"]);
}

//! Pictures on a machine with no graphics adapter, or only OpenGL.
#![cfg(target_os = "linux")]

use crate::support::{DRIVER_LISTS, Outcome, Sandbox};

fn without_adapter(sandbox: &Sandbox, arguments: &str) -> Outcome {
    sandbox.copy("scenes/welcome.ron", "scene.ron");
    let nothing = sandbox.path("no-driver.json");
    Outcome::of(sandbox.command(arguments).envs(DRIVER_LISTS.map(|name| (name, &nothing))))
}

#[test]
fn opengl_draws_what_the_z_buffer_draws() {
    let sandbox = Sandbox::new();
    sandbox.copy("scenes/welcome.ron", "welcome.ron");
    sandbox.copy("scenes/lessons/12-maps.ron", "maps.ron");
    sandbox.write(
        "far-lamp.ron",
        "(version: 1, objects: [(shape: Plane(size: (1000, 1000))), (shape: Sphere(), position: (0, 1, 0))],
        lights: [(kind: Point, position: (300, 400, 500))], views: [(shadow_map: ())])",
    );
    for scene in ["welcome.ron --view 2", "maps.ron", "far-lamp.ron"] {
        for renderer in ["gpu", "zbuffer"] {
            let arguments = format!("render {scene} --size 96x64 --renderer {renderer} -o {renderer}.png");
            Outcome::of(sandbox.command(&arguments).env("WGPU_BACKEND", "gl")).ok();
        }
        let difference = sandbox.run("diff gpu.png zbuffer.png --json").ok().json();
        assert!(difference["mae"].as_f64().unwrap() < 1.0 / 255.0, "{scene}: {difference}");
    }
}

#[test]
fn gpu_views_are_drawn_by_the_z_buffer_and_one_line_says_so() {
    let sandbox = Sandbox::new();
    for command in ["render", "compare"] {
        let note = without_adapter(&sandbox, &format!("{command} scene.ron --size 64x48 -o {command}.png")).ok().stderr;
        assert!(note.lines().count() == 1 && note.contains("Zbuffer"), "{note}");
    }
    assert_eq!(without_adapter(&sandbox, "render scene.ron --size 64x48 -o z.png --renderer zbuffer").ok().stderr, "");
    assert_eq!(sandbox.image("render.png"), sandbox.image("z.png"));
}

#[test]
fn asking_for_the_gpu_by_name_says_what_to_install() {
    let sandbox = Sandbox::new();
    for output in ["out.png", "out.gif --frames 0..2"] {
        without_adapter(&sandbox, &format!("render scene.ron --renderer gpu -o {output}"))
            .fails(1, &["mesa-vulkan-drivers"]);
    }
    assert!(!sandbox.path("out.png").exists() && !sandbox.path("out.gif").exists());
}

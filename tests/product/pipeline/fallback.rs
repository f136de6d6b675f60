//! Pictures on a machine with no graphics adapter.
#![cfg(target_os = "linux")]

use crate::support::{Outcome, Sandbox};

fn without_adapter(sandbox: &Sandbox, arguments: &str) -> Outcome {
    sandbox.copy("scenes/welcome.ron", "scene.ron");
    let nothing = sandbox.path("no-driver.json");
    Outcome::of(sandbox.command(arguments).env("VK_ICD_FILENAMES", &nothing).env("VK_DRIVER_FILES", &nothing))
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

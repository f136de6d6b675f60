//! The real window, driven with real mouse and keys.
#![cfg(target_os = "linux")]

mod desktop;

use desktop::{Desktop, wait_until};
use image::RgbImage;

/// A wall seen square on, 8 units across a pane's shorter side, against a green that nothing else has.
const SCENE: &str = r#"(
    version: 1,
    camera: (position: (0, 0, 10), projection: Orthographic(height: 8)),
    background: (0, 1, 0),
    materials: {"wall": (diffuse: (0.5, 0, 0), ambient: (0, 0, 0), specular: (0, 0, 0))},
    objects: [(name: "Wall", shape: Cube(size: (6, 6, 1)), material: "wall")],
    views: [(), ()],
)"#;

/// A pane's picture on the screen.
struct Pane {
    left: u32,
    top: u32,
    width: u32,
    height: u32,
}

impl Pane {
    /// Both panes, found by their green.
    fn both(screen: &RgbImage) -> [Self; 2] {
        let green = |x: u32, y: u32| screen.get_pixel(x, y).0 == [0, 255, 0];
        let top = (0..screen.height()).find(|&y| green(2, y)).unwrap();
        let height = (top..screen.height()).rfind(|&y| green(2, y)).unwrap() + 1 - top;
        let width = (0..).take_while(|&x| green(x, top)).count() as u32;
        [0, (width..screen.width()).find(|&x| green(x, top)).unwrap()].map(|left| Self { left, top, width, height })
    }

    fn at(&self, x: f32, y: f32) -> (u32, u32) {
        let unit = self.width.min(self.height) as f32 / 8.0;
        (
            self.left + (0.5 * self.width as f32 + x * unit) as u32,
            self.top + (0.5 * self.height as f32 - y * unit) as u32,
        )
    }

    fn color(&self, desktop: &Desktop, x: f32, y: f32) -> [u8; 3] {
        let (x, y) = self.at(x, y);
        desktop.screen().get_pixel(x, y).0
    }
}

fn open(screen: &str, scale: f32) -> (Desktop, [Pane; 2]) {
    let mut desktop = Desktop::new(screen);
    desktop.sandbox.write("scene.ron", SCENE);
    desktop.start("scene.ron", scale);
    desktop.settle();
    let panes = Pane::both(&desktop.screen());
    (desktop, panes)
}

/// The position of the last of the saved scene's `list`.
fn last_position(desktop: &Desktop, list: &str) -> [f64; 3] {
    let scene: serde_json::Value = ron::from_str(&desktop.sandbox.read("scene.ron")).unwrap();
    serde_json::from_value(scene[list].as_array().unwrap().last().unwrap()["position"].clone()).unwrap()
}

#[track_caller]
fn assert_near(got: [f64; 3], want: [f64; 3]) {
    assert!(got.iter().zip(want).all(|(got, want)| (got - want).abs() < 0.04), "{got:?}, not {want:?}");
}

#[test]
fn a_scene_is_built_compared_saved_and_reopened() {
    let (mut desktop, [first, second]) = open("1280x720", 1.0);
    assert_eq!(first.color(&desktop, 2.0, -2.0), [0, 0, 0], "nothing is lit yet");

    desktop.act("key s");
    desktop.click(first.at(-2.0, 2.0));
    desktop.act("key l");
    desktop.click(second.at(0.0, 0.0));
    desktop.drag(second.at(0.0, 0.0), second.at(2.0, -2.0));
    desktop.act("key Escape");
    assert_eq!(desktop.title(), "*scene.ron - Shadelab");
    // The light is 1 above the wall, so 0.75 to its side N·L is 0.8; and 0.5 × 0.8 is 170 in sRGB.
    let lit = |pane: &Pane| i32::from(pane.color(&desktop, 1.25, -2.0)[0]);
    assert!((lit(&first) - 170).abs() <= 2 && (lit(&second) - 170).abs() <= 2, "{}", lit(&first));

    // The second pane's shading list, and Flat in it.
    desktop.click((second.left + 340, second.top - 12));
    desktop.click((second.left + 320, second.top + 62));
    // Flat shading lights the wall at its centre, where N·L is 1/3; and 0.5 / 3 is 113 in sRGB.
    assert!((lit(&second) - 113).abs() <= 2 && (lit(&first) - 170).abs() <= 2, "{}", lit(&second));
    desktop.act("key ctrl+z");
    assert_eq!(lit(&second), lit(&first));
    desktop.act("key ctrl+shift+z");
    desktop.act("key ctrl+s");
    assert_eq!(desktop.title(), "scene.ron - Shadelab");
    assert_near(last_position(&desktop, "objects"), [-2.0, 2.0, 1.0]);
    assert_near(last_position(&desktop, "lights"), [2.0, -2.0, 1.5]);
    assert!(desktop.sandbox.read("scene.ron").contains("shading: Flat"));

    let samples = |desktop: &Desktop| {
        [&first, &second].map(|pane| [(1.25, -2.0), (-1.8, 1.8)].map(|(x, y)| pane.color(desktop, x, y)))
    };
    let before = samples(&desktop);
    assert!(before[0][1][2] > 100, "the grey sphere shows against the red wall");
    desktop.quit();
    desktop.start("scene.ron", 1.0);
    desktop.settle();
    assert_eq!(samples(&desktop), before);
}

#[test]
fn clicks_land_true_at_display_scales_above_one() {
    for (screen, scale) in [("1920x1080", 1.5), ("2560x1440", 2.0)] {
        let (desktop, [_, second]) = open(screen, scale);
        desktop.act("key l");
        desktop.click(second.at(2.5, -1.5));
        desktop.act("key ctrl+s");
        assert_near(last_position(&desktop, "lights"), [2.5, -1.5, 1.5]);
    }
}

#[test]
fn an_unhurried_click_after_a_rest_counts() {
    let (desktop, [first, _]) = open("1280x720", 1.0);
    desktop.act("key l");
    let (x, y) = first.at(1.0, 1.0);
    desktop.act(&format!("mousemove {x} {y} sleep 2 mousedown 1 sleep 0.1 mouseup 1"));
    desktop.act("key ctrl+s");
    assert_near(last_position(&desktop, "lights"), [1.0, 1.0, 1.5]);
}

#[test]
fn an_idle_editor_draws_no_frames_and_survives_a_tiny_or_hidden_window() {
    let (mut desktop, [first, _]) = open("1280x720", 1.0);
    let asleep = desktop.wakings();
    std::thread::sleep(std::time::Duration::from_secs(2));
    assert!(desktop.wakings().is_none_or(|now| asleep.is_none_or(|then| then == now)), "it woke with nothing to do");

    for change in [
        "windowsize WINDOW 40 30",
        "windowsize WINDOW 1 1",
        "windowunmap WINDOW",
        "windowmap WINDOW",
        "windowsize WINDOW 1280 720",
    ] {
        desktop.act(change);
    }
    assert_eq!(first.color(&desktop, 3.5, 3.5), [0, 255, 0]);
    desktop.act("windowsize WINDOW 900 600");
    assert!(desktop.screen().get_pixel(2, 597).0 != [0, 255, 0], "the bottom bar moves up with no further input");
    desktop.act("windowfocus WINDOW");
    desktop.quit();
    desktop.start("scene.ron", 1.0);
    desktop.settle();
    let screen = desktop.screen();
    assert!(screen.get_pixel(890, 2).0 != [0; 3] && screen.get_pixel(910, 2).0 == [0; 3], "its size is remembered");
}

#[test]
fn work_is_offered_back_after_kill_9() {
    let (mut desktop, [first, _]) = open("1280x720", 1.0);
    desktop.act("key l");
    desktop.click(first.at(1.0, 1.0));
    let autosaved = || {
        let grep =
            std::process::Command::new("grep").args(["-rq", "Point light"]).arg(desktop.sandbox.path("state")).status();
        grep.unwrap().success()
    };
    wait_until("an autosave", autosaved);
    desktop.kill();
    desktop.start("scene.ron", 1.0);
    desktop.settle();
    desktop.act("key Return");
    assert_eq!(desktop.title(), "*scene.ron - Shadelab");
    desktop.act("key ctrl+s");
    assert_near(last_position(&desktop, "lights"), [1.0, 1.0, 1.5]);
}

/// An editor with one unsaved edit: a light at (1, 1).
fn edited() -> Desktop {
    let (desktop, [first, _]) = open("1280x720", 1.0);
    desktop.act("key l");
    desktop.click(first.at(1.0, 1.0));
    desktop
}

fn assert_recovers_the_light(desktop: &Desktop) {
    desktop.act("key Return");
    desktop.act("key ctrl+s");
    assert_near(last_position(desktop, "lights"), [1.0, 1.0, 1.5]);
}

#[test]
fn ctrl_c_ends_an_idle_editor_and_loses_no_work() {
    let (mut desktop, _) = open("1280x720", 1.0);
    desktop.interrupt();
    assert_eq!(desktop.exit_code(), Some(0));

    let mut desktop = edited();
    let before = desktop.screen();
    desktop.interrupt();
    wait_until("the question", || desktop.screen() != before);
    desktop.settle();
    desktop.interrupt();
    assert_eq!(desktop.exit_code(), Some(130));
    desktop.start("scene.ron", 1.0);
    desktop.settle();
    assert_recovers_the_light(&desktop);
}

#[test]
fn after_a_lost_device_the_editor_starts_again_with_the_work() {
    let mut desktop = edited();
    desktop.sandbox.write("lose the device", "");
    desktop.act("mousemove 5 700");
    desktop.find_window();
    desktop.settle();
    assert_eq!(desktop.title(), "scene.ron - Shadelab");
    // The reason comes first, and then the offer.
    desktop.act("key Return");
    assert_recovers_the_light(&desktop);
}

#[test]
fn the_window_fits_a_small_screen_and_has_an_icon() {
    let (desktop, _) = open("1536x900", 1.5);
    let screen = desktop.screen();
    assert_eq!(screen.get_pixel(1530, 896), screen.get_pixel(1530, 2), "both bars are on the screen");
    assert!(desktop.property("_NET_WM_ICON").contains("= 64, 64,"));
}

#[test]
fn what_is_on_the_screen_is_exported_pixel_for_pixel() {
    let (desktop, [first, _]) = open("1280x720", 1.0);
    let screen = desktop.screen();
    for step in ["key ctrl+e", "type seen", "key Return"] {
        desktop.act(step);
    }
    let saved = image::open(desktop.sandbox.path("seen.png")).unwrap().into_rgb8();
    let top = first.top - (0..).find(|&y| saved.get_pixel(2, y).0 == [0, 255, 0]).unwrap();
    assert!(saved.width() > 2 * first.width && saved.width() < 1000);
    assert!(saved == image::imageops::crop_imm(&screen, 0, top, saved.width(), saved.height()).to_image());
}

#[test]
fn the_editor_opens_where_there_is_only_opengl() {
    let mut desktop = Desktop::new("1280x720");
    // With no driver to load, Vulkan has no adapter.
    desktop.variables = vec![("VK_ICD_FILENAMES", "none"), ("VK_DRIVER_FILES", "none")];
    desktop.sandbox.write("scene.ron", SCENE);
    desktop.start("scene.ron", 1.0);
    desktop.settle();
    let [first, second] = Pane::both(&desktop.screen());
    desktop.act("key l");
    desktop.click(first.at(2.0, -2.0));
    desktop.act("key Escape");
    // N·L is 0.8 here, and 0.5 × 0.8 is 170 in sRGB.
    let red = second.color(&desktop, 1.25, -2.0)[0];
    assert!(red.abs_diff(170) <= 2, "{red}");
}

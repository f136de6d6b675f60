//! Lecturing: presenting, themes, text sizes, and pictures for slides.

use egui::{Key, Modifiers, PointerButton};

use super::{SCENE, User};
use crate::editor::capture::Capture;
use crate::editor::state::{Arrangement, PaneLayout, ToolRequests};

#[test]
fn presenting_leaves_the_panes_and_the_notes_and_a_wipe_at_work() {
    let mut user = User::new(&SCENE.replace("version: 1,", r#"version: 1, description: "Look left.","#));
    user.choose(&["Ball", "Lab", "Wipe"]);
    user.press(Key::F11);
    let text = user.text();
    assert!(
        text.contains("Look left.")
            && ["File", "Radius", "Close this tool", "Close pane"].iter().all(|it| !text.contains(it)),
        "{text}"
    );
    assert!(matches!(user.get::<ToolRequests>().arrangement, Arrangement::Stacked { .. }));
    assert!(user.pane(1).width() > 1260.0 && user.pane(1).bottom() > 1090.0);
    user.press(Key::Escape);
    assert!(user.text().contains("File") && user.text().contains("Radius"));
    user.press(Key::F11);
    user.harness.hover_at(user.pane(1).center());
    user.rest();
    user.click("Stop presenting Esc");
    assert!(user.text().contains("File"));
}

#[test]
fn the_theme_and_the_text_size_are_remembered_without_a_clean_exit() {
    let mut user = User::new(SCENE);
    user.choose(&["View", "Light theme", "View", "Text size", "125%"]);
    user.press_ctrl(Key::Plus);
    let mut later = User::in_folder(user.folder.clone(), 1.0);
    later.rest();
    for user in [&user, &later] {
        assert_eq!((user.harness.ctx.theme(), user.harness.ctx.zoom_factor()), (egui::Theme::Light, 1.5));
    }
}

#[test]
fn a_pane_is_maximised_and_the_sidebar_folds() {
    let mut user = User::new(SCENE);
    let area = |user: &User| user.pane(1).area();
    let shared = area(&user);
    user.click("Maximise pane 2");
    let (alone, redraws) = (area(&user), user.panes()[0].redraws);
    assert!(user.get::<PaneLayout>().panes == [1] && alone > 2.0 * shared);
    user.press(Key::N);
    assert!(area(&user) > 1.25 * alone && !user.text().contains("Ball"));
    assert_eq!(user.panes()[0].redraws, redraws, "a pane out of sight is not drawn");
    user.harness.key_press_modifiers(Modifiers::SHIFT, Key::Space);
    user.press(Key::N);
    assert_eq!(area(&user), shared);
}

#[test]
fn an_export_is_the_chosen_part_of_the_window() {
    let mut user = User::with_scale(SCENE, 2.0);
    user.choose(&["Lab", "Difference"]);
    let map = user.control("The tool's picture").rect();
    user.drag_with(PointerButton::Secondary, map.center(), map.center());
    user.click("Export this picture…");
    // Each pixel of this window holds its own place.
    let window = image::RgbImage::from_fn(2560, 2200, |x, y| image::Rgb([(x % 251) as u8, (y % 251) as u8, 0]));
    user.get_mut::<Capture>().screenshot = Some(Ok(window.clone()));
    user.rest();
    user.enter("map");
    let saved = image::open(user.path("map.png")).unwrap().into_rgb8();
    assert_eq!(glam::UVec2::from(saved.dimensions()), user.get::<PaneLayout>().size);
    assert_eq!(saved.get_pixel(0, 0), window.get_pixel((2.0 * map.min.x) as u32, (2.0 * map.min.y) as u32));
}

#[test]
fn a_sheet_has_the_size_that_was_asked_for() {
    let mut user = User::new(
        &SCENE
            .replace("[(), (shading: Gouraud)]", "[(renderer: Zbuffer, samples: 1), (renderer: Zbuffer, samples: 1)]"),
    );
    user.press(Key::F12);
    user.choose(&["Pane", "All, on a labelled sheet", "1080p", "Render and save…"]);
    user.enter("sheet");
    user.wait_for_text("Saved the picture");
    assert_eq!(image::image_dimensions(user.path("sheet.png")).unwrap(), (1920, 1080));

    user.press(Key::F12);
    user.fill("Size", "9");
    user.click("Render and save…");
    user.enter("tiny");
    assert!(user.text().contains("do not fit in 9x1080"), "{}", user.text());
}

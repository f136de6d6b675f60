//! Writing, checking and keeping a lighting model of one's own.

use std::fs;

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use glam::Vec3;

use super::{SCENE, User};
use crate::brdf::Directions;
use crate::editor::state::{Command, Exiting};
use crate::scene::{Lighting, Material, ParameterValue};

/// A model that is `level` everywhere.
fn flat(level: &str) -> String {
    format!("vec3 shade(vec3 L, vec3 V, vec3 N) {{\n    return vec3({level});\n}}\n")
}

impl User {
    /// Replaces all the text in the Code tool.
    pub(super) fn write_code(&mut self, code: &str) {
        self.click_at(self.control("Code of the model").rect().min + egui::vec2(60.0, 10.0), Modifiers::NONE);
        self.press_ctrl(Key::A);
        self.harness.event(Event::Text(code.to_owned()));
        self.rest();
    }

    /// An editor with `mine.glsl` in its second pane and in the Code tool.
    fn with_model(code: &str) -> Self {
        let mut user = Self::new(SCENE);
        fs::write(user.path("mine.glsl"), code).unwrap();
        user.harness.hover_at(user.pane(2).center());
        user.rest();
        user.drop_file("mine.glsl");
        assert_eq!(user.scene().views[1].lighting, Lighting::file("mine.glsl"));
        user.press_ctrl(Key::S);
        user.choose(&["Lab", "Code"]);
        user
    }

    /// What the model that the last pane is drawn with gives head on.
    fn drawn_level(&self) -> f32 {
        let model = self.stage().model_files.get(self.scene().views.last().unwrap().lighting).unwrap();
        model.evaluate(&model.values(&Material::DEFAULT), &Directions::local(Vec3::Z, Vec3::Z)).y
    }

    fn model_file(&self) -> String {
        fs::read_to_string(self.path("mine.glsl")).unwrap()
    }
}

#[test]
fn an_error_is_placed_and_the_last_good_picture_stays() {
    let mut user = User::with_model(&flat("0.25"));
    user.write_code(&flat("0.5"));
    assert_eq!(user.drawn_level(), 0.5);
    user.write_code(&flat("shine"));
    assert!(user.text().contains("Line 2, column 17") && !user.text().contains("Locate…"), "{}", user.text());
    assert_eq!(user.drawn_level(), 0.5);
    user.click("Revert");
    user.rest();
    assert_eq!(user.drawn_level(), 0.25);
}

#[test]
fn a_click_on_the_error_puts_the_cursor_there() {
    let mut user = User::with_model(&flat("2.0 * "));
    let message = user.harness.get_by_label_contains("Line 2, column").rect();
    user.click_at(message.left_top() + egui::vec2(30.0, 6.0), Modifiers::NONE);
    user.harness.event(Event::Text("3.0".to_owned()));
    user.rest();
    assert_eq!(user.drawn_level(), 6.0);
}

#[test]
fn enter_keeps_the_indentation() {
    let mut user = User::with_model(&flat("1"));
    user.write_code("  é {");
    user.press(Key::Enter);
    user.harness.event(Event::Text("x".to_owned()));
    user.rest();
    assert_eq!(user.scene().code["mine.glsl"], "  é {\n      x");
}

#[test]
fn saving_writes_the_file_with_its_line_ends_and_undo_still_leads_back() {
    let mut user = User::with_model(&flat("0.25").replace('\n', "\r\n"));
    user.write_code(&flat("0.5"));
    assert!(user.document().is_unsaved());
    user.press_ctrl(Key::S);
    assert_eq!(user.model_file(), flat("0.5").replace('\n', "\r\n"));
    assert!(!user.document().is_unsaved() && user.on_disk().code.is_empty());
    assert_eq!(user.drawn_level(), 0.5);
    user.press_ctrl(Key::Z);
    assert_eq!(user.drawn_level(), 0.25);
}

#[test]
fn another_editor_s_save_reloads_the_file_and_is_never_overwritten() {
    let mut user = User::with_model(&flat("0.25"));
    fs::write(user.path("mine.glsl"), flat("0.125")).unwrap();
    user.wait(|user| user.drawn_level() == 0.125);
    user.write_code(&flat("0.5"));
    fs::write(user.path("mine.glsl"), flat("2")).unwrap();
    user.wait_for_text("its file has changed");
    user.press_ctrl(Key::S);
    assert_eq!((user.model_file(), &user.on_disk().code["mine.glsl"]), (flat("2"), &flat("0.5")));
}

#[test]
fn code_that_came_with_a_scene_is_never_written_over_a_file() {
    let held = format!("code: {{\"mine.glsl\": {:?}}}, views: [(lighting: File(path: \"mine.glsl\")),", flat("1"));
    let mut user = User::new(&SCENE.replace("views: [(), (shading: Gouraud)", &held));
    fs::write(user.path("mine.glsl"), flat("2")).unwrap();
    user.choose(&["Lab", "Code"]);
    user.write_code(&flat("3"));
    user.press_ctrl(Key::S);
    assert_eq!((user.model_file(), &user.on_disk().code["mine.glsl"]), (flat("2"), &flat("3")));
}

#[test]
fn a_new_model_is_asked_about_survives_a_crash_and_becomes_a_file() {
    let mut user = User::new(SCENE);
    user.choose(&["Lab", "Code", "New model"]);
    user.write_code(&flat("0.5"));
    user.press(Key::Escape);
    user.send(Command::Quit);
    user.rest();
    user.click("Cancel");
    assert!(!user.get::<Exiting>().0);
    let folder = user.folder.clone();
    drop(user);
    let mut next = User::in_folder(folder, 1.0);
    next.click("Recover");
    next.wait(|user| user.drawn_level() == 0.5);

    fs::create_dir(next.path("sub")).unwrap();
    next.choose(&["File", "Save as…"]);
    next.enter("sub/moved.ron");
    assert_eq!(next.scene().views[2].lighting, Lighting::file("my-model.glsl"));
    next.click("Save as file…");
    next.enter("kept");
    assert_eq!(fs::read_to_string(next.path("sub/kept.glsl")).unwrap(), flat("0.5"));
    assert!(next.scene().code.is_empty() && next.scene().views[2].lighting == Lighting::file("kept.glsl"));
    assert_eq!(next.drawn_level(), 0.5);
}

#[test]
fn a_copy_of_a_built_in_model_matches_it_until_it_is_changed() {
    let mut user = User::new(SCENE);
    user.choose(&["Lab", "Code", "Edit a copy"]);
    user.wait_for_text("Matches Phong");
    user.write_code(&user.scene().code["my-phong.glsl"].replace("* highlight", "* highlight * PI"));
    user.wait_for_text("The highlight is π times too bright");
}

#[test]
fn a_library_model_s_parameters_can_be_set_and_swept() {
    let mut user = User::new(SCENE);
    user.choose(&["Lighting of pane 1", "Ward", "Ball"]);
    user.fill("alpha_x", "0.3");
    assert_eq!(user.scene().material("red").parameters, [("alpha_x".into(), ParameterValue::Number(0.3))].into());
    user.choose(&["Lab", "Sweep", "Across", "Model: alpha_y"]);
    assert!(user.text().contains("alpha_y 0.01") && user.text().contains("alpha_y 1"), "{}", user.text());
}

#[test]
fn invalid_pixels_are_counted_and_broken_laws_named() {
    let mut user = User::with_model(&flat("-1"));
    user.click("Mark invalid");
    user.wait_for_text("negative at ");
    user.write_code(&flat("2.0 * dot(N, L)"));
    user.wait_for_text("No invalid pixels");
    user.choose(&["Lab", "Physics"]);
    user.wait_for_text("energy, broken: it reflects up to 200%");
    assert!(user.text().contains("reciprocity, ok"));
}

#[test]
fn each_pane_s_model_has_a_lobe_and_a_slice() {
    let mut user = User::with_model(&flat("0.5 * dot(N, L)"));
    user.choose(&["Lab", "Lobes in 3D"]);
    // 0.5 / π.
    user.wait_for_text("mine.glsl: up to 0.159 per sr");
    user.choose(&["Shown as", "θh/θd slice"]);
    user.wait_for_text("Slice of Phong");
}

#[test]
fn a_model_file_opens_in_a_scene_of_its_own() {
    let mut user = User::new(SCENE);
    fs::write(user.path("mine.glsl"), flat("0.5")).unwrap();
    user.open(user.path("mine.glsl"));
    user.wait_for_text("as in its file");
    assert_eq!(user.drawn_level(), 0.5);
}

//! Lessons, as a student goes through them.

mod course;
mod own_models;
mod promises;
mod shot;

use egui::{FontId, Key, Modifiers};
use egui_kittest::kittest::Queryable;

use super::User;
use crate::editor::state::{FileRequest, Opening};
use crate::examples::{COURSE, LESSONS};
use crate::scene::{Tool, notation};

const LESSON: &str = r#"(
    version: 1,
    title: "Gloss",
    description: "A lesson from a teacher.",
    materials: {"red": (shininess: 8)},
    objects: [(name: "Ball", shape: Sphere(), material: "red")],
    lights: [(name: "Lamp", kind: Point)],
    lesson: (
        chapter: "Week 1",
        equation: r"k_s (R \cdot V)^n",
        steps: [
            (text: "Raise it.", controls: [(label: "Gloss", of: "materials/red/shininess", range: (1, 41))],
                goal: [AtLeast(value: 30)], then: "It shrinks."),
            (text: "Only look.", set: {"lights/Lamp/intensity": "0.5"}, tool: Terms, select: "lights/Lamp"),
            (text: "Choose.", controls: [(label: "Where", of: "objects/Ball/shading")], goal: [Changed()]),
        ],
    ),
)"#;

fn shininess(user: &User) -> f32 {
    user.scene().materials["red"].shininess
}

#[test]
fn a_step_ticks_itself_off_when_its_slider_is_dragged_and_is_remembered() {
    let mut user = User::new(LESSON);
    assert_eq!(user.text().matches("A lesson from a teacher.").count(), 1, "{}", user.text());
    let slider = user.harness.get_by_role(egui::accesskit::Role::Slider).rect();
    user.drag(slider.left_center() + egui::vec2(9.0, 0.0), slider.center());
    assert!((shininess(&user) - 21.0).abs() < 1.5 && !user.text().contains("It shrinks."));
    user.drag(slider.center(), slider.right_center());
    assert!(user.text().contains("It shrinks.") && user.text().contains("Step 1, done"));
    user.click("Next step");
    let scene = user.scene();
    assert_eq!((shininess(&user), scene.lights[0].intensity, &scene.tools[..]), (8.0, 0.5, &[Tool::Terms][..]));
    assert_eq!(user.document().selection.lights().collect::<Vec<_>>(), [0]);

    let mut again = User::in_folder(user.folder.clone(), 1.0);
    again.open(user.path("scene.ron"));
    again.wait_for_text("Only look.");
    assert!(again.text().contains("Step 1, done") && !again.text().contains("Step 2, done"));
    again.choose(&["Next step", "Where: Flat"]);
    assert!(again.text().contains("Step 2, done") && again.text().contains("Step 3, done"));
    again.click("Reset");
    assert!(!again.text().contains(", done") && *again.scene() == again.on_disk());
}

#[test]
fn a_teacher_s_own_edits_are_saved_but_what_the_steps_change_is_not() {
    let mut user = User::new(LESSON);
    let mut expected = user.on_disk();
    user.fill("Gloss", "35");
    assert!(!user.document().is_unsaved());
    user.choose(&["Next step"]);
    user.press(Key::H);
    assert!(user.document().is_unsaved(), "no step hides the lamp");
    user.press_ctrl(Key::S);
    expected.lights[0].hidden = true;
    assert_eq!(user.on_disk(), expected);
    assert!(!user.document().is_unsaved() && user.scene().lights[0].intensity == 0.5);
}

#[test]
fn the_course_leads_from_lesson_to_lesson_and_never_asks_to_save() {
    let mut user = User::new(super::SCENE);
    user.press_ctrl(Key::L);
    user.click("1.1 Phong's terms");
    user.press_ctrl(Key::A);
    user.press(Key::Delete);
    assert!(user.scene().objects.is_empty() && user.text().contains("Try Reset"));
    user.click("Reset");
    assert_eq!(*user.scene(), COURSE[0].scene);
    user.press_ctrl(Key::A);
    user.press(Key::Delete);
    for entry in &COURSE[1..] {
        let next = user.harness.query_all_by_label("Next lesson").next().unwrap().rect();
        user.click_at(next.center(), Modifiers::NONE);
        assert!(user.text().contains(&entry.heading()), "{}", user.text());
    }
    user.click("Previous lesson");
    assert_eq!(user.scene().title, COURSE[COURSE.len() - 2].scene.title);
    assert_eq!(COURSE.len(), LESSONS.len());
}

#[test]
fn what_is_added_to_a_built_in_lesson_is_unsaved_work() {
    let mut user = User::new(super::SCENE);
    user.send(FileRequest::Open(Opening::Example(crate::examples::COURSE[0].example)));
    user.wait_for_text(&crate::examples::COURSE[0].heading());
    user.rest();
    assert!(!user.document().is_unsaved());
    user.get_mut::<crate::editor::state::Document>().edit("Add", |scene, _| scene.lights.push(scene.lights[0].clone()));
    assert!(user.document().is_unsaved());
}

#[test]
fn hovering_a_symbol_names_it() {
    let mut user = User::new(LESSON);
    let equation = user.harness.get_by_label("k_s(R·V)^n").rect();
    user.harness.hover_at(equation.left_center() + egui::vec2(4.0, 3.0));
    user.wait_for_text("specular colour");
}

#[test]
fn a_rewritten_file_stays_at_its_step() {
    let mut user = User::new(LESSON);
    user.click("Step 2");
    std::fs::write(user.path("scene.ron"), LESSON.replace("Only look.", "Look again.").replace("0.5", "0.25")).unwrap();
    user.wait_for_text("Look again.");
    assert_eq!(user.scene().lights[0].intensity, 0.25);
    user.send(FileRequest::Open(Opening::Example(COURSE[0].example)));
    user.wait_for_text("1.1 ");
}

/// A system's own fonts do not count, since another system lacks them.
#[test]
fn the_built_in_fonts_have_every_sign_that_a_lesson_can_show() {
    let mut fonts = egui::FontDefinitions::default();
    fonts.families.entry(egui::FontFamily::Proportional).or_default().push("Hack".to_owned());
    let font = FontId::proportional(14.0);
    let faces: Vec<_> = fonts.families[&font.family].iter().map(|name| &fonts.font_data[name].font).collect();
    let faces: Vec<_> = faces.iter().map(|bytes| ab_glyph::FontRef::try_from_slice(bytes).unwrap()).collect();
    let commands =
        notation::LETTERS.iter().chain(&notation::OPERATORS).map(|(_, sign)| *sign).chain("∑∫√−\u{a0}".chars());
    for sign in commands.chain(LESSONS.iter().flat_map(|lesson| lesson.text.chars())).filter(|it| !it.is_control()) {
        assert!(faces.iter().any(|face| ab_glyph::Font::glyph_id(face, sign).0 != 0), "no font has {sign:?}");
    }
}

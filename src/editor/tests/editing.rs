//! The outliner, the inspector and the menus.

use egui::{Key, Modifiers};
use glam::Vec3;

use super::{SCENE, User};
use crate::editor::menus::entries;
use crate::editor::state::{ClickMode, Clock, Item, PointerState};
use crate::scene::{Animation, Lighting, Shading, Shape, Source};

#[test]
fn merely_looking_at_values_outside_the_sliders_changes_nothing() {
    let mut user = User::new(
        r#"(version: 1, camera: (projection: Perspective(fov_y: 170.123456), aperture: 3),
        materials: {"odd": (diffuse: (3, 0.123456789, 0), shininess: 50000, roughness: 2.5, ior: 4, abbe: 200,
                            bump_map: (source: Checker(squares: 300), strength: 9))},
        objects: [(name: "Ball", shape: Sphere(radius: 0.00001234, segments: 400), material: "odd", rotation: (725.123456, 0, 0))],
        lights: [(name: "Lamp", kind: Spot(angle: 0.5, exponent: 900), intensity: 1234.5678)],
        views: [(depth: 40, samples: 5000, exponent_scale: 20)])"#,
    );
    let before = user.scene();
    user.choose(&["Camera", "Lamp", "odd", "Options of pane 1", "Options of pane 1", "Ball", "Rotation"]);
    // Leaving a number's box must not round it either.
    user.press(Key::Enter);
    user.choose(&["Diffuse", "Ball"]);
    assert_eq!(user.scene(), before);
    assert!(!user.document().is_unsaved());
}

#[test]
fn typed_values_reach_the_scene_and_impossible_ones_are_refused() {
    let mut user = User::new(SCENE);
    user.click("Ball");
    user.fill("Radius", "1,5");
    user.fill("Segments", "10");
    assert_eq!(user.scene().objects[0].shape, Shape::Sphere { radius: 1.5, segments: 10 });
    user.fill("Scale", "0");
    assert_eq!(user.scene().objects[0].scale, Vec3::ONE);
    assert!(user.text().contains("Not changed"));
    user.fill("Position", "NaN");
    assert_eq!(user.scene().objects[0].position.x, -2.0);
}

#[test]
fn a_hex_colour_is_read_as_srgb() {
    let mut user = User::new(SCENE);
    user.choose(&["Ball", "Diffuse"]);
    user.fill("sRGB hex", "#ff8000");
    // ((128/255 + 0.055) / 1.055)^2.4
    assert!(user.scene().materials["red"].diffuse.abs_diff_eq(Vec3::new(1.0, 0.215_86, 0.0), 1e-4));
}

#[test]
fn a_text_box_keeps_its_own_keys() {
    let mut user = User::new(SCENE);
    user.choose(&["Box", "Name"]);
    for key in [Key::X, Key::H, Key::Delete, Key::S, Key::E] {
        user.press(key);
    }
    user.enter("Crate");
    let scene = user.scene();
    assert_eq!((scene.objects.len(), scene.objects[1].name.as_str(), scene.objects[1].hidden), (2, "Crate", false));
    assert_eq!(user.get::<PointerState>().mode, ClickMode::Select);
}

#[test]
fn a_name_being_typed_goes_to_its_own_object() {
    let mut user = User::new(SCENE);
    user.choose(&["Box", "Name"]);
    user.press_ctrl(Key::A);
    user.harness.event(egui::Event::Text("Crate".to_owned()));
    user.click("Ball");
    assert_eq!([&user.scene().objects[0].name, &user.scene().objects[1].name], ["Ball", "Crate"]);
}

#[test]
fn the_outliner_selects_renames_hides_duplicates_and_deletes() {
    let mut user = User::new(SCENE);
    user.click("Lamp");
    user.click_at(user.control("Box").rect().center(), Modifiers::SHIFT);
    user.press_ctrl(Key::D);
    assert_eq!((user.scene().objects[3].name.as_str(), user.scene().lights[1].name.as_str()), ("Box 2", "Lamp 2"));
    user.press(Key::Delete);
    assert_eq!((user.scene().objects.len(), user.scene().lights.len()), (2, 1));
    user.press_ctrl(Key::Z);
    assert_eq!(user.document().selection.items().len(), 3, "undo brings the selection back");

    user.click("Hide Ball");
    assert_eq!(user.stage().instances.iter().map(|it| it.object).collect::<Vec<_>>(), [1, 2, 3]);
    user.click("red");
    user.press(Key::F2);
    user.enter("scarlet");
    assert_eq!(user.scene().objects[0].material, "scarlet");
    assert_eq!(user.document().selection.active(), Some(&Item::Material("scarlet".to_owned())));
}

#[test]
fn materials_are_shared_and_the_default_one_is_copied_when_edited() {
    let mut user = User::new(SCENE);
    user.click("Box");
    user.fill("Shininess", "5");
    assert_eq!(user.scene().material(&user.scene().objects[1].material).shininess, 5.0);
    assert_eq!(user.scene().material("").shininess, 32.0);
    user.choose(&["Material", "red"]);
    user.fill("Shininess", "7");
    assert!(user.stage().instances.iter().all(|instance| instance.material.parameters.shininess == 7.0));
    user.choose(&["Textures", "Colour map", "Checker"]);
    assert!(matches!(user.scene().materials["red"].color_map.as_ref().unwrap().source, Source::Checker { .. }));
}

#[test]
fn panes_are_chosen_in_their_headers_and_number_one_to_six() {
    let mut user = User::new(SCENE);
    user.choose(&[
        "Lighting of pane 2",
        "Cook-Torrance",
        "Options of pane 2",
        "Distribution D",
        "GGX",
        "Anti-aliasing",
    ]);
    let view = user.scene().views[1].clone();
    assert_eq!((view.lighting, view.shading, view.samples), (Lighting::CookTorrance, Shading::Gouraud, Some(1)));
    assert_eq!(view.distribution, crate::scene::Distribution::Ggx);
    (0..6).for_each(|_| user.click("Add pane"));
    assert_eq!(user.panes().len(), 6);
    (0..5).for_each(|_| user.click("Close pane 1"));
    assert!(user.scene().views.len() == 1 && !user.text().contains("Close pane"));
}

#[test]
fn deleting_a_light_keeps_the_others_muted_as_they_were() {
    let mut user = User::new(
        r#"(version: 1, lights: [(name: "A", kind: Point), (kind: Point), (kind: Point)], views: [(muted_lights: [0, 2])])"#,
    );
    user.click("A");
    user.press(Key::Delete);
    assert_eq!(user.scene().views[0].muted_lights, [1]);
}

#[test]
fn an_animation_plays_pauses_and_is_saved_at_rest() {
    let mut user = User::new(SCENE);
    user.choose(&["Lamp", "Add animation", "Orbit"]);
    assert!(matches!(user.scene().lights[0].animations[..], [Animation::Orbit { .. }]));
    user.harness.run_steps(20);
    user.press_ctrl(Key::S);
    assert!(user.stage().lights[0].position.x > 1.0);
    assert_eq!(user.on_disk().lights[0].position, Vec3::new(0.0, 3.0, 4.0));
    user.press(Key::Space);
    let paused = user.stage().lights[0];
    user.rest();
    assert_eq!(user.stage().lights[0], paused);
    user.press(Key::Home);
    assert_eq!(user.stage().lights[0].position, Vec3::new(0.0, 3.0, 4.0));
}

#[test]
fn no_two_commands_share_a_key() {
    let mut keys: Vec<_> = entries::commands(User::new(SCENE).get()).collect();
    keys.sort_by_key(|command| format!("{command:?}"));
    keys.dedup();
    let keys: Vec<_> = keys.iter().flat_map(|command| command.shortcuts()).collect();
    assert!(keys.iter().all(|key| keys.iter().filter(|other| *other == key).count() == 1));
}

#[test]
fn escape_closes_a_floating_window_before_it_drops_the_selection() {
    let mut user = User::new(SCENE);
    user.click("Ball");
    user.press(Key::F1);
    assert!(user.text().contains("Add to the selection"));
    user.press(Key::Escape);
    assert!(!user.text().contains("Add to the selection") && user.document().selection.active().is_some());
    user.press(Key::Escape);
    assert!(user.document().selection.active().is_none());
}

#[test]
fn a_field_that_keys_set_edits_the_key_at_the_playhead_or_else_all_of_them() {
    let keys = "animations: [Keyframes(keys: [(time: 0, intensity: 1), (time: 2, intensity: 3)])], kind: Point";
    let mut user = User::new(&SCENE.replace("kind: Point", keys));
    user.get_mut::<Clock>().playing = false;
    user.click("Lamp");
    for (time, typed, want) in [(2.0, "5", [1.0, 5.0]), (1.0, "3.5", [1.5, 5.5])] {
        user.get_mut::<Clock>().time = time;
        user.rest();
        user.fill("Intensity", typed);
        assert_eq!([0.0, 2.0].map(|time| user.scene().lights[0].pose(time).intensity), want);
    }
}

#[test]
fn a_label_goes_when_the_choice_that_it_names_is_changed() {
    let mut user = User::new(r#"(version: 1, views: [(label: "flat, once a face", shading: Flat)])"#);
    user.choose(&["Lighting of pane 1", "Blinn-Phong"]);
    assert_eq!(user.scene().views[0].label, "flat, once a face");
    user.choose(&["Shading of pane 1", "Gouraud"]);
    assert_eq!(user.scene().views[0].label, "");
}

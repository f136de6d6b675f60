//! Opening, saving, reloading and recovering.

use std::fs;

use egui::Key;

use super::{SCENE, User};
use crate::editor::state::{Exiting, Library};
use crate::scene::{Shape, Source};

const TRIANGLE: &str = "mtllib tri.mtl\nusemtl leaf\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

/// A user with one unsaved edit: the ball is gone.
fn edited() -> User {
    let mut user = User::new(SCENE);
    user.click("Ball");
    user.press(Key::Delete);
    assert_eq!(user.document().window_title(), "*scene.ron - Shadelab");
    user
}

#[test]
fn unsaved_work_is_asked_about() {
    let mut user = edited();
    user.press_ctrl(Key::N);
    user.click("Cancel");
    assert!(user.document().is_unsaved());
    user.press_ctrl(Key::Q);
    assert!(!user.get::<Exiting>().0);
    user.click("Save");
    assert!(user.get::<Exiting>().0);
    assert_eq!(user.on_disk().objects.len(), 1);

    let mut user = edited();
    user.press_ctrl(Key::N);
    user.click("Discard changes");
    assert_eq!((user.on_disk().objects.len(), user.document().path()), (2, None));
}

#[test]
fn a_bad_file_is_explained_and_leaves_the_scene_alone() {
    let mut user = User::new(SCENE);
    let before = user.scene();
    fs::write(user.path("bad.ron"), "(version: 1,\n  backgrond: (0, 0, 0))").unwrap();
    user.drop_file("bad.ron");
    assert!(user.text().contains("bad.ron:2:3") && user.text().contains("backgrond"), "{}", user.text());
    user.click("Close");
    assert_eq!(user.scene(), before);
}

#[test]
fn save_as_is_remembered_and_keeps_comments() {
    let mut user = User::new(&SCENE.replace("    lights:", "    // the key light\n    lights:"));
    user.choose(&["File", "Save as…"]);
    user.enter("copy");
    assert!(fs::read_to_string(user.path("copy.ron")).unwrap().contains("// the key light"));
    let mut later = User::in_folder(user.folder.clone(), 1.0);
    later.choose(&["File", "Open recent", "copy.ron"]);
    assert_eq!(later.scene(), user.scene());
}

#[test]
fn a_failed_save_says_why_and_stays_unsaved() {
    let mut user = User::new(SCENE);
    fs::create_dir(user.path("gone")).unwrap();
    fs::write(user.path("gone/a.ron"), SCENE).unwrap();
    user.drop_file("gone/a.ron");
    user.click("Ball");
    user.press(Key::Delete);
    fs::remove_dir_all(user.path("gone")).unwrap();
    user.press_ctrl(Key::S);
    assert!(user.text().contains("The scene was not saved") && user.text().contains("a.ron"));
    assert!(user.document().is_unsaved());
}

#[test]
fn a_change_on_disk_is_reloaded_as_an_undo_step_and_a_broken_one_is_not() {
    let mut user = User::new(SCENE);
    fs::write(user.path("scene.ron"), SCENE.replace("\"Box\"", "\"Crate\"")).unwrap();
    user.wait_for_text("Crate");
    assert!(!user.document().is_unsaved());
    fs::write(user.path("scene.ron"), SCENE.replace("Cube", "Cub")).unwrap();
    user.wait_for_text("Details");
    assert_eq!(user.scene().objects[1].name, "Crate");
    user.press_ctrl(Key::Z);
    assert!(user.scene().objects[1].name == "Box" && user.document().is_unsaved());
}

#[test]
fn neither_side_of_a_conflict_is_lost_without_a_question() {
    let mut user = edited();
    fs::write(user.path("scene.ron"), SCENE.replace("\"Box\"", "\"Crate\"")).unwrap();
    user.wait_for_text("The file has changed");
    user.click("Keep my edits");
    user.press_ctrl(Key::S);
    assert_eq!(user.on_disk().objects[1].name, "Crate");
    user.click("Overwrite");
    assert_eq!(user.on_disk(), *user.scene());
}

#[test]
fn work_comes_back_after_a_crash_but_not_from_a_living_editor() {
    let mut user = edited();
    let (work, folder) = (user.scene(), user.folder.clone());
    user.harness.run_steps(60);
    assert!(!User::in_folder(folder.clone(), 1.0).text().contains("Recover"));
    // Dropping it skips the tidying up that closing does.
    drop(user);
    let mut next = User::in_folder(folder, 1.0);
    next.click("Recover");
    assert_eq!(next.scene(), work);
    assert_eq!(next.document().window_title(), "*scene.ron - Shadelab");
}

#[test]
fn a_dropped_model_joins_the_scene_follows_its_file_and_survives_save_as() {
    let mut user = User::new(SCENE);
    fs::write(user.path("tri.obj"), TRIANGLE).unwrap();
    fs::write(user.path("tri.mtl"), "newmtl leaf\nKd 0 1 0\n").unwrap();
    user.drop_file("tri.obj");
    let triangles = |user: &mut User| user.stage().instances.get(2).map(|it| it.geometry.mesh().triangles.len());
    user.wait(|user| triangles(user) == Some(1));
    assert_eq!(user.stage().instances[2].material.parameters.diffuse, glam::Vec3::Y);

    fs::write(user.path("tri.obj"), format!("{TRIANGLE}v 1 1 0\nf 2 4 3\n")).unwrap();
    user.wait(|user| triangles(user) == Some(2));

    fs::create_dir(user.path("sub")).unwrap();
    user.choose(&["File", "Save as…"]);
    user.enter("sub/moved.ron");
    user.press_ctrl(Key::Z);
    user.press_ctrl(Key::Y);
    assert_eq!(user.scene().objects[2].shape, Shape::mesh("../tri.obj"));
    user.wait(|user| triangles(user) == Some(2));
}

#[test]
fn a_model_opens_in_a_scene_of_its_own_and_its_materials_can_be_located() {
    let mut user = User::new(SCENE);
    let path = user.path("tri.obj");
    fs::write(&path, TRIANGLE).unwrap();
    user.open(path);
    user.wait(|user| user.scene().objects.len() == 1);
    user.wait_for_text("tri.mtl");
    fs::write(user.path("renamed.mtl"), "newmtl leaf\nKd 0 1 0\n").unwrap();
    user.choose(&["Locate…", "🗋 renamed.mtl", "🗀  Open"]);
    assert_eq!(user.stage().instances[0].material.parameters.diffuse, glam::Vec3::Y);
    assert_eq!(user.scene().objects[0].shape, Shape::mesh("tri.obj"));
}

#[test]
fn a_missing_texture_is_named_kept_and_can_be_located() {
    let mut user = User::new(&SCENE.replace("(diffuse:", r#"(color_map: (source: Image(path: "lost.png")), diffuse:"#));
    user.wait_for_text("lost.png");
    user.press_ctrl(Key::S);
    assert!(user.on_disk().files().eq(["lost.png"]));
    image::RgbImage::new(2, 2).save(user.path("found.png")).unwrap();
    user.choose(&["Locate…", "🗋 found.png", "🗀  Open"]);
    assert_eq!(
        user.scene().materials["red"].color_map.as_ref().unwrap().source,
        Source::Image { path: "found.png".to_owned() }
    );
    user.wait(|user| user.get::<Library>().troubles().is_empty());
}

#[test]
fn the_render_window_exports_any_size_and_can_be_cancelled() {
    let mut user = User::new(&SCENE.replace("(shading: Gouraud)", "(renderer: Path, samples: 100000)"));
    user.press(Key::F12);
    user.fill("Size", "90");
    user.click("Render and save…");
    user.enter("out");
    user.wait_for_text("Saved the picture");
    assert_eq!(image::image_dimensions(user.path("out.png")).unwrap(), (90, 720));

    user.press(Key::F12);
    user.choose(&["Pane", "2. Path traced", "Render and save…"]);
    user.enter("slow");
    user.click("Cancel");
    user.wait_for_text("cancelled");
    assert!(!user.path("slow.png").exists());
}

#[test]
fn the_inspector_edits_the_material_that_a_model_shows_and_projects_maps_where_it_has_no_uvs() {
    let mut user = User::new(SCENE);
    fs::write(user.path("tri.obj"), TRIANGLE).unwrap();
    fs::write(user.path("tri.mtl"), "newmtl leaf\nKd 0 1 0\n").unwrap();
    user.drop_file("tri.obj");
    user.wait(|user| user.stage().instances.get(2).is_some_and(|it| it.geometry.mesh().triangles.len() == 1));
    user.fill("Shininess", "77");
    assert_eq!(user.stage().instances[2].material.parameters.shininess, 77.0);
    let coordinates =
        ["leaf", "red"].map(|name| user.get::<Library>().new_map(&user.scene(), name, Source::UvGrid).coordinates);
    assert_eq!(coordinates, [crate::scene::Coordinates::Spherical, crate::scene::Coordinates::Uv]);
}

#[test]
fn locating_one_file_finds_the_others_beside_it() {
    let maps =
        r#"(color_map: (source: Image(path: "old/a.png")), bump_map: (source: Image(path: "old/b.png")), diffuse:"#;
    let mut user = User::new(&SCENE.replace("(diffuse:", maps));
    user.wait(|user| user.get::<Library>().troubles().len() == 2);
    ["a.png", "b.png"].iter().for_each(|name| image::RgbImage::new(2, 2).save(user.path(name)).unwrap());
    user.choose(&["Locate…", "🗋 a.png", "🗀  Open"]);
    assert!(user.scene().files().eq(["a.png", "b.png"]));
}

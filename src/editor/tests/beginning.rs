//! What a new user meets in the first minutes.

use std::fs;

use egui::{Key, Modifiers};
use glam::{Vec3, vec3};

use super::{SCENE, User};
use crate::editor::state::{Addition, Clock, Command, Item, PaneLayout};
use crate::picture::{Progress, Request};
use crate::render::Renderers;
use crate::scene::{Renderer, View};
use crate::viewport::PaneStates;

#[test]
fn a_header_tells_lighting_from_shading() {
    let text = User::new(SCENE).text();
    assert!(
        ["Renderer", "Lighting equation", "Shading: per pixel", "Shading: per vertex"]
            .iter()
            .all(|it| text.contains(it)),
        "{text}"
    );
}

#[test]
fn a_plane_and_any_new_light_burn_nothing_out() {
    for light in Addition::all().filter(|it| matches!(it, Addition::Light(_))) {
        let mut user = User::new(SCENE);
        user.press_ctrl(Key::N);
        user.choose(&["Add", "Plane"]);
        let picture = |user: &User| {
            let view = View { renderer: Renderer::Zbuffer, ..View::default() };
            Renderers::default()
                .render(user.stage(), &view, &Request::new(64, 64), &Progress::default())
                .unwrap()
                .pixels
        };
        let before: Vec3 = picture(&user).iter().sum();
        user.send(Command::Add(light));
        user.rest();
        let pixels = picture(&user);
        let white = pixels.iter().filter(|pixel| pixel.min_element() >= 1.0).count();
        assert!(white < pixels.len() / 50, "{light:?}: {white} pixels are white");
        assert!(pixels.iter().sum::<Vec3>().x > 1.02 * before.x, "{light:?} shows");
    }
}

#[test]
fn imported_models_stand_on_the_ground_clear_of_everything() {
    let mut user = User::new(SCENE);
    user.press_ctrl(Key::N);
    user.choose(&["Add", "Plane"]);
    fs::write(user.path("four.obj"), "v 1 1 1\nv 1 -1 -1\nv -1 1 -1\nv -1 -1 1\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n")
        .unwrap();
    for count in [3, 4] {
        user.drop_file("four.obj");
        user.wait(|user| user.stage().instances.len() == count);
    }
    let boxes: Vec<_> = user.stage().instances.iter().map(|it| it.bounds()).collect();
    for (model, other) in [(2, 0), (3, 0), (3, 2)] {
        assert!((boxes[model].min.y - boxes[1].max.y).abs() < 0.01, "{boxes:?}");
        assert!(
            boxes[model].min.cmpgt(boxes[other].max).any() || boxes[model].max.cmplt(boxes[other].min).any(),
            "{boxes:?}"
        );
        let size = user.get::<PaneLayout>().size;
        let pixel = user.stage().viewpoint.project(boxes[model].center(), size).unwrap();
        assert!(pixel.min_element() > 0.0 && pixel.cmplt(size.as_vec2()).all(), "it is in sight: {pixel}");
    }
}

#[test]
fn glass_in_a_raster_pane_is_explained_with_a_way_out() {
    assert!(!User::new(SCENE).text().contains("follows no rays"));
    let mut user = User::new(&SCENE.replace("(diffuse:", "(transmission: 1, diffuse:"));
    assert!(user.text().contains("follows no rays, so glass"));
    user.click("Ray trace this pane");
    assert_eq!([0, 1].map(|pane| user.scene().views[pane].renderer), [Renderer::Gpu, Renderer::Ray]);
}

#[test]
fn dragging_a_directional_light_aims_it() {
    let mut user =
        User::new(&SCENE.replace(
            "kind: Point, position: (0, 3, 4)",
            "kind: Directional, position: (0, 3, 0), direction: (0, -1, 0)",
        ));
    // The first drag takes the icon, and the second the gizmo that is then on it.
    for (from, to) in [(vec3(0.0, 3.0, 0.0), vec3(3.0, 3.0, 0.0)), (vec3(3.0, 3.0, 0.0), vec3(-3.0, 0.0, 0.0))] {
        user.drag(user.at(1, from), user.at(1, to));
        let direction = user.scene().lights[0].direction;
        assert!(direction.abs_diff_eq(-to.normalize(), 0.02), "it still shines at the origin: {direction}");
    }
}

#[test]
fn a_light_out_of_sight_has_a_marker_at_the_edge_that_selects_it_and_brings_it_in() {
    let mut user = User::new(&SCENE.replace("position: (0, 3, 4)", "position: (-50, 0, 4)"));
    let marker = user.pane(1).left_center() + egui::vec2(20.0, 0.0);
    user.click_at(marker, Modifiers::NONE);
    assert_eq!(user.document().selection.active(), Some(&Item::Light(0)));
    user.drag(marker, user.at(1, vec3(1.0, 2.0, 0.0)));
    assert!(user.scene().lights[0].position.abs_diff_eq(vec3(1.0, 2.0, 4.0), 0.02));
}

#[test]
fn the_last_scene_is_offered_and_reopens_paused_where_it_was() {
    let mut user = User::new(&SCENE.replace("kind: Point,", "kind: Point, animations: [Orbit()],"));
    user.drag(user.at(1, vec3(0.0, -2.0, 0.0)), user.at(1, vec3(1.0, -2.0, 0.0)));
    user.press(Key::Space);
    user.press_ctrl(Key::Q);
    let mut later = User::in_folder(user.folder.clone(), 1.0);
    later.rest();
    assert!(later.text().contains("Last time you had “scene.ron” open."));
    later.click("Continue");
    let (clock, time) = (later.get::<Clock>(), user.get::<Clock>().time);
    assert!(time > 0.0 && (clock.time, clock.playing) == (time, false));
    assert_eq!((later.scene(), later.document().is_unsaved()), (user.scene(), false));

    fs::remove_file(user.path("scene.ron")).unwrap();
    assert!(!User::in_folder(user.folder.clone(), 1.0).text().contains("Last time"));
}

#[test]
fn an_open_menu_follows_the_pointer() {
    let mut user = User::new(SCENE);
    user.click("File");
    user.harness.hover_at(user.control("Edit").rect().center());
    user.rest();
    assert!(user.text().contains("Select all") && !user.text().contains("Save as"));
}

#[test]
fn framing_fills_the_pane_with_the_objects_and_not_the_floor() {
    let mut user =
        User::new(&SCENE.replace("objects: [", "objects: [(shape: Plane(size: (900, 900)), position: (0, -1, 0)),"));
    for _ in ["orthographic", "perspective"] {
        user.press(Key::F);
        let size = user.get::<PaneLayout>().size;
        let corners = user.stage().instances[1..].iter().flat_map(|it| it.bounds().corners());
        let from_middle = |corner| {
            (2.0 * user.stage().viewpoint.project(corner, size).unwrap() / size.as_vec2() - 1.0).abs().max_element()
        };
        let fill = corners.map(from_middle).fold(0.0, f32::max);
        assert!((0.9..1.0).contains(&fill), "{fill}");
        user.press(Key::Num5);
    }
}

#[test]
fn presets_leave_the_panes_uncovered() {
    let mut user = User::new(SCENE);
    user.press(Key::N);
    user.press(Key::M);
    assert!(user.control("ruby").rect().left() > user.get::<PaneLayout>().area.right());
}

#[test]
fn a_pane_that_fails_says_why_until_it_is_drawn_again() {
    let mut user = User::new(&SCENE.replace("(shading: Gouraud)", "(renderer: Ray, samples: 1)"));
    user.wait_for_text("1 sample, done");
    user.get_mut::<PaneStates>().0[1].error = Some("too little memory".to_owned());
    user.rest();
    assert!(user.text().contains("too little memory") && user.text().contains("failed"));
    user.click("Hide Ball");
    user.wait(|user| !user.text().contains("too little memory"));
}

#[test]
fn the_last_edit_is_kept_however_soon_the_editor_ends() {
    let mut user = User::new(SCENE);
    user.click("Ball");
    user.press_ctrl(Key::D);
    user.press_ctrl(Key::D);
    let folder = user.folder.clone();
    drop(user);
    let mut next = User::in_folder(folder, 1.0);
    next.click("Recover");
    assert_eq!(next.scene().objects.len(), 4);
}

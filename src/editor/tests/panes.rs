//! The pointer in the panes, and when they are drawn.

use std::sync::Arc;

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, vec2};
use glam::{Vec3, vec3};

use super::{SCENE, User};
use crate::editor::state::{Clock, Item, Library, PaneLayout};
use crate::scene::{Projection, Shape};
use crate::stage::Stage;

const BALL: Vec3 = vec3(-2.0, 0.0, 0.0);

fn scroll(user: &mut User, unit: MouseWheelUnit, x: f32, y: f32) {
    user.harness.event(Event::MouseWheel {
        unit,
        delta: vec2(x, y),
        phase: egui::TouchPhase::Move,
        modifiers: Modifiers::NONE,
    });
}

#[test]
fn clicks_pick_exactly_in_any_pane_at_any_display_scale() {
    for scale in [1.0, 1.5, 2.0] {
        let mut user = User::with_scale(SCENE, scale);
        let clicks = [
            (2.47, 0.47, Some(Item::Object(1))),
            (2.53, 0.47, None),
            (-2.0, -0.95, Some(Item::Object(0))),
            (0.0, 3.0, Some(Item::Light(0))),
        ];
        for (pane, (x, y, item)) in [1, 2].into_iter().flat_map(|pane| clicks.clone().map(|click| (pane, click))) {
            user.click_at(user.at(pane, vec3(x, y, 0.0)), Modifiers::NONE);
            assert_eq!(user.document().selection.active(), item.as_ref(), "scale {scale}, pane {pane}");
        }
        let points = user.pane(1).width();
        assert_eq!(user.get::<PaneLayout>().size.x as f32, (points * scale).round());
    }
}

#[test]
fn a_drag_or_scroll_that_starts_on_a_panel_leaves_the_camera_alone() {
    let mut user = User::new(SCENE);
    let (camera, panel, pane) =
        (user.scene().camera.clone(), egui::pos2(1150.0, 900.0), user.at(2, vec3(0.0, -3.0, 0.0)));
    for button in [PointerButton::Primary, PointerButton::Secondary, PointerButton::Middle] {
        user.drag_with(button, panel, pane);
    }
    user.harness.hover_at(panel);
    scroll(&mut user, MouseWheelUnit::Line, 0.0, 1.0);
    user.harness.hover_at(pane);
    scroll(&mut user, MouseWheelUnit::Line, 0.0, 1.0);
    user.harness.run_steps(10);
    assert_eq!(user.scene().camera, camera);

    scroll(&mut user, MouseWheelUnit::Line, 0.0, 1.0);
    user.rest();
    assert!(matches!(user.scene().camera.projection, Projection::Orthographic { height } if height < 8.0));
}

#[test]
fn the_view_pans_orbits_and_frames_without_counting_as_an_edit() {
    let mut user = User::new(SCENE);
    user.drag_with(PointerButton::Secondary, user.at(1, vec3(0.0, -2.0, 0.0)), user.at(1, vec3(1.0, -2.0, 0.0)));
    assert!(user.scene().camera.target.abs_diff_eq(Vec3::NEG_X, 1e-3), "{}", user.scene().camera.target);
    user.drag(user.at(1, vec3(0.0, -2.0, 0.0)), user.at(1, vec3(1.0, -2.0, 0.0)));
    let offset = user.scene().camera.position - user.scene().camera.target;
    assert!(offset.x < -1.0 && (offset.length() - 10.0).abs() < 1e-3);
    scroll(&mut user, MouseWheelUnit::Point, 0.0, 40.0);
    user.rest();
    assert!(user.scene().camera.position.y > 1.0, "two fingers orbit");
    user.click("Box");
    user.press(Key::F);
    assert_eq!(user.scene().camera.target, vec3(2.0, 0.0, 0.0));
    assert!(!user.document().is_unsaved());
}

#[test]
fn a_handle_drag_is_shown_saved_and_undone_as_one_step() {
    let mut user = User::new(SCENE);
    user.click("Ball");
    let arrow = user.at(2, BALL) + vec2(50.0, 0.0);
    user.drag(arrow, arrow + (user.at(2, vec3(1.5, 1.0, 0.0)) - user.at(2, Vec3::ZERO)));
    user.press_ctrl(Key::S);
    let moved = vec3(-0.5, 0.0, 0.0);
    assert!(user.on_disk().objects[0].position.abs_diff_eq(moved, 2e-3), "{}", user.on_disk().objects[0].position);
    assert!(user.stage().instances[0].bounds().center().abs_diff_eq(moved, 2e-3));
    user.press_ctrl(Key::Z);
    assert_eq!(user.scene().objects[0].position, BALL);
    user.press_ctrl(Key::Y);
    assert_eq!(*user.scene(), user.on_disk());
}

#[test]
fn handles_snap_turn_and_stretch() {
    let mut user = User::new(SCENE);
    user.choose(&["Box", "Snap"]);
    let center = user.at(1, vec3(2.0, 0.0, 0.0));
    user.press(Key::E);
    let on_ring = |degrees: f32| center + 70.0 * egui::Vec2::angled(-degrees.to_radians());
    user.drag(on_ring(30.0), on_ring(62.0));
    assert_eq!(user.scene().objects[1].rotation, vec3(0.0, 0.0, 30.0));
    user.press_ctrl(Key::Z);
    user.press(Key::R);
    user.drag(center + vec2(0.0, -50.0), center + vec2(0.0, -101.0));
    assert_eq!(user.scene().objects[1].scale, vec3(1.0, 2.0, 1.0));
    user.press(Key::W);
    user.drag(center + vec2(0.0, -50.0), user.at(1, vec3(2.0, 0.8, 0.0)) + vec2(0.0, -50.0));
    assert_eq!(user.scene().objects[1].position, vec3(2.0, 0.75, 0.0));
}

#[test]
fn a_click_places_a_sphere_on_the_surface_under_it() {
    let mut user = User::new(SCENE);
    user.press(Key::S);
    user.click_at(user.at(2, vec3(2.25, 0.25, 0.0)), Modifiers::NONE);
    let placed = user.scene().objects[2].clone();
    let Shape::Sphere { radius, .. } = placed.shape else { panic!("{placed:?}") };
    assert!(placed.position.abs_diff_eq(vec3(2.25, 0.25, 0.5 + radius), 2e-3), "{}", placed.position);
}

#[test]
fn a_click_sets_the_focus_distance() {
    let mut user = User::new(SCENE);
    user.choose(&["Camera", "Focus by clicking"]);
    user.click_at(user.at(1, vec3(2.0, 0.0, 0.0)), Modifiers::NONE);
    assert!((user.scene().camera.focus_distance - 9.5).abs() < 1e-4);
}

#[test]
fn only_panes_that_changed_are_drawn_and_a_drag_rebuilds_no_mesh() {
    let mut user = User::new(SCENE);
    let redraws = |user: &User| [0, 1].map(|pane| user.panes()[pane].redraws);
    let meshes = |user: &User| user.stage().instances.iter().map(|it| it.geometry.id()).collect::<Vec<_>>();
    let (before, built) = (redraws(&user), meshes(&user));
    user.click("Ball");
    assert_eq!(redraws(&user), before);
    user.choose(&["Shading of pane 2", "Flat"]);
    assert_eq!(redraws(&user), [before[0], before[1] + 1]);
    user.drag(user.at(1, BALL), user.at(1, Vec3::ZERO));
    assert!(redraws(&user)[0] > before[0] && user.scene().objects[0].position != BALL);
    assert_eq!(meshes(&user), built);
}

#[test]
fn the_entities_give_the_same_stage_as_the_file_does() {
    let mut user = User::new(&SCENE.replace("Cube(),", "Cube(), animations: [Orbit(), Pulse()],"));
    user.click("Lamp");
    user.press_ctrl(Key::D);
    user.click("Ball");
    user.press(Key::Delete);
    user.press(Key::Space);
    let (scene, time, assets) = (user.scene(), user.get::<Clock>().time, user.get::<Library>().assets().clone());
    let placed = |stage: &Stage| {
        stage.instances.iter().map(|it| (it.object, it.world_from_mesh, it.geometry.id())).collect::<Vec<_>>()
    };
    let direct = Stage::new(&scene, time, &assets);
    assert!(time > 0.0);
    assert_eq!((placed(user.stage()), &user.stage().lights), (placed(&direct), &direct.lights));
}

#[test]
fn a_traced_pane_refines_stops_and_starts_again_after_an_edit() {
    let mut user = User::new(&SCENE.replace("(shading: Gouraud)", "(renderer: Path, samples: 8)"));
    user.wait_for_text("8 samples, done");
    let (finished, redraws) = (user.panes()[1].picture.clone().unwrap(), user.panes()[1].redraws);
    assert_eq!(finished.image.width(), user.get::<PaneLayout>().size.x);
    user.click_at(user.at(2, BALL), Modifiers::NONE);
    assert_eq!(user.panes()[1].redraws, redraws);
    user.press(Key::Delete);
    user.wait(|user| !user.panes()[1].busy && !Arc::ptr_eq(user.panes()[1].picture.as_ref().unwrap(), &finished));
    let ball = (user.at(2, BALL) - user.pane(2).min).round();
    let red = |image: &image::RgbaImage| image.get_pixel(ball.x as u32, ball.y as u32)[0];
    assert!(red(&finished.image) > 100 && red(&user.panes()[1].picture.as_ref().unwrap().image) == 0);
}

#[test]
fn a_tiny_window_does_no_harm() {
    let mut user = User::new(SCENE);
    user.click("Ball");
    let before = user.scene();
    for side in [300.0, 60.0, 20.0, 1.0, 0.0] {
        user.harness.set_size(vec2(side, side));
        user.rest();
        assert!(user.get::<PaneLayout>().size.min_element() >= 1);
    }
    assert_eq!(user.scene(), before);
}

//! The entities as a Bevy programmer finds them, and how the lab's tools and their workers plug in.

use bevy::prelude::{Has, Name, Transform, Visibility};
use egui::Key;
use glam::{Vec3, vec3};

use super::{SCENE, User};
use crate::editor::state::{Clock, Selected, ToolRegistry};
use crate::scene::Tool;
use crate::viewport::components::Animations;

/// The position of the entity called `name`, and whether it is visible, selected and animated.
fn entity(user: &mut User, name: &str) -> Option<(Vec3, [bool; 3])> {
    let world = user.harness.state_mut().world_mut();
    let mut query = world.query::<(&Name, &Transform, &Visibility, Has<Selected>, Has<Animations>)>();
    let (_, transform, visibility, selected, animated) = query.iter(world).find(|it| it.0.as_str() == name)?;
    Some((transform.translation, [*visibility != Visibility::Hidden, selected, animated]))
}

#[test]
fn entities_follow_selection_hiding_deletion_and_undo() {
    let mut user = User::new(SCENE);
    assert_eq!(entity(&mut user, "Camera"), Some((vec3(0.0, 0.0, 10.0), [true, false, false])));
    user.choose(&["Hide Box", "Ball"]);
    let both = |user: &mut User| ["Ball", "Box"].map(|name| entity(user, name));
    let cube = Some((vec3(2.0, 0.0, 0.0), [false; 3]));
    let before = [Some((vec3(-2.0, 0.0, 0.0), [true, true, false])), cube];
    assert_eq!(both(&mut user), before);
    user.press(Key::Delete);
    assert_eq!(both(&mut user), [None, cube]);
    user.press_ctrl(Key::Z);
    assert_eq!(both(&mut user), before);
}

#[test]
fn animation_writes_the_transform_until_it_is_removed() {
    let mut user = User::new(&SCENE.replace("kind: Point,", "kind: Point, animations: [Orbit(period: 8)],"));
    let clock = user.get_mut::<Clock>();
    (clock.playing, clock.time) = (false, 2.0);
    user.click("Lamp");
    // A quarter turn about Y takes +Z to +X.
    let (position, flags) = entity(&mut user, "Lamp").unwrap();
    assert!(position.abs_diff_eq(vec3(4.0, 3.0, 0.0), 1e-5) && flags == [true; 3], "{position}");
    user.click("Remove Orbit");
    assert_eq!(entity(&mut user, "Lamp"), Some((vec3(0.0, 3.0, 4.0), [true, true, false])));
}

#[test]
fn every_tool_that_a_scene_can_name_is_registered_once() {
    let user = User::new(SCENE);
    for tool in Tool::all() {
        let owners = user.get::<ToolRegistry>().0.iter().filter(|info| (info.saved_as)(&tool));
        assert_eq!(owners.count(), 1, "{tool:?}");
    }
}

#[test]
fn keys_in_one_slow_frame_take_effect_in_order() {
    let mut user = User::new(SCENE);
    user.click("Ball");
    for (key, modifiers) in
        [(Key::D, egui::Modifiers::COMMAND), (Key::S, egui::Modifiers::COMMAND), (Key::Delete, egui::Modifiers::NONE)]
    {
        let event = |pressed| egui::Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        user.harness.input_mut().events.extend([event(true), event(false)]);
    }
    user.harness.run_steps(5);
    assert_eq!((user.on_disk().objects.len(), user.scene().objects.len()), (3, 2));
}

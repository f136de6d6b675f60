//! Any edits, then undo.

use glam::Vec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{SCENE, User};
use crate::editor::panes::transform::Change;
use crate::editor::state::{Addition, Command, CommandState, Direction, Document, Edit, Item, operations};
use crate::scene::{Scene, file};

fn act(user: &mut User, (kind, place, amount): (usize, usize, f32)) {
    let scene = user.scene();
    let items: Vec<_> = operations::everything(&scene)
        .items()
        .iter()
        .cloned()
        .chain(scene.materials.keys().cloned().map(Item::Material))
        .collect();
    let commands = [
        Command::Duplicate,
        Command::Delete,
        Command::Hide,
        Command::AddPane,
        Command::AddMaterial,
        Command::InsertKey,
        Command::Orthographic,
    ];
    let edit = |user: &mut User, label: &str, change| user.send(Edit::Change(label.to_owned(), change));
    let run = |user: &mut User, command| {
        if user.get::<CommandState>().is_enabled(command) {
            user.send(command)
        }
    };
    match (kind, items.get(place % items.len().max(1)).cloned()) {
        (0 | 1, Some(item)) => user.send(Edit::Select(user.document().selection.clone().toggled(item))),
        (2, Some(item)) => edit(
            user,
            "Rename",
            Box::new(move |scene, selection| operations::rename(scene, selection, &item, &format!("\"{place}\\\n"))),
        ),
        (3, _) => run(user, Command::Add(Addition::all().nth(place % 10).unwrap())),
        (4, _) => {
            let change = Change {
                stretch: Vec3::splat(amount),
                turn: glam::Quat::from_rotation_x(amount),
                ..Change::shift(Vec3::splat(amount))
            };
            edit(user, "Move", Box::new(move |now, selection| change.apply(now, &scene, selection, 0.0, 1.0)));
        }
        _ => run(user, commands[place % commands.len()]),
    }
    user.harness.run_steps(2);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn undo_and_redo_retrace_any_edits_and_every_scene_loads(
        actions in prop::collection::vec((0..9_usize, 0..70_usize, prop_oneof![-3.0..3.0_f32, Just(0.0), Just(1e30)]), 1..40),
    ) {
        let mut user = User::new(SCENE);

        let mut scenes = vec![user.scene()];
        for action in actions {
            act(&mut user, action);
            scenes.push(user.scene());
        }
        scenes.dedup();
        let document = user.get_mut::<Document>();
        for scene in scenes.iter().rev() {
            prop_assert_eq!(document.scene(), scene);
            prop_assert_eq!(&file::parse(file::to_text(scene, "").unwrap().as_bytes(), "saved").unwrap().scene, &**scene);
            document.go(Direction::Back);
        }
        prop_assert!(!document.is_unsaved());
        for scene in &scenes {
            prop_assert_eq!(document.scene(), scene);
            document.go(Direction::Forward);
        }
    }
}

#[test]
fn undo_leaves_the_view_where_it_was_turned_to() {
    let mut document = Document::new(file::parse(SCENE.as_bytes(), "scene").unwrap(), None);
    document.edit("Retitle", |scene, _| scene.title = "New".to_owned());
    document.end_step();
    let turned = Scene::default().camera;
    document.set_view(turned.clone());
    document.go(Direction::Back);
    assert_eq!(
        (document.scene().title.as_str(), &document.scene().camera, document.is_unsaved()),
        ("", &turned, false)
    );
}

//! Any edits, then undo.

use glam::Vec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{SCENE, User};
use crate::editor::adding::Addition;
use crate::editor::commands::Command;
use crate::editor::document::Document;
use crate::editor::history::Direction;
use crate::editor::panes::transform::Change;
use crate::editor::selection::Item;
use crate::editor::{Editor, edits};
use crate::scene::{Scene, file};

fn act(editor: &mut Editor, (kind, place, amount): (usize, usize, f32)) {
    let scene = editor.document.scene().clone();
    let items: Vec<_> = edits::everything(&scene)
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
    match (kind, items.get(place % items.len().max(1))) {
        (0 | 1, Some(item)) => editor.document.selection.toggle(item.clone()),
        (2, Some(item)) => editor
            .document
            .edit("Rename", |scene, selection| edits::rename(scene, selection, item, &format!("\"{place}\\\n"))),
        (3, _) => editor.run(&Command::Add(Addition::all().nth(place % 10).unwrap())),
        (4, _) => {
            let change = Change {
                stretch: Vec3::splat(amount),
                turn: glam::Quat::from_rotation_x(amount),
                ..Change::shift(Vec3::splat(amount))
            };
            editor.document.edit("Move", |now, selection| change.apply(now, &scene, selection, 0.0, 1.0));
        }
        _ => editor.run(&commands[place % commands.len()]),
    }
    editor.document.settle();
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default() })]

    #[test]
    fn undo_and_redo_retrace_any_edits_and_every_scene_loads(
        actions in prop::collection::vec((0..9_usize, 0..70_usize, prop_oneof![-3.0..3.0_f32, Just(0.0), Just(1e30)]), 1..40),
    ) {
        let mut user = User::new(SCENE);
        let editor = user.editor();
        let mut scenes = vec![editor.document.scene().clone()];
        for action in actions {
            act(editor, action);
            scenes.push(editor.document.scene().clone());
        }
        scenes.dedup();
        for scene in scenes.iter().rev() {
            prop_assert_eq!(editor.document.scene(), scene);
            prop_assert_eq!(&file::parse(file::to_text(scene, "").unwrap().as_bytes(), "saved").unwrap().scene, &**scene);
            editor.document.go(Direction::Back);
        }
        prop_assert!(!editor.document.is_unsaved());
        for scene in &scenes {
            prop_assert_eq!(editor.document.scene(), scene);
            editor.document.go(Direction::Forward);
        }
    }
}

#[test]
fn undo_leaves_the_view_where_it_was_turned_to() {
    let mut document = Document::new(file::parse(SCENE.as_bytes(), "scene").unwrap(), None);
    document.edit("Retitle", |scene, _| scene.title = "New".to_owned());
    document.settle();
    let turned = Scene::default().camera;
    document.look_through(turned.clone());
    document.go(Direction::Back);
    assert_eq!(
        (document.scene().title.as_str(), &document.scene().camera, document.is_unsaved()),
        ("", &turned, false)
    );
}

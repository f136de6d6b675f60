//! The commands that act on the selection, and the components that mark it.

use bevy::prelude::{
    App, Commands, Entity, IntoScheduleConfigs, Local, MessageReader, Query, Res, With, resource_changed,
};

use super::state::{Active, Command, Document, EditorAppExt, EditorSet, Edits, Item, Selected, Selection, operations};
use crate::viewport::SceneEntities;

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Commands, run_commands);
    app.add_editor_systems(EditorSet::Animate, mark_selected.run_if(resource_changed::<Document>));
}

fn run_commands(mut commands: MessageReader<Command>, document: Res<Document>, mut edits: Edits) {
    for command in commands.read() {
        match command {
            Command::SelectAll => edits.select(operations::everything(document.scene())),
            Command::Escape => edits.select(Selection::default()),
            Command::Duplicate => edits.step("Duplicate", operations::duplicate),
            Command::Delete => edits.step("Delete", operations::delete),
            Command::Hide => edits.step("Hide or show", |scene, selection| operations::toggle_hidden(scene, selection)),
            Command::ShowAll => {
                edits.step("Show all", |scene, _| operations::set_hidden(scene, &operations::everything(scene), false))
            }
            Command::AddMaterial => edits.step("Add material", |scene, selection| {
                let name = operations::add_material(scene, "material", Default::default());
                *selection = Selection::only(Item::Material(name));
            }),
            _ => {}
        }
    }
}

/// The document holds the selection, so that undo can bring it back; the components follow it.
fn mark_selected(
    mut commands: Commands,
    document: Res<Document>,
    entities: Res<SceneEntities>,
    marked: Query<Entity, With<Selected>>,
    mut previous: Local<Selection>,
) {
    let selection = &document.selection;
    if *previous == *selection {
        return;
    }
    previous.clone_from(selection);
    marked.iter().for_each(|entity| _ = commands.entity(entity).remove::<(Selected, Active)>());
    for entity in selection.items().iter().filter_map(|item| item.entity(&entities)) {
        commands.entity(entity).insert(Selected);
    }
    if let Some(entity) = selection.active().and_then(|item| item.entity(&entities)) {
        commands.entity(entity).insert(Active);
    }
}

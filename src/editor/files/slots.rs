//! Points a mesh, a map or a missing path at a file that the user has chosen.

use std::path::Path;

use bevy::prelude::{MessageReader, Res, ResMut};

use super::dialogs::Dialogs;
use super::messages::FillSlot;
use super::warnings::FileWarnings;
use crate::editor::state::{Document, Edits, Library, RootUi, Slot, operations};
use crate::editor::widgets::file_dialog::has_extension;
use crate::geometry::import::{files, read_library};
use crate::scene::file::relative_path;
use crate::scene::{Environment, Lighting, Map, Scene, Shape, Source};
use crate::stage::split_path;

/// Turns each [`FillSlot`] into an edit.
pub fn fill(
    mut fills: MessageReader<FillSlot>,
    ui: Res<RootUi>,
    document: Res<Document>,
    mut library: ResMut<Library>,
    (mut warnings, mut dialogs): (ResMut<FileWarnings>, ResMut<Dialogs>),
    mut edits: Edits,
) {
    for FillSlot(slot, file) in fills.read() {
        match slot {
            Slot::Missing(mesh) if has_extension(file, &["mtl"]) => {
                match use_material_file(&library, mesh.clone(), file, &mut edits) {
                    Ok(()) => {
                        library.dismiss(mesh);
                        warnings.0.clear();
                    }
                    Err(error) => {
                        dialogs.report("The materials could not be read", format!("{}: {error:#}", file.display()))
                    }
                }
            }
            _ => use_file(document.scene(), &library, slot.clone(), file, &mut edits),
        }
        // Edits are applied in the next frame.
        ui.request_repaint();
    }
}

fn use_file(scene: &Scene, library: &Library, slot: Slot, file: &Path, edits: &mut Edits) {
    let new = relative_path(file, library.assets().folder());
    let blank = if let Slot::Map(name, _) = &slot { Some(library.new_map(scene, name, Source::UvGrid)) } else { None };
    let neighbours = if matches!(slot, Slot::Missing(_)) { missing_beside(library, file) } else { Vec::new() };
    edits.change("Choose file", move |scene, selection| match &slot {
        Slot::Mesh(index) => {
            if let Some(Shape::Mesh { path, .. }) = scene.objects.get_mut(*index).map(|object| &mut object.shape) {
                *path = new;
            }
        }
        Slot::Map(name, place) => {
            let (mut material, source) = (scene.material(name).clone(), Source::Image { path: new });
            let map = material.maps()[*place].1.clone().or(blank);
            material.set_map(*place, map.map(|map| Map { source, ..map }));
            operations::set_material(scene, selection, name, material);
        }
        Slot::Environment => scene.environment.get_or_insert_with(|| Environment::new("")).path = new,
        Slot::Lighting(pane) => {
            scene.views = scene.panes();
            if let Some(view) = scene.views.get_mut(*pane) {
                (view.lighting, view.label) = (Lighting::file(&new), String::new());
            }
        }
        Slot::Missing(old) => {
            for (old, new) in [(old.clone(), new)].into_iter().chain(neighbours) {
                scene.change_files(|path| {
                    if split_path(path).0 == split_path(&old).0 {
                        *path = format!("{new}{}", split_path(path).1);
                    }
                });
            }
        }
    });
}

/// The old and new paths of missing files that are in the same folder as `file`, since files tend to move together.
fn missing_beside(library: &Library, file: &Path) -> Vec<(String, String)> {
    let folder = library.assets().folder();
    let found = |old: &String| {
        let named = split_path(old).0;
        let beside = file.with_file_name(named.rsplit(['/', '\\']).next()?);
        let is_missing = files::find(folder, named).is_ok_and(|path| !path.exists());
        (is_missing && beside.is_file()).then(|| (old.clone(), relative_path(&beside, folder)))
    };
    library.troubles().iter().filter_map(|trouble| found(&trouble.path)).collect()
}

/// Gives the parts of every object that shows `mesh` their materials from the MTL `file`.
fn use_material_file(library: &Library, mesh: String, file: &Path, edits: &mut Edits) -> anyhow::Result<()> {
    let mut found = Scene { materials: read_library(file)?, ..Scene::default() };
    let assets = library.assets().clone();
    found.change_files(|path| *path = relative_path(Path::new(path), assets.folder()));
    edits.change("Locate materials", move |scene, _| {
        for index in 0..scene.objects.len() {
            let shape = &scene.objects[index].shape;
            let parts = if matches!(shape, Shape::Mesh { path, .. } if *path == mesh) {
                assets.parts(shape)
            } else {
                continue;
            };
            for (part, material) in parts.iter().filter_map(|part| found.materials.get_key_value(&part.name)) {
                let known = scene.objects[index].part_materials.get(part).filter(|name| !name.is_empty()).cloned();
                let name = known.unwrap_or_else(|| operations::add_material(scene, part, material.clone()));
                scene.materials.insert(name.clone(), material.clone());
                scene.objects[index].part_materials.insert(part.clone(), name);
            }
        }
    });
    Ok(())
}

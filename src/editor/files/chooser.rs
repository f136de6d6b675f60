//! Asking the user for a file.

use std::path::Path;

use egui::Ui;

use super::Opening;
use crate::editor::file_dialog::{FileChoice, FileDialog};
use crate::editor::{Editor, edits};
use crate::geometry::import::{files, read_library};
use crate::scene::file::relative_path;
use crate::scene::{Map, Object, Scene, Shape, Source};
use crate::stage::split_path;

const MODELS: [&str; 5] = ["obj", "gltf", "glb", "ply", "stl"];
const PICTURES: [&str; 11] = ["png", "jpg", "jpeg", "gif", "tga", "bmp", "tif", "tiff", "webp", "exr", "hdr"];

/// A place in the scene that names a file.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Slot {
    /// The mesh of an object, by its place.
    Mesh(usize),
    /// A material's map, by the material's name and the map's place in it.
    Map(String, usize),
    /// Everywhere that this path is used.
    Missing(String),
}

enum Purpose {
    Open,
    Import,
    Save,
    Picture,
    Fill(Slot),
    /// Saves these bytes; for the lab's tables and sheets.
    Write(Vec<u8>),
}

/// An open file dialog.
pub struct Chooser {
    dialog: FileDialog,
    purpose: Purpose,
}

impl Editor {
    /// Asks for a scene to open.
    pub fn choose_scene(&mut self) {
        self.ask_for_existing(Purpose::Open, "Open a scene", "Scenes and models", &[&["ron"][..], &MODELS].concat());
    }

    /// Asks for a model to add.
    pub fn choose_model(&mut self) {
        self.ask_for_existing(Purpose::Import, "Import a model", "Models", &MODELS);
    }

    /// Asks for the file to put in `slot`.
    pub fn choose_file(&mut self, slot: Slot) {
        let (title, kind, extensions) = match &slot {
            Slot::Mesh(_) => ("Choose a model", "Models", MODELS.to_vec()),
            Slot::Map(..) => ("Choose a picture", "Pictures", PICTURES.to_vec()),
            Slot::Missing(_) => {
                ("Locate the missing file", "Models and pictures", [&MODELS[..], &PICTURES, &["mtl"]].concat())
            }
        };
        self.ask_for_existing(Purpose::Fill(slot), title, kind, &extensions);
    }

    /// Asks where to save the scene.
    pub fn save_as(&mut self) {
        self.ask_for_new(Purpose::Save, "Save the scene", &self.file_stem(), &["ron"]);
    }

    /// Asks where to save the rendered picture.
    pub fn choose_picture(&mut self) {
        let extensions = if self.export.is_sheet() { &["png"][..] } else { &["png", "exr"] };
        self.ask_for_new(Purpose::Picture, "Save the picture", &self.file_stem(), extensions);
    }

    /// Asks where to save `bytes`, suggesting the scene's name with `suffix` and `extension`.
    pub fn save_bytes(&mut self, bytes: Vec<u8>, suffix: &str, extension: &'static str) {
        self.ask_for_new(Purpose::Write(bytes), "Export", &format!("{}-{suffix}", self.file_stem()), &[extension]);
    }

    fn file_stem(&self) -> String {
        let model = match &self.document.scene().objects[..] {
            [Object { shape: Shape::Mesh { path, .. }, .. }] => Some(Path::new(split_path(path).0)),
            _ => None,
        };
        let stem = self.document.path().or(model).and_then(Path::file_stem);
        stem.map_or("scene".to_owned(), |stem| stem.to_string_lossy().into_owned())
    }

    fn ask_for_existing(&mut self, purpose: Purpose, title: &str, kind: &str, extensions: &[&'static str]) {
        let dialog = FileDialog::read(title, self.library.assets().folder(), kind, extensions);
        self.files.chooser = Some(Chooser { dialog, purpose });
    }

    fn ask_for_new(&mut self, purpose: Purpose, title: &str, stem: &str, extensions: &[&'static str]) {
        let dialog = FileDialog::write(title, self.library.assets().folder(), stem, extensions);
        self.files.chooser = Some(Chooser { dialog, purpose });
    }

    /// Runs the file dialog, and acts on the file chosen.
    pub(super) fn follow_chooser(&mut self, ui: &Ui) {
        let Some(choice) = self.files.chooser.as_mut().and_then(|chooser| chooser.dialog.show(ui)) else { return };
        let (Some(chooser), FileChoice::Chosen(path)) = (self.files.chooser.take(), choice) else {
            return self.files.after_saving = None;
        };
        match chooser.purpose {
            Purpose::Open => self.open(Opening::File(path)),
            Purpose::Import => self.import_model(path),
            Purpose::Fill(slot) => self.fill_slot(&slot, &path),
            Purpose::Save => self.save_to(&path),
            Purpose::Picture => self.start_export(path),
            Purpose::Write(bytes) => match crate::disk::write_atomically(&path, |file| file.write_all(&bytes)) {
                Ok(()) => self.news = Some(crate::editor::status::News::Done(format!("Saved {}", path.display()))),
                Err(cause) => {
                    self.complain("Nothing was exported", format!("cannot write {}: {cause}", path.display()))
                }
            },
        }
    }

    /// Points `slot` at `file`.
    pub fn fill_slot(&mut self, slot: &Slot, file: &Path) {
        if let Slot::Missing(mesh) = slot
            && file.extension().is_some_and(|it| it.eq_ignore_ascii_case("mtl"))
        {
            return self.take_library(mesh, file);
        }
        let new = relative_path(file, self.library.assets().folder());
        let blank = if let Slot::Map(name, _) = slot { Some(self.new_map(name, Source::UvGrid)) } else { None };
        let neighbours = if matches!(slot, Slot::Missing(_)) { self.missing_beside(file) } else { Vec::new() };
        self.document.edit("Choose file", |scene, selection| match slot {
            Slot::Mesh(index) => {
                if let Some(Shape::Mesh { path, .. }) = scene.objects.get_mut(*index).map(|object| &mut object.shape) {
                    *path = new;
                }
            }
            Slot::Map(name, place) => {
                let (mut material, source) = (scene.material(name).clone(), Source::Image { path: new });
                let maps = material.maps_mut();
                *maps[*place] = maps[*place].take().or(blank).map(|map| Map { source, ..map });
                edits::set_material(scene, selection, name, material);
            }
            Slot::Missing(old) => {
                for (old, new) in [(old.clone(), new)].into_iter().chain(neighbours) {
                    for path in scene.files_mut().filter(|path| split_path(path).0 == split_path(&old).0) {
                        *path = format!("{new}{}", split_path(path).1);
                    }
                }
            }
        });
    }

    /// The old and new paths of missing files that are in the same folder as `file`, since files tend to move together.
    fn missing_beside(&self, file: &Path) -> Vec<(String, String)> {
        let folder = self.library.assets().folder();
        let found = |old: &String| {
            let named = split_path(old).0;
            let beside = file.with_file_name(named.rsplit(['/', '\\']).next()?);
            let is_missing = files::find(folder, named).is_ok_and(|path| !path.exists());
            (is_missing && beside.is_file()).then(|| (old.clone(), relative_path(&beside, folder)))
        };
        self.library.troubles().iter().filter_map(|trouble| found(&trouble.path)).collect()
    }

    /// Gives the parts of every object that shows `mesh` their materials from the MTL `file`.
    fn take_library(&mut self, mesh: &str, file: &Path) {
        let mut found = match read_library(file) {
            Ok(materials) => Scene { materials, ..Scene::default() },
            Err(error) => {
                return self.complain("The materials could not be read", format!("{}: {error:#}", file.display()));
            }
        };
        let assets = self.library.assets().clone();
        found.files_mut().for_each(|path| *path = relative_path(Path::new(path), assets.folder()));
        self.document.edit("Locate materials", |scene, _| {
            for index in 0..scene.objects.len() {
                let shape = &scene.objects[index].shape;
                let parts = if matches!(shape, Shape::Mesh { path, .. } if path == mesh) {
                    assets.parts(shape)
                } else {
                    continue;
                };
                for (part, material) in parts.iter().filter_map(|part| found.materials.get_key_value(&part.name)) {
                    let known = scene.objects[index].part_materials.get(part).filter(|name| !name.is_empty()).cloned();
                    let name = known.unwrap_or_else(|| edits::add_material(scene, part, material.clone()));
                    scene.materials.insert(name.clone(), material.clone());
                    scene.objects[index].part_materials.insert(part.clone(), name);
                }
            }
        });
        self.library.dismiss(mesh);
        self.files.remarks.clear();
    }
}

//! The rows above the code: starting, opening, saving and giving up a model.

use egui::{Label, RichText, Sides, Ui};

use super::listing::Listing;
use crate::brdf::library::{self, TEMPLATE};
use crate::editor::lab::controls::pick_pane;
use crate::editor::lab::model_choice::ModelChoice;
use crate::editor::state::{ActiveTool, CodeOrigins, Document, Edits, FileRequest, Item, Library, Slot};
use crate::editor::widgets::palette::palette;
use crate::scene::{Choice, Lighting, Shading, Tool, View, limits};

/// What the rows need to know.
pub struct Bar<'a> {
    pub document: &'a Document,
    pub library: &'a Library,
    pub active: &'a ActiveTool,
    pub choice: &'a ModelChoice,
    /// The tool's reference.
    pub against: Option<Lighting>,
}

impl Bar<'_> {
    /// Draws them. Returns what needs a dialog.
    pub fn show(
        &self,
        ui: &mut Ui,
        listing: &Listing,
        origins: &CodeOrigins,
        edits: &mut Edits,
    ) -> Option<FileRequest> {
        let (mut pane, mut request) = (self.choice.pane, None);
        ui.horizontal(|ui| {
            if ui.button("New model").on_hover_text("Start from a template, in a new pane").clicked() {
                self.start("my-model.glsl", TEMPLATE.to_owned(), self.against, edits);
            }
            if ui.button("Open…").on_hover_text("Show a model from a file in this pane").clicked() {
                request = Some(FileRequest::Choose(Slot::Lighting(pane)));
            }
            pick_pane(ui, "Code of", self.document.scene(), &mut pane).on_hover_text("The pane whose model this is");
        });
        if pane != self.choice.pane {
            edits.set_tool(self.active, Tool::Code { pane: Some(pane), against: self.against });
        }

        let on_disk = listing.file.as_ref().and_then(|file| file.code.as_ref());
        let origin = listing.path.and_then(|path| origins.0.get(path));
        let can_save = origin.is_some() && origin == on_disk;
        let (state, color) = match listing.path {
            None => ("read-only", palette(ui).weak),
            Some(_) if !listing.is_held => ("as in its file", palette(ui).weak),
            Some(_) if can_save => ("edited", palette(ui).warning),
            Some(_) if origin.is_some() => ("edited, and its file has changed", palette(ui).warning),
            Some(_) => ("kept in the scene", palette(ui).weak),
        };
        let heading = |ui: &mut Ui| {
            let pin = self.choice.pinned_on.map(|it| format!(" on {}", Item::Object(it).title(self.document.scene())));
            let name = format!("{}{}", self.choice.lighting.label(), pin.unwrap_or_default());
            ui.add(Label::new(RichText::new(name).strong()).truncate());
            if ui.available_width() > 40.0 {
                ui.add(Label::new(RichText::new(state).color(color)).truncate());
            }
        };
        let buttons = |ui: &mut Ui| match listing.path {
            None => self.copy_button(ui, edits),
            Some(path) if listing.is_held => {
                let save = ui.button(if can_save { "Save file" } else { "Save as file…" });
                if save.on_hover_text("Write this code to a file of its own").clicked() {
                    request = Some(FileRequest::SaveCode(path.clone()));
                }
                // A lesson needs its code, and has Reset.
                if on_disk.is_some() || self.document.scene().lesson.is_none() {
                    discard_button(ui, path, on_disk.is_some(), edits);
                }
            }
            Some(_) => {}
        };
        Sides::new().shrink_left().truncate().show(ui, heading, buttons);
        request
    }

    fn copy_button(&self, ui: &mut Ui, edits: &mut Edits) {
        let ModelChoice { lighting, view, .. } = self.choice;
        let Some(entry) = library::find(&lighting.flag()) else { return };
        if ui.button("Edit a copy").on_hover_text("Change this model, in a new pane beside it").clicked() {
            // The copy has the pane's choices of D, G and F.
            let chosen =
                library::microfacet_switches(view).into_iter().filter(|it| it.1 && *lighting == Lighting::CookTorrance);
            let code = chosen.fold(entry.source.to_owned(), |code, (name, _)| {
                code.replace(&format!("bool {name} = false"), &format!("bool {name} = true"))
            });
            self.start(&format!("my-{}", entry.file), code, Some(*lighting), edits);
        }
    }

    /// Adds `code` under a name like `wanted`: in a new pane, or else in the place of the model that is shown.
    fn start(&self, wanted: &str, code: String, against: Option<Lighting>, edits: &mut Edits) {
        let (scene, folder) = (self.document.scene(), self.library.assets().folder());
        let is_free = |path: &String| {
            !scene.code.contains_key(path) && scene.files().all(|it| it != path) && !folder.join(path).exists()
        };
        let numbered = (2..).map(|number| wanted.replacen('.', &format!("-{number}."), 1));
        let path = [wanted.to_owned()].into_iter().chain(numbered).find(is_free).unwrap_or_default();
        let (pinned_on, shown) = (self.choice.pinned_on, self.choice.pane);
        let adds_pane = pinned_on.is_none() && scene.panes().len() < limits::VIEWS;
        let pane = if adds_pane { scene.panes().len() } else { shown };
        edits.step("New lighting model", move |scene, _| {
            let lighting = Lighting::file(&path);
            scene.code.insert(path, code);
            scene.views = scene.panes();
            let view = View { lighting, label: String::new(), ..scene.views[shown].clone() };
            match pinned_on {
                Some(index) => scene.objects[index].lighting = Some(lighting),
                None if adds_pane => scene.views.push(View { shading: Shading::Phong, ..view }),
                None => scene.views[shown] = view,
            }
        });
        edits.set_tool(self.active, Tool::Code { pane: Some(pane), against });
    }
}

/// Gives up the scene's code for `path`. What showed it goes back to the file, or else to Phong.
fn discard_button(ui: &mut Ui, path: &'static String, has_file: bool, edits: &mut Edits) {
    let (label, help) = match has_file {
        true => ("Revert", "Go back to what the file holds. Undo brings this code back"),
        false => ("Discard", "Remove this model from the scene. Undo brings it back"),
    };
    if ui.button(label).on_hover_text(help).clicked() {
        edits.step(&format!("{label} code"), move |scene, _| {
            scene.code.remove(path);
            scene
                .lightings_mut()
                .filter(|it| !has_file && it.path() == Some(path))
                .for_each(|it| *it = Lighting::Phong);
        });
    }
}

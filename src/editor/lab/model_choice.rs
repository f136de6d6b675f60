//! Which lighting model and material a tool is about.

use crate::analysis::physics::Specimen;
use crate::brdf::ModelFiles;
use crate::editor::state::{Document, Item};
use crate::scene::{Lighting, View};

/// A pane's model; or the selected object's, if it pins one.
pub struct ModelChoice {
    /// The pane's place.
    pub pane: usize,
    /// Its view.
    pub view: View,
    /// The place of the object whose pinned model it is.
    pub pinned_on: Option<usize>,
    /// The model.
    pub lighting: Lighting,
    /// The selection's material, or else that of the first object that shows the model.
    pub material: String,
}

impl ModelChoice {
    /// For a tool's `pane`, as [`crate::scene::Scene::model_pane`] takes it.
    pub fn new(document: &Document, pane: Option<usize>) -> Self {
        let (scene, selection) = (document.scene(), &document.selection);
        let (pane, mut views) = (scene.model_pane(pane), scene.panes());
        let pinned_on = match selection.active() {
            Some(&Item::Object(index)) => scene.objects[index].lighting.map(|_| index),
            _ => None,
        };
        let view = views.swap_remove(pane);
        let lighting = view.lighting_for(pinned_on.and_then(|index| scene.objects[index].lighting));
        let first =
            || scene.objects.iter().find(|it| view.lighting_for(it.lighting) == lighting).map(|it| &*it.material);
        let material = selection.material(scene).or_else(first).unwrap_or_default().to_owned();
        Self { pane, view, pinned_on, lighting, material }
    }

    /// The model with the material's values.
    pub fn specimen(&self, document: &Document, files: &ModelFiles) -> Option<Specimen> {
        Specimen::new(&self.view, Some(self.lighting), document.scene().material(&self.material), files)
    }
}

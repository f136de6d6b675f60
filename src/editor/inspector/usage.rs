//! Which parameters have an effect on the panes.

use crate::brdf::{Field, Parameter};
use crate::editor::state::Library;
use crate::optics::{Input, LightingModel, Model};
use crate::scene::{Lighting, Material, Renderer, Scene};

/// Which models and renderers the panes put to work, so that parameters without effect can be dimmed.
#[derive(Default)]
pub struct Usage {
    models: Vec<Model>,
    /// The ambient term.
    pub ambient: bool,
    /// Mirrors and glass.
    pub traced: bool,
    /// The path tracer.
    pub path: bool,
    /// Any rasteriser.
    pub raster: bool,
}

impl Usage {
    /// Whether any of the lighting models reads `input`.
    pub fn reads(&self, input: Input) -> bool {
        self.models.iter().any(|model| model.reads(input))
    }

    /// The parameters of those of the lighting models that are files.
    pub fn parameters(&self) -> impl Iterator<Item = &Parameter> {
        self.models.iter().filter_map(Model::as_file).flat_map(|model| model.file().parameters())
    }

    /// Whether any of those reads the index of refraction.
    pub fn reads_index(&self) -> bool {
        self.models.iter().filter_map(Model::as_file).any(|model| model.file().reads(Field::Ior))
    }

    /// For objects that pin each of `pins`.
    pub fn new(scene: &Scene, library: &Library, pins: impl IntoIterator<Item = Option<Lighting>>) -> Self {
        let pins = pins.into_iter().fold(Vec::new(), |mut distinct, pin| {
            distinct.extend((!distinct.contains(&pin)).then_some(pin));
            distinct
        });
        let (mut usage, files) = (Self::default(), library.assets().model_files());
        for view in scene.panes() {
            for &pin in if pins.is_empty() { &[None][..] } else { &pins } {
                usage.models.push(Model::new(&view, pin, &Material::DEFAULT, &files));
            }
            usage.path |= view.renderer == Renderer::Path;
            usage.ambient |= view.renderer != Renderer::Path;
            usage.traced |= view.renderer.traces();
            usage.raster |= !view.renderer.traces();
        }
        usage
    }
}

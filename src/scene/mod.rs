//! The document: what a scene file holds, how it is read, checked and written, and how it moves over time.

mod animation;
mod camera;
mod choice;
mod environment;
pub mod file;
mod lesson;
pub mod library;
mod light;
mod lighting;
pub mod limits;
mod map;
mod material;
mod name;
pub mod notation;
mod object;
mod parameter;
mod tool;
pub mod validate;
mod view;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec3;
use serde::{Deserialize, Serialize};

pub use animation::{Animation, Key, Pose};
pub use camera::{Camera, Projection};
pub use choice::Choice;
pub(crate) use choice::choice;
pub use environment::{Backdrop, Environment, ShadowMap, ToneMap, ViewToneMap};
pub use lesson::{Condition, Control, Lesson, LessonStep};
pub use light::{Light, LightKind};
pub use lighting::Lighting;
pub use map::{Component, Coordinates, Filter, Map, Source, Space, Wrap};
pub use material::{AlphaMode, BackFace, Material};
pub use object::{Object, Shape, Weighting};
pub use parameter::ParameterValue;
pub use tool::{BrdfView, Curve, Tool};
pub use view::{Channel, Distribution, Fresnel, Interpolation, Masking, Renderer, Shading, TermSet, View};

/// The format version that this release writes.
pub const VERSION: u32 = 1;

/// A linear RGB colour.
pub type Color = Vec3;

choice! {
    /// How a linear value becomes a byte, once, at the very end.
    Encoding {
        Srgb = "sRGB": "The curve that screens expect.",
        Linear = "Linear": "The value times 255, as textbooks, MATLAB and fixed-function OpenGL show it.",
    }
}

/// Everything that a scene file holds, in its authored pose.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Scene {
    /// The format version.
    pub version: u32,
    /// A heading for galleries and sheets.
    #[serde(default)]
    pub title: String,
    /// What to look for and what to try.
    #[serde(default)]
    pub description: String,
    /// The one camera that every view looks through.
    #[serde(default)]
    pub camera: Camera,
    /// The ambient light, I_a.
    #[serde(default = "ones")]
    pub ambient: Color,
    /// What a ray that hits nothing sees.
    #[serde(default)]
    pub background: Color,
    /// A panorama that takes the background's place, and lights the scene.
    #[serde(default)]
    pub environment: Option<Environment>,
    /// Stops: each doubles the light that is shown.
    #[serde(default)]
    pub exposure: f32,
    /// The curve that follows the exposure.
    #[serde(default)]
    pub tone_map: ToneMap,
    /// How pixels are encoded.
    #[serde(default)]
    pub encoding: Encoding,
    /// Materials by name, shared between objects.
    #[serde(default)]
    pub materials: BTreeMap<String, Material>,
    /// The things to be seen.
    #[serde(default)]
    pub objects: Vec<Object>,
    /// What lights them.
    #[serde(default)]
    pub lights: Vec<Light>,
    /// The side-by-side panes. None means one default view: see [`Scene::panes`].
    #[serde(default)]
    pub views: Vec<View>,
    /// Lighting models' code, by path. An entry stands in for the file at that path, which need not exist.
    #[serde(default)]
    pub code: BTreeMap<String, String>,
    /// The editor's tools that open with the scene.
    #[serde(default)]
    pub tools: Vec<Tool>,
    /// The steps that lead a student through it.
    #[serde(default)]
    pub lesson: Option<Arc<Lesson>>,
}

impl Default for Scene {
    fn default() -> Self {
        Self {
            version: VERSION,
            title: String::new(),
            description: String::new(),
            camera: Camera::default(),
            ambient: Vec3::ONE,
            background: Vec3::ZERO,
            environment: None,
            exposure: 0.0,
            tone_map: ToneMap::None,
            encoding: Encoding::default(),
            materials: BTreeMap::new(),
            objects: Vec::new(),
            lights: Vec::new(),
            views: Vec::new(),
            code: BTreeMap::new(),
            tools: Vec::new(),
            lesson: None,
        }
    }
}

impl Scene {
    /// The views to show: never empty.
    pub fn panes(&self) -> Vec<View> {
        if self.views.is_empty() { vec![View::default()] } else { self.views.clone() }
    }

    /// The lighting model of every view, and of every object that pins one.
    pub fn lightings(&self) -> impl Iterator<Item = Lighting> {
        self.views.iter().map(|view| view.lighting).chain(self.objects.iter().filter_map(|object| object.lighting))
    }

    /// The path of every file that it names, once for each use.
    pub fn files(&self) -> impl Iterator<Item = &String> {
        self.data_files().chain(self.lightings().filter_map(|lighting| -> Option<&String> { lighting.path() }))
    }

    /// Lets `change` rewrite each of [`Scene::files`].
    pub fn change_files(&mut self, mut change: impl FnMut(&mut String)) {
        self.data_files_mut().for_each(&mut change);
        let mut changed = |path: &String| {
            let mut path = path.clone();
            change(&mut path);
            path
        };
        self.code = std::mem::take(&mut self.code).into_iter().map(|(path, code)| (changed(&path), code)).collect();
        for lighting in self.lightings_mut() {
            *lighting = lighting.path().map_or(*lighting, |path| Lighting::file(&changed(path)));
        }
    }

    /// Each of [`Scene::lightings`], and the reference of the Code tool.
    pub fn lightings_mut(&mut self) -> impl Iterator<Item = &mut Lighting> {
        let pins = self.objects.iter_mut().filter_map(|object| object.lighting.as_mut());
        let references = self
            .tools
            .iter_mut()
            .filter_map(|it| if let Tool::Code { against, .. } = it { against.as_mut() } else { None });
        self.views.iter_mut().map(|view| &mut view.lighting).chain(pins).chain(references)
    }

    /// The place of the pane that a tool's `pane` means: by default, the first with a model that is not built in.
    pub fn model_pane(&self, pane: Option<usize>) -> usize {
        let first = |is_wanted: fn(Lighting) -> bool| self.views.iter().position(|view| is_wanted(view.lighting));
        let named = pane.filter(|&pane| pane < self.views.len());
        named.or(first(|it| it.path().is_some())).or(first(|it| !it.is_built_in())).unwrap_or(0)
    }

    /// The files that are not lighting models.
    fn data_files(&self) -> impl Iterator<Item = &String> {
        let meshes = self.objects.iter().filter_map(|object| match &object.shape {
            Shape::Mesh { path, .. } => Some(path),
            _ => None,
        });
        let maps = self.materials.values().flat_map(Material::maps).filter_map(|(_, map)| map.as_ref());
        let environment = self.environment.iter().map(|environment| &environment.path);
        meshes
            .chain(environment)
            .chain(maps.filter_map(|map| if let Source::Image { path } = &map.source { Some(path) } else { None }))
    }

    fn data_files_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let meshes = self.objects.iter_mut().filter_map(|object| match &mut object.shape {
            Shape::Mesh { path, .. } => Some(path),
            _ => None,
        });
        let maps = self.materials.values_mut().flat_map(Material::maps_mut).flatten();
        let environment = self.environment.iter_mut().map(|environment| &mut environment.path);
        meshes
            .chain(environment)
            .chain(maps.filter_map(|map| if let Source::Image { path } = &mut map.source { Some(path) } else { None }))
    }

    /// The material of that name, or the default one for the empty name.
    pub fn material(&self, name: &str) -> &Material {
        self.materials.get(name).unwrap_or(const { &Material::DEFAULT })
    }
}

/// Serde takes a field's default from a function.
macro_rules! defaults {
    ($($name:ident: $type:ty = $value:expr;)*) => { $(fn $name() -> $type { $value })* };
}
use defaults;

defaults! {
    one: f32 = 1.0;
    ones: Vec3 = Vec3::ONE;
}

//! The lighting models that a scene names by path.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use super::problem::Trouble;
use super::reading::Entry;
use crate::brdf::{FileModel, ModelFiles, ModelSource, ParameterKind, Values, library};
use crate::scene::validate::{closest, excerpt};
use crate::scene::{Lighting, Scene};

/// The most model files that one scene may name.
const MOST_FILES: usize = 64;

/// What has been read, by the path as the scene spells it.
#[derive(Clone, Debug, Default)]
pub struct Lightings(BTreeMap<String, Known>);

#[derive(Clone, Debug)]
struct Known {
    entry: Arc<Entry<ModelSource>>,
    /// The scene's own code for this path, which stands in for the file.
    held: Option<Arc<ModelSource>>,
    /// It stays in use while the code has an error.
    last_good: Option<Arc<FileModel>>,
}

impl Known {
    fn holds(&self, code: Option<&String>) -> bool {
        self.held.as_ref().and_then(|held| held.code.as_ref()) == code
    }
}

impl Lightings {
    /// The models at `paths`, from the scene's `code` or else from `folder` unless they are current, and the trouble
    /// with them.
    pub fn load<'a>(
        &self,
        folder: &Path,
        code: &BTreeMap<String, String>,
        paths: impl Iterator<Item = &'a String>,
    ) -> (Self, Vec<Trouble>) {
        let (mut loaded, mut troubles) = (Self::default(), Vec::new());
        for (index, path) in paths.collect::<BTreeSet<_>>().into_iter().enumerate() {
            let known = self.0.get(path);
            let entry = match known.filter(|known| known.entry.is_current() && !known.entry.is_refused) {
                Some(known) => known.entry.clone(),
                None if index < MOST_FILES => Arc::new(Entry::lighting(folder, path)),
                None => {
                    let message = format!("lighting model {path:?} is past the limit of {MOST_FILES} in a scene");
                    Arc::new(Entry::left_unread(Trouble { path: path.clone(), message, corrupt: true }))
                }
            };
            let held = match known.filter(|known| known.holds(code.get(path)) && !known.entry.is_refused) {
                Some(known) => known.held.clone(),
                None if entry.is_refused => None,
                None => code.get(path).map(|code| Arc::new(ModelSource::compile(code, path))),
            };
            let earlier = known.and_then(|known| known.last_good.clone());
            let last_good = match held.as_ref().or(entry.value.as_ref()).map(|source| &source.model) {
                Some(Ok(model)) => Some(model.clone()),
                Some(Err(error)) => {
                    let message = format!("lighting model {path:?} cannot be read: {error}");
                    troubles.push(Trouble { path: path.clone(), message, corrupt: true });
                    earlier
                }
                None => {
                    troubles.extend(entry.troubles.iter().cloned());
                    earlier.filter(|_| entry.is_unusable())
                }
            };
            loaded.0.insert(path.clone(), Known { entry, held, last_good });
        }
        (loaded, troubles)
    }

    /// Adds what `other` holds.
    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// Whether the model at `path`, for which the scene holds `code`, need not be read.
    pub fn is_current(&self, path: &str, code: Option<&String>) -> bool {
        self.0.get(path).is_some_and(|known| known.entry.is_current() && (known.entry.is_refused || known.holds(code)))
    }

    /// Every file, as it was read.
    pub fn entries(&self) -> impl Iterator<Item = &Entry<ModelSource>> {
        self.0.values().map(|known| &*known.entry)
    }

    /// The file at `path`, and the scene's code that stands in for it, as far as they are there.
    pub fn sources(&self, path: &str) -> [Option<Arc<ModelSource>>; 2] {
        self.0.get(path).map(|known| [known.entry.value.clone(), known.held.clone()]).unwrap_or_default()
    }

    /// The models to draw with.
    pub fn usable(&self) -> ModelFiles {
        ModelFiles(self.0.iter().filter_map(|(path, known)| Some((path.clone(), known.last_good.clone()?))).collect())
    }
}

/// What is wrong with the values that the materials of `scene` give to the models among `lightings`.
pub fn check_values(scene: &Scene, lightings: impl Iterator<Item = Lighting>, files: &ModelFiles) -> Vec<Trouble> {
    let used: BTreeSet<_> = lightings.collect();
    let models: Vec<_> = used.into_iter().filter_map(|lighting| files.get(lighting)).collect();
    let declared = || models.iter().flat_map(|model| model.parameters());
    let mut troubles = Vec::new();
    for (name, material) in scene.materials.iter().filter(|_| !models.is_empty()) {
        let name = excerpt(name);
        for (key, &value) in &material.parameters {
            let takes = |kind| match kind {
                ParameterKind::Float | ParameterKind::Int => "a number",
                ParameterKind::Bool => "true or false",
                ParameterKind::Triple => "three numbers",
            };
            // A material may keep values for models that no pane shows just now.
            let is_in_library =
                || library::LIBRARY.iter().any(|it| it.model().parameters().iter().any(|it| it.name == *key));
            let complaint = match declared().find(|it| it.name == *key) {
                Some(parameter) if parameter.encode(value).is_none() => format!("takes {}", takes(parameter.kind)),
                Some(_) => continue,
                None => match closest(key, declared().map(|it| it.name.as_str())) {
                    _ if is_in_library() => continue,
                    Some(meant) => format!("is in no lighting model here; did you mean {meant:?}?"),
                    None => "is in no lighting model here".to_owned(),
                },
            };
            troubles.push(Trouble::warning("", format!("material {name:?}: parameter {:?} {complaint}", excerpt(key))));
        }
        for model in &models {
            let values = Values { parameters: model.parameter_values(&material.parameters), ..model.values(material) };
            if let Err(error) = model.try_values(&values) {
                let message = format!("with material {name:?}: {error}");
                troubles.push(Trouble { path: model.name().to_owned(), message, corrupt: true });
                return troubles;
            }
        }
    }
    troubles
}

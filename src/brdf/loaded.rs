//! The model files that a scene names, as far as they could be read.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::error::ModelError;
use super::library;
use super::load::{EXTENSIONS, is_model_file, read_code};
use super::model::FileModel;
use crate::disk::shares;
use crate::scene::validate::{closest, folded};
use crate::scene::{Choice, Lighting};

/// A model's text, and what came of it.
#[derive(Debug)]
pub struct ModelSource {
    /// None for a measured material, or a file that cannot be read.
    pub code: Option<String>,
    /// The model, or what is wrong with it.
    pub model: Result<Arc<FileModel>, ModelError>,
}

impl ModelSource {
    /// Reads the file at `path`.
    pub fn read(path: &Path) -> Self {
        Self { code: read_code(path), model: FileModel::load(path).map(Arc::new) }
    }

    /// Compiles `code` as though it were in a file called `name`.
    pub fn compile(code: &str, name: &str) -> Self {
        Self { code: Some(code.to_owned()), model: FileModel::parse(code.as_bytes(), name).map(Arc::new) }
    }
}

/// Models by the path as the scene spells it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ModelFiles(pub BTreeMap<String, Arc<FileModel>>);

impl ModelFiles {
    /// The model that `lighting` names, unless that is built in. One that is missing is matte magenta.
    pub fn get(&self, lighting: Lighting) -> Option<Arc<FileModel>> {
        static MISSING: LazyLock<Arc<FileModel>> = LazyLock::new(|| {
            let code = b"vec3 brdf(vec3 L, vec3 V, vec3 N) { return vec3(1, 0, 1) / PI; }";
            Arc::new(FileModel::parse(code, "missing.glsl").expect("a test draws a missing model"))
        });
        let found = match lighting {
            Lighting::File { path } => self.0.get(path.text()).cloned(),
            Lighting::Library { name } => library::find(name.text()).map(library::Entry::model),
            _ => return None,
        };
        Some(found.unwrap_or_else(|| MISSING.clone()))
    }

    /// The same, with a built-in model as it is spelt in GLSL; and none for one that is missing.
    pub fn spelt(&self, lighting: Lighting) -> Option<Arc<FileModel>> {
        match lighting.path() {
            Some(path) => self.0.get(path).cloned(),
            None => library::find(&lighting.flag()).map(library::Entry::model),
        }
    }
}

/// The model that someone typed: a built-in one's name, a library model's, or a file's path from the current folder.
pub fn lighting_named(typed: &str) -> Result<Lighting, String> {
    if let Some(found) = Lighting::named().find(|it| folded(&it.flag()).eq(folded(typed))) {
        return Ok(found);
    }
    if is_model_file(Path::new(typed)) {
        let path = std::path::absolute(typed).map_err(|cause| cause.to_string())?;
        shares::allow(&path);
        return Ok(Lighting::file(&path.to_string_lossy()));
    }
    let names: Vec<_> = Lighting::named().map(Lighting::flag).collect();
    Err(match closest(typed, names.iter().map(String::as_str)) {
        Some(meant) => format!("there is no such lighting model; did you mean {meant}?"),
        None => format!("choose from {}, or give a .{} file", names.join(", "), EXTENSIONS.join(", .")),
    })
}

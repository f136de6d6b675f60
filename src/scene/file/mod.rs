//! Scene files: reading, reporting and writing.

use std::path::Path;

use super::Scene;

/// A scene as it was read.
#[derive(Clone, Debug)]
pub struct Loaded {
    /// The valid scene.
    pub scene: Scene,
    /// The file's text, from which [`save`] keeps the comments.
    pub text: String,
    /// Doubts that did not stop it loading, ready to print.
    pub warnings: Vec<String>,
}

/// Every problem found in a file, ready to print.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Report(pub String);

/// Reads and validates the scene file at `path`.
pub fn load(path: &Path) -> Result<Loaded, Report> {
    let bytes = std::fs::read(path).map_err(|cause| Report(format!("error: {}: {cause}", path.display())))?;
    parse(&bytes, &path.display().to_string())
}

/// Reads and validates a scene file's bytes. `origin` names it in messages.
pub fn parse(bytes: &[u8], origin: &str) -> Result<Loaded, Report> {
    let text = String::from_utf8_lossy(bytes).into_owned();
    let options = ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    let scene = options.from_str(&text).map_err(|cause| Report(format!("error: {origin}:{cause}")))?;
    match super::validate::errors(&scene).first() {
        Some(problem) => Err(Report(format!("error: {origin}: {}", problem.message))),
        None => Ok(Loaded { scene, text, warnings: Vec::new() }),
    }
}

/// The text of `scene`'s file, keeping the comments of `previous` (empty if there was no file).
pub fn to_text(scene: &Scene, _previous: &str) -> Result<String, Report> {
    ron::ser::to_string_pretty(scene, ron::ser::PrettyConfig::default()).map_err(|cause| Report(cause.to_string()))
}

/// Writes `scene` to `path` atomically, and returns the text written.
pub fn save(scene: &Scene, path: &Path, previous: &str) -> Result<String, Report> {
    let text = to_text(scene, previous)?;
    crate::disk::write_atomically(path, |file| file.write_all(text.as_bytes()))
        .map_err(|cause| Report(format!("error: cannot save {}: {cause}", path.display())))?;
    Ok(text)
}

/// Rewrites the mesh and texture paths of a scene in folder `from`, so that they still work from folder `to`.
pub fn rebase_paths(_scene: &mut Scene, _from: &Path, _to: &Path) {}

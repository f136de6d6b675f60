//! Scene files: reading, reporting and writing.
//!
//! `ron` and serde turn text into values and back. Around them, an [`outline`] of the text knows where each value
//! stands. Reading uses it to [`normalise`] the spelling and to point at problems, and writing to keep [`comments`].

mod advice;
mod comments;
mod diagnostic;
mod layout;
mod lesson_check;
mod normalise;
mod outline;
mod pairing;
mod paths;
mod read;
mod schema;
mod steps;
#[cfg(test)]
mod tests;
mod tokens;
mod trial;
mod values;
mod write;

use std::fmt::Display;
use std::path::Path;

use super::{Scene, limits, validate};
use crate::disk;
use diagnostic::Diagnostics;
pub use diagnostic::printable;
pub use paths::{rebase_paths, relative_path};
pub use steps::Observed;
pub use tokens::is_hidden;
pub use values::{Value, Values};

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

fn failure(action: &str, subject: impl Display, cause: impl Display) -> Report {
    Report(printable(&format!("error: cannot {action} {subject}: {cause}")))
}

fn too_large() -> String {
    format!("it is past the limit on file size of {} MiB or {} values", limits::SCENE_BYTES >> 20, limits::VALUES)
}

/// Reads and validates the scene file at `path`.
pub fn load(path: &Path) -> Result<Loaded, Report> {
    let bytes = disk::read(path, limits::SCENE_BYTES).map_err(|cause| failure("read", path.display(), cause))?;
    let text = disk::decode_text(&bytes).into_owned();
    drop(bytes);
    from_text(text, &path.display().to_string(), true)
}

/// Reads and validates a scene file's bytes. `origin` names it in messages.
pub fn parse(bytes: &[u8], origin: &str) -> Result<Loaded, Report> {
    if bytes.len() as u64 > limits::SCENE_BYTES {
        return Err(failure("read", origin, too_large()));
    }
    from_text(disk::decode_text(bytes).into_owned(), origin, true)
}

/// Reads a scene that comes with the program. Tests have checked its lesson, which is slow, so this does not.
pub fn parse_built_in(text: &str, origin: &str) -> Result<Loaded, Report> {
    from_text(text.to_owned(), origin, false)
}

fn from_text(text: String, origin: &str, checks_lesson: bool) -> Result<Loaded, Report> {
    let (plain, mut diagnostics) = (tokens::with_plain_line_ends(&text), Diagnostics::default());
    let scene = read::read(&plain, &mut diagnostics);
    if let Some(scene) = scene.as_ref().filter(|_| checks_lesson && diagnostics.first_error().is_none()) {
        lesson_check::report(scene, &plain, &mut diagnostics);
    }
    let (errors, warnings) = diagnostics.render(&plain, origin);
    match scene.filter(|_| errors.is_empty()) {
        Some(scene) => Ok(Loaded { scene, text, warnings }),
        None if text.bytes().take(4096).filter(|byte| *byte == 0).count() > 3 => {
            Err(failure("read", origin, "it is not text in UTF-8, UTF-16 or Windows-1252"))
        }
        None => Err(Report([errors, warnings].concat().join("\n\n"))),
    }
}

/// The text of `scene`'s file, keeping the comments of `previous` (empty if there was no file).
///
/// A scene that would not load again is refused.
pub fn to_text(scene: &Scene, previous: &str) -> Result<String, Report> {
    checked_text(scene, previous).map_err(|cause| failure("save", "the scene", cause))
}

fn checked_text(scene: &Scene, previous: &str) -> Result<String, String> {
    if let Some(problem) = validate::errors(scene).into_iter().next() {
        return Err(problem.message);
    }
    // Every value takes at least two bytes, so only a long text can have too many.
    let has_few_values = |text: &str| outline::Outline::of(text, &mut Diagnostics::default()).is_some();
    write::write(scene, &tokens::with_plain_line_ends(previous))
        .filter(|text| text.len() as u64 <= limits::SCENE_BYTES)
        .filter(|text| text.len() < 2 * limits::VALUES || has_few_values(text))
        .ok_or_else(too_large)
}

/// Writes `scene` to `path` atomically, and returns the text written.
pub fn save(scene: &Scene, path: &Path, previous: &str) -> Result<String, Report> {
    let text = checked_text(scene, previous).map_err(|cause| failure("save", path.display(), cause))?;
    disk::write_atomically(path, |file| file.write_all(text.as_bytes()))
        .map_err(|cause| failure("save", path.display(), cause))?;
    Ok(text)
}

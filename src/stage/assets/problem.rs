//! What can be wrong with a file that a scene names.

/// A file that could not be used as it should.
#[derive(Clone, Debug, PartialEq)]
pub struct Trouble {
    /// The path as the scene spells it.
    pub path: String,
    /// What is wrong, naming the file.
    pub message: String,
    /// Whether the file is there but corrupt, which is an error. The rest are warnings.
    pub corrupt: bool,
}

impl Trouble {
    /// A warning about the file at `path`.
    pub(super) fn warning(path: &str, message: String) -> Self {
        Self { path: path.to_owned(), message, corrupt: false }
    }

    /// The error for the mesh at `path`, given the `error` about all of a scene's meshes.
    pub(super) fn does_not_fit(path: &str, error: &anyhow::Error) -> Self {
        let message = format!("mesh {path:?} does not fit in the scene: with the others, {error}");
        Self { path: path.to_owned(), message, corrupt: true }
    }
}

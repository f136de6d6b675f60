//! The one environment map of a scene.

use std::path::Path;
use std::sync::Arc;

use super::reading::{BUILTIN, Entry};
use crate::environment::{Builtin, EnvironmentMap};
use crate::geometry::import::files;
use crate::scene::Choice;

/// An environment's file as it was read.
#[derive(Clone, Debug)]
pub struct LoadedEnvironment {
    path: String,
    /// What was read, and the trouble with it.
    pub entry: Arc<Entry<EnvironmentMap>>,
    /// Its map, or a placeholder.
    pub map: Arc<EnvironmentMap>,
}

impl LoadedEnvironment {
    /// The environment that a scene in `folder` names by `path`.
    pub fn read(folder: &Path, path: &str) -> Self {
        let entry = if path.starts_with(BUILTIN) {
            let names = || Builtin::ALL.iter().map(|builtin| builtin.path()).collect::<Vec<_>>().join(", ");
            let made = Builtin::at(path).ok_or_else(|| anyhow::anyhow!("the built-in environments are {}", names()));
            Entry::new(("environment", path), made.map(Builtin::map), Vec::new())
        } else {
            let from_disk = |found: &Path| EnvironmentMap::decode(&files::read_all(files::open(found)?)?);
            Entry::read(("environment", path), (folder, path), from_disk, EnvironmentMap::decode)
        };
        let map = entry.value.clone().unwrap_or_else(|| Arc::new(EnvironmentMap::placeholder()));
        Self { path: path.to_owned(), entry: Arc::new(entry), map }
    }

    /// Whether it is the file at `path` as that is now.
    pub fn is_current(&self, path: &str) -> bool {
        self.path == path && self.entry.is_current()
    }
}

//! Where the editor keeps what it remembers between runs.

use std::path::PathBuf;

/// The folder for settings and autosaves, which may not exist yet; none if the user has no home.
///
/// The variable `SHADELAB_STATE` overrides the platform's place.
pub fn folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("SHADELAB_STATE").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| Some(dirs::state_dir().or_else(dirs::data_local_dir)?.join("shadelab")))
}

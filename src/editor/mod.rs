//! The editor.

/// Opens the editor's window, on the scene at `path` or on the welcome scene.
pub fn run(_path: Option<std::path::PathBuf>) -> anyhow::Result<()> {
    Ok(())
}

//! The paths that a scene holds, which start from the scene's folder.

use std::collections::HashMap;
use std::path::{Component, MAIN_SEPARATOR, Path, PathBuf};

use crate::scene::Scene;

/// Rewrites the paths of a scene in folder `from`, so that they still work from folder `to`.
///
/// Absolute paths and those that start with `builtin:` work from anywhere, and are left alone.
pub fn rebase_paths(scene: &mut Scene, from: &Path, to: &Path) {
    if real(from) == real(to) {
        return;
    }
    // Code that has no file is wherever the scene is.
    let held = scene.code.keys().filter(|path| !from.join(path).exists());
    let mut rebased: HashMap<_, _> = held.map(|path| (path.clone(), path.clone())).collect();
    scene.change_files(|path| {
        if !path.starts_with("builtin:") && Path::new(path).is_relative() {
            *path = rebased.entry(path.clone()).or_insert_with(|| relative_path(&from.join(&*path), to)).clone();
        }
    });
}

/// How a scene in `folder` refers to `file`: with forward slashes, and relative unless it is on another drive.
pub fn relative_path(file: &Path, folder: &Path) -> String {
    // The system takes `..` from where a folder really is, so the climb must start there. The way down may keep its
    // symlinks, and does unless it is shorter without them.
    let base = real(folder);
    let as_named = tidy(file);
    let from_real = as_named.strip_prefix(tidy(folder)).map_or_else(|_| as_named.clone(), |rest| base.join(rest));
    let resolved = real(as_named.parent().unwrap_or(&as_named)).join(as_named.file_name().unwrap_or_default());
    let shared = |path: &PathBuf| path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let target = if shared(&resolved) > shared(&from_real) { resolved } else { from_real };
    let path = match shared(&target) {
        0 => as_named,
        shared => base
            .components()
            .skip(shared)
            .map(|_| Component::ParentDir)
            .chain(target.components().skip(shared))
            .collect(),
    };
    let text = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    if text.is_empty() || text.starts_with("builtin:") { format!("./{text}") } else { text }
}

/// `path` from the root, without `.` and `..`. Symlinks stay, except those that a `..` climbs out of.
fn tidy(path: &Path) -> PathBuf {
    let path = Path::new(".").join(path);
    let mut tidied = PathBuf::new();
    for part in std::path::absolute(&path).unwrap_or(path).components() {
        if part != Component::ParentDir {
            tidied.push(part);
            continue;
        }
        if tidied.is_symlink() {
            tidied = canonical(&tidied).unwrap_or(tidied);
        }
        tidied.pop();
    }
    tidied
}

/// `path` from the root, without symlinks as far as it exists.
fn real(path: &Path) -> PathBuf {
    let path = tidy(path);
    let resolved = path.ancestors().find_map(|start| Some(canonical(start)?.join(path.strip_prefix(start).ok()?)));
    resolved.unwrap_or(path)
}

fn canonical(path: &Path) -> Option<PathBuf> {
    let path = path.canonicalize().ok()?;
    // Windows answers `\\?\C:\...`, which would not compare equal to `C:\...`.
    Some(match path.to_str().and_then(|text| text.strip_prefix(r"\\?\")) {
        Some(rest) if rest.get(1..2) == Some(":") => rest.into(),
        Some(rest) if rest.starts_with(r"UNC\") => rest.replacen("UNC", r"\", 1).into(),
        _ => path,
    })
}

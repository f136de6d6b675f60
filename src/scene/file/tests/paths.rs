//! Paths when a scene moves to another folder.

use std::path::Path;

use super::super::{rebase_paths, relative_path};
use super::*;

#[test]
fn meshes_and_textures_are_found_from_the_new_folder() {
    let with = |mesh: &str, image: &str| {
        scene(&format!(
            "(version: 1, objects: [(shape: Mesh(path: {mesh:?})), (shape: Mesh(path: \"builtin:teapot\"))],
             materials: {{\"m\": (bump_map: (source: Image(path: {image:?})))}})"
        ))
    };
    let mut moved = with("./models/球.obj", "../out/deep/a.png");
    rebase_paths(&mut moved, Path::new("no/in"), Path::new("no/out/deep"));
    assert_eq!(moved, with("../../in/models/球.obj", "a.png"));
    let absolute = std::env::temp_dir().join("a.obj").display().to_string();
    let mut moved = with(&absolute, "a.png");
    rebase_paths(&mut moved, Path::new(""), Path::new("no"));
    assert_eq!(moved, with(&absolute, "../a.png"));
    assert_eq!(relative_path(Path::new("no/builtin:a"), Path::new("no")), "./builtin:a");
}

#[test]
#[cfg(unix)]
fn paths_lead_to_the_same_file_through_symlinked_folders() {
    let root = tempfile::tempdir().unwrap();
    let at = |path: &str| root.path().join(path);
    ["far/away/real", "scenes"].iter().for_each(|folder| std::fs::create_dir_all(at(folder)).unwrap());
    std::os::unix::fs::symlink(at("far/away/real"), at("link")).unwrap();
    std::os::unix::fs::symlink(at("far"), at("scenes/models")).unwrap();
    for (file, folder, expected) in [
        ("scenes/a.obj", "link", "../../../scenes/a.obj"),
        ("link/../b.obj", "scenes", "../far/away/b.obj"),
        ("link/c.obj", "far/away/real", "c.obj"),
        ("scenes/models/d.obj", "scenes", "models/d.obj"),
    ] {
        std::fs::write(at(file), file).unwrap();
        assert_eq!(relative_path(&at(file), &at(folder)), expected);
        assert_eq!(std::fs::read_to_string(at(folder).join(expected)).unwrap(), file);
    }
}

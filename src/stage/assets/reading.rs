//! One file's worth of the cache: how it is read, what went wrong, and whether it has changed since.

use std::io::{BufReader, Cursor};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::SystemTime;

use anyhow::Context;
use glam::Vec3;

use super::{Part, Trouble};
use crate::geometry::Geometry;
use crate::geometry::import::{EMBEDDED, Model, Smoothing, embedded_image, files};
use crate::texture::{Reading, Texture};

/// After a mesh's path, asks for the model centred and scaled to fit a unit sphere.
pub const FITTED: &str = "#fit";
/// Starts the path of a file that is part of the program.
const BUILTIN: &str = "builtin:";
const BUILTINS: [(&str, &[u8]); 2] = [
    ("pawn.obj", include_bytes!("../../../assets/models/pawn.obj")),
    ("studs.png", include_bytes!("../../../assets/textures/studs.png")),
];

/// What a file looked like from outside; none if it was not there.
type Stamp = Option<(u64, Option<SystemTime>)>;

/// A file as it was read.
#[derive(Debug)]
pub struct Entry<T> {
    /// What it held, unless it was unusable.
    pub value: Option<Arc<T>>,
    /// Why not, and any warnings.
    pub troubles: Vec<Trouble>,
    stamps: Vec<(PathBuf, Stamp)>,
    outdated: AtomicBool,
}

impl<T> Entry<T> {
    /// Whether no change on disk has been noticed.
    pub fn is_current(&self) -> bool {
        !self.outdated.load(Ordering::Relaxed)
    }

    /// Looks at the disk, and says whether it has changed for the first time since it was read.
    pub fn notice_change(&self) -> bool {
        self.stamps.iter().any(|(path, then)| stamp(path) != *then) && !self.outdated.swap(true, Ordering::Relaxed)
    }

    /// Reads `file`, which the scene names as a `kind` of thing at `path`, from the disk or from the program.
    fn read(
        (kind, path): (&str, &str),
        (folder, file): (&Path, &str),
        from_disk: impl FnOnce(&Path) -> anyhow::Result<T>,
        from_bytes: impl FnOnce(&[u8]) -> anyhow::Result<T>,
    ) -> Self {
        let mut stamps = Vec::new();
        let value = match file.strip_prefix(BUILTIN) {
            Some(name) => builtin(name).and_then(from_bytes),
            None => files::find(folder, file).and_then(|found| {
                // Stamped first, so that a change during the reading is noticed.
                stamps.push((found.clone(), stamp(&found)));
                from_disk(&found)
            }),
        };
        let trouble = |error| {
            let corrupt = !path.is_empty() && !files::is_missing(error);
            let cause = if corrupt { format!("cannot be read: {error:#}") } else { "is missing".to_owned() };
            Trouble { path: path.to_owned(), message: format!("{kind} {path:?} {cause}"), corrupt }
        };
        let troubles = value.as_ref().err().map(trouble).into_iter().collect();
        Self { value: value.ok().map(Arc::new), troubles, stamps, outdated: AtomicBool::new(false) }
    }
}

impl Entry<Model> {
    /// The model that a scene in `folder` names by `path`.
    pub fn model(folder: &Path, path: &str) -> Self {
        let file = path.strip_suffix(FITTED).unwrap_or(path);
        let from_bytes = |bytes: &[u8]| Model::parse(bytes, Path::new(file));
        let mut entry = Self::read(("mesh", path), (folder, file), Model::read, from_bytes);
        if let Some(model) = &entry.value {
            entry.stamps.extend(model.companions.iter().map(|path| (path.clone(), stamp(path))));
            let trouble = |warning| Trouble {
                path: path.to_owned(),
                message: format!("mesh {path:?}: {warning}"),
                corrupt: false,
            };
            entry.troubles.extend(model.warnings.iter().map(trouble));
        }
        entry
    }

    /// An entry for the model at `path`, which is not read because it and the others are past a limit.
    pub fn refused(path: &str, error: &anyhow::Error) -> Self {
        Self { value: None, troubles: vec![does_not_fit(path, error)], stamps: Vec::new(), outdated: false.into() }
    }

    /// Its meshes as `path` and `smoothing` ask for them; none if it was unusable.
    pub fn parts(&self, path: &str, smoothing: Smoothing) -> Vec<Part> {
        let meshes = self.value.iter().flat_map(|model| model.polygons.meshes(smoothing, path.ends_with(FITTED)));
        meshes
            .map(|(name, mesh)| Part { name, geometry: Arc::new(Geometry::from_mesh(mesh)), scale: Vec3::ONE })
            .collect()
    }
}

impl Entry<Texture> {
    /// The picture that a scene in `folder` names by `path`.
    pub fn picture(folder: &Path, path: &str, reading: Reading) -> Self {
        let embedded = path.rsplit_once(EMBEDDED).and_then(|(file, index)| Some((file, index.parse().ok()?)));
        let from_bytes = |bytes: &[u8]| Texture::decode(Cursor::new(bytes), reading);
        let from_disk = |found: &Path| match embedded {
            Some((_, index)) => from_bytes(&embedded_image(found, index)?),
            None => Texture::decode(BufReader::new(files::open(found)?), reading),
        };
        Self::read(("texture", path), (folder, embedded.map_or(path, |(file, _)| file)), from_disk, from_bytes)
    }
}

/// The trouble with the mesh at `path`, given the `error` about all of a scene's meshes.
pub fn does_not_fit(path: &str, error: &anyhow::Error) -> Trouble {
    let message = format!("mesh {path:?} does not fit in the scene: with the others, {error}");
    Trouble { path: path.to_owned(), message, corrupt: true }
}

fn builtin(name: &str) -> anyhow::Result<&'static [u8]> {
    let found = BUILTINS.iter().find(|(known, _)| *known == name).map(|(_, bytes)| *bytes);
    found.with_context(|| format!("the built-in files are {}", BUILTINS.map(|(name, _)| name).join(" and ")))
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok()))
}

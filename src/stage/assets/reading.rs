//! One file's worth of the cache: how it is read, what went wrong, and whether it has changed since.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use anyhow::{Context, anyhow};

use super::problem::Trouble;
use crate::brdf::ModelSource;
use crate::geometry::import::{EMBEDDED, GltfDocument, Model, files};
use crate::picture::read;
use crate::texture::{Reading, Texture};

/// After a mesh's path, asks for the model centred and scaled to fit a unit sphere.
pub const FITTED: &str = "#fit";
/// Starts the path of a file that is part of the program.
pub const BUILTIN: &str = "builtin:";
const BUILTINS: [(&str, &[u8]); 2] = [
    ("pawn.obj", include_bytes!("../../../assets/models/pawn.obj")),
    ("studs.png", include_bytes!("../../../assets/textures/studs.png")),
];

/// A scene's path as the file that it names, and any suffix that picks a part of that file or a way to read it.
pub fn split_path(path: &str) -> (&str, &str) {
    let suffix = path.rfind(EMBEDDED).or(path.strip_suffix(FITTED).map(str::len));
    path.split_at(suffix.unwrap_or(path.len()))
}

/// A glTF file whose pictures are being read, opened by whichever needs it first.
pub type Container = OnceLock<anyhow::Result<GltfDocument<'static>>>;

/// What a file looked like from outside; none if it was not there.
type Stamp = Option<(u64, Option<SystemTime>)>;

/// A file as it was read.
#[derive(Debug)]
pub struct Entry<T> {
    /// What it held, unless it was unusable.
    pub value: Option<Arc<T>>,
    /// Why not, and any warnings.
    pub troubles: Vec<Trouble>,
    /// Whether it was not read because of the other files in its scene, which may since have gone.
    pub is_refused: bool,
    stamps: Vec<(PathBuf, Stamp)>,
    outdated: AtomicBool,
}

impl<T> Entry<T> {
    /// An entry for a file that is not read because of the others in its scene.
    pub fn left_unread(trouble: Trouble) -> Self {
        Self { value: None, troubles: vec![trouble], is_refused: true, stamps: Vec::new(), outdated: false.into() }
    }

    /// Whether no change on disk has been noticed.
    pub fn is_current(&self) -> bool {
        !self.outdated.load(Ordering::Relaxed)
    }

    /// Whether its file is there, and yet gave nothing.
    pub fn is_unusable(&self) -> bool {
        self.value.is_none() && self.stamps.first().is_none_or(|(_, stamp)| stamp.is_some())
    }

    /// Looks at the disk, and says whether it has changed for the first time since it was read.
    pub fn notice_change(&self) -> bool {
        self.stamps.iter().any(|(path, then)| stamp(path) != *then) && !self.outdated.swap(true, Ordering::Relaxed)
    }

    /// Reads `file`, which the scene names as a `kind` of thing at `path`, from the disk or from the program.
    pub fn read(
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
        Self::new((kind, path), value, stamps)
    }

    /// The entry for the `value` of a `kind` of thing at `path`, which came from the files of `stamps`.
    pub fn new((kind, path): (&str, &str), value: anyhow::Result<T>, stamps: Vec<(PathBuf, Stamp)>) -> Self {
        let trouble = |error: &anyhow::Error| {
            let is_missing = path.is_empty() || files::is_missing(error);
            let cause = if is_missing { "is missing".to_owned() } else { format!("cannot be read: {error:#}") };
            let corrupt = !is_missing && !error.is::<read::Unsupported>();
            Trouble { path: path.to_owned(), message: format!("{kind} {path:?} {cause}"), corrupt }
        };
        let troubles = value.as_ref().err().map(trouble).into_iter().collect();
        Self { value: value.ok().map(Arc::new), troubles, is_refused: false, stamps, outdated: AtomicBool::new(false) }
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
            let trouble = |warning| Trouble::warning(path, format!("mesh {path:?}: {warning}"));
            entry.troubles.extend(model.warnings.iter().map(trouble));
        }
        entry
    }

    /// An entry for the model at `path`, which is not read because it and the others are past a limit.
    pub fn refused(path: &str, error: &anyhow::Error) -> Self {
        Self::left_unread(Trouble::does_not_fit(path, error))
    }
}

impl Entry<ModelSource> {
    /// The lighting model that a scene in `folder` names by `path`.
    pub fn lighting(folder: &Path, path: &str) -> Self {
        let from_disk = |found: &Path| {
            found.metadata()?;
            Ok(ModelSource::read(found))
        };
        let from_bytes = |_: &[u8]| Err(anyhow!("it is no lighting model"));
        Self::read(("lighting model", path), (folder, path), from_disk, from_bytes)
    }
}

impl Entry<Texture> {
    /// The picture that a scene in `folder` names by `path`. If it is inside a glTF file, that is kept in `container`.
    pub fn picture(folder: &Path, path: &str, reading: Reading, container: &Container) -> Self {
        let embedded = path.rsplit_once(EMBEDDED).and_then(|(file, index)| Some((file, index.parse().ok()?)));
        let is_cut_short = std::cell::Cell::new(false);
        let from_bytes = |bytes: &[u8]| {
            // Exporters lay texture coordinates on an embedded picture as it is stored.
            let image = read::decode(bytes, read::Options { upright: embedded.is_none(), ..read::TEXTURE })?;
            is_cut_short.set(read::is_jpeg_cut_short(bytes));
            Ok(Texture::from_image(image, reading))
        };
        let from_disk = |found: &Path| {
            let Some((_, index)) = embedded else { return from_bytes(&files::read_all(files::open(found)?)?) };
            found.metadata()?;
            let document = container.get_or_init(|| GltfDocument::open(found));
            from_bytes(&document.as_ref().map_err(|error| anyhow!("{error:#}"))?.image(index)?)
        };
        let mut entry =
            Self::read(("texture", path), (folder, embedded.map_or(path, |(file, _)| file)), from_disk, from_bytes);
        if is_cut_short.get() {
            entry
                .troubles
                .push(Trouble::warning(path, format!("texture {path:?} is cut short, so part of it may be grey")));
        }
        entry
    }
}

fn builtin(name: &str) -> anyhow::Result<&'static [u8]> {
    let found = BUILTINS.iter().find(|(known, _)| *known == name).map(|(_, bytes)| *bytes);
    found.with_context(|| format!("the built-in files are {}", BUILTINS.map(|(name, _)| name).join(" and ")))
}

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok()))
}

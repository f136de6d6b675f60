//! Notices when the scene, a mesh or a texture changes on disk.
//!
//! It polls, because that also works on network drives and with editors that save by renaming.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, SystemTime};

use bevy::prelude::{FromWorld, MessageReader, MessageWriter, Res, ResMut, Resource, World};

use super::dialogs::{Dialogs, Question};
use super::messages::Conflict;
use super::warnings::FileWarnings;
use crate::disk;
use crate::editor::state::{Document, KeyboardOwner, Library, Notice, PointerState, RootUi, Status};
use crate::scene::{file, limits};
use crate::stage::Assets;
use crate::viewport::Waker;

const INTERVAL: Duration = Duration::from_millis(200);

#[derive(Default)]
struct Watch {
    targets: Mutex<(Option<PathBuf>, Weak<Assets>)>,
    scene_changed: AtomicBool,
    assets_changed: AtomicBool,
}

/// A thread that wakes the editor when a file changes. It ends when this is dropped.
#[derive(Resource)]
pub struct Watcher(Arc<Watch>);

impl FromWorld for Watcher {
    fn from_world(world: &mut World) -> Self {
        let watch = Arc::new(Watch::default());
        let (weak, waker) = (Arc::downgrade(&watch), world.resource::<Waker>().clone());
        std::thread::spawn(move || {
            let (mut seen, mut reported) = (None, None);
            while let Some(watch) = weak.upgrade() {
                let (path, assets) = watch.targets.lock().unwrap_or_else(PoisonError::into_inner).clone();
                let now = path.map(|path| (stamp(&path), path));
                // A file is read once it has held still for a moment, and so not while half written.
                if std::mem::replace(&mut seen, now.clone()) == now
                    && std::mem::replace(&mut reported, now.clone()) != now
                {
                    watch.scene_changed.store(true, Relaxed);
                    waker.wake();
                }
                if assets.upgrade().is_some_and(|assets| assets.forget_changed()) {
                    watch.assets_changed.store(true, Relaxed);
                    waker.wake();
                }
                std::thread::sleep(INTERVAL);
            }
        });
        Self(watch)
    }
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = std::fs::metadata(path).ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

/// Whether there is a file at `path` that does not hold `text`.
pub fn differs(path: &Path, text: &str) -> bool {
    disk::read(path, limits::SCENE_BYTES).map_or(path.exists(), |bytes| disk::decode_text(&bytes) != text)
}

/// Has whatever has changed reloaded; with unsaved edits, asks first.
pub fn notice_changes(
    ui: Res<RootUi>,
    (watcher, pointer, keyboard): (Res<Watcher>, Res<PointerState>, Res<KeyboardOwner>),
    (mut document, mut library): (ResMut<Document>, ResMut<Library>),
    (mut dialogs, mut warnings): (ResMut<Dialogs>, ResMut<FileWarnings>),
    mut conflicts: MessageWriter<Conflict>,
) {
    if pointer.is_transforming {
        return;
    }
    let (watch, path) = (&watcher.0, document.path().map(Path::to_owned));
    *watch.targets.lock().unwrap_or_else(PoisonError::into_inner) = (path.clone(), Arc::downgrade(library.assets()));
    if watch.assets_changed.swap(false, Relaxed) {
        library.recheck();
    }
    // A dialog that closed in this frame may have been about this file, and its answer is not carried out yet.
    let is_free = !dialogs.is_asking() && !keyboard.dialog;
    let Some(path) = path.filter(|_| is_free && watch.scene_changed.swap(false, Relaxed)) else { return };
    if !path.exists() {
        document.lose_file();
        warnings.0 = vec![format!("{} is gone from the disk. Save puts it back.", path.display())];
    } else if !differs(&path, document.text()) {
        warnings.0.retain(|warning| warning.starts_with("warning"));
    } else if document.is_unsaved() {
        dialogs.ask(Question::Reload);
    } else {
        conflicts.write(Conflict::Reload);
    }
    ui.request_repaint();
}

/// Carries out each [`Conflict`]'s resolution. A mistake in the file, likely half typed, leaves the scene as it is.
pub fn resolve(
    mut conflicts: MessageReader<Conflict>,
    mut document: ResMut<Document>,
    mut warnings: ResMut<FileWarnings>,
    mut status: ResMut<Status>,
) {
    for conflict in conflicts.read() {
        match conflict {
            Conflict::KeepEdits => document.lose_file(),
            Conflict::Reload => match document.path().map(file::load) {
                Some(Ok(loaded)) => {
                    warnings.0 = loaded.warnings.clone();
                    document.reload(loaded);
                    status.notice = Some(Notice::Info(format!("Reloaded {}", document.name())));
                }
                Some(Err(report)) => warnings.0 = vec![report.to_string()],
                None => {}
            },
        }
    }
}

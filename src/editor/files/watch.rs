//! Notices when the scene, a mesh or a texture changes on disk.
//!
//! It polls, because that also works on network drives and with editors that save by renaming.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, SystemTime};

use super::questions::Question;
use crate::disk;
use crate::editor::Editor;
use crate::editor::status::News;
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
pub struct Watcher(Arc<Watch>);

impl Watcher {
    /// Starts it, with nothing to watch.
    pub fn new(waker: &Waker) -> Self {
        let watch = Arc::new(Watch::default());
        let (weak, waker) = (Arc::downgrade(&watch), waker.clone());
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

impl Editor {
    /// Reloads whatever has changed; with unsaved edits, asks first.
    pub(super) fn follow_disk(&mut self) {
        let watch = &self.files.watcher.0;
        let path = self.document.path().map(Path::to_owned);
        *watch.targets.lock().unwrap_or_else(PoisonError::into_inner) =
            (path.clone(), Arc::downgrade(self.library.assets()));
        if watch.assets_changed.swap(false, Relaxed) {
            self.library.recheck();
        }
        let Some(path) = path.filter(|_| !self.files.is_asking() && watch.scene_changed.swap(false, Relaxed)) else {
            return;
        };
        if !path.exists() {
            self.document.lose_file();
            self.files.remarks = vec![format!("{} is gone from the disk. Save puts it back.", path.display())];
        } else if !differs(&path, self.document.text()) {
            return self.files.remarks.retain(|remark| remark.starts_with("warning"));
        } else if self.document.is_unsaved() {
            self.files.question = Some(Question::Reload);
        } else {
            self.reload();
        }
        self.waker.wake();
    }

    /// Reads the scene's file again. A mistake in it, likely half typed, leaves the scene as it is.
    pub(super) fn reload(&mut self) {
        match self.document.path().map(file::load) {
            Some(Ok(loaded)) => {
                self.files.remarks = loaded.warnings.clone();
                self.document.reload(loaded);
                self.news = Some(News::Done(format!("Reloaded {}", self.document.name())));
            }
            Some(Err(report)) => self.files.remarks = vec![report.to_string()],
            None => {}
        }
    }
}

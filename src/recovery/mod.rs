//! Autosaves, and getting them back after a crash.
//!
//! Each editor has a slot: a folder with a file that it keeps locked, and its unsaved work if it has any. The system
//! lifts the lock however the editor ends, so work beside a free lock is an orphan.

#[cfg(test)]
mod tests;

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

use crate::disk;
use crate::scene::Scene;
use crate::scene::file::{self, Loaded, Report};

const SLOTS: &str = "recovery";
const LOCK: &str = "lock";
const WORK: &str = "work.json";

/// A slot's work: one file, so that it is replaced all at once.
#[derive(Debug, Serialize, Deserialize)]
struct Work {
    title: String,
    // Not paths, which serde refuses unless they are Unicode.
    original: Option<OsString>,
    folder: OsString,
    text: String,
}

enum Job {
    /// The work's text is still the previous one.
    Store(Arc<Scene>, Work),
    /// Dropping the sender says that it is done.
    Clear(Sender<()>),
}

/// This editor's slot. Dropping it finishes any write; work that was not cleared becomes an orphan.
#[derive(Debug)]
pub struct Autosave {
    slot: PathBuf,
    writer: Option<(Sender<Job>, JoinHandle<()>)>,
    error: Arc<Mutex<Option<String>>>,
    _lock: File,
}

impl Autosave {
    /// Takes a new slot in the folder `state`.
    pub fn new(state: &Path) -> io::Result<Self> {
        let slots = std::path::absolute(state.join(SLOTS))?;
        fs::create_dir_all(&slots)?;
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
        let slot = builder.prefix("slot-").tempdir_in(slots)?;
        let lock = File::create(slot.path().join(LOCK))?;
        lock.try_lock()?;
        let (jobs, waiting) = channel();
        let error = Arc::default();
        let (path, shared) = (slot.path().join(WORK), Arc::clone(&error));
        let thread =
            std::thread::Builder::new().name("autosave".into()).spawn(move || serve(&waiting, &path, &shared))?;
        Ok(Self { slot: slot.keep(), writer: Some((jobs, thread)), error, _lock: lock })
    }

    /// Starts to keep `scene` with the comments of `previous`, and returns at once. The latest call wins.
    ///
    /// `original` is the scene's own file, and `folder` is where its paths start from.
    pub fn store(&self, scene: impl Into<Arc<Scene>>, previous: &str, original: Option<&Path>, folder: &Path) {
        // The next editor may start in another folder.
        let absolute = |path: &Path| {
            let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
            std::path::absolute(path).unwrap_or_else(|_| path.to_owned()).into_os_string()
        };
        let scene = scene.into();
        let (original, folder) = (original.map(absolute), absolute(folder));
        let work = Work { title: scene.title.clone(), original, folder, text: previous.to_owned() };
        self.send(Job::Store(scene, work));
    }

    /// Forgets the work, once it is saved or given up. It is gone when this returns.
    pub fn clear(&self) {
        let (done, finished) = channel();
        self.send(Job::Clear(done));
        let _ = finished.recv();
    }

    /// Moves an orphan's work into this slot, so that it is safe at every moment of being taken back.
    pub fn adopt(&self, orphan: Orphan) -> io::Result<()> {
        self.clear();
        fs::rename(orphan.slot.join(WORK), self.slot.join(WORK))?;
        orphan.discard()
    }

    /// Why a write failed, if one has since the last call.
    pub fn take_error(&self) -> Option<String> {
        self.error.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn send(&self, job: Job) {
        if self.writer.as_ref().is_none_or(|(jobs, _)| jobs.send(job).is_err()) {
            *self.error.lock().unwrap_or_else(PoisonError::into_inner) = Some("autosave has stopped".into());
        }
    }
}

impl Drop for Autosave {
    fn drop(&mut self) {
        if let Some((jobs, thread)) = self.writer.take() {
            drop(jobs);
            let _ = thread.join();
        }
        if matches!(self.slot.join(WORK).try_exists(), Ok(false)) {
            // An empty slot that stays is swept away by a later start.
            let _ = fs::remove_dir_all(&self.slot);
        }
    }
}

fn serve(jobs: &Receiver<Job>, path: &Path, error: &Mutex<Option<String>>) {
    while let Ok(first) = jobs.recv() {
        let outcome = match jobs.try_iter().last().unwrap_or(first) {
            Job::Store(scene, work) => file::to_text(&scene, &work.text).map_err(io::Error::other).and_then(|text| {
                disk::write_atomically(path, |file| Ok(serde_json::to_writer(file, &Work { text, ..work })?))
            }),
            Job::Clear(_done) => remove(path),
        };
        if let Err(cause) = outcome {
            let message = format!("cannot autosave to {}: {cause}", path.display());
            *error.lock().unwrap_or_else(PoisonError::into_inner) = Some(message);
        }
    }
}

fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path).or_else(|cause| if cause.kind() == io::ErrorKind::NotFound { Ok(()) } else { Err(cause) })
}

/// Unsaved work whose editor is gone. No other editor is offered it while this exists; dropped, it is offered again.
#[derive(Debug)]
pub struct Orphan {
    /// The scene's title, which may be empty.
    pub title: String,
    /// When it was last autosaved.
    pub time: SystemTime,
    /// The scene's own file, if it had one.
    pub original: Option<PathBuf>,
    /// Where the scene's paths start from.
    pub folder: PathBuf,
    text: String,
    slot: PathBuf,
    _lock: File,
}

impl Orphan {
    /// The scene, with its comments.
    pub fn load(&self) -> Result<Loaded, Report> {
        file::parse(self.text.as_bytes(), &self.slot.join(WORK).display().to_string())
    }

    /// Deletes the work.
    pub fn discard(self) -> io::Result<()> {
        remove(&self.slot.join(WORK))?;
        // An empty slot that stays is swept away by a later start.
        let _ = fs::remove_dir_all(&self.slot);
        Ok(())
    }

    fn claim(slot: PathBuf) -> Option<Self> {
        let path = slot.join(WORK);
        let is_empty = || matches!(path.try_exists(), Ok(false));
        // A new slot is empty, and its owner may be just about to lock it.
        if is_empty() && fs::metadata(&slot).ok()?.modified().ok()?.elapsed().ok()? < Duration::from_secs(3600) {
            return None;
        }
        let lock = File::options().write(true).open(slot.join(LOCK)).ok()?;
        lock.try_lock().ok()?;
        if is_empty() {
            let _ = fs::remove_dir_all(&slot);
            return None;
        }
        let time = fs::metadata(&path).ok()?.modified().ok()?;
        let bytes = disk::read(&path, crate::scene::limits::ASSET_BYTES).ok()?;
        let Work { title, original, folder, text } = serde_json::from_slice(&bytes).ok()?;
        Some(Self { title, time, original: original.map(Into::into), folder: folder.into(), text, slot, _lock: lock })
    }
}

/// Claims the work that dead editors left in the folder `state`, the newest first.
pub fn orphans(state: &Path) -> Vec<Orphan> {
    let slots = fs::read_dir(state.join(SLOTS)).into_iter().flatten().flatten();
    let mut orphans: Vec<_> = slots.filter_map(|slot| Orphan::claim(slot.path())).collect();
    orphans.sort_by_key(|orphan| std::cmp::Reverse(orphan.time));
    orphans
}

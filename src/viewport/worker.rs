//! A background thread for work that follows edits: the newest job wins, and the UI never waits.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bevy::prelude::Resource;

use crate::picture::Progress;
use crate::render::Renderers;

/// A job that has shown nothing yet gets this long before a newer one stops it. Otherwise a steady drag would stop
/// every job just short of its first picture.
const GRACE: Duration = Duration::from_millis(400);

/// Asks an idle editor for a frame, from any thread.
#[derive(Resource, Clone, Default)]
pub struct Waker {
    wake: Option<Arc<dyn Fn() + Send + Sync>>,
    alarm_is_set: Arc<AtomicBool>,
}

impl Waker {
    /// A waker that calls `wake`.
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        Self { wake: Some(Arc::new(wake)), ..Self::default() }
    }

    /// Asks for a frame.
    pub fn wake(&self) {
        self.wake.iter().for_each(|wake| wake());
    }

    /// Asks for a frame after `delay`, unless one has been asked for already. Whoever needs more asks again then.
    pub fn wake_in(&self, delay: Duration) {
        if !self.alarm_is_set.swap(true, Relaxed) {
            let waker = self.clone();
            std::thread::spawn(move || {
                std::thread::sleep(delay);
                waker.alarm_is_set.store(false, Relaxed);
                waker.wake();
            });
        }
    }
}

type Job<T> = Box<dyn FnOnce(&mut Renderers, &Progress, &mut dyn FnMut(T)) + Send>;

struct Running {
    progress: Arc<Progress>,
    since: Instant,
    has_shown: bool,
}

struct Desk<T> {
    waiting: Option<Job<T>>,
    running: Option<Running>,
    result: Option<T>,
}

/// Runs jobs that hand back values of `T`. Dropping it cancels them.
pub struct Worker<T> {
    desk: Arc<Mutex<Desk<T>>>,
    bell: Sender<()>,
}

fn lock<T>(desk: &Mutex<T>) -> MutexGuard<'_, T> {
    desk.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Send + 'static> Worker<T> {
    /// Starts the thread. It calls `waker` whenever there is news.
    pub fn new(waker: &Waker) -> Self {
        let desk = Arc::new(Mutex::new(Desk { waiting: None, running: None, result: None }));
        let (bell, rings) = channel();
        let (shared, waker) = (desk.clone(), waker.clone());
        std::thread::spawn(move || {
            let mut renderers = Renderers::default();
            for () in rings {
                work(&shared, &mut renderers, &waker);
            }
        });
        Self { desk, bell }
    }

    /// Replaces any earlier job. `job` is given renderers, its progress, and a function to hand results to.
    pub fn submit(&self, job: impl FnOnce(&mut Renderers, &Progress, &mut dyn FnMut(T)) + Send + 'static) {
        let mut desk = lock(&self.desk);
        desk.waiting = Some(Box::new(job));
        if let Some(running) = desk.running.as_ref().filter(|it| it.has_shown || it.since.elapsed() > GRACE) {
            running.progress.cancel();
        }
        // The thread lives as long as the bell.
        let _ = self.bell.send(());
    }

    /// The newest result that has not been taken.
    pub fn take(&self) -> Option<T> {
        lock(&self.desk).result.take()
    }

    /// Whether a job is waiting or running, or a result has not been taken.
    pub fn is_busy(&self) -> bool {
        let desk = lock(&self.desk);
        desk.waiting.is_some() || desk.running.is_some() || desk.result.is_some()
    }
}

impl<T> Worker<T> {
    /// Stops all jobs, and drops their results.
    pub fn cancel(&self) {
        let mut desk = lock(&self.desk);
        (desk.waiting, desk.result) = (None, None);
        desk.running.iter().for_each(|running| running.progress.cancel());
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn work<T>(shared: &Mutex<Desk<T>>, renderers: &mut Renderers, waker: &Waker) {
    let progress = Arc::new(Progress::default());
    let job = {
        let mut desk = lock(shared);
        let Some(job) = desk.waiting.take() else { return };
        desk.running = Some(Running { progress: progress.clone(), since: Instant::now(), has_shown: false });
        job
    };
    job(renderers, &progress, &mut |result| {
        let mut desk = lock(shared);
        if progress.is_cancelled() {
            return;
        }
        desk.result = Some(result);
        desk.running.iter_mut().for_each(|running| running.has_shown = true);
        if desk.waiting.is_some() {
            progress.cancel();
        }
        drop(desk);
        waker.wake();
    });
    lock(shared).running = None;
    waker.wake();
}

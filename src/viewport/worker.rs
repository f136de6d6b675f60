//! A background thread for work that follows edits: the newest job wins, and the UI never waits.

use std::panic::{AssertUnwindSafe, catch_unwind};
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

type Job<T> = Box<dyn FnOnce(&mut Renderers, &Progress, &mut dyn FnMut(T)) -> anyhow::Result<()> + Send>;

struct Running {
    progress: Arc<Progress>,
    since: Instant,
    has_shown: bool,
}

struct Shared<T> {
    waiting: Option<Job<T>>,
    running: Option<Running>,
    result: Option<anyhow::Result<T>>,
}

/// Runs jobs that hand back values of `T`. A job that fails or panics hands back its error, and the next job runs as
/// usual. Dropping the worker cancels its jobs.
pub struct Worker<T> {
    state: Arc<Mutex<Shared<T>>>,
    notify: Sender<()>,
}

fn lock<T>(state: &Mutex<T>) -> MutexGuard<'_, T> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T: Send + 'static> Worker<T> {
    /// Starts the thread. It calls `waker` whenever a job has a result or ends.
    pub fn new(waker: &Waker) -> Self {
        let state = Arc::new(Mutex::new(Shared { waiting: None, running: None, result: None }));
        let (notify, notifications) = channel();
        let (shared, waker) = (state.clone(), waker.clone());
        std::thread::spawn(move || {
            let mut renderers = Renderers::default();
            for () in notifications {
                work(&shared, &mut renderers, &waker);
            }
        });
        Self { state, notify }
    }

    /// Replaces any earlier job with one that has a single result.
    pub fn submit(&self, job: impl FnOnce(&mut Renderers, &Progress) -> anyhow::Result<T> + Send + 'static) {
        self.stream(|renderers, progress, show| job(renderers, progress).map(show));
    }

    /// Replaces any earlier job with one that hands ever better results to the function that it is given.
    pub fn stream(
        &self,
        job: impl FnOnce(&mut Renderers, &Progress, &mut dyn FnMut(T)) -> anyhow::Result<()> + Send + 'static,
    ) {
        let mut state = lock(&self.state);
        state.waiting = Some(Box::new(job));
        if let Some(running) = state.running.as_ref().filter(|it| it.has_shown || it.since.elapsed() > GRACE) {
            running.progress.cancel();
        }
        // The thread lives as long as this sender.
        let _ = self.notify.send(());
    }

    /// The newest result that has not been taken.
    pub fn take(&self) -> Option<anyhow::Result<T>> {
        lock(&self.state).result.take()
    }

    /// Whether a job is waiting or running, or a result has not been taken.
    pub fn is_busy(&self) -> bool {
        let state = lock(&self.state);
        state.waiting.is_some() || state.running.is_some() || state.result.is_some()
    }
}

impl<T> Worker<T> {
    /// Stops all jobs, and drops their results.
    pub fn cancel(&self) {
        let mut state = lock(&self.state);
        (state.waiting, state.result) = (None, None);
        state.running.iter().for_each(|running| running.progress.cancel());
    }
}

impl<T> Drop for Worker<T> {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn work<T>(shared: &Mutex<Shared<T>>, renderers: &mut Renderers, waker: &Waker) {
    let progress = Arc::new(Progress::default());
    let job = {
        let mut state = lock(shared);
        let Some(job) = state.waiting.take() else { return };
        state.running = Some(Running { progress: progress.clone(), since: Instant::now(), has_shown: false });
        job
    };
    let mut show = |result| {
        let mut state = lock(shared);
        if progress.is_cancelled() {
            return;
        }
        state.result = Some(Ok(result));
        state.running.iter_mut().for_each(|running| running.has_shown = true);
        if state.waiting.is_some() {
            progress.cancel();
        }
        drop(state);
        waker.wake();
    };
    let outcome = catch_unwind(AssertUnwindSafe(|| job(renderers, &progress, &mut show))).unwrap_or_else(|panic| {
        // The panic may have left their caches half updated.
        *renderers = Renderers::default();
        let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(anyhow::anyhow!("internal error: {}", message.unwrap_or("unknown cause")))
    });
    let mut state = lock(shared);
    state.running = None;
    if let Some(error) = outcome.err().filter(|_| !progress.is_cancelled()) {
        state.result = Some(Err(error));
    }
    drop(state);
    waker.wake();
}

#[cfg(test)]
mod tests {
    use super::*;

    fn finished<T: Send + 'static>(worker: &Worker<T>) -> anyhow::Result<T> {
        let start = Instant::now();
        loop {
            match worker.take() {
                Some(result) => return result,
                None => assert!(start.elapsed() < Duration::from_secs(60), "the job never ended"),
            }
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    #[test]
    fn a_job_that_panics_is_reported_and_the_next_one_runs() {
        let worker = Worker::new(&Waker::default());
        worker.submit(|_, _| panic!("index {} is out of range", 7));
        assert_eq!(finished(&worker).unwrap_err().to_string(), "internal error: index 7 is out of range");
        assert!(!worker.is_busy());
        worker.submit(|_, _| Ok(3));
        assert_eq!(finished(&worker).unwrap(), 3);
    }
}

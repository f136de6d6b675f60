//! What happens when the window's graphics device is lost: the work is autosaved, and the editor starts again.
//!
//! A new process is the one way to be rid of all that belonged to the old device, since wgpu may panic on any of it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::render::error_handler::{ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy};
use bevy::render::renderer::RenderDevice;

use super::quit::INTERRUPTED;
use crate::editor::state::{Document, FileRequest};

/// Tells the new process why it was started.
const CAUSE: &str = "SHADELAB_RESTARTED_AFTER";
/// Names a file whose appearance destroys the device, for tests.
const TRIGGER: &str = "SHADELAB_LOSE_DEVICE_ON";
/// An editor that fails again this soon after a restart stays closed.
const PROBATION: Duration = Duration::from_secs(30);

/// What must outlive the app.
#[derive(Default)]
struct Outcome {
    cause: Option<String>,
    scene: Option<PathBuf>,
    has_run: bool,
}

#[derive(Resource, Clone, Default)]
struct SharedOutcome(Arc<Mutex<Outcome>>);

impl SharedOutcome {
    fn lock(&self) -> MutexGuard<'_, Outcome> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Adds the handler and the systems.
pub fn plugin(app: &mut App) {
    app.init_resource::<SharedOutcome>().insert_resource(RenderErrorHandler(handle));
    app.add_systems(Last, remember_scene.run_if(resource_changed::<Document>));
    if let Ok(cause) = std::env::var(CAUSE) {
        let text = format!("{cause}\n\nAny unsaved work was kept, and is offered back next.");
        app.add_systems(Startup, move |mut files: MessageWriter<FileRequest>| {
            files.write(FileRequest::ReportError("Shadelab had to start again", text.clone()));
        });
    }
    if let Some(trigger) = std::env::var_os(TRIGGER) {
        app.add_systems(Update, move |device: Res<RenderDevice>| {
            if std::fs::remove_file(&trigger).is_ok() {
                device.wgpu_device().destroy();
                // wgpu tells of a destroyed device only once it is polled.
                _ = device.poll(wgpu::PollType::wait_indefinitely());
            }
        });
    }
}

fn remember_scene(document: Res<Document>, outcome: Res<SharedOutcome>) {
    let mut outcome = outcome.lock();
    (outcome.scene, outcome.has_run) = (document.path().map(Into::into), true);
}

/// Bevy's own handler quits on any error, with no word to the user.
fn handle(error: &RenderError, main: &mut World, _render: &mut World) -> RenderErrorPolicy {
    let cause = match error.ty {
        ErrorType::DeviceLost => "The graphics device was lost.",
        ErrorType::OutOfMemory => "The graphics device ran out of memory.",
        _ => "The graphics device refused to draw the window.",
    };
    let cause = format!("{cause} {}", error.description).trim().to_owned();
    main.resource::<SharedOutcome>().lock().cause.get_or_insert(cause);
    main.write_message(AppExit::error());
    RenderErrorPolicy::StopRendering
}

/// Runs the editor until it is closed. If it fails instead, starts another in its place.
pub fn run(mut app: App) -> anyhow::Result<()> {
    let (outcome, start) = (app.world().resource::<SharedOutcome>().clone(), Instant::now());
    // However the app ends, dropping it finishes the autosave.
    let exit = catch_unwind(AssertUnwindSafe(move || app.run()));
    let Outcome { cause, scene, has_run } = std::mem::take(&mut *outcome.lock());
    let cause = match exit {
        Ok(AppExit::Success) => return Ok(()),
        Ok(AppExit::Error(code)) if code.get() == INTERRUPTED => std::process::exit(INTERRUPTED.into()),
        Ok(AppExit::Error(_)) => cause.unwrap_or_else(|| "The window failed.".to_owned()),
        Err(panic) => cause.unwrap_or_else(|| {
            let message = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            format!("The window could not be drawn: {}", message.unwrap_or("unknown cause"))
        }),
    };
    let keeps_failing = std::env::var_os(CAUSE).is_some() && start.elapsed() < PROBATION;
    anyhow::ensure!(
        has_run && !keeps_failing,
        "the editor stopped. {cause}\nThe next start offers back any unsaved work."
    );
    eprintln!("{cause}\nShadelab is starting again.");
    let mut editor = std::process::Command::new(std::env::current_exe()?);
    editor.args(scene).env(CAUSE, &cause);
    #[cfg(unix)]
    let error = std::os::unix::process::CommandExt::exec(&mut editor);
    #[cfg(not(unix))]
    let error = match editor.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(1)),
        Err(error) => error,
    };
    anyhow::bail!("the editor could not start again: {error}\nThe next start offers back any unsaved work.")
}

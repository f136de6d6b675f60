//! The Render window: any pane, or all on a sheet, at any size, with progress and Cancel.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::{App, FromWorld, IntoScheduleConfigs, MessageReader, MessageWriter, Res, ResMut, Resource, World};
use egui::{ProgressBar, Ui};
use glam::UVec2;

use super::state::{
    Clock, Command, Document, EditorAppExt, EditorSet, FileRequest, FloatingWindow, Library, Notice, OpenWindows,
    PaneLayout, PictureFileChosen, PictureGrid, RootUi, Status, ToolRequests, pane_names,
};
use super::widgets::form::{Scale, field, numbers};
use crate::picture::{Progress, Request, file, sheet};
use crate::render::{Cancelled, Renderers};
use crate::scene::{Scene, View, limits};
use crate::stage::Stage;
use crate::viewport::{Waker, Worker, fitted_stage};

/// Adds the window.
pub fn plugin(app: &mut App) {
    app.init_resource::<Export>().add_editor_systems(EditorSet::Windows, show);
    app.add_editor_systems(EditorSet::Commands, (run_commands, start, finish).chain());
}

/// What to draw.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Pane(usize),
    AllPanes,
    Grid,
}

/// One picture to draw.
struct Job {
    stage: Stage,
    view: View,
    progress: Arc<Progress>,
}

/// The window's choices, and the picture being made.
#[derive(Resource)]
struct Export {
    subject: Subject,
    size: [f32; 2],
    /// Replaces the panes' own counts.
    samples: Option<u32>,
    worker: Worker<PathBuf>,
    /// One for each picture being made.
    progress: Vec<Arc<Progress>>,
}

impl FromWorld for Export {
    fn from_world(world: &mut World) -> Self {
        Self {
            subject: Subject::Pane(0),
            size: [1280.0, 720.0],
            samples: None,
            worker: Worker::new(world.resource::<Waker>()),
            progress: Vec::new(),
        }
    }
}

impl Export {
    /// Whether a picture is being made.
    fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    /// Whether the result is a labelled sheet, which only PNG can hold.
    fn is_sheet(&self) -> bool {
        !matches!(self.subject, Subject::Pane(_))
    }

    /// The scenes and views that the window is set to draw, and how many go in a row.
    fn cells<'a>(&self, scene: &'a Scene, grid: Option<&'a PictureGrid>) -> (Vec<(&'a Scene, View)>, usize) {
        let mut panes: Vec<_> = scene.panes().into_iter().map(|view| (scene, view)).collect();
        match (self.subject, grid) {
            (Subject::Grid, Some(grid)) => {
                (grid.cells.iter().map(|(scene, view)| (scene, view.clone())).collect(), grid.columns)
            }
            (Subject::Pane(pane), _) => (vec![panes.swap_remove(pane.min(panes.len() - 1))], 1),
            _ => (panes, sheet::columns_for(scene.views.len())),
        }
    }

    /// Stops the picture being made; no file is written.
    fn cancel(&self) {
        self.progress.iter().for_each(|progress| progress.cancel());
    }
}

impl Drop for Export {
    fn drop(&mut self) {
        self.cancel();
    }
}

fn show(
    ui: Res<RootUi>,
    document: Res<Document>,
    (layout, tool): (Res<PaneLayout>, Res<ToolRequests>),
    waker: Res<Waker>,
    mut windows: ResMut<OpenWindows>,
    mut export: ResMut<Export>,
    mut files: MessageWriter<FileRequest>,
) {
    windows.show(&ui, FloatingWindow::Render, |ui| {
        choices(ui, &mut export, document.scene(), tool.arrangement.grid(), layout.size);
        ui.add_space(6.0);
        if export.is_busy() {
            let done: f32 = export.progress.iter().map(|progress| progress.fraction()).sum();
            ui.horizontal(|ui| {
                if ui.button("Cancel").clicked() {
                    export.cancel();
                }
                ui.add(ProgressBar::new(done / export.progress.len() as f32).show_percentage());
            });
            waker.wake_in(std::time::Duration::from_millis(250));
        } else if ui.button("Render and save…").on_hover_text("As PNG, or as linear EXR").clicked() {
            files.write(FileRequest::ChoosePictureFile(if export.is_sheet() { &["png"] } else { &["png", "exr"] }));
        }
    });
}

fn choices(ui: &mut Ui, export: &mut Export, scene: &Scene, grid: Option<&PictureGrid>, pane_size: UVec2) {
    let own = export.cells(scene, grid).0.iter().map(|(_, view)| view.sample_count()).max().unwrap_or(1);
    let panes = pane_names(scene).into_iter().enumerate().map(|(index, name)| (Subject::Pane(index), name, ""));
    let grid = grid.map(|_| (Subject::Grid, "The lab's grid".to_owned(), ""));
    let subjects: Vec<_> =
        panes.chain([(Subject::AllPanes, "All, on a labelled sheet".to_owned(), "")]).chain(grid).collect();

    if subjects.iter().all(|(subject, ..)| *subject != export.subject) {
        export.subject = Subject::Pane(0);
    }
    ui.set_width(320.0);
    ui.add_enabled_ui(!export.is_busy(), |ui| {
        field("Pane", "What to draw, without the grid, icons or handles.").list(ui, &mut export.subject, subjects);
        let scale = Scale { min: 1.0, max: limits::PICTURE_SIDE as f32, speed: 4.0, unit: " px" };
        field("Size", "The width and height of the file. A sheet fits its pictures and their labels into it.")
            .row(ui, |ui| numbers(ui, &mut export.size, scale, false));
        export.size = export.size.map(f32::round);
        field("Usual sizes", "Sets the size.").row(ui, |ui| {
            let sizes = [
                ("As shown", pane_size),
                ("720p", UVec2::new(1280, 720)),
                ("1080p", UVec2::new(1920, 1080)),
                ("4K", UVec2::new(3840, 2160)),
            ];
            for (name, size) in sizes {
                ui.selectable_value(&mut export.size, size.as_vec2().to_array(), name);
            }
            ui.label("")
        });
        let mut samples = export.samples.unwrap_or(own);
        field("Samples", "Per pixel. Until you change it, each pane's own.").count(
            ui,
            &mut samples,
            4096,
            1..=limits::SAMPLES,
        );
        export.samples = Some(samples).filter(|&samples| samples != own);
    });
}

fn run_commands(
    mut commands: MessageReader<Command>,
    mut export: ResMut<Export>,
    mut windows: ResMut<OpenWindows>,
    tool: Res<ToolRequests>,
) {
    for _ in commands.read().filter(|command| **command == Command::ExportGrid) {
        let Some(grid) = tool.arrangement.grid() else { continue };
        let size = UVec2::from(sheet::size_around((480, 480), grid.cells.len(), grid.columns));
        (export.subject, export.size) =
            (Subject::Grid, size.min(UVec2::splat(limits::PICTURE_SIDE)).as_vec2().to_array());
        windows.0.insert(FloatingWindow::Render);
    }
}

/// Starts rendering, once the user has chosen the file.
fn start(
    mut chosen: MessageReader<PictureFileChosen>,
    (document, library, clock): (Res<Document>, Res<Library>, Res<Clock>),
    tool: Res<ToolRequests>,
    mut export: ResMut<Export>,
    mut files: MessageWriter<FileRequest>,
) {
    let Some(path) = chosen.read().last().map(|chosen| chosen.0.clone()) else { return };
    let whole = (export.size[0] as u32, export.size[1] as u32);
    let (cells, columns) = export.cells(document.scene(), tool.arrangement.grid());
    let each = if export.is_sheet() { sheet::picture_size_within(whole, cells.len(), columns) } else { Ok(whole) };
    let request = match each {
        Ok((width, height)) => Request::new(width, height),
        Err(error) => {
            files.write(FileRequest::ReportError("The picture was not saved", format!("{error:#}")));
            return;
        }
    };
    let job = |(scene, view): (&Scene, View)| Job {
        stage: fitted_stage(scene, clock.time, library.assets(), request.size),
        view: View { samples: export.samples.or(view.samples), ..view },
        progress: Arc::default(),
    };
    let (jobs, layout) =
        (cells.into_iter().map(job).collect::<Vec<_>>(), export.is_sheet().then_some((columns, whole)));
    export.progress = jobs.iter().map(|job| job.progress.clone()).collect();
    export.worker.submit(move |renderers, _| write(renderers, &jobs, &request, layout, &path).map(|()| path));
}

/// Tells the user once the picture is finished.
fn finish(
    export: Res<Export>,
    mut status: ResMut<Status>,
    mut windows: ResMut<OpenWindows>,
    mut files: MessageWriter<FileRequest>,
) {
    match export.worker.take() {
        Some(Ok(path)) => {
            status.notice = Some(Notice::Info(format!("Saved the picture as {}", path.display())));
            windows.0.remove(&FloatingWindow::Render);
        }
        Some(Err(error)) if error.is::<Cancelled>() => {
            status.notice = Some(Notice::Info("Rendering was cancelled".to_owned()))
        }
        Some(Err(error)) => {
            _ = files.write(FileRequest::ReportError("The picture was not saved", format!("{error:#}")))
        }
        None => {}
    }
}

/// Writes a sheet with the columns and the size in `layout`, or else one picture.
fn write(
    renderers: &mut Renderers,
    jobs: &[Job],
    request: &Request,
    layout: Option<(usize, (u32, u32))>,
    path: &Path,
) -> anyhow::Result<()> {
    file::check_path(path)?;
    let Some((columns, size)) = layout else {
        let Job { stage, view, progress } = &jobs[0];
        return file::save(&renderers.render(stage, view, request, progress)?, stage.display(view), path);
    };

    let cells: anyhow::Result<Vec<_>> =
        jobs.iter().map(|job| renderers.cell(&job.stage, &job.view, request, &job.progress)).collect();
    file::save_encoded(&sheet::padded(&sheet::compose(&cells?, columns)?, size), path)
}

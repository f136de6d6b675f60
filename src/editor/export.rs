//! The Render window: any pane, or all on a sheet, at any size, with progress and Cancel.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::{ProgressBar, Ui};
use glam::UVec2;

use super::Editor;
use super::form::{Scale, field, numbers};
use super::lab::{board, pane_names};
use super::status::News;
use crate::picture::{Progress, Request, file, sheet};
use crate::render::{Cancelled, Renderers};
use crate::scene::{Scene, View, limits};
use crate::stage::Stage;
use crate::viewport::{Waker, Worker};

/// What to draw.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    Pane(usize),
    AllPanes,
    Board,
}

/// One picture to draw.
struct Job {
    stage: Stage,
    view: View,
    progress: Arc<Progress>,
}

/// The window's choices, and the picture being made.
pub struct Export {
    subject: Subject,
    size: [f32; 2],
    /// Replaces the panes' own counts.
    samples: Option<u32>,
    worker: Worker<anyhow::Result<PathBuf>>,
    /// One for each picture being made.
    progress: Vec<Arc<Progress>>,
}

impl Export {
    /// With nothing being made.
    pub fn new(waker: &Waker) -> Self {
        Self {
            subject: Subject::Pane(0),
            size: [1280.0, 720.0],
            samples: None,
            worker: Worker::new(waker),
            progress: Vec::new(),
        }
    }

    /// Whether a picture is being made.
    pub fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }

    /// Whether the result is a labelled sheet, which only PNG can hold.
    pub fn is_sheet(&self) -> bool {
        !matches!(self.subject, Subject::Pane(_))
    }

    /// Stops the picture being made; no file is written.
    pub fn cancel(&self) {
        self.progress.iter().for_each(|progress| progress.cancel());
    }
}

impl Drop for Export {
    fn drop(&mut self) {
        self.cancel();
    }
}

/// Draws the window's contents.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let own = editor.export_cells().0.iter().map(|(_, view)| view.sample_count()).max().unwrap_or(1);
    let panes = pane_names(editor.document.scene())
        .into_iter()
        .enumerate()
        .map(|(index, name)| (Subject::Pane(index), name, ""));
    let board = editor.board_plan().map(|_| (Subject::Board, "The lab's grid".to_owned(), ""));
    let subjects: Vec<_> =
        panes.chain([(Subject::AllPanes, "All, on a labelled sheet".to_owned(), "")]).chain(board).collect();
    let export = &mut editor.export;
    if subjects.iter().all(|(subject, ..)| *subject != export.subject) {
        export.subject = Subject::Pane(0);
    }
    ui.set_width(320.0);
    ui.add_enabled_ui(!export.is_busy(), |ui| {
        field("Pane", "What to draw, without the grid, icons or handles.").list(ui, &mut export.subject, subjects);
        let scale = Scale { min: 1.0, max: limits::PICTURE_SIDE as f32, speed: 4.0, unit: " px" };
        field("Size", "The width and height of each picture.")
            .row(ui, |ui| numbers(ui, &mut export.size, scale, false));
        export.size = export.size.map(f32::round);
        field("Usual sizes", "Sets the size.").row(ui, |ui| {
            let sizes = [
                ("As shown", editor.pane_size),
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
    ui.add_space(6.0);
    if export.is_busy() {
        let fraction =
            export.progress.iter().map(|progress| progress.fraction()).sum::<f32>() / export.progress.len() as f32;
        ui.horizontal(|ui| {
            if ui.button("Cancel").clicked() {
                export.cancel();
            }
            ui.add(ProgressBar::new(fraction).show_percentage());
        });
        editor.waker.wake_in(std::time::Duration::from_millis(250));
    } else if ui.button("Render and save…").on_hover_text("As PNG, or as linear EXR").clicked() {
        editor.choose_picture();
    }
}

impl Editor {
    /// The scenes and views that the window is set to draw, and how many go in a row.
    fn export_cells(&self) -> (Vec<(&Scene, View)>, usize) {
        let scene = &**self.document.scene();
        let mut panes: Vec<_> = scene.panes().into_iter().map(|view| (scene, view)).collect();
        match (self.export.subject, self.board_plan()) {
            (Subject::Board, Some(plan)) => {
                (plan.cells.iter().map(|(scene, view)| (scene, view.clone())).collect(), plan.columns)
            }
            (Subject::Pane(pane), _) => (vec![panes.swap_remove(pane.min(panes.len() - 1))], 1),
            _ => (panes, sheet::columns_for(scene.views.len())),
        }
    }

    /// A button that opens the window on the lab's grid, while there is one.
    pub fn export_board_button(&mut self, ui: &mut Ui) {
        if self.board_plan().is_some() && ui.button("Export as a sheet…").clicked() {
            (self.export.subject, self.export.size) = (Subject::Board, [480.0, 480.0]);
            self.windows.insert(super::Window::Render);
        }
    }

    /// Starts rendering to `path`, as the window says.
    pub fn start_export(&mut self, path: PathBuf) {
        let (request, (cells, columns)) =
            (Request::new(self.export.size[0] as u32, self.export.size[1] as u32), self.export_cells());
        let job = |(scene, view): (&Scene, View)| Job {
            stage: board::stage(scene, self.clock.time, self.library.assets(), request.size),
            view: View { samples: self.export.samples.or(view.samples), ..view },
            progress: Arc::default(),
        };
        let (jobs, columns) =
            (cells.into_iter().map(job).collect::<Vec<_>>(), self.export.is_sheet().then_some(columns));
        self.export.progress = jobs.iter().map(|job| job.progress.clone()).collect();
        self.export
            .worker
            .submit(move |renderers, _, done| done(write(renderers, &jobs, &request, columns, &path).map(|()| path)));
    }

    /// Tells the user once the picture is finished.
    pub fn follow_export(&mut self) {
        match self.export.worker.take() {
            Some(Ok(path)) => {
                self.news = Some(News::Done(format!("Saved the picture as {}", path.display())));
                self.windows.remove(&super::Window::Render);
            }
            Some(Err(error)) if error.is::<Cancelled>() => {
                self.news = Some(News::Done("Rendering was cancelled".to_owned()))
            }
            Some(Err(error)) => self.complain("The picture was not saved", format!("{error:#}")),
            None => {}
        }
    }
}

/// Writes a sheet with that many `columns`, or else one picture.
fn write(
    renderers: &mut Renderers,
    jobs: &[Job],
    request: &Request,
    columns: Option<usize>,
    path: &Path,
) -> anyhow::Result<()> {
    file::check_path(path)?;
    let Some(columns) = columns else {
        let Job { stage, view, progress } = &jobs[0];
        return file::save(&renderers.render(stage, view, request, progress)?, stage.encoding, path);
    };
    sheet::check_size(request.size.into(), jobs.len(), columns)?;
    let cells: anyhow::Result<Vec<_>> =
        jobs.iter().map(|job| renderers.cell(&job.stage, &job.view, request, &job.progress)).collect();
    file::save_encoded(&sheet::compose(&cells?, columns)?, path)
}

//! Brightness and its slope along a line dragged over the picture.

use bevy::prelude::{App, MessageReader, MessageWriter, Res, ResMut, Resource};
use egui::Color32;

use super::background::{BackgroundTask, PaneSnapshots};
use super::controls::export_plot;
use super::register::{DockUi, LabAppExt};
use crate::analysis::plot::Plot;
use crate::analysis::profile::Profile;
use crate::editor::state::{
    ActiveTool, Document, EditorAppExt, EditorSet, Edits, FileRequest, PaneDragged, PaneLayout, RootUi, ToolInfo,
    ToolRequests, pane_names,
};
use crate::editor::widgets::chart::{curves, legend};
use crate::picture::Picture;
use crate::scene::Tool;
use crate::viewport::{CurrentStage, PaneStates, Waker};

static PROFILE: ToolInfo = ToolInfo {
    hint: Some("Drag to draw the line · middle-drag to orbit · click to select"),
    saved_as: |tool| matches!(tool, Tool::Profile { .. }),
    ..ToolInfo::new("Profile", "Brightness along a line.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_document::<State>().add_tool(&PROFILE, tab);
    app.add_tool_systems(&PROFILE, EditorSet::ToolInput, draw_line).add_tool_systems(
        &PROFILE,
        EditorSet::PaintTool,
        paint,
    );
}

/// The panes' latest pictures.
#[derive(Resource, Default)]
struct State {
    task: BackgroundTask<PaneSnapshots, Vec<Picture>>,
    pictures: Vec<Picture>,
}

fn draw_line(mut drags: MessageReader<PaneDragged>, active: Res<ActiveTool>, mut edits: Edits) {
    if let Some(&PaneDragged(from, to)) = drags.read().last() {
        edits.set_tool(&active, Tool::Profile { from, to });
    }
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, active): (Res<Document>, Res<ActiveTool>),
    (stage, states, layout, waker): (Res<CurrentStage>, Res<PaneStates>, Res<PaneLayout>, Res<Waker>),
    mut state: ResMut<State>,
    mut requests: ResMut<ToolRequests>,
    mut files: MessageWriter<FileRequest>,
) {
    let Some(Tool::Profile { from, to }) = active.settings else { return };
    requests.takes_drags = true;
    let (names, encoding) = (pane_names(document.scene()), document.scene().encoding);
    let snapshots = PaneSnapshots::of(document.scene(), &stage, &states, layout.size, 0..names.len());
    let arrived = snapshots.and_then(|snapshots| {
        state.task.poll(&mut ui, &waker, snapshots, |snapshots, renderers, progress, show| {
            snapshots.pictures(renderers, progress).map(show)
        })
    });
    state.pictures = arrived.unwrap_or(std::mem::take(&mut state.pictures));
    if state.pictures.is_empty() {
        ui.weak("Measuring…");
        return;
    }
    let profile = Profile::new(&names.into_iter().zip(&state.pictures).collect::<Vec<_>>(), encoding, from, to);
    let plots = [("Brightness", &profile.brightness, None), ("Slope", &profile.slope, usual_bound(&profile.slope))];
    ui.horizontal_wrapped(|ui| {
        for (name, plot, bound) in plots {
            files.write_batch(export_plot(ui, &format!("Export {}", name.to_lowercase()), name, plot, bound));
        }
        ui.add_space(8.0);
        legend(ui, "profile", &profile.brightness);
    });
    ui.columns(2, |columns| {
        for (ui, (name, plot, bound)) in columns.iter_mut().zip(plots) {
            curves(ui, name, plot, "profile", |chart| bound.map(|bound| chart.set_plot_bounds_y(-bound..=bound)));
        }
    });
}

/// A bound that most of `plot` is well within. The spikes at edges would otherwise flatten every other slope.
fn usual_bound(plot: &Plot) -> Option<f64> {
    let values = plot.series.iter().flat_map(|series| &series.values);
    let mut sizes: Vec<_> = values.map(|value| value.abs()).filter(|&size| size > 1e-6).collect();
    sizes.sort_by(f32::total_cmp);
    sizes.get(sizes.len() * 4 / 5).map(|&size| 2.0 * f64::from(size))
}

/// Paints the line, from a dot to a ring.
fn paint(ui: Res<RootUi>, active: Res<ActiveTool>, stage: Res<CurrentStage>, layout: Res<PaneLayout>) {
    let Some(Tool::Profile { from, to }) = active.settings else { return };
    for (_, frame, painter) in layout.painters(&ui, &stage) {
        let ends = [from, to].map(|end| frame.position(frame.pixel_of(end)));
        painter.line_segment(ends, (3.0, Color32::from_black_alpha(120)));
        painter.line_segment(ends, (1.0, Color32::WHITE));
        painter.circle_filled(ends[0], 4.0, Color32::WHITE);
        painter.circle(ends[1], 4.0, Color32::BLACK, (1.5, Color32::WHITE));
    }
}

//! Brightness and its slope along a line dragged over the picture.

use egui::{Color32, Painter, Ui};
use glam::Vec2;

use super::chart::chart;
use super::follow::{Follower, Sources};
use super::pane_names;
use crate::analysis::plot::Plot;
use crate::analysis::profile::Profile;
use crate::editor::Editor;
use crate::editor::panes::Frame;
use crate::picture::Picture;
use crate::viewport::Waker;

/// The panes' latest pictures.
pub struct State {
    follower: Follower<Sources, Vec<Picture>>,
    pictures: Vec<Picture>,
}

impl State {
    /// With none.
    pub fn new(waker: &Waker) -> Self {
        Self { follower: Follower::new(waker), pictures: Vec::new() }
    }
}

/// Draws the tab.
pub fn show(ui: &mut Ui, editor: &mut Editor, from: Vec2, to: Vec2) {
    let (names, encoding) = (pane_names(editor.document.scene()), editor.document.scene().encoding);
    let sources = Sources::of(editor, 0..names.len());
    let state = &mut editor.lab.profile;
    let arrived = sources.and_then(|sources| {
        state.follower.follow(sources, |sources, renderers, progress, show| {
            sources.pictures(renderers, progress).into_iter().for_each(show)
        })
    });
    state.pictures = arrived.unwrap_or(std::mem::take(&mut state.pictures));
    if state.pictures.is_empty() {
        ui.weak("Measuring…");
        return;
    }
    let profile = Profile::new(&names.into_iter().zip(&state.pictures).collect::<Vec<_>>(), encoding, from, to);
    let plots = [
        ("brightness", &profile.brightness, None, "Drag across a pane to draw the line."),
        ("slope", &profile.slope, usual_reach(&profile.slope), "The eye sees a Mach band where this jumps."),
    ];
    ui.columns(2, |columns| {
        for (ui, (name, plot, reach, hint)) in columns.iter_mut().zip(plots) {
            ui.horizontal(|ui| {
                if ui.button(format!("Export {name}…")).on_hover_text("As CSV").clicked() {
                    editor.save_bytes(plot.to_csv().into_bytes(), name, "csv");
                }
                ui.add(egui::Label::new(egui::RichText::new(hint).weak()).truncate());
            });
            chart(ui, name, plot, |chart| reach.map(|reach| chart.set_plot_bounds_y(-reach..=reach)));
        }
    });
}

/// A bound that most of `plot` is well within. The spikes at edges would otherwise flatten every other slope.
fn usual_reach(plot: &Plot) -> Option<f64> {
    let values = plot.series.iter().flat_map(|series| &series.values);
    let mut sizes: Vec<_> = values.map(|value| value.abs()).filter(|&size| size > 1e-6).collect();
    sizes.sort_by(f32::total_cmp);
    sizes.get(sizes.len() * 4 / 5).map(|&size| 2.0 * f64::from(size))
}

/// Paints the line, from a dot to a ring.
pub fn paint(painter: &Painter, frame: &Frame, from: Vec2, to: Vec2) {
    let ends = [from, to].map(|end| frame.position(frame.pixel_of(end)));
    painter.line_segment(ends, (3.0, Color32::from_black_alpha(120)));
    painter.line_segment(ends, (1.0, Color32::WHITE));
    painter.circle_filled(ends[0], 4.0, Color32::WHITE);
    painter.circle(ends[1], 4.0, Color32::BLACK, (1.5, Color32::WHITE));
}

//! Wipe, flicker and difference between two panes, with the measures of how they differ.

use std::sync::Arc;
use std::time::Duration;

use egui::{Align2, Color32, CursorIcon, FontId, Grid, Rect, Sense, TextureHandle, TextureOptions, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use super::follow::{Follower, Same, Sources};
use super::{column, pane_names, pick_pane};
use crate::analysis::difference::{Difference, Metric, legend, ramp};
use crate::editor::Editor;
use crate::editor::commands::Command;
use crate::editor::form::{Scale, field};
use crate::editor::panes::{caption, paint_texture, plain_header};
use crate::editor::thumbnails::color_image;
use crate::scene::{Choice, Tool};
use crate::viewport::Waker;

/// A difference, the error pictured, and the gain.
type MapSource = (Same<Difference>, Metric, f32);

/// The divider, the flicker's pace, and the latest measures.
pub struct State {
    /// From 0 at the left to 1 at the right.
    divider: f32,
    /// Seconds that each pane shows for.
    pace: f32,
    metric: Metric,
    follower: Follower<Sources, anyhow::Result<Difference>>,
    difference: Option<anyhow::Result<Arc<Difference>>>,
    /// The map, and what it was made from.
    map: Option<(MapSource, TextureHandle)>,
}

impl State {
    /// With the divider in the middle.
    pub fn new(waker: &Waker) -> Self {
        Self {
            divider: 0.5,
            pace: 0.6,
            metric: Metric::default(),
            follower: Follower::new(waker),
            difference: None,
            map: None,
        }
    }
}

/// Draws the tab of any of the three tools.
pub fn show(ui: &mut Ui, editor: &mut Editor, mut tool: Tool) {
    let scene = editor.document.scene().clone();
    if scene.views.len() < 2 {
        ui.label("This compares two panes, and there is only one.");
        editor.command_button(ui, &Command::AddPane);
        return;
    }
    let (Tool::Wipe { panes } | Tool::Flicker { panes } | Tool::Difference { panes, .. }) = &mut tool else { return };
    ui.horizontal_top(|ui| {
        column(ui, "panes", 270.0, |ui| {
            field("Reference", "The pane that is taken to be right.")
                .row(ui, |ui| pick_pane(ui, "Reference", &scene, &mut panes.0));
            field("Compared", "The pane that is measured against it.")
                .row(ui, |ui| pick_pane(ui, "Compared", &scene, &mut panes.1));
        });
        let sources = Sources::of(editor, [panes.0, panes.1]);
        let state = &mut editor.lab.compare;
        let arrived = sources.and_then(|sources| {
            state.follower.follow(sources, |sources, renderers, progress, show| {
                let pictures = sources.pictures(renderers, progress);
                show(
                    pictures
                        .and_then(|pictures| Difference::between(&pictures[0], &pictures[1], sources.stage.0.encoding)),
                );
            })
        });
        state.difference = arrived.map(|result| result.map(Arc::new)).or(state.difference.take());
        column(ui, "measures", 170.0, |ui| measures(ui, state));
    });
    settings(
        &mut ui.new_child(egui::UiBuilder::new().max_rect(ui.max_rect().with_min_x(ui.max_rect().left() + 490.0))),
        &mut editor.lab.compare,
        &mut tool,
    );
    editor.set_tool(tool);
}

fn measures(ui: &mut Ui, state: &State) {
    match &state.difference {
        Some(Ok(difference)) => {
            Grid::new("measures").striped(true).min_col_width(70.0).show(ui, |ui| {
                for (name, value, help) in difference.rows() {
                    ui.label(name).on_hover_text(help);
                    ui.monospace(value).on_hover_text(help);
                    ui.end_row();
                }
            });
        }
        Some(Err(error)) => _ = ui.colored_label(ui.visuals().warn_fg_color, format!("{error:#}")),
        None => _ = ui.weak("Measuring…"),
    }
}

fn settings(ui: &mut Ui, state: &mut State, tool: &mut Tool) {
    ui.set_max_width(ui.available_width().min(340.0));
    match tool {
        Tool::Difference { gain, .. } => {
            field("Map of", "The error that the colours stand for.").choice(ui, &mut state.metric);
            field("Gain", "Multiplies the error before it is coloured, to bring out faint differences.").slider(
                ui,
                gain,
                1.0..=100.0,
                Scale::LENGTH.within(0.01, 1e4),
            );
            color_bar(ui, *gain);
            let Some(Ok(difference)) = &state.difference else { return };
            let made_from = (Same(difference.clone()), state.metric, *gain);
            if state.map.as_ref().is_none_or(|(old, _)| *old != made_from) {
                let image = color_image(&difference.map(state.metric, *gain));
                state.map = Some((made_from, ui.ctx().load_texture("difference", image, TextureOptions::NEAREST)));
            }
        }
        Tool::Flicker { .. } => field("Each for", "How long each pane shows.").slider(
            ui,
            &mut state.pace,
            0.35..=2.0,
            Scale::SECONDS.within(0.35, 60.0),
        ),
        _ => field("Divider", "You can also drag it in the picture.").slider(
            ui,
            &mut state.divider,
            0.0..=1.0,
            Scale::SHARE,
        ),
    }
}

/// The legend: which colour stands for which error.
fn color_bar(ui: &mut Ui, gain: f32) {
    const STEPS: u32 = 64;
    let bar = ui.allocate_space(vec2(ui.available_width(), 44.0)).1.shrink2(vec2(18.0, 0.0));
    let across = |share: f32| egui::lerp(bar.x_range(), share);
    let mut mesh = egui::Mesh::default();
    for step in 0..STEPS {
        let [r, g, b] = ramp(step as f32 / (STEPS - 1) as f32);
        let columns = across(step as f32 / STEPS as f32)..=across((step + 1) as f32 / STEPS as f32);
        mesh.add_colored_rect(
            Rect::from_x_y_ranges(columns, bar.top() + 8.0..=bar.top() + 24.0),
            Color32::from_rgb(r, g, b),
        );
    }
    ui.painter().add(mesh);
    for (place, text) in legend(gain) {
        ui.painter().text(
            pos2(across(place), bar.top() + 27.0),
            Align2::CENTER_TOP,
            text,
            FontId::proportional(11.0),
            ui.visuals().text_color(),
        );
    }
}

/// Paints the false-colour map, as a pane of its own.
pub fn paint_map(ui: &mut Ui, editor: &Editor, header: Rect, picture: Rect) {
    let state = &editor.lab.compare;
    plain_header(ui, header, "Difference", state.metric.help());
    if let Some((_, texture)) = &state.map {
        paint_texture(ui, texture.id(), picture, picture);
    }
}

/// Which part of `rect` shows the second of two stacked panes. For a wipe, it also runs the divider.
pub fn second_part(ui: &Ui, editor: &mut Editor, rect: Rect) -> Rect {
    let (flickers, state) = (matches!(editor.tool(), Some(Tool::Flicker { .. })), &mut editor.lab.compare);
    if flickers {
        let beats = ui.input(|input| input.time) / f64::from(state.pace);
        editor.waker.wake_in(Duration::from_secs_f64((1.02 - beats.fract()) * f64::from(state.pace)));
        return if beats as u64 % 2 == 1 { rect } else { rect.with_min_x(rect.right()) };
    }
    let x = egui::lerp(rect.x_range(), state.divider);
    let grip =
        ui.interact(Rect::from_x_y_ranges(x - 8.0..=x + 8.0, rect.y_range()), egui::Id::new("divider"), Sense::DRAG);
    grip.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::ResizeHandle, true, "Wipe divider"));
    if let Some(pointer) = grip.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
        state.divider = egui::remap_clamp(pointer.x, rect.x_range(), 0.0..=1.0);
    }
    rect.with_min_x(egui::lerp(rect.x_range(), state.divider).round())
}

/// Paints the divider, and names the pane on each side of it.
pub fn paint_divider(ui: &Ui, editor: &Editor, [first, second]: [usize; 2], rect: Rect, second_part: Rect) {
    let (painter, names, x) =
        (ui.painter().with_clip_rect(rect), pane_names(editor.document.scene()), second_part.left());
    let (Some(first), Some(second)) = (names.get(first), names.get(second)) else { return };
    if matches!(editor.tool(), Some(Tool::Flicker { .. })) {
        return caption(
            &painter,
            rect.center_top() + vec2(0.0, 8.0),
            Align2::CENTER_TOP,
            if second_part == rect { second } else { first },
            Color32::WHITE,
        );
    }
    painter.vline(x, rect.y_range(), (1.0, Color32::WHITE));
    let knob = pos2(x, rect.bottom() - 24.0);
    painter.circle_filled(knob, 11.0, Color32::WHITE);
    painter.text(knob, Align2::CENTER_CENTER, icon::ARROWS_HORIZONTAL, FontId::proportional(15.0), Color32::BLACK);
    caption(&painter, pos2(x - 10.0, rect.top() + 8.0), Align2::RIGHT_TOP, first, Color32::WHITE);
    caption(&painter, pos2(x + 10.0, rect.top() + 8.0), Align2::LEFT_TOP, second, Color32::WHITE);
}

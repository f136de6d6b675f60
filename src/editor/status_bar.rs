//! The bottom bar: the playhead if anything is animated, and a hint or the latest notice.

use bevy::prelude::{App, Query, Res, ResMut, With};
use egui::{DragValue, Label, Panel, RichText, Slider, SliderClamping, Ui};
use egui_phosphor::regular as icon;

use super::state::{
    Active, ActiveTool, ClickMode, Clock, Document, EditorAppExt, EditorSet, Library, Notice, PointerState, RootUi,
    Settings, Status, duration,
};
use super::widgets::palette::palette;
use super::widgets::theme::icon_button;
use crate::scene::{Animation, Choice};
use crate::viewport::components::Animations;

/// How near, in points, the playhead has to come to a key to snap to it.
const SNAP: f32 = 4.0;

/// Adds the bar.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Input, clear_notice).add_editor_systems(EditorSet::Bars, show);
}

fn clear_notice(ui: Res<RootUi>, mut status: ResMut<Status>) {
    if ui.input(|input| input.pointer.any_pressed()) {
        status.notice = None;
    }
}

fn show(
    mut ui: ResMut<RootUi>,
    document: Res<Document>,
    (library, status): (Res<Library>, Res<Status>),
    (pointer, settings, tool): (Res<PointerState>, Res<Settings>, Res<ActiveTool>),
    animations: Query<&Animations, With<Active>>,
    mut clock: ResMut<Clock>,
) {
    if settings.presenting {
        return;
    }
    let contents = |ui: &mut Ui| {
        if let Some(duration) = duration(document.scene()) {
            let keys = animations.iter().flat_map(|animations| &animations.list).flat_map(Animation::keys);
            playhead(ui, &mut clock, duration, &keys.map(|key| key.time).collect::<Vec<_>>());
            ui.separator();
        }
        let (strong, selection) = (|text: &str| RichText::new(text).strong(), &document.selection);
        let text = match (pointer.mode, &status.notice) {
            (ClickMode::Place(addition), _) => strong(&format!(
                "Click a surface to place the {}. Shift places more; Esc stops.",
                addition.name().to_lowercase()
            )),
            (ClickMode::Focus, _) => strong("Click what should be sharp. Esc stops."),
            _ if library.is_loading() || status.is_importing => strong("Reading models and textures…"),
            (_, Some(Notice::Info(text))) => RichText::new(text).color(palette(ui).success),
            (_, Some(Notice::Warning(text))) => RichText::new(text).color(ui.visuals().warn_fg_color),
            _ if let Some(hint) = tool.info.and_then(|tool| tool.hint) => RichText::new(hint).weak(),
            _ if selection.objects().chain(selection.lights()).next().is_some() => {
                RichText::new(format!("{} W, E, R: move, rotate, scale. Ctrl snaps.", settings.handles.handle.help()))
                    .weak()
            }
            _ => RichText::new("Click to select · drag to orbit · right-drag to pan · scroll to zoom").weak(),
        };
        ui.add(Label::new(text).truncate());
    };
    Panel::bottom("status").show(&mut ui, |ui| ui.horizontal(contents));
}

/// Play, pause, scrub and speed. The times of `keys` are marked, and scrubbing snaps to them.
fn playhead(ui: &mut Ui, clock: &mut Clock, duration: f32, keys: &[f32]) {
    let (symbol, label) = if clock.playing { (icon::PAUSE, "Pause") } else { (icon::PLAY, "Play") };
    clock.playing ^= icon_button(ui, symbol, label, false).clicked();
    if icon_button(ui, icon::SKIP_BACK, "Back to the start", false).clicked() {
        clock.time = 0.0;
    }
    // Time itself never wraps, since animations of different periods would jump.
    let mut phase = if clock.time == duration { duration } else { clock.time.rem_euclid(duration) };
    ui.spacing_mut().slider_width = (0.25 * ui.available_width()).clamp(40.0, 260.0);
    let slider = ui.add(Slider::new(&mut phase, 0.0..=duration).show_value(false).clamping(SliderClamping::Never));
    // The handle's centre stops short of each end by half its width.
    let (rail, rect) = (slider.rect.x_range().shrink(0.3 * slider.rect.height()), slider.rect);
    for key in keys.iter().filter(|key| (0.0..=duration).contains(*key)) {
        let x = egui::lerp(rail, key / duration.max(f32::MIN_POSITIVE));
        ui.painter().vline(x, rect.y_range().shrink(3.0), (2.0, palette(ui).series[0]));
    }
    if slider.on_hover_text("Scrub through the animation").changed() {
        let near = keys.iter().copied().find(|key| (key - phase).abs() * rail.span() < SNAP * duration);
        (clock.time, clock.playing) = (near.unwrap_or((phase * 100.0).round() / 100.0), false);
    }
    let time = DragValue::new(&mut clock.time).speed(0.02).range(0.0..=1e6).fixed_decimals(2).suffix(" s");
    if ui.add_sized([62.0, ui.spacing().interact_size.y], time).on_hover_text("Time").has_focus() {
        clock.playing = false;
    }
    ui.add(DragValue::new(&mut clock.speed).speed(0.01).range(0.05..=10.0).max_decimals(2).suffix("×"))
        .on_hover_text("Speed");
}

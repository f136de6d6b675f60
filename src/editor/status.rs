//! The strips around the panes: the scene's notes, trouble with files, and the bottom bar.

use egui::{Label, Panel, RichText, Sides, Ui};
use egui_phosphor::regular as icon;

use super::lab::Kind;
use super::panes::Mode;
use super::selection::Item;
use super::theme::icon_button;
use super::{Editor, clock};
use crate::scene::{Animation, Choice};

/// The latest news, shown in the bottom bar until the next click.
#[derive(Clone, Debug, PartialEq)]
pub enum News {
    /// Something was done.
    Done(String),
    /// Something was not.
    Refused(String),
}

/// The playhead if anything is animated, and a hint or the latest news.
pub fn bottom_bar(ui: &mut Ui, editor: &mut Editor) {
    ui.horizontal(|ui| {
        if let Some(duration) = clock::duration(editor.document.scene()) {
            let keys = key_times(editor);
            editor.clock.bar(ui, duration, &keys);
            ui.separator();
        }
        let (strong, selection) = (|text: &str| RichText::new(text).strong(), &editor.document.selection);
        let text = match (editor.pointer.mode, &editor.news) {
            (Mode::Place(addition), _) => strong(&format!(
                "Click a surface to place the {}. Shift places more; Esc stops.",
                addition.name().to_lowercase()
            )),
            (Mode::Focus, _) => strong("Click what should be sharp. Esc stops."),
            _ if editor.library.is_loading() || editor.files.is_importing() => strong("Reading models and textures…"),
            (_, Some(News::Done(text))) => RichText::new(text),
            (_, Some(News::Refused(text))) => RichText::new(text).color(ui.visuals().warn_fg_color),
            _ if editor.is_using(Kind::Probe) => {
                RichText::new("Click to probe · drag to orbit · select in the list at the right").weak()
            }
            _ if editor.is_using(Kind::Profile) => {
                RichText::new("Drag to draw the line · middle-drag to orbit · click to select").weak()
            }
            _ if selection.objects().chain(selection.lights()).next().is_some() => RichText::new(format!(
                "{} W, E, R: move, rotate, scale. Ctrl snaps.",
                editor.settings.handles.handle.help()
            ))
            .weak(),
            _ => RichText::new("Click to select · drag to orbit · right-drag to pan · scroll to zoom").weak(),
        };
        ui.add(Label::new(text).truncate());
    });
}

/// When the active thing has keys.
fn key_times(editor: &Editor) -> Vec<f32> {
    let scene = editor.document.scene();
    let animations = match editor.document.selection.active() {
        Some(Item::Object(index)) => &scene.objects[*index].animations[..],
        Some(Item::Light(index)) => &scene.lights[*index].animations,
        Some(Item::Camera) => &scene.camera.animations,
        Some(Item::Material(_)) | None => &[],
    };
    animations.iter().flat_map(Animation::keys).map(|key| key.time).collect()
}

/// A strip above the panes, with `buttons` at its right.
pub fn strip<R>(
    ui: &mut Ui,
    id: impl std::hash::Hash + std::fmt::Debug,
    text: impl FnOnce(&mut Ui),
    buttons: impl FnOnce(&mut Ui) -> R,
) -> R {
    let frame = egui::Frame::side_top_panel(ui.style())
        .inner_margin(egui::Margin::symmetric(8, 5))
        .fill(egui::Color32::from_rgb(26, 33, 46));
    let both = |ui: &mut Ui| Sides::new().shrink_left().wrap().show(ui, text, buttons).1;
    Panel::top(egui::Id::new(id)).frame(frame).show(ui, both).inner
}

/// The scene's title and description.
pub fn notes(ui: &mut Ui, editor: &mut Editor) {
    let scene = editor.document.scene();
    if !editor.notes_open || scene.description.is_empty() {
        return;
    }
    let text = |ui: &mut Ui| {
        let mut job = egui::text::LayoutJob::default();
        let title =
            if scene.title.is_empty() { String::new() } else { format!("{}.  ", scene.title.trim_end_matches('.')) };
        for part in [RichText::new(title).strong(), RichText::new(&scene.description)] {
            part.append_to(&mut job, ui.style(), Default::default(), egui::Align::Center);
        }
        job.wrap.max_rows = 5;
        ui.add(Label::new(job).wrap());
    };
    editor.notes_open = !strip(ui, "notes", text, |ui| icon_button(ui, icon::X, "Hide the notes", false).clicked());
}

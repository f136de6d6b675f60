//! Counts the invalid pixels of each pane that marks them, and says so in its corner.

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{Align, Frame, Label, Layout, RichText, UiBuilder};
use glam::UVec2;

use super::background::{BackgroundTask, ByAddress};
use crate::editor::state::{Document, EditorAppExt, EditorSet, PaneLayout, RootUi};
use crate::editor::widgets::palette::palette;
use crate::render::invalid::InvalidPixels;
use crate::scene::{Renderer, View};
use crate::stage::Stage;
use crate::viewport::{CurrentStage, Waker};

/// Adds the system.
pub fn plugin(app: &mut App) {
    app.init_per_document::<Counts>().add_editor_systems(EditorSet::PaintTool, show);
}

/// The panes that mark invalid pixels, by their places.
type Marking = Vec<(usize, View)>;
type Counted = Vec<(usize, InvalidPixels)>;

#[derive(Resource, Default)]
struct Counts {
    task: BackgroundTask<(ByAddress<Stage>, UVec2, Marking), Counted>,
    latest: Counted,
}

fn show(
    mut ui: ResMut<RootUi>,
    (document, stage, layout, waker): (Res<Document>, Res<CurrentStage>, Res<PaneLayout>, Res<Waker>),
    mut counts: ResMut<Counts>,
) {
    let marks = |(pane, view): &(usize, View)| {
        let has_file = || stage.instances.iter().any(|it| !view.lighting_for(it.lighting).is_built_in());
        view.mark_invalid && view.renderer != Renderer::Path && layout.panes.contains(pane) && has_file()
    };
    let marking: Marking = document.scene().panes().into_iter().enumerate().filter(marks).collect();
    counts.latest.retain(|(pane, _)| marking.iter().any(|it| it.0 == *pane));
    if marking.is_empty() {
        return *counts = Counts::default();
    }
    let key = (ByAddress(stage.0.clone()), layout.size, marking);
    let arrived = counts.task.poll(&mut ui, &waker, key, |(stage, size, panes), _, progress, show| {
        let count = |(pane, view): &(usize, View)| Some((*pane, InvalidPixels::count(&stage.0, view, size, progress)?));
        show(panes.iter().filter_map(count).collect());
        Ok(())
    });
    counts.latest = arrived.unwrap_or(std::mem::take(&mut counts.latest));
    for (pane, rect) in layout.panes.iter().zip(&layout.rects) {
        let Some((_, count)) = counts.latest.iter().find(|it| it.0 == *pane) else { continue };
        let corner = UiBuilder::new().id_salt(("invalid", pane)).max_rect(rect.shrink(6.0));
        let ui = &mut ui.new_child(corner.layout(Layout::bottom_up(Align::Min)));
        let text = match count.any() {
            true => RichText::new(count.to_string()).color(palette(ui).warning),
            false => RichText::new("No invalid pixels"),
        };
        let plate = Frame::NONE.fill(palette(ui).strip).corner_radius(4).inner_margin(4);
        let label = plate.show(ui, |ui| ui.add(Label::new(text).wrap())).inner;
        label.on_hover_text("NaN is magenta, infinite is yellow, and negative is cyan.");
    }
}

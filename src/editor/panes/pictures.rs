//! Paints each pane's texture, with a rasteriser's counts or the reason why it failed.

use bevy::prelude::Res;
use egui::{Align2, Color32, Painter, Rect, Sense, vec2};

use crate::editor::state::{Arrangement, PaneLayout, RootUi, ToolRequests};
use crate::editor::widgets::picture::{caption, paint_error, paint_texture};
use crate::raster::Counts;
use crate::viewport::PaneStates;
use crate::viewport::textures::PaneTextures;

/// Paints the panes that are in sight. There are no textures without a window.
pub fn paint(
    ui: Res<RootUi>,
    layout: Res<PaneLayout>,
    tool: Res<ToolRequests>,
    states: Res<PaneStates>,
    textures: Option<Res<PaneTextures>>,
) {
    let mut parts: Vec<_> = layout.panes.iter().zip(&layout.rects).map(|(&pane, &rect)| (pane, rect, rect)).collect();
    if let Arrangement::Stacked { panes, split } = tool.arrangement {
        let rect = layout.rects[0];
        let (left, right) = rect.split_left_right_at_x(egui::lerp(rect.x_range(), split).round());
        parts = vec![(panes[0], rect, left), (panes[1], rect, right)];
    }
    for (pane, rect, clip) in parts {
        let Some(state) = states.get(pane) else { continue };

        let counts = state.picture.as_ref().filter(|it| it.step.is_none() && clip == rect).and_then(|it| it.counts);
        if let Some(error) = state.error.clone().or_else(|| textures.as_ref()?.error(pane)) {
            paint_error(ui.painter(), clip, &error);
            // For screen readers.
            let label = ui.interact(clip, egui::Id::new(("error", pane)), Sense::hover());
            label.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &error));
            continue;
        }
        textures.iter().for_each(|textures| paint_texture(&ui, textures.ids[pane], rect, clip));
        if let Some(warning) = textures.as_ref().and_then(|textures| textures.warning(pane)) {
            let (painter, corner) = (ui.painter().with_clip_rect(clip), clip.left_bottom() + vec2(7.0, -6.0));
            caption(&painter, corner, Align2::LEFT_BOTTOM, &warning.replace(": ", ":\n"), Color32::YELLOW);
        }
        if let Some(counts) = counts {
            paint_counts(&ui.painter().with_clip_rect(rect), rect, &counts);
        }
    }
}

fn paint_counts(painter: &Painter, rect: Rect, counts: &Counts) {
    let text = format!(
        "Faces: {} culled, {} clipped, {} drawn\nOverdraw {:.2}; lit {} times",
        counts.culled(),
        counts.clipped,
        counts.drawn,
        counts.overdraw(),
        counts.lighting
    );
    caption(painter, rect.left_bottom() + vec2(7.0, -6.0), Align2::LEFT_BOTTOM, &text, Color32::LIGHT_GRAY);
}

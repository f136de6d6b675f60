//! Tells the viewport what to show and runs it, and asks for another frame while the panels are behind.

use bevy::prelude::{App, DetectChanges, DetectChangesMut, IntoScheduleConfigs, Local, MessageReader, Res, ResMut};

use super::state::{
    Clock, Command, Document, EditorAppExt, EditorSet, Library, Notice, OpenWindows, PaneLayout, PointerState, RootUi,
    Settings, Status, ToolRequests,
};
use crate::scene::{Renderer, View};
use crate::viewport::{self, AnimationTime, DisplayedScene, Overlays, PaneRequest, PaneRequests};

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Publish, (load_assets, publish_scene, publish_panes, repaint_if_behind).chain());
    app.add_editor_systems(EditorSet::SyncEntities, viewport::sync_entities());
    app.add_editor_systems(EditorSet::Animate, viewport::animate());
    app.add_editor_systems(EditorSet::AssembleStage, viewport::assemble_stage);
    app.add_editor_systems(EditorSet::QueueRedraws, viewport::queue_redraws);
}

fn load_assets(document: Res<Document>, mut library: ResMut<Library>, mut status: ResMut<Status>) {
    if let Err(error) = library.update(document.scene()) {
        status.notice = Some(Notice::Warning(format!("Models and textures could not be read: {error:#}")));
    }
}

fn publish_scene(
    document: Res<Document>,
    library: Res<Library>,
    clock: Res<Clock>,
    mut displayed: ResMut<DisplayedScene>,
    mut time: ResMut<AnimationTime>,
) {
    let (scene, assets) = (document.scene().clone(), library.assets().clone());
    displayed.set_if_neq(DisplayedScene { scene, assets, assets_revision: library.revision() });
    time.set_if_neq(AnimationTime(clock.time));
}

fn publish_panes(
    document: Res<Document>,
    settings: Res<Settings>,
    pointer: Res<PointerState>,
    layout: Res<PaneLayout>,
    tool: Res<ToolRequests>,
    mut requests: ResMut<PaneRequests>,
) {
    let request = |(index, view): (usize, View)| {
        let can_step = view.renderer != Renderer::Gpu && !view.renderer.traces();
        tool.arrangement.shows(index).then(|| PaneRequest { view, step: tool.step.filter(|_| can_step) })
    };
    let Settings { grid, wireframe, clipping, normals, .. } = *settings;
    requests.set_if_neq(PaneRequests {
        size: layout.size,
        panes: document.scene().panes().into_iter().enumerate().map(request).collect(),
        overlays: Overlays { grid, depth_tested_grid: pointer.is_transforming, wireframe, clipping, normals },
    });
}

/// The panels are drawn before commands and edits take effect, so they need one more frame after any.
fn repaint_if_behind(
    ui: Res<RootUi>,
    mut commands: MessageReader<Command>,
    document: Res<Document>,
    (displayed, requests): (Res<DisplayedScene>, Res<PaneRequests>),
    (status, windows): (Res<Status>, Res<OpenWindows>),
    mut previous: Local<(Status, OpenWindows)>,
) {
    let now = (status.clone(), windows.clone());
    if commands.read().count() > 0
        || document.is_changed()
        || displayed.is_changed()
        || requests.is_changed()
        || *previous != now
    {
        ui.request_repaint();
    }
    *previous = now;
}

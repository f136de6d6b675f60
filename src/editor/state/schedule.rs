//! The order of a frame, and the places on the screen that panels draw into.

use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;

use super::document::DocumentOpened;

/// The steps of a frame, in order. All run within egui's pass.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EditorSet {
    /// Keys become commands.
    Input,
    /// The menu bar and the bottom bar take their room, and the sidebar its.
    Bars,
    /// The lesson's panel, at the left.
    Lesson,
    /// The top of the sidebar.
    Outliner,
    /// A panel that takes the inspector's place, by removing the [`SidebarUi`].
    SidebarOverlay,
    /// The rest of the sidebar.
    Inspector,
    /// The lab's dock and its tabs.
    Dock,
    /// The front tool fills the dock, and says what it wants of the panes.
    Tool,
    /// The scene's notes, above the panes.
    Notes,
    /// Warnings about files, below the notes.
    Warnings,
    /// The panes fill what is left, and take the pointer's input.
    Panes,
    /// The front tool takes clicks and drags in the panes.
    ToolInput,
    /// Floating windows.
    Windows,
    /// Features carry out commands, mostly by sending edits.
    Commands,
    /// The edits are applied to the document.
    ApplyEdits,
    /// Dialogs are answered, and the document is saved, reloaded or replaced.
    Files,
    /// If it was replaced, the state that belonged to the old one is dropped.
    Reset,
    /// The viewport is told what to show.
    Publish,
    /// Entities follow the document.
    SyncEntities,
    /// Animations write poses and transforms, and selected entities are marked.
    Animate,
    /// If any entity changed, a new stage is assembled.
    AssembleStage,
    /// Panes whose stage or view changed are queued for drawing.
    QueueRedraws,
    /// The panes' pictures are painted, with lights' icons and the gizmo.
    PaintPanes,
    /// The front tool paints over them.
    PaintTool,
}

/// The part of the window that no panel has taken yet this frame.
#[derive(Resource, Deref, DerefMut)]
pub struct RootUi(pub egui::Ui);

/// The part of the sidebar that no panel has taken yet this frame. It is absent while the sidebar is hidden.
#[derive(Resource, Deref, DerefMut)]
pub struct SidebarUi(pub egui::Ui);

/// How a feature adds itself to the editor.
pub trait EditorAppExt {
    /// Runs `systems` at step `set` of every frame.
    fn add_editor_systems<M>(
        &mut self,
        set: EditorSet,
        systems: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> &mut Self;

    /// Adds a resource that starts afresh whenever another document is opened.
    fn init_per_document<R: Resource + FromWorld>(&mut self) -> &mut Self;
}

impl EditorAppExt for App {
    fn add_editor_systems<M>(
        &mut self,
        set: EditorSet,
        systems: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> &mut Self {
        self.add_systems(EguiPrimaryContextPass, systems.in_set(set))
    }

    fn init_per_document<R: Resource + FromWorld>(&mut self) -> &mut Self {
        let reset = |world: &mut World| {
            let fresh = R::from_world(world);
            world.insert_resource(fresh);
        };
        self.init_resource::<R>().add_editor_systems(EditorSet::Reset, reset.run_if(on_message::<DocumentOpened>))
    }
}

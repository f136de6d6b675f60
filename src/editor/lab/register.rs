//! How a tool adds itself to the lab.

use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::{App, Deref, DerefMut, IntoScheduleConfigs, Res, Resource, World, on_message};

use crate::editor::state::{ActiveTool, EditorAppExt, EditorSet, StepBegun, ToolInfo, ToolRegistry};

/// The dock below its tabs, for the front tool to fill.
#[derive(Resource, Deref, DerefMut)]
pub struct DockUi(pub egui::Ui);

/// What a tool's plugin calls.
pub trait LabAppExt {
    /// Lists `tool` in the Lab menu. While it is in front, the system `tab` runs, and draws into the [`DockUi`].
    fn add_tool<M>(&mut self, tool: &'static ToolInfo, tab: impl IntoScheduleConfigs<ScheduleSystem, M>) -> &mut Self;

    /// Adds a resource that starts afresh with each document, and with each step of a lesson.
    fn init_per_step<R: Resource + Default>(&mut self) -> &mut Self;

    /// Runs `systems` at step `set` while `tool` is in front.
    fn add_tool_systems<M>(
        &mut self,
        tool: &'static ToolInfo,
        set: EditorSet,
        systems: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> &mut Self;
}

impl LabAppExt for App {
    fn init_per_step<R: Resource + Default>(&mut self) -> &mut Self {
        let reset = |world: &mut World| world.insert_resource(R::default());
        self.init_per_document::<R>().add_editor_systems(EditorSet::Reset, reset.run_if(on_message::<StepBegun>))
    }

    fn add_tool<M>(&mut self, tool: &'static ToolInfo, tab: impl IntoScheduleConfigs<ScheduleSystem, M>) -> &mut Self {
        self.world_mut().resource_mut::<ToolRegistry>().0.push(tool);
        self.add_tool_systems(tool, EditorSet::Tool, tab)
    }

    fn add_tool_systems<M>(
        &mut self,
        tool: &'static ToolInfo,
        set: EditorSet,
        systems: impl IntoScheduleConfigs<ScheduleSystem, M>,
    ) -> &mut Self {
        self.add_editor_systems(set, systems.run_if(move |active: Res<ActiveTool>| active.info == Some(tool)))
    }
}

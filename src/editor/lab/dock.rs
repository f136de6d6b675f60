//! The dock and its tabs: opening, closing and choosing tools.

use bevy::prelude::{App, Commands, DetectChangesMut, MessageReader, Res, ResMut, Resource};
use egui::scroll_area::ScrollBarVisibility;
use egui::{Panel, ScrollArea, Sides, Ui};
use egui_phosphor::regular as icon;

use super::register::DockUi;
use crate::editor::state::{
    ActiveTool, Command, CommandUi, Document, Edit, EditorAppExt, EditorSet, Edits, PaneLayout, Region, RootUi,
    Settings, ToolInfo, ToolRegistry, ToolRequests,
};
use crate::editor::widgets::theme::icon_button;
use crate::scene::{Scene, Tool};

/// Adds the dock.
pub fn plugin(app: &mut App) {
    app.init_per_document::<Tabs>().add_editor_systems(EditorSet::Dock, show);
    app.add_editor_systems(EditorSet::Commands, (run_commands, close_region));
    app.add_editor_systems(EditorSet::Publish, publish_active_tool);
}

/// The tabs are the scene's tools, and then those that no scene keeps.
#[derive(Resource, Default)]
struct Tabs {
    unsaved: Vec<&'static ToolInfo>,
    front: usize,
}

impl Tabs {
    fn list(&self, scene: &Scene, registry: &ToolRegistry) -> Vec<&'static ToolInfo> {
        let saved = scene.tools.iter().filter_map(|tool| registry.0.iter().find(|info| (info.saved_as)(tool)));
        saved.chain(&self.unsaved).copied().collect()
    }

    fn close(&mut self, place: usize, scene: &Scene, edits: &mut Edits) {
        match place.checked_sub(scene.tools.len()) {
            Some(place) => _ = self.unsaved.remove(place),
            None => {
                edits.send(Edit::Tools(Box::new(move |tools| _ = (place < tools.len()).then(|| tools.remove(place)))))
            }
        }
    }
}

/// Brings a tool to the front, opening it if need be; or closes it, if it is there already.
fn run_commands(
    mut commands: MessageReader<Command>,
    document: Res<Document>,
    (registry, active): (Res<ToolRegistry>, Res<ActiveTool>),
    mut tabs: ResMut<Tabs>,
    mut edits: Edits,
) {
    let chosen =
        commands.read().filter_map(|command| if let Command::Tool(tool) = *command { Some(tool) } else { None });
    let (Some(tool), scene) = (chosen.last(), document.scene()) else { return };
    let list = tabs.list(scene, &registry);
    if active.info == Some(tool) {
        tabs.close(active.place, scene, &mut edits);
    } else if let Some(place) = list.iter().position(|open| *open == tool) {
        tabs.front = place;
    } else if let Some(entry) = Tool::all().into_iter().find(tool.saved_as) {
        tabs.front = scene.tools.len();
        edits.send(Edit::Tools(Box::new(|tools| tools.push(entry))));
    } else {
        tabs.front = list.len();
        tabs.unsaved.push(tool);
    }
}

fn publish_active_tool(
    ui: Res<RootUi>,
    document: Res<Document>,
    registry: Res<ToolRegistry>,
    tabs: Res<Tabs>,
    mut active: ResMut<ActiveTool>,
) {
    let list = tabs.list(document.scene(), &registry);
    let place = tabs.front.min(list.len().saturating_sub(1));
    let settings = document.scene().tools.get(place).cloned();
    if active.set_if_neq(ActiveTool { info: list.get(place).copied(), settings, place }) {
        ui.request_repaint();
    }
}

fn show(
    mut commands: Commands,
    mut ui: ResMut<RootUi>,
    document: Res<Document>,
    (registry, active): (Res<ToolRegistry>, Res<ActiveTool>),
    mut tabs: ResMut<Tabs>,
    mut requests: ResMut<ToolRequests>,
    mut settings: ResMut<Settings>,
    mut layout: ResMut<PaneLayout>,
    mut edits: Edits,
    mut offers: CommandUi,
) {
    (*requests, layout.dock) = (ToolRequests::default(), None);
    let Some(front) = active.info else { return };
    // A tool whose results are in the panes' place goes on working while its controls are out of sight.
    if settings.presenting && front.dock_height.is_some() {
        let hidden = ui.new_child(egui::UiBuilder::new().id_salt("hidden dock").invisible());
        return commands.insert_resource(DockUi(hidden));
    }

    let panel = match front.dock_height {
        _ if front.is_tall => {
            let room = ui.available_width();
            Panel::left("tall lab").resizable(true).default_size(560.0).size_range(240.0..=(0.58 * room).max(240.0))
        }
        Some(height) => Panel::bottom("low lab").exact_size(height),
        None => Panel::bottom("lab")
            .resizable(true)
            .default_size(settings.dock_height.min(0.37 * ui.available_height()))
            .size_range(120.0..=(0.7 * ui.available_height()).max(120.0)),
    };
    let shown = panel.show(&mut ui, |ui| {
        ui.take_available_space();
        ui.add_space(2.0);
        let (list, mut closes) = (tabs.list(document.scene(), &registry), false);
        let labels = |ui: &mut Ui| {
            ScrollArea::horizontal().scroll_bar_visibility(ScrollBarVisibility::AlwaysHidden).show(ui, |ui| {
                for (place, tool) in list.into_iter().enumerate() {
                    if ui.selectable_label(place == active.place, tool.label).on_hover_text(tool.help).clicked() {
                        tabs.front = place;
                    }
                }
            });
        };
        Sides::new().shrink_left().show(ui, labels, |ui| {
            closes = icon_button(ui, icon::X, "Close this tool", false).clicked();
            let region = if front.dock_height.is_some() { Region::Everything } else { Region::Tool };
            for (symbol, command) in
                [(icon::EXPORT, Command::ExportView(region)), (icon::COPY, Command::CopyView(region))]
            {
                if icon_button(ui, symbol, &command.label(), false).clicked() {
                    offers.send(command);
                }
            }
        });
        if closes {
            tabs.close(active.place, document.scene(), &mut edits);
        }
        ui.separator();
        // Contents never stretch the dock, which would change the panes' size and so the contents again.
        let room = ui.available_rect_before_wrap();
        let mut contents = ui.new_child(egui::UiBuilder::new().max_rect(room));
        contents.shrink_clip_rect(room.expand(2.0));
        contents
    });
    if front.dock_height.is_none() && !front.is_tall {
        settings.dock_height = shown.response.rect.height();
    }
    layout.dock = Some(shown.response.rect);
    commands.insert_resource(DockUi(shown.inner));
}

/// A `Ui` belongs to one pass.
fn close_region(mut commands: Commands) {
    commands.remove_resource::<DockUi>();
}

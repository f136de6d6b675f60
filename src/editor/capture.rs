//! "Export what I see" and Copy: a part of the window, pixel for pixel, with whatever a tool has painted on it.

use std::io::Cursor;

use bevy::prelude::{App, Commands, IntoScheduleConfigs, MessageReader, MessageWriter, On, Res, ResMut, Resource};
use bevy::render::view::screenshot::{Screenshot, ScreenshotCaptured};
use egui::{Rect, Sense};
use image::RgbImage;

use super::state::{
    Command, CommandUi, EditorAppExt, EditorSet, FileRequest, Notice, OpenWindows, PaneLayout, Region, RootUi, Status,
};
use super::widgets::thumbnails::color_image;

/// The frames that a menu takes to close.
const DELAY: u32 = 2;
/// A screenshot that has not come after this many frames never will.
const PATIENCE: u32 = 240;

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.init_resource::<Capture>().add_editor_systems(EditorSet::ToolInput, tool_cell_menu);
    app.add_editor_systems(EditorSet::Commands, (start, advance).chain());
}

struct Pending {
    region: Region,
    to_clipboard: bool,
    frames: u32,
    /// The region when the screenshot was taken, in pixels.
    pixels: Rect,
    /// The floating windows that were in the way.
    hidden: OpenWindows,
}

/// The capture in progress.
#[derive(Resource, Default)]
pub struct Capture {
    pending: Option<Pending>,
    /// The whole window, once the renderer has read it back.
    pub screenshot: Option<anyhow::Result<RgbImage>>,
}

/// A tool's own picture, such as the difference map, has a menu as the panes do.
fn tool_cell_menu(ui: Res<RootUi>, layout: Res<PaneLayout>, mut commands: CommandUi) {
    let Some((_, picture)) = layout.tool_cell else { return };
    let response = ui.interact(picture, "tool cell".into(), Sense::CLICK);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, "The tool's picture"));
    response.context_menu(|ui| {
        for region in [Region::Picture(layout.rects.len()), Region::Panes] {
            commands.menu_items(ui, &[Command::CopyView(region), Command::ExportView(region)]);
        }
    });
}

fn start(mut commands: MessageReader<Command>, mut capture: ResMut<Capture>, mut windows: ResMut<OpenWindows>) {
    for &command in commands.read() {
        if let (Command::ExportView(region) | Command::CopyView(region), None) = (command, &capture.pending) {
            let (to_clipboard, hidden) = (command == Command::CopyView(region), std::mem::take(&mut *windows));
            let pending = Pending { region, to_clipboard, frames: 0, pixels: Rect::ZERO, hidden };
            *capture = Capture { pending: Some(pending), screenshot: None };
        }
    }
}

fn rect_of(region: Region, layout: &PaneLayout) -> Rect {
    let dock = layout.dock.unwrap_or(layout.area);
    match region {
        Region::Everything => layout.area.union(dock),
        Region::Panes => layout.area,
        Region::Tool => dock,
        Region::Picture(place) => {
            layout.rects.get(place).copied().or(layout.tool_cell.map(|(_, picture)| picture)).unwrap_or(layout.area)
        }
    }
}

fn advance(
    mut commands: Commands,
    ui: Res<RootUi>,
    layout: Res<PaneLayout>,
    mut capture: ResMut<Capture>,
    (mut windows, mut status): (ResMut<OpenWindows>, ResMut<Status>),
    mut files: MessageWriter<FileRequest>,
) {
    let Some(mut pending) = capture.pending.take() else { return };
    ui.request_repaint();
    pending.frames += 1;
    if pending.frames == DELAY {
        pending.pixels = rect_of(pending.region, &layout) * ui.pixels_per_point();
        commands.spawn(Screenshot::primary_window()).observe(receive);
    }
    let screenshot = match capture.screenshot.take() {
        Some(screenshot) => screenshot,
        None if pending.frames > PATIENCE => Err(anyhow::anyhow!("the window's pixels could not be read")),
        None => {
            capture.pending = Some(pending);
            return;
        }
    };
    windows.0.extend(&pending.hidden.0);
    let outcome = screenshot.and_then(|screenshot| {
        let (corner, size) = (pending.pixels.min.round(), pending.pixels.size().round());
        let part =
            image::imageops::crop_imm(&screenshot, corner.x as u32, corner.y as u32, size.x as u32, size.y as u32)
                .to_image();
        anyhow::ensure!(!part.is_empty(), "that part of the window is out of sight");
        if pending.to_clipboard {
            ui.ctx().copy_image(color_image(&part));
            status.notice =
                Some(Notice::Info(format!("Copied a picture of {} × {} pixels", part.width(), part.height())));
        } else {
            let mut bytes = Vec::new();
            part.write_to(&mut Cursor::new(&mut bytes), image::ImageFormat::Png)?;
            files.write(FileRequest::Export { bytes, suffix: "view".to_owned(), extension: "png" });
        }
        Ok(())
    });
    if let Err(error) = outcome {
        files.write(FileRequest::ReportError("No picture was taken", format!("{error:#}")));
    }
}

fn receive(captured: On<ScreenshotCaptured>, mut capture: ResMut<Capture>) {
    let image = captured.image.clone().try_into_dynamic();
    capture.screenshot = Some(image.map(|image| image.into_rgb8()).map_err(Into::into));
}

//! The editor's real window, and all that depends on the system around it.

mod icon;
mod input;
mod monitor;
mod opengl;
mod pacing;
mod quit;
mod restart;

use std::path::Path;
use std::time::Duration;

use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::window::{PresentMode, WindowMode, WindowResized};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::{
    EguiContext, EguiPlugin, EguiPostUpdateSet, EguiPrimaryContextPass, EguiRenderOutput, PrimaryEguiContext,
};

pub use restart::run;

use super::state::{Document, EditorSet, RootUi, Settings};
use crate::viewport::{self, Waker};

/// An app with a window, whose size is remembered in the `state` folder.
pub fn app(state: Option<&Path>) -> anyhow::Result<App> {
    // Bevy panics without one, so it is looked for first.
    let backend = crate::gpu::adapter()?.get_info().backend;

    let settings = state.map(Settings::load).unwrap_or_default();
    let window = Window {
        title: "Shadelab".to_owned(),
        name: Some("shadelab".to_owned()),
        resolution: (settings.window.0.clamp(640, 8192), settings.window.1.clamp(400, 8192)).into(),
        present_mode: PresentMode::AutoVsync,
        ..default()
    };
    let windowing = WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() };
    let logging = LogPlugin { level: Level::ERROR, filter: "sctk_adwaita=off".to_owned(), ..default() };
    // Nothing is drawn until there is input, an animation, or a worker's result.
    let idle = UpdateMode::reactive_low_power(Duration::from_secs(365 * 24 * 3600));

    let mut app = App::new();
    explain_panic(|| {
        let defaults = DefaultPlugins.set(windowing).set(logging);
        // Its handler would not wake an idle editor, nor ask about unsaved work.
        let defaults = defaults.disable::<bevy::app::TerminalCtrlCHandlerPlugin>();
        let defaults = defaults.add_before::<RenderPlugin>(opengl::RenderWith(backend)).disable::<RenderPlugin>();

        app.add_plugins((defaults, EguiPlugin::default()));
    })?;
    app.insert_resource(WinitSettings { focused_mode: idle, unfocused_mode: idle });
    let proxy = (**app.world().resource::<EventLoopProxyWrapper>()).clone();
    // Sending fails only once the window has closed.
    let waker = Waker::new(move || proxy.send_event(WinitUserEvent::WakeUp).unwrap_or_default());
    app.insert_resource(waker).add_plugins((viewport::textures::plugin, plugin));
    Ok(app)
}

/// Runs Bevy's set-up, which panics if it cannot reach the display. An event loop can be made only once in a
/// process, so there is no trying it beforehand.
fn explain_panic(set_up: impl FnOnce()) -> anyhow::Result<()> {
    let usual_hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(set_up));
    std::panic::set_hook(usual_hook);
    outcome.map_err(|panic| {
        anyhow::anyhow!(
            "cannot open a window. Check DISPLAY or WAYLAND_DISPLAY; on Debian or Ubuntu the editor needs libxkbcommon-x11-0, \
             libx11-xcb1, libxcursor1, libxi6 and libxrandr2. The cause: {}",
            panic.downcast_ref::<String>().map_or("unknown", String::as_str)
        )
    })
}

fn plugin(app: &mut App) {
    app.add_systems(Startup, spawn_camera).add_systems(EguiPrimaryContextPass, open_root_ui.before(EditorSet::Input));
    app.add_plugins((icon::plugin, input::plugin, monitor::plugin, pacing::plugin, quit::plugin, restart::plugin));
    // Before `Last`, where Bevy passes changes to the window. One made later is lost if any window event comes first.
    app.add_systems(PostUpdate, follow_window.after(EguiPostUpdateSet::EndPass));
    let catch_up = catch_up.after(EguiPostUpdateSet::ProcessOutput).before(EguiPostUpdateSet::PostProcessOutput);
    app.add_systems(PostUpdate, catch_up);
}

/// New textures, glyphs among them, reach the device a frame late, and so does a new size reach egui.
fn catch_up(output: Single<&EguiRenderOutput>, mut resizes: MessageReader<WindowResized>, waker: Res<Waker>) {
    if resizes.read().count() > 0 || !output.textures_delta.set.is_empty() {
        waker.wake();
    }
}

fn spawn_camera(mut commands: Commands) {
    let camera = Camera { clear_color: Color::BLACK.into(), ..default() };
    commands.spawn((Camera2d, camera, Msaa::Off, PrimaryEguiContext));
}

fn open_root_ui(mut commands: Commands, mut context: Single<&mut EguiContext, With<PrimaryEguiContext>>) {
    let context = context.get_mut().clone();
    let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    commands.insert_resource(RootUi(egui::Ui::new(context, "editor".into(), builder)));
}

fn follow_window(mut window: Single<&mut Window>, document: Res<Document>, mut settings: ResMut<Settings>) {
    let title = document.window_title();
    if window.title != title {
        window.title = title;
    }
    let mode = if settings.presenting {
        WindowMode::BorderlessFullscreen(MonitorSelection::Current)
    } else {
        WindowMode::Windowed
    };
    if window.mode != mode {
        window.mode = mode;
    } else if !settings.presenting && window.width() > 1.0 && window.height() > 1.0 {
        // Neither a minimised window nor a full screen has a size worth coming back to.
        settings.window = (window.width() as u32, window.height() as u32);
    }
}

//! The editor's real window: its title, its input, and when it draws.

use std::path::Path;
use std::time::{Duration, Instant};

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::log::{Level, LogPlugin};
use bevy::prelude::*;
use bevy::window::{PresentMode, WindowCloseRequested};
use bevy::winit::{EventLoopProxyWrapper, UpdateMode, WinitSettings, WinitUserEvent};
use bevy_egui::input::{ModifierKeysState, write_modifiers_keys_state_system};
use bevy_egui::{
    EguiContext, EguiInput, EguiInputSet, EguiPlugin, EguiPostUpdateSet, EguiPreUpdateSet, EguiPrimaryContextPass,
    PrimaryEguiContext,
};

use super::state::{Command, CommandUi, Document, EditorSet, Exiting, RootUi, Settings};
use super::widgets::theme;
use crate::viewport::{self, Waker};

/// An app with a window, whose size is remembered in the `state` folder.
pub fn app(state: Option<&Path>) -> anyhow::Result<App> {
    // Bevy panics without one, so it is looked for first.
    crate::gpu::adapter()?;

    let settings = state.map(Settings::load).unwrap_or_default();
    let window = Window {
        title: "Shadelab".to_owned(),
        name: Some("shadelab".to_owned()),
        resolution: (settings.window.0.clamp(640, 8192), settings.window.1.clamp(400, 8192)).into(),
        present_mode: PresentMode::AutoVsync,
        ..default()
    };
    let windowing = WindowPlugin { primary_window: Some(window), close_when_requested: false, ..default() };
    let logging = LogPlugin { level: Level::ERROR, filter: String::new(), ..default() };
    // Nothing is drawn until there is input, an animation, or a worker's result.
    let idle = UpdateMode::reactive_low_power(Duration::from_secs(365 * 24 * 3600));

    let mut app = App::new();
    explain_panic(|| {
        app.add_plugins((DefaultPlugins.set(windowing).set(logging), EguiPlugin::default()));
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
    app.add_systems(
        PreUpdate,
        hold_modifiers.after(write_modifiers_keys_state_system).in_set(EguiInputSet::InitReading),
    );
    app.add_systems(
        PreUpdate,
        (drop_repeated_modifiers, spread_quick_clicks, use_wall_clock)
            .chain()
            .after(EguiPreUpdateSet::ProcessInput)
            .before(EguiPreUpdateSet::BeginPass),
    );
    // Before `Last`, where Bevy passes changes to the window. One made later is lost if any window event comes first.
    app.add_systems(PostUpdate, follow_window.after(EguiPostUpdateSet::EndPass));
    app.add_systems(Update, ask_before_closing);
}

fn spawn_camera(mut commands: Commands) {
    let [red, green, blue, _] = theme::BACKDROP.to_array();
    let camera = Camera { clear_color: Color::srgb_u8(red, green, blue).into(), ..default() };
    commands.spawn((Camera2d, camera, Msaa::Off, PrimaryEguiContext));
}

fn open_root_ui(mut commands: Commands, mut context: Single<&mut EguiContext, With<PrimaryEguiContext>>) {
    let context = context.get_mut().clone();
    let builder = egui::UiBuilder::new().layer_id(egui::LayerId::background()).max_rect(context.viewport_rect());
    commands.insert_resource(RootUi(egui::Ui::new(context, "editor".into(), builder)));
}

fn ask_before_closing(mut requests: MessageReader<WindowCloseRequested>, mut commands: CommandUi) {
    if requests.read().last().is_some() {
        commands.send(Command::Quit);
    }
}

fn follow_window(
    mut window: Single<&mut Window>,
    document: Res<Document>,
    mut settings: ResMut<Settings>,
    exiting: Res<Exiting>,
    mut exit: MessageWriter<AppExit>,
) {
    let title = document.window_title();
    if window.title != title {
        window.title = title;
    }
    // A minimised window has no size worth coming back to.
    if window.width() > 1.0 && window.height() > 1.0 {
        settings.window = (window.width() as u32, window.height() as u32);
    }
    if exiting.0 {
        exit.write(AppExit::Success);
    }
}

/// bevy_egui gives every key of a frame the modifiers held at its end. On a slow frame Ctrl may be up again by then,
/// which would turn Ctrl+Z into Z. So the frame gets the modifiers held at its first other key.
fn hold_modifiers(
    mut keys: MessageReader<KeyboardInput>,
    mut focus_lost: MessageReader<KeyboardFocusLost>,
    mut state: ResMut<ModifierKeysState>,
    mut held: Local<[bool; 4]>,
) {
    if focus_lost.read().last().is_some() {
        *held = default();
    }
    let (mut at_first_key, mut at_any_time) = (None, *held);
    for key in keys.read() {
        let place = match key.logical_key {
            Key::Shift => 0,
            Key::Control => 1,
            Key::Alt => 2,
            Key::Super | Key::Meta => 3,
            _ => {
                at_first_key = at_first_key.or(key.state.is_pressed().then_some(*held));
                continue;
            }
        };
        held[place] = key.state.is_pressed();
        at_any_time[place] |= held[place];
    }
    [state.shift, state.ctrl, state.alt, state.win] = at_first_key.unwrap_or(at_any_time);
}

/// bevy_egui reports the modifiers on every frame, and egui answers any event with another frame, so it would never rest.
fn drop_repeated_modifiers(mut input: Single<&mut EguiInput>, mut known: Local<egui::Modifiers>) {
    input.0.events.retain(|event| match *event {
        egui::Event::ModifiersChanged(modifiers) => std::mem::replace(&mut *known, modifiers) != modifiers,
        _ => true,
    });
}

/// A slider misses a click whose press and release come in one frame, as on a slow one. So the release waits a frame.
fn spread_quick_clicks(mut input: Single<&mut EguiInput>, waker: Res<Waker>, mut waiting: Local<Vec<egui::Event>>) {
    let events = &mut input.0.events;
    events.splice(..0, waiting.drain(..));
    // By the next frame a modifier may be up again, so those clicks stay whole.
    let is_plain = |event: &egui::Event, down| match *event {
        egui::Event::PointerButton { pressed, modifiers, .. } => pressed == down && modifiers.is_none(),
        _ => false,
    };
    if let Some(press) = events.iter().position(|event| is_plain(event, true))
        && let Some(later) = events[press..].iter().position(|event| is_plain(event, false))
    {
        *waiting = events.split_off(press + later);
        waker.wake();
    }
}

/// Bevy's clock stands at the end of the last frame. After a rest, a press would seem to have begun that long ago, and
/// so be too slow for a click.
fn use_wall_clock(mut input: Single<&mut EguiInput>, mut start: Local<Option<Instant>>) {
    input.0.time = Some(start.get_or_insert_with(Instant::now).elapsed().as_secs_f64());
}

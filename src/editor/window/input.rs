//! Mends the input on its way from Bevy to egui.

use std::time::Instant;

use bevy::input::keyboard::{Key, KeyboardFocusLost, KeyboardInput};
use bevy::prelude::*;
use bevy_egui::input::{ModifierKeysState, write_modifiers_keys_state_system};
use bevy_egui::{EguiContext, EguiInput, EguiInputSet, EguiPreUpdateSet};

use crate::viewport::Waker;

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        hold_modifiers.after(write_modifiers_keys_state_system).in_set(EguiInputSet::InitReading),
    );
    app.add_systems(
        PreUpdate,
        (drop_repeated_modifiers, scroll_in_points, spread_quick_clicks, use_wall_clock)
            .chain()
            .after(EguiPreUpdateSet::ProcessInput)
            .before(EguiPreUpdateSet::BeginPass),
    );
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

/// winit measures a trackpad's scrolling in pixels, and bevy_egui passes those on as points, which doubles it on Retina.
fn scroll_in_points(context: Single<(&mut EguiContext, &mut EguiInput)>) {
    let (mut context, mut input) = context.into_inner();
    pixels_to_points(&mut input.0.events, context.get_mut().pixels_per_point());
}

fn pixels_to_points(events: &mut [egui::Event], pixels_per_point: f32) {
    for event in events {
        if let egui::Event::MouseWheel { unit: egui::MouseWheelUnit::Point, delta, .. } = event {
            *delta /= pixels_per_point;
        }
    }
}

#[cfg(test)]
mod tests {
    use egui::{Event, MouseWheelUnit, TouchPhase};

    #[test]
    fn a_trackpad_scrolls_as_far_on_a_dense_screen_and_a_wheel_is_left_alone() {
        let scroll = |unit, y| Event::MouseWheel {
            unit,
            delta: egui::vec2(0.0, y),
            phase: TouchPhase::Move,
            modifiers: Default::default(),
        };
        let mut events = [scroll(MouseWheelUnit::Point, 80.0), scroll(MouseWheelUnit::Line, 1.0)];
        super::pixels_to_points(&mut events, 2.0);
        assert_eq!(events, [scroll(MouseWheelUnit::Point, 40.0), scroll(MouseWheelUnit::Line, 1.0)]);
    }
}

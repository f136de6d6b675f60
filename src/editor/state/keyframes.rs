//! Finding, making and inserting keyframes.

use glam::Vec3;

use super::selection::Item;
use crate::scene::{Animation, Key, Pose, Scene};

/// The key at `time` if there is one, so that it can be posed alone; or else all keys, so that the whole path moves.
pub fn keys_to_edit<'a>(keys: impl Iterator<Item = &'a mut Key>, time: f32) -> Vec<&'a mut Key> {
    let (current, others): (Vec<_>, Vec<_>) = keys.partition(|key| (key.time - time).abs() < 0.006);
    if current.is_empty() { others } else { current }
}

/// A key that would hold `item` as its keys have it at `time`.
pub fn key_now(scene: &Scene, item: &Item, time: f32) -> Key {
    let time = (time * 100.0).round() / 100.0;
    // Other animations apply on top of keys, and so must not be baked into one.
    let keyed = |rest: Pose, animations: &[Animation]| {
        let keyframes: Vec<_> =
            animations.iter().filter(|it| matches!(it, Animation::Keyframes { .. })).cloned().collect();
        rest.animated(&keyframes, time)
    };
    let key = Key { time, ..Key::default() };
    match item {
        Item::Object(index) => {
            let Pose { position, rotation, scale, .. } =
                keyed(scene.objects[*index].rest(), &scene.objects[*index].animations);
            Key { position: Some(position), rotation: Some(rotation), scale: Some(scale), ..key }
        }
        Item::Light(index) => {
            let Pose { position, direction, color, intensity, .. } =
                keyed(scene.lights[*index].rest(), &scene.lights[*index].animations);
            Key {
                position: Some(position),
                direction: Some(direction.normalize_or(Vec3::NEG_Y)),
                color: Some(color),
                intensity: Some(intensity),
                ..key
            }
        }
        Item::Camera => {
            let Pose { position, target, .. } = keyed(scene.camera.rest(), &scene.camera.animations);
            Key { position: Some(position), target: Some(target), ..key }
        }
        Item::Material(_) => key,
    }
}

/// Puts `key` in its place in time, unless there is one at that moment.
pub fn put_key(keys: &mut Vec<Key>, key: Key) {
    if keys.iter().all(|other| other.time != key.time) {
        keys.insert(keys.iter().take_while(|other| other.time < key.time).count(), key);
    }
}

/// Gives `item` a key at `time`; and first one at 0, if it has no keys yet.
pub fn insert_key(scene: &mut Scene, item: &Item, time: f32) {
    let (first, key) = (key_now(scene, item, 0.0), key_now(scene, item, time));
    let animations = match item {
        Item::Object(index) => &mut scene.objects[*index].animations,
        Item::Light(index) => &mut scene.lights[*index].animations,
        Item::Camera => &mut scene.camera.animations,
        Item::Material(_) => return,
    };
    if !animations.iter().any(|animation| matches!(animation, Animation::Keyframes { .. })) {
        animations.insert(0, Animation::Keyframes { keys: vec![first], repeat: true });
    }
    if let Some(Animation::Keyframes { keys, .. }) =
        animations.iter_mut().find(|it| matches!(it, Animation::Keyframes { .. }))
    {
        put_key(keys, key);
    }
}

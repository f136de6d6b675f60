//! The animation systems. They write poses, and never authored values.

use bevy::prelude::*;

use super::entities::{Authored, Posed};
use super::{Brief, Step};
use crate::scene::{self, Light, Object, Pose};

/// Adds one system each for lights, objects and the camera.
pub fn plugin(app: &mut App) {
    let systems = (animate(Light::pose), animate(Object::pose), animate(scene::Camera::pose));
    app.add_systems(PostUpdate, systems.in_set(Step::Animate));
}

type Cast<'w, 's, 'a, T> = Query<'w, 's, (Ref<'a, Authored<T>>, &'a mut Posed)>;

fn animate<T: Send + Sync + 'static>(pose: fn(&T, f32) -> Pose) -> impl Fn(Res<Brief>, Local<f32>, Cast<T>) {
    move |brief, mut posed_at, mut cast| {
        let time_moved = std::mem::replace(&mut *posed_at, brief.time) != brief.time;
        for (authored, mut posed) in &mut cast {
            if time_moved || authored.is_changed() {
                posed.set_if_neq(Posed(pose(&authored.0, brief.time)));
            }
        }
    }
}

//! The animation systems. They write poses and transforms, and never authored values.

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::components::{Animations, CurrentPose, ObjectShape, SceneCamera, SceneLight};
use super::inputs::AnimationTime;
use crate::optics::PosedLight;
use crate::stage::Viewpoint;

/// The systems that take every entity to the [`AnimationTime`].
pub fn animate() -> ScheduleConfigs<ScheduleSystem> {
    (evaluate_animations, (place_objects, place_lights, place_camera)).chain()
}

fn evaluate_animations(time: Res<AnimationTime>, mut animated: Query<(Ref<Animations>, &mut CurrentPose)>) {
    for (animations, mut pose) in &mut animated {
        if time.is_changed() || animations.is_changed() {
            pose.set_if_neq(CurrentPose(animations.rest.animated(&animations.list, time.0)));
        }
    }
}

type MovedObject = (With<ObjectShape>, Changed<CurrentPose>);

fn place_objects(mut objects: Query<(&CurrentPose, &mut Transform), MovedObject>) {
    for (pose, mut transform) in &mut objects {
        *transform = Transform { translation: pose.position, rotation: pose.orientation(), scale: pose.pulsed_scale() };
    }
}

/// A light shines along its own +Z, and an area light's width is along its X.
fn place_lights(mut lights: Query<(&SceneLight, &CurrentPose, &mut Transform), Changed<CurrentPose>>) {
    for (light, pose, mut transform) in &mut lights {
        let posed = PosedLight::new(0, light, pose);
        let (width, height) = posed.axes();
        let rotation = Quat::from_mat3(&Mat3::from_cols(width, height, posed.direction));
        *transform = Transform::from_translation(posed.position).with_rotation(rotation);
    }
}

fn place_camera(mut cameras: Query<(&SceneCamera, &CurrentPose, &mut Transform), Changed<CurrentPose>>) {
    for (camera, pose, mut transform) in &mut cameras {
        let viewpoint = Viewpoint::new(camera, pose);
        *transform = Transform::from_translation(viewpoint.position).looking_to(viewpoint.forward, viewpoint.up);
    }
}

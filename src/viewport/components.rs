//! The components of objects, lights and the camera, beside Bevy's own `Name`, `Transform` and `Visibility`.

use bevy::prelude::{Component, Deref, Transform};

use crate::scene::{Animation, Camera, Light, Pose, Shape};
use crate::stage::MeshMaterial;

/// The entity's place in the scene's list of objects or of lights.
#[derive(Component, Clone, Copy)]
pub struct SceneIndex(pub usize);

/// An object's shape.
#[derive(Component, Deref)]
#[require(Meshes)]
pub struct ObjectShape(pub Shape);

/// An object's meshes, each with its material. Objects share both.
#[derive(Component, Default, Deref)]
pub struct Meshes(pub Vec<MeshMaterial>);

/// A light, as it is authored. [`CurrentPose`] has its animated colour and intensity.
#[derive(Component, Deref)]
pub struct SceneLight(pub Light);

/// The camera, as it is authored. [`CurrentPose`] has its animated target and zoom.
#[derive(Component, Deref)]
pub struct SceneCamera(pub Camera);

/// Only animated entities have this.
#[derive(Component)]
pub struct Animations {
    /// The pose that they start from.
    pub rest: Pose,
    /// Applied in turn.
    pub list: Vec<Animation>,
}

/// Every value that can be animated, at the moment shown. The `Transform` follows it.
#[derive(Component, PartialEq, Deref)]
#[require(Transform)]
pub struct CurrentPose(pub Pose);

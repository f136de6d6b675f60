//! Gathers the entities into the stage that every renderer draws.

use std::sync::Arc;

use bevy::prelude::*;

use super::entities::{Authored, Posed, Roster, Surfaces};
use super::{Brief, Shown, Step, fitted};
use crate::optics::PosedLight;
use crate::scene::{self, Light, Object};
use crate::stage::{Instance, Stage, Viewpoint};

/// Adds the system.
pub fn plugin(app: &mut App) {
    app.add_systems(PostUpdate, gather.in_set(Step::Gather));
}

type Touched = Or<(Changed<Posed>, Changed<Surfaces>, Changed<Authored<Light>>)>;

fn gather(
    brief: Res<Brief>,
    mut shown: ResMut<Shown>,
    (object_roster, light_roster): (Res<Roster<Object>>, Res<Roster<Light>>),
    objects: Query<(&Authored<Object>, &Posed, &Surfaces)>,
    lights: Query<(&Authored<Light>, &Posed)>,
    camera: Single<(&Authored<scene::Camera>, &Posed)>,
    touched: Query<(), Touched>,
) {
    shown.scene = brief.scene.clone();
    let (scene, old) = (&brief.scene, &shown.stage);
    let viewpoint = fitted(Viewpoint::new(&camera.0.0, &camera.1.0), brief.size);
    let same_setting = (old.viewpoint, old.ambient, old.background, old.encoding)
        == (viewpoint, scene.ambient, scene.background, scene.encoding);
    if same_setting && touched.is_empty() && !object_roster.is_changed() && !light_roster.is_changed() {
        return;
    }
    let mut instances = Vec::with_capacity(object_roster.entities.len());
    for (index, (object, posed, surfaces)) in objects.iter_many(&object_roster.entities).enumerate() {
        if !object.0.hidden {
            let placed = posed.0.world_from_object();
            instances.extend(
                surfaces
                    .0
                    .iter()
                    .map(|(part, material)| Instance::new(index, &object.0, part, material.clone(), placed)),
            );
        }
    }
    let lit = lights.iter_many(&light_roster.entities).enumerate().filter(|(_, (light, _))| !light.0.hidden);
    shown.stage = Arc::new(Stage {
        viewpoint,
        ambient: scene.ambient,
        background: scene.background,
        encoding: scene.encoding,
        lights: lit.map(|(index, (light, posed))| PosedLight::new(index, &light.0, &posed.0)).collect(),
        instances,
    });
}

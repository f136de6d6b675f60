//! The probe of the two tracers.

use glam::Vec3;
use serde::Serialize;

use super::point::ProbedSurface;
use super::{Hit, Probe, object_name};
use crate::optics::PosedLight;
use crate::picture::Request;
use crate::scene::{Color, Renderer, Scene, View};
use crate::stage::{ShadingContext, Side, Stage};
use crate::trace::{self, RayKind, Tracer};

/// Why a ray was cast.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Purpose {
    /// From the camera.
    Eye,
    /// Towards a light.
    Shadow,
    /// Off a mirror or glass.
    Reflected,
    /// Through glass.
    Refracted,
    /// Straight on, past a surface that covers only part of its area.
    Continued,
}

/// One ray of the ray tracer's tree, with the names of what it meets.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct TracedRay {
    /// Why it was cast.
    pub kind: Purpose,
    /// The place in the list of the ray whose hit cast it.
    pub parent: Option<usize>,
    /// How many rays led to it.
    pub depth: usize,
    /// Where it starts, in the world.
    pub start: Vec3,
    /// The way it goes, of length 1.
    pub direction: Vec3,
    /// Where it ends; nowhere if it leaves the scene.
    pub end: Option<Vec3>,
    /// The name of the object that it hits; for a shadow ray, the first in its way.
    pub object: Option<String>,
    /// That object's place in the scene's list.
    pub object_index: Option<usize>,
    /// The name of a shadow ray's light.
    pub light: Option<String>,
    /// That light's place in the scene's list.
    pub light_index: Option<usize>,
    /// The share of its light that reaches the pixel; for a shadow ray, the share that gets through.
    pub weight: f32,
    /// The name of the object whose medium it starts in; none in air.
    pub medium: Option<String>,
    /// That object's place in the scene's list.
    pub medium_index: Option<usize>,
    /// The share of each colour that media let through along it. For a shadow ray, the greatest is in `weight`.
    pub transmittance: Color,
    /// What it adds to the pixel's centre.
    pub adds: Color,
}

impl Probe {
    pub(super) fn trace(
        &mut self,
        scene: &Scene,
        stage: &Stage,
        context: &ShadingContext,
        request: &Request,
        tracer: &mut Tracer,
    ) {
        self.color = tracer.pixel(stage, &context.view, request, self.pixel);
        let whitted = context.view.renderer == Renderer::Ray;
        // The path tracer's rays are random, so only its first hit is looked for.
        let view =
            if whitted { context.view.clone() } else { View { depth: 1, shadows: false, ..context.view.clone() } };
        let tree = tracer.ray_tree(stage, &view, request.size, self.pixel);
        if let Some(trace::TracedRay { object: Some(object), hit: Some(hit), .. }) = tree.rays.first() {
            let trace::Hit { point, side, geometry, tint, opacity, mut shader, .. } = hit.clone();
            if !whitted {
                shader.surface.ambient = Vec3::ZERO;
            }
            let context = &mut context.clone();
            context.lights.iter_mut().zip(&hit.light_tints).for_each(|(light, tint)| light.color *= tint);
            let visibility = |light: &PosedLight| {
                let shadow = context.lights.iter().zip(&hit.shadows).find(|(other, _)| other.index == light.index);
                shadow.map_or(1.0, |(_, &share)| share)
            };
            self.points =
                vec![ProbedSurface { scene, context, shader: shader.clone() }.explain(point, &geometry, visibility)];
            if context.environment.is_some() {
                self.points[0].add_environment(hit.environment);
            }
            self.hit = Some(Hit {
                object_index: *object,
                position: point,
                back_face: side == Side::Back,
                lighting: shader.lighting,
                shading: None,
                tint,
                opacity,
                triangle: None,
            });
        }
        if whitted {
            self.center_color = Some(tree.color);
            tree.rays.iter().for_each(|ray| self.add_ray(scene, ray));
        }
    }

    fn add_ray(&mut self, scene: &Scene, ray: &trace::TracedRay) {
        let trace::TracedRay { parent, start, direction, end, object, weight, medium, transmittance, adds, .. } = *ray;
        let (kind, light_index) = match ray.kind {
            RayKind::Eye => (Purpose::Eye, None),
            RayKind::Shadow(light) => (Purpose::Shadow, Some(light)),
            RayKind::Reflected => (Purpose::Reflected, None),
            RayKind::Refracted => (Purpose::Refracted, None),
            RayKind::Continued => (Purpose::Continued, None),
        };
        self.rays.push(TracedRay {
            kind,
            parent,
            depth: parent.map_or(0, |parent| self.rays[parent].depth + 1),
            start,
            direction,
            end,
            object: object.map(|index| object_name(scene, index)),
            object_index: object,
            light: light_index.and_then(|index| scene.lights.get(index)).map(|light| light.name.clone()),
            light_index,
            weight,
            medium: medium.map(|index| object_name(scene, index)),
            medium_index: medium,
            transmittance,
            adds,
        });
    }
}

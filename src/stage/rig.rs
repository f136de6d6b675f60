//! A stage under one view's choices: the local lighting that the CPU renderers and the probe share.

use glam::Vec3;

use super::{Instance, Stage, Viewpoint};
use crate::optics::{Lamp, Model, Surface, Terms, distribution};
use crate::scene::{BackFace, Channel, Color, Shading, View};
use crate::texture::Texel;

/// Which side of a face is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The outside.
    Front,
    /// The inside.
    Back,
}

/// How one instance is lit in one view.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finish {
    /// What is computed.
    pub model: Model,
    /// Where it is computed.
    pub shading: Shading,
    /// With which parameters.
    pub surface: Surface,
    /// How its far side is lit.
    pub back_face: BackFace,
}

impl Finish {
    /// The normal that lights `side` of a face whose front has `normal`. Zero takes no light.
    pub fn lit_normal(&self, normal: Vec3, side: Side) -> Vec3 {
        match (side, self.back_face) {
            (Side::Front, _) | (Side::Back, BackFace::Lit) => normal,
            (Side::Back, BackFace::Flip) => -normal,
            (Side::Back, BackFace::Unlit) => Vec3::ZERO,
        }
    }

    /// This finish with the shininess and roughness maps of `texel`.
    pub fn mapped(mut self, texel: &Texel) -> Self {
        self.surface.shininess *= texel.shininess;
        self.surface.roughness = (self.surface.roughness * texel.roughness).max(Surface::LEAST_ROUGHNESS);
        self
    }
}

/// The lights and choices of one view.
#[derive(Clone, Debug)]
pub struct Rig {
    /// The view.
    pub view: View,
    /// The lights that are on in it.
    pub lamps: Vec<Lamp>,
    /// What a miss sees: black in pictures of anything but colour.
    pub background: Color,
    /// The camera.
    pub viewpoint: Viewpoint,
    /// The depths that a depth picture shows as white and black.
    pub depth_range: (f32, f32),
    ambient: Color,
}

impl Rig {
    /// `stage` as `view` lights it.
    pub fn new(stage: &Stage, view: &View) -> Self {
        Self {
            view: view.clone(),
            lamps: stage.lamps.iter().filter(|lamp| !view.muted_lights.contains(&lamp.index)).copied().collect(),
            background: if view.channel == Channel::Color { stage.background } else { Vec3::ZERO },
            viewpoint: stage.viewpoint,
            depth_range: stage.depth_range(),
            ambient: stage.ambient,
        }
    }

    /// How `instance` is lit.
    pub fn finish(&self, instance: &Instance) -> Finish {
        let (model, material) = (Model::new(&self.view, instance.lighting), &instance.look.material);
        Finish {
            model,
            shading: instance.shading.unwrap_or(self.view.shading),
            surface: Surface::new(material, model.lighting, self.ambient).in_view(&self.view),
            back_face: material.back_face,
        }
    }

    /// The unshadowed colour at `point`, for `n` from [`Finish::lit_normal`].
    ///
    /// Any channel but colour comes back as the emissive term, which no map tints.
    pub fn shade(&self, finish: &Finish, point: Vec3, n: Vec3, v: Vec3) -> Terms {
        if let Some(emissive) = self.channel(finish, point, n, v) {
            return Terms { emissive, ..Terms::default() };
        }
        let surface = &finish.surface;
        let mut terms = Terms { emissive: surface.emissive, ambient: surface.ambient, ..Terms::default() };
        for lamp in &self.lamps {
            let incident = lamp.incident(point);
            let lobes = finish.model.reflect(surface, n, incident.to_light, v);
            terms.diffuse += lamp.color * incident.falloff * lobes.diffuse;
            terms.specular += lamp.color * incident.falloff * lobes.specular;
        }
        terms
    }

    /// What the view pictures instead of colour, if anything.
    pub fn channel(&self, finish: &Finish, point: Vec3, n: Vec3, v: Vec3) -> Option<Color> {
        let Finish { model, surface, .. } = finish;
        let factors = || {
            let lamp = self.lamps.first();
            lamp.and_then(|lamp| model.factors(surface, n, lamp.incident(point).to_light, v)).unwrap_or_default()
        };
        let (near, far) = self.depth_range;
        Some(match self.view.channel {
            Channel::Color => return None,
            Channel::Distribution => {
                Vec3::splat(factors().d / distribution(model.distribution, 1.0, surface.roughness))
            }
            Channel::Masking => Vec3::splat(factors().g),
            Channel::Fresnel => factors().f,
            Channel::Normals => 0.5 * n + 0.5,
            Channel::Depth => Vec3::splat((far - self.viewpoint.depth(point)) / (far - near)),
        })
    }
}

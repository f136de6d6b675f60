//! A stage under one view's choices: the local lighting that the CPU renderers and the probe share.

use glam::Vec3;

use super::base_material::BaseMaterial;
use super::{Instance, Stage, Viewpoint};
use crate::brdf::ModelFiles;
use crate::environment::EnvironmentLight;
use crate::optics::{
    ConstantVisibility, CookTorrance, Input, LightingModel, Lobes, Model, PosedLight, ShadingGeometry, Surface,
    direct_light, distribution,
};
use crate::scene::{BackFace, Channel, Color, Lighting, Shading, View};

/// Which side of a face is seen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The outside.
    Front,
    /// The inside.
    Back,
}

/// What multiplies the normal when a face is seen from behind. A zero normal takes no light.
pub fn back_sign(back_face: BackFace) -> f32 {
    match back_face {
        BackFace::Flip => -1.0,
        BackFace::Lit => 1.0,
        BackFace::Unlit => 0.0,
    }
}

/// How one instance is lit in one view.
#[derive(Clone, Debug, PartialEq)]
pub struct SurfaceShader {
    /// The lighting model, as the scene names it.
    pub lighting: Lighting,
    /// What is computed.
    pub model: Model,
    /// Where it is computed.
    pub shading: Shading,
    /// The parameters at vertices, and wherever there are no maps or vertex colours.
    pub surface: Surface,
    /// What gives the parameters elsewhere.
    pub base: BaseMaterial,
    /// Whether [`Instance::bitangent`] is needed.
    pub needs_tangents: bool,
    /// How its far side is lit.
    pub back_face: BackFace,
}

impl SurfaceShader {
    /// The normal that lights `side` of a face whose front has `normal`. Zero takes no light.
    pub fn lit_normal(&self, normal: Vec3, side: Side) -> Vec3 {
        if side == Side::Front { normal } else { back_sign(self.back_face) * normal + 0.0 }
    }
}

/// The lights and choices of one view.
#[derive(Clone, Debug)]
pub struct ShadingContext {
    /// The view.
    pub view: View,
    /// The lights that are on in it.
    pub lights: Vec<PosedLight>,
    /// What a miss sees where there is no environment: black in pictures of anything but colour.
    pub background: Color,
    /// The environment, if the view uses it and pictures colour.
    pub environment: Option<EnvironmentLight>,
    /// The camera.
    pub viewpoint: Viewpoint,
    /// The depths that a depth picture shows as white and black.
    pub depth_range: (f32, f32),
    ambient: Color,
    model_files: ModelFiles,
}

impl ShadingContext {
    /// `stage` as `view` lights it.
    pub fn new(stage: &Stage, view: &View) -> Self {
        Self {
            view: view.clone(),
            lights: stage.lights.iter().filter(|light| !view.muted_lights.contains(&light.index)).copied().collect(),
            background: if view.channel == Channel::Color { stage.background } else { Vec3::ZERO },
            environment: stage.environment.clone().filter(|_| view.environment && view.channel == Channel::Color),
            viewpoint: stage.viewpoint,
            depth_range: stage.depth_range(),
            ambient: stage.ambient,
            model_files: stage.model_files.clone(),
        }
    }

    /// What a camera's ray along `direction` sees if it hits nothing.
    pub fn backdrop(&self, direction: Vec3) -> Color {
        self.environment.as_ref().and_then(|environment| environment.backdrop(direction)).unwrap_or(self.background)
    }

    /// How `instance` is lit.
    pub fn shader(&self, instance: &Instance) -> SurfaceShader {
        let material = &instance.material.parameters;
        let base = BaseMaterial::new(material, self.ambient, &self.view);
        let model = Model::new(&self.view, instance.lighting, material, &self.model_files);
        let stored = instance.material.reads_stored_tangents() && !instance.geometry.mesh().tangents.is_empty();
        SurfaceShader {
            needs_tangents: stored || model.reads(Input::Tangents),
            lighting: self.view.lighting_for(instance.lighting),
            model,
            shading: instance.shading.unwrap_or(self.view.shading),
            surface: base.overall(&instance.material.mean),
            base,
            back_face: material.back_face,
        }
    }

    /// The unshadowed light that `point` reflects, for a normal from [`SurfaceShader::lit_normal`].
    ///
    /// Any channel but colour comes back as the specular term, which no map tints.
    pub fn reflected(&self, model: &Model, surface: &Surface, point: Vec3, at: &ShadingGeometry) -> Lobes {
        match self.channel(surface, point, at) {
            Some(specular) => Lobes { diffuse: Vec3::ZERO, specular },
            None => direct_light(model, surface, at, point, &self.lights, true, &mut ConstantVisibility(1.0)),
        }
    }

    /// What the view pictures instead of colour, if anything.
    pub fn channel(&self, surface: &Surface, point: Vec3, at: &ShadingGeometry) -> Option<Color> {
        let factors = || {
            let to_light = self.lights.first().map(|light| light.incident(point).to_light);
            to_light.and_then(|l| CookTorrance::new(&self.view).factors(surface, at, l)).unwrap_or_default()
        };
        let (near, far) = self.depth_range;
        Some(match self.view.channel {
            Channel::Color => return None,
            Channel::Distribution => {
                Vec3::splat(factors().d / distribution(self.view.distribution, 1.0, surface.roughness))
            }
            Channel::Masking => Vec3::splat(factors().g),
            Channel::Fresnel => factors().f,
            Channel::Normals => 0.5 * at.n + 0.5,
            Channel::Depth => Vec3::splat((far - self.viewpoint.depth(point)) / (far - near)),
        })
    }
}

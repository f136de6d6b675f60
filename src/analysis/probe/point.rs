//! The lighting equation at one point, light by light and term by term.

use std::collections::BTreeMap;

use glam::Vec3;
use serde::Serialize;

use crate::optics::{
    ConstantVisibility, CookTorrance, Explanation, Input, LightingModel, Lobes, PosedLight, ShadingGeometry,
    direct_light, reflect_about,
};
use crate::scene::{Channel, Color, Scene};
use crate::stage::{ShadingContext, SurfaceShader};

/// A place where the lighting equation was evaluated. Vectors are of length 1, in the world.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LitPoint {
    /// Where it is.
    pub position: Vec3,
    /// Its share of the pixel's centre: a Gouraud vertex's barycentric weight, and otherwise 1.
    pub weight: f32,
    /// N, after maps, on the side that is lit; zero on an unlit back face.
    pub n: Vec3,
    /// V.
    pub v: Vec3,
    /// N·V.
    pub n_dot_v: f32,
    /// The emissive term.
    pub emissive: Color,
    /// The ambient term, tinted.
    pub ambient: Color,
    /// What each light that is on adds.
    pub lights: Vec<LightTerms>,
    /// What the environment adds; none where there is none.
    pub environment: Option<EnvironmentTerms>,
    /// The sum of all terms, or the quantity that the view pictures instead of colour.
    pub color: Color,
    /// The model and the material's parameters, after maps.
    #[serde(skip)]
    pub shader: SurfaceShader,
    /// Whether `color` is the sum of the terms.
    #[serde(skip)]
    pub is_sum: bool,
}

impl LitPoint {
    /// Adds what it reflects of the environment.
    pub fn add_environment(&mut self, Lobes { diffuse, specular }: Lobes) {
        self.environment = Some(EnvironmentTerms { diffuse, specular });
        self.color += diffuse + specular;
    }

    /// Leaves only a `share` of every light, as a shadow map does to light that was summed at a vertex or a face.
    pub fn dim_lights(&mut self, share: Color) {
        for light in &mut self.lights {
            self.color -= (1.0 - share) * (light.diffuse + light.specular);
            light.visibility *= share.element_sum() / 3.0;
            (light.intensity, light.diffuse, light.specular) =
                (share * light.intensity, share * light.diffuse, share * light.specular);
        }
    }
}

/// The environment at one point: (1/π) ∫ radiance · term dω, for each term.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct EnvironmentTerms {
    /// The diffuse term, tinted.
    pub diffuse: Color,
    /// The specular term.
    pub specular: Color,
}

/// One light at one point.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LightTerms {
    /// What the light is called.
    pub name: String,
    /// Its place in the scene's list.
    pub index: usize,
    /// The light, as posed.
    #[serde(skip)]
    pub posed: PosedLight,
    /// L.
    pub l: Vec3,
    /// R.
    pub r: Vec3,
    /// H.
    pub h: Vec3,
    /// N·L.
    pub n_dot_l: f32,
    /// R·V.
    pub r_dot_v: f32,
    /// N·H.
    pub n_dot_h: f32,
    /// V·H.
    pub v_dot_h: f32,
    /// d; none for a directional light.
    pub distance: Option<f32>,
    /// The share of the light that distance and angle leave.
    pub falloff: f32,
    /// The share that its shadow ray or its shadow map lets through; 1 where there is neither.
    pub visibility: f32,
    /// I: colour × intensity × falloff × visibility.
    pub intensity: Color,
    /// Cook-Torrance's D; none under other models, and where the light or the eye is behind the surface.
    pub d: Option<f32>,
    /// Its G.
    pub g: Option<f32>,
    /// Its F.
    pub f: Option<Color>,
    /// The diffuse term, tinted.
    pub diffuse: Color,
    /// The specular term.
    pub specular: Color,
    /// The named variables of a model from a file; NaN and infinities are null in JSON.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub variables: BTreeMap<String, Vec<f32>>,
    /// The model's own account of those two.
    #[serde(skip)]
    pub explanation: Explanation,
}

/// What the points of one surface have in common.
pub struct ProbedSurface<'a> {
    /// For the lights' names.
    pub scene: &'a Scene,
    /// The lights and the view.
    pub context: &'a ShadingContext,
    /// How the surface is lit.
    pub shader: SurfaceShader,
}

impl ProbedSurface<'_> {
    /// The equation at `position`, where `visibility` of each light arrives.
    pub fn explain(&self, position: Vec3, at: &ShadingGeometry, visibility: impl Fn(&PosedLight) -> f32) -> LitPoint {
        let (SurfaceShader { model, surface, .. }, &ShadingGeometry { n, v, .. }) = (&self.shader, at);
        let terms = |light: &PosedLight| {
            let (incident, visibility) = (light.incident(position), visibility(light));
            let (l, intensity) = (incident.to_light, light.color * incident.falloff * visibility);
            let (r, h, alone) = (reflect_about(l, n), at.half_vector(l), std::slice::from_ref(light));
            let lobes = direct_light(model, surface, at, position, alone, true, &mut ConstantVisibility(visibility));
            let microfacets = model.reads(Input::MicrofacetOptions) || self.context.view.channel != Channel::Color;
            let factors = CookTorrance::new(&self.context.view).factors(surface, at, l).filter(|_| microfacets);
            let locals = model.as_file().map(|file| file.locals(surface, at, l).0).unwrap_or_default();
            LightTerms {
                name: self.scene.lights.get(light.index).map(|light| light.name.clone()).unwrap_or_default(),
                index: light.index,
                posed: *light,
                l,
                r,
                h,
                n_dot_l: n.dot(l),
                r_dot_v: r.dot(v),
                n_dot_h: n.dot(h),
                v_dot_h: v.dot(h),
                distance: incident.distance.is_finite().then_some(incident.distance),
                falloff: incident.falloff,
                visibility,
                intensity,
                d: factors.map(|factors| factors.d),
                g: factors.map(|factors| factors.g),
                f: factors.map(|factors| factors.f),
                diffuse: lobes.diffuse,
                specular: lobes.specular,
                variables: locals.into_iter().map(|local| (local.name, local.numbers)).collect(),
                explanation: model.explain(surface, at, l),
            }
        };
        let (lights, ambient) = (self.context.lights.iter().map(terms).collect::<Vec<_>>(), surface.ambient);
        let sum = surface.emissive + ambient + lights.iter().map(|light| light.diffuse + light.specular).sum::<Color>();
        let channel = self.context.channel(surface, position, at);
        LitPoint {
            position,
            weight: 1.0,
            n,
            v,
            n_dot_v: n.dot(v),
            emissive: surface.emissive,
            ambient,
            lights,
            environment: None,
            color: channel.unwrap_or(sum),
            shader: self.shader.clone(),
            is_sum: channel.is_none(),
        }
    }
}

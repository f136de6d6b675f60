//! The lighting equation at one point, light by light and term by term.

use glam::Vec3;
use serde::Serialize;

use crate::optics::{Lamp, mirrored};
use crate::scene::{Channel, Color, Lighting, Scene};
use crate::stage::{Finish, Rig};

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
    /// The sum of all terms, or the quantity that the view pictures instead of colour.
    pub color: Color,
    /// The model and the material's parameters, after maps.
    #[serde(skip)]
    pub finish: Finish,
    /// Whether `color` is the sum of the terms.
    #[serde(skip)]
    pub is_sum: bool,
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
    pub lamp: Lamp,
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
    /// The share that its shadow ray lets through; 1 where none is cast.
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
}

/// What the points of one surface have in common.
pub struct Setting<'a> {
    /// For the lights' names.
    pub scene: &'a Scene,
    /// The lights and the view.
    pub rig: &'a Rig,
    /// How the surface is lit.
    pub finish: Finish,
    /// What multiplies its ambient and diffuse terms.
    pub tint: Color,
}

impl Setting<'_> {
    /// The equation at `position`, where `visibility` of each lamp arrives.
    pub fn explain(&self, position: Vec3, n: Vec3, v: Vec3, visibility: impl Fn(&Lamp) -> f32) -> LitPoint {
        let Finish { model, surface, .. } = self.finish;
        let terms = |lamp: &Lamp| {
            let (incident, visibility) = (lamp.incident(position), visibility(lamp));
            let (l, intensity) = (incident.to_light, lamp.color * incident.falloff * visibility);
            let (r, h, lobes) = (mirrored(l, n), (l + v).normalize_or_zero(), model.reflect(&surface, n, l, v));
            let microfacets = model.lighting == Lighting::CookTorrance || self.rig.view.channel != Channel::Color;
            let factors = model.factors(&surface, n, l, v).filter(|_| microfacets);
            LightTerms {
                name: self.scene.lights.get(lamp.index).map(|light| light.name.clone()).unwrap_or_default(),
                index: lamp.index,
                lamp: *lamp,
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
                diffuse: self.tint * intensity * lobes.diffuse,
                specular: intensity * lobes.specular,
            }
        };
        let (lights, ambient) = (self.rig.lamps.iter().map(terms).collect::<Vec<_>>(), self.tint * surface.ambient);
        let sum = surface.emissive + ambient + lights.iter().map(|light| light.diffuse + light.specular).sum::<Color>();
        let channel = self.rig.channel(&self.finish, position, n, v);
        LitPoint {
            position,
            weight: 1.0,
            n,
            v,
            n_dot_v: n.dot(v),
            emissive: surface.emissive,
            ambient,
            lights,
            color: channel.unwrap_or(sum),
            finish: self.finish,
            is_sum: channel.is_none(),
        }
    }
}

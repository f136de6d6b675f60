//! The lighting equations as plots, with the models overlaid.

#[cfg(test)]
mod tests;

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use glam::{Vec3, vec3};

use super::plot::{Axis, Plot};
use super::{luminance, view_showing};
use crate::optics::{self, Lamp, Model, Surface};
use crate::scene::{Choice, Color, Distribution, Fresnel, Light, LightKind, Lighting, Masking, Material, View, choice};

/// Every plot is of a surface that faces +Z, lit from the side of −X.
const NORMAL: Vec3 = Vec3::Z;

choice! {
    /// A plot of a material.
    Curve {
        Lobe = "Reflection lobe": "How bright the surface looks from each direction, for light from one.",
        Falloff = "Highlight fall-off": "How fast the highlight fades away from the mirror direction.",
        Distribution = "D": "How many microfacets are tilted by each angle.",
        Masking = "G": "The share of the microfacets that both the light and the eye can see.",
        Fresnel = "F": "How reflectance grows towards grazing angles.",
        Energy = "Reflected energy": "The share of the light that leaves again. No real surface is above 1.",
    }
}

impl Curve {
    /// Whether the plot depends on the angle of incidence.
    pub fn uses_incidence(self) -> bool {
        matches!(self, Self::Lobe | Self::Masking)
    }

    /// The plot of `material`, for light that comes from `incidence` degrees left of the normal.
    ///
    /// Each model has the options and the exponent scale of the first of `views` that shows it.
    pub fn plot(self, material: &Material, views: &[View], incidence: f32) -> Plot {
        let models = [Lighting::Phong, Lighting::BlinnPhong, Lighting::CookTorrance]
            .map(|lighting| Reflector::new(material, &view_showing(lighting, views)));
        let [_, blinn_phong, cook_torrance] = &models;
        let incidence = incidence.clamp(0.0, 89.9);
        match self {
            Self::Lobe => lobe(&models, incidence),
            Self::Falloff => falloff(&models),
            Self::Distribution => distribution(cook_torrance.surface.roughness, blinn_phong.surface.shininess),
            Self::Masking => masking(cook_torrance, incidence),
            Self::Fresnel => fresnel(cook_torrance),
            Self::Energy => energy(&models),
        }
    }
}

/// The share of `light` that arrives along its axis, up to `reach` away.
pub fn attenuation(light: &Light, reach: f32) -> Plot {
    let lamp = Lamp { position: Vec3::ZERO, direction: Vec3::X, ..Lamp::new(0, light, &light.pose(0.0)) };
    // Nothing caps an area light's 1/d², which would dwarf the rest of the curve.
    let nearest = if matches!(light.kind, LightKind::Area { .. }) { 0.5 } else { 1e-3 };
    let xs = steps(nearest, reach.max(1.0), 200).collect();
    let mut plot = Plot::new(Axis { label: "Distance", unit: "scene units" }, number("Share that arrives"), xs);
    let name = if light.name.is_empty() { light.kind.name() } else { &light.name };
    plot.add(name, |distance| lamp.incident(distance * Vec3::X).falloff);
    plot.add("Inverse square, at most 1", |distance| optics::attenuation(Vec3::Z, distance)).is_guide = true;
    plot
}

/// A material under one model, with every term on.
pub(super) struct Reflector {
    model: Model,
    surface: Surface,
}

impl Reflector {
    /// `material` as `view` lights it.
    pub(super) fn new(material: &Material, view: &View) -> Self {
        let model = Model::new(view, None);
        let view = View { exponent_scale: view.exponent_scale, ..View::default() };
        Self { model, surface: Surface::new(material, model.lighting, Vec3::ZERO).in_view(&view) }
    }

    /// The specular term.
    pub(super) fn highlight(&self, n: Vec3, l: Vec3, v: Vec3) -> Color {
        self.model.reflect(&self.surface, n, l, v).specular
    }

    fn name(&self) -> String {
        let Self { model, surface } = self;
        match model.lighting {
            Lighting::CookTorrance => {
                format!("Cook-Torrance, {} m = {}", model.distribution.label(), surface.roughness)
            }
            lighting => format!("{}, n = {}", lighting.label(), super::rounded(surface.shininess, 4)),
        }
    }

    /// ∫ BRDF · (N·V) over the hemisphere, for light from `l`.
    ///
    /// It runs over half vectors, because there every highlight sits at the pole, where the steps are finest.
    fn albedo(&self, l: Vec3) -> Color {
        const TURNS: usize = 16;
        const TILTS: usize = 32;
        let mut sum = Vec3::ZERO;
        for u in midpoints(TURNS).map(|u| 2.0 * u - 1.0) {
            // Under grazing light most of the lobe lies across the plane of incidence. Its two sides are alike.
            let (sin_turn, cos_turn) = (FRAC_PI_2 * (1.0 + u * u.abs())).sin_cos();
            let turn_step = 2.0 * TAU * u.abs() / TURNS as f32;
            // Past this tilt, V is below the horizon.
            let limit = FRAC_PI_4 + 0.5 * (l.x * cos_turn).atan2(l.z);
            for t in midpoints(TILTS) {
                let (sin, cos) = (limit * t * t * t).sin_cos();
                let h = vec3(sin * cos_turn, sin * sin_turn, cos);
                let v = 2.0 * l.dot(h) * h - l;
                let solid_angle = 4.0 * l.dot(h) * sin * turn_step * 3.0 * limit * t * t / TILTS as f32;
                sum += self.highlight(NORMAL, l, v) * v.z * solid_angle;
            }
        }
        self.surface.diffuse + sum / (PI * l.z)
    }
}

fn lobe(models: &[Reflector], incidence: f32) -> Plot {
    let mut plot = Plot::new(degrees("Angle from the normal to the eye"), number("Brightness"), around(incidence));
    for reflector in models {
        plot.add(reflector.name(), |angle| {
            let lobes = reflector.model.reflect(&reflector.surface, NORMAL, toward(-incidence), toward(angle));
            luminance(lobes.diffuse + lobes.specular)
        });
    }
    Plot { is_polar: true, ..plot }
}

fn falloff(models: &[Reflector]) -> Plot {
    let mut plot = Plot::new(degrees("Angle from the mirror direction"), number("Share of the peak"), around(0.0));
    for reflector in models {
        // The shape is still there when the material's highlight is black.
        let surface = Surface { specular: Vec3::ONE, ..reflector.surface };
        let level = |angle| luminance(Reflector { surface, ..*reflector }.highlight(NORMAL, NORMAL, toward(angle)));
        let peak = level(0.0);
        plot.add(reflector.name(), |angle| level(angle) / peak);
    }
    plot.add("Cosine, n = 1", |angle| toward(angle).z).is_guide = true;
    plot
}

fn distribution(roughness: f32, exponent: f32) -> Plot {
    let mut plot = Plot::new(degrees("Angle from N to H"), Axis { label: "D", unit: "per steradian" }, around(0.0));
    for &kind in Distribution::ALL {
        plot.add(kind.label(), |angle| optics::distribution(kind, toward(angle).z, roughness));
    }
    plot.add("Blinn-Phong, normalised", |angle| (exponent + 2.0) / TAU * optics::power(toward(angle).z, exponent));
    plot
}

fn masking(reflector: &Reflector, incidence: f32) -> Plot {
    let mut plot = Plot::new(degrees("Angle from the normal to the eye"), number("G"), around(incidence));
    for (name, masking, distribution) in [
        ("V-cavity", Masking::VCavity, Distribution::Beckmann),
        ("Smith for Beckmann", Masking::Smith, Distribution::Beckmann),
        ("Smith for GGX", Masking::Smith, Distribution::Ggx),
    ] {
        let model = Model { masking, distribution, ..reflector.model };
        let factors = |angle| model.factors(&reflector.surface, NORMAL, toward(-incidence), toward(angle));
        plot.add(name, |angle| factors(angle).map_or(0.0, |factors| factors.g));
    }
    plot
}

fn fresnel(reflector: &Reflector) -> Plot {
    let mut plot = Plot::new(degrees("Angle from H to the eye"), number("F"), steps(0.0, 90.0, 180).collect());
    let f0 = reflector.surface.f0;
    let channels: &[_] = if f0 == Vec3::splat(f0.x) { &[""] } else { &[", red", ", green", ", blue"] };
    for &fresnel in Fresnel::ALL {
        let model = Model { fresnel, ..reflector.model };
        for (index, channel) in channels.iter().enumerate() {
            let name = format!("{}{channel}", fresnel.label());
            plot.add(name, |angle| model.fresnel(&reflector.surface, toward(angle).z)[index]);
        }
    }
    plot
}

fn energy(models: &[Reflector]) -> Plot {
    let y = number("Share reflected, in the strongest channel");
    let mut plot = Plot::new(degrees("Angle of incidence"), y, steps(0.0, 85.0, 34).collect());
    for reflector in models {
        plot.add(reflector.name(), |incidence| reflector.albedo(toward(-incidence)).max_element());
    }
    plot.add("All that arrives", |_| 1.0).is_guide = true;
    plot
}

/// The unit vector `angle` degrees from +Z towards +X. At 90° it stays just above the horizon.
pub(super) fn toward(angle: f32) -> Vec3 {
    let (sin, cos) = angle.to_radians().sin_cos();
    vec3(sin, 0.0, cos.max(1e-6))
}

/// The middles of `count` equal parts of 0..1.
pub(super) fn midpoints(count: usize) -> impl Iterator<Item = f32> {
    (0..count).map(move |index| (index as f32 + 0.5) / count as f32)
}

/// Both ends, and the points between `count` equal steps.
fn steps(from: f32, to: f32, count: u32) -> impl Iterator<Item = f32> {
    (0..=count).map(move |step| from + (to - from) * step as f32 / count as f32)
}

/// Angles from −90° to 90° that crowd around `peak`, so that the sharpest highlight keeps its shape.
fn around(peak: f32) -> Vec<f32> {
    let mut angles: Vec<_> = steps(-1.0, 1.0, 360).map(|t| peak + t * t * (90.0_f32.copysign(t) - peak)).collect();
    angles.dedup();
    angles
}

fn degrees(label: &'static str) -> Axis {
    Axis { label, unit: "degrees" }
}

fn number(label: &'static str) -> Axis {
    Axis { label, unit: "" }
}

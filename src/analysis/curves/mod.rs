//! The lighting equations as plots, with the models overlaid.

#[cfg(test)]
mod tests;

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use glam::{Vec3, vec3};

use super::plot::{Axis, Plot};
use super::{compared, luminance, view_showing};
use crate::brdf::ModelFiles;
use crate::optics::{self, CookTorrance, Input, LightingModel, Lobes, Model, PosedLight, ShadingGeometry, Surface};
use crate::scene::{Choice, Color, Curve, Distribution, Fresnel, Light, LightKind, Lighting, Masking, Material, View};
use crate::stage::BaseMaterial;
use crate::texture::Texel;

/// Every plot is of a surface that faces +Z, lit from the side of −X.
const NORMAL: Vec3 = Vec3::Z;

impl Curve {
    /// Whether the plot depends on the angle of incidence.
    pub fn uses_incidence(self) -> bool {
        matches!(self, Self::Lobe | Self::Masking)
    }

    /// The plot of `material`, for light that comes from `incidence` degrees left of the normal.
    ///
    /// Each model has the options and the exponent scale of the first of `views` that shows it. No material has
    /// an attenuation, so that one is of a plain point light: see [`attenuation`] for any other.
    pub fn plot(self, material: &Material, views: &[View], files: &ModelFiles, incidence: f32) -> Plot {
        let models: Vec<_> =
            compared(views).into_iter().map(|it| Reflector::new(material, &view_showing(it, views), files)).collect();
        // The plots of single factors belong to the microfacet model, with Blinn-Phong's exponent as a guide.
        let microfacets = CookTorrance::new(&view_showing(Lighting::CookTorrance, views));
        let surface = Reflector::new(material, &view_showing(Lighting::BlinnPhong, views), files).surface;
        let incidence = incidence.clamp(0.0, 89.9);
        match self {
            Self::Lobe => lobe(&models, incidence),
            Self::Falloff => falloff(&models),
            Self::Distribution => distribution(surface.roughness, surface.shininess),
            Self::Masking => masking(microfacets, &surface, incidence),
            Self::Fresnel => fresnel(&surface),
            Self::Energy => energy(&models),
            Self::Attenuation => attenuation(&Light::new(LightKind::Point), 10.0),
        }
    }
}

/// The share of `light` that arrives along its axis, up to `max_distance` away.
pub fn attenuation(light: &Light, max_distance: f32) -> Plot {
    let posed = PosedLight { position: Vec3::ZERO, direction: Vec3::X, ..PosedLight::new(0, light, &light.pose(0.0)) };
    // Nothing caps an area light's 1/d², which would dwarf the rest of the curve.
    let nearest = if matches!(light.kind, LightKind::Area { .. }) { 0.5 } else { 1e-3 };
    let xs = steps(nearest, max_distance.max(1.0), 200).collect();
    let mut plot = Plot::new(Axis { label: "Distance", unit: "scene units" }, number("Share that arrives"), xs);
    let name = if light.name.is_empty() { light.kind.name() } else { &light.name };
    plot.add(name, |distance| posed.incident(distance * Vec3::X).falloff);
    plot.add("Inverse square, at most 1", |distance| optics::attenuation(Vec3::Z, distance)).is_guide = true;
    plot
}

/// A material under one model, with every term on.
#[derive(Clone)]
pub(super) struct Reflector {
    lighting: Lighting,
    model: Model,
    surface: Surface,
    /// The view's D, for a model that has one.
    distribution: Option<Distribution>,
}

impl Reflector {
    /// `material` as `view` lights it.
    pub(super) fn new(material: &Material, view: &View, files: &ModelFiles) -> Self {
        let plain = View { terms: Default::default(), mark_invalid: false, ..view.clone() };
        let model = Model::new(&plain, None, material, files);
        let unmuted = View { exponent_scale: view.exponent_scale, ..View::default() };
        Self {
            lighting: view.lighting_for(None),
            distribution: model.reads(Input::MicrofacetOptions).then_some(view.distribution),
            model,
            surface: BaseMaterial::new(material, Vec3::ZERO, &unmuted).at(&Texel::PLAIN),
        }
    }

    /// Both terms, where the tangent is as near +X as can be.
    pub(super) fn lobes(&self, n: Vec3, l: Vec3, v: Vec3) -> Lobes {
        self.model.evaluate(&self.surface, &ShadingGeometry { n, v, bitangent: Vec3::Y }, l)
    }

    /// The specular term.
    pub(super) fn highlight(&self, n: Vec3, l: Vec3, v: Vec3) -> Color {
        self.lobes(n, l, v).specular
    }

    /// The model, and the parameter that sets its highlight's width.
    fn name(&self) -> String {
        let (label, Surface { roughness, shininess, .. }) = (self.lighting.label(), self.surface);
        match self.distribution {
            Some(distribution) => format!("{label}, {} m = {roughness}", distribution.label()),
            None if self.model.reads(Input::Roughness) => format!("{label}, m = {roughness}"),
            None if self.model.reads(Input::Shininess) => format!("{label}, n = {}", super::rounded(shininess, 4)),
            None => label.to_owned(),
        }
    }

    /// ∫ BRDF · (N·V) over the hemisphere, for light from `l`.
    ///
    /// It runs over half vectors, because there every highlight sits at the pole, where the steps are finest.
    fn albedo(&self, l: Vec3) -> Color {
        const TURNS: usize = 16;
        const TILTS: usize = 32;
        // The part that is the same from every side needs no quadrature.
        let (lambertian, mut sum) = (self.lobes(NORMAL, l, NORMAL).diffuse, Vec3::ZERO);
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
                sum += (self.lobes(NORMAL, l, v).sum() - lambertian) * v.z * solid_angle;
            }
        }
        lambertian / l.z + sum / (PI * l.z)
    }
}

fn lobe(models: &[Reflector], incidence: f32) -> Plot {
    let mut plot = Plot::new(degrees("Angle from the normal to the eye"), number("Brightness"), around(incidence));
    for reflector in models {
        plot.add(reflector.name(), |angle| luminance(reflector.lobes(NORMAL, toward(-incidence), toward(angle)).sum()));
    }
    Plot { is_polar: true, ..plot }
}

fn falloff(models: &[Reflector]) -> Plot {
    let mut plot = Plot::new(degrees("Angle from the mirror direction"), number("Share of the peak"), around(0.0));
    for reflector in models {
        // The shape is still there when the material's highlight is black.
        let surface = Surface { specular: Vec3::ONE, specular_weight: 1.0, ..reflector.surface };
        let white = Reflector { surface, ..reflector.clone() };
        let level = |angle| luminance(white.highlight(NORMAL, NORMAL, toward(angle)));
        let peak = level(0.0);
        if peak > 0.0 {
            plot.add(reflector.name(), |angle| level(angle) / peak);
        }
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

fn masking(model: CookTorrance, surface: &Surface, incidence: f32) -> Plot {
    let mut plot = Plot::new(degrees("Angle from the normal to the eye"), number("G"), around(incidence));
    for (name, masking, distribution) in [
        ("V-cavity", Masking::VCavity, Distribution::Beckmann),
        ("Smith for Beckmann", Masking::Smith, Distribution::Beckmann),
        ("Smith for GGX", Masking::Smith, Distribution::Ggx),
    ] {
        let model = CookTorrance { masking, distribution, ..model };
        let factors = |angle| model.factors(surface, &ShadingGeometry::new(NORMAL, toward(angle)), toward(-incidence));
        plot.add(name, |angle| factors(angle).map_or(0.0, |factors| factors.g));
    }
    plot
}

fn fresnel(surface: &Surface) -> Plot {
    let mut plot = Plot::new(degrees("Angle from H to the eye"), number("F"), steps(0.0, 90.0, 180).collect());
    let f0 = surface.f0;
    let channels: &[_] = if f0 == Vec3::splat(f0.x) { &[""] } else { &[", red", ", green", ", blue"] };
    for &fresnel in Fresnel::ALL {
        let model = CookTorrance { fresnel, ..CookTorrance::default() };
        for (index, channel) in channels.iter().enumerate() {
            let name = format!("{}{channel}", fresnel.label());
            let series = plot.add(name, |angle| model.fresnel(surface, toward(angle).z)[index]);
            (series.channel, series.is_dashed) = ((channels.len() > 1).then_some(index), fresnel == Fresnel::Schlick);
        }
    }
    plot
}

fn energy(models: &[Reflector]) -> Plot {
    let y = number("Share reflected, at most");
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

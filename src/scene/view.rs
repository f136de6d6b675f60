//! Views: the choices that make one pane differ from the next.

use serde::{Deserialize, Serialize};

use super::{Choice, Lighting, ShadowMap, ViewToneMap, choice};

choice! {
    /// What draws a view.
    Renderer {
        Gpu = "GPU": "The graphics card's rasteriser: local lighting, and shadows only from a shadow map.",
        Scanline = "Scanline": "Row by row, from an edge table and an active list.",
        Zbuffer = "Z-buffer": "Face by face, with a depth test for each pixel.",
        Painter = "Painter": "Faces sorted back to front; wrong where they intersect or overlap in a cycle.",
        Ray = "Ray": "Whitted ray tracing: shadows, mirrors and glass.",
        Path = "Path": "Path tracing: every bounce of light, without bias.",
    }
}

impl Renderer {
    /// Whether it follows rays rather than filling triangles.
    pub fn traces(self) -> bool {
        matches!(self, Self::Ray | Self::Path)
    }
}

choice! {
    /// Where the lighting is computed.
    Shading {
        Phong = "Phong": "Once per pixel, with the interpolated normal.",
        Gouraud = "Gouraud": "Once per vertex; the colours are interpolated.",
        Flat = "Flat": "Once per face.",
    }
}

choice! {
    /// Cook-Torrance's D: how the microfacets are tilted.
    Distribution {
        Beckmann = "Beckmann": "Gaussian slopes, as in the 1982 paper.",
        Ggx = "GGX": "A sharper peak and a longer tail.",
    }
}

choice! {
    /// Cook-Torrance's G: how the microfacets hide each other.
    Masking {
        VCavity = "V-cavity": "Symmetric grooves, as in the 1982 paper.",
        Smith = "Smith": "Random heights that match the distribution.",
    }
}

choice! {
    /// Cook-Torrance's F: how reflectance grows towards grazing angles.
    Fresnel {
        Exact = "Exact": "The unpolarised Fresnel equation.",
        Schlick = "Schlick": "The fifth-power approximation.",
    }
}

choice! {
    /// How values are spread across a triangle.
    Interpolation {
        Perspective = "Perspective-correct": "Evenly over the surface.",
        Affine = "Affine": "Evenly over the screen, which warps textures.",
    }
}

choice! {
    /// The quantity that a view pictures.
    Channel {
        Color = "Colour": "The lit scene.",
        Distribution = "D": "The microfacet distribution for the first light that is on; white at its peak.",
        Masking = "G": "The masking term for the first light that is on.",
        Fresnel = "F": "The Fresnel term for the first light that is on.",
        Normals = "Normals": "The world-space normal, as (N + 1) / 2.",
        Depth = "Depth": "White at the scene's nearest depth, black at its farthest.",
    }
}

/// Which terms of the lighting equation are on.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TermSet {
    /// The surface's own light.
    pub emissive: bool,
    /// The stand-in for bounced light.
    pub ambient: bool,
    /// Matte reflection.
    pub diffuse: bool,
    /// Highlights.
    pub specular: bool,
}

impl Default for TermSet {
    fn default() -> Self {
        Self { emissive: true, ambient: true, diffuse: true, specular: true }
    }
}

/// One pane's way of drawing the scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct View {
    /// A heading. Empty means one made from the choices below.
    pub label: String,
    /// What draws it.
    pub renderer: Renderer,
    /// What is computed. The path tracer takes Cook-Torrance for any built-in model.
    pub lighting: Lighting,
    /// Where it is computed. The tracers always compute at the hit.
    pub shading: Shading,
    /// Cook-Torrance's D.
    pub distribution: Distribution,
    /// Cook-Torrance's G.
    pub masking: Masking,
    /// Cook-Torrance's F.
    pub fresnel: Fresnel,
    /// Ray: the most surfaces that one path may hit. Path: the most scattering events.
    pub depth: u32,
    /// Samples per pixel; 1 turns anti-aliasing off. None means the renderer's own default.
    pub samples: Option<u32>,
    /// How the raster renderers spread values across a triangle.
    pub interpolation: Interpolation,
    /// The raster renderers' shadows; none for no shadows.
    pub shadow_map: Option<ShadowMap>,
    /// Whether the scene's environment is used. If not, the view is drawn as though there were none.
    pub environment: bool,
    /// The tone curve.
    pub tone_map: ViewToneMap,
    /// Whether the ray tracer casts shadow rays.
    pub shadows: bool,
    /// Whether the ray tracer casts reflection rays.
    pub reflections: bool,
    /// Whether the ray tracer casts refraction rays.
    pub refractions: bool,
    /// Whether the path tracer sends photons from point, spot and directional lights, through mirrors and glass.
    pub caustics: bool,
    /// Multiplies every material's `shininess`.
    pub exponent_scale: f32,
    /// The terms that are on.
    pub terms: TermSet,
    /// Lights that are off in this view, by their place in the scene's list, from 0.
    pub muted_lights: Vec<usize>,
    /// The quantity pictured.
    pub channel: Channel,
    /// Whether a model file's NaN, infinite and negative results are painted in warning colours.
    pub mark_invalid: bool,
}

impl Default for View {
    fn default() -> Self {
        Self {
            label: String::new(),
            renderer: Renderer::default(),
            lighting: Lighting::default(),
            shading: Shading::default(),
            distribution: Distribution::default(),
            masking: Masking::default(),
            fresnel: Fresnel::default(),
            depth: 8,
            samples: None,
            interpolation: Interpolation::default(),
            shadow_map: None,
            environment: true,
            tone_map: ViewToneMap::Scene,
            shadows: true,
            reflections: true,
            refractions: true,
            caustics: false,
            exponent_scale: 1.0,
            terms: TermSet::default(),
            muted_lights: Vec::new(),
            channel: Channel::default(),
            mark_invalid: false,
        }
    }
}

impl View {
    /// Samples per pixel, with the renderer's default filled in.
    pub fn sample_count(&self) -> u32 {
        self.samples.unwrap_or(if self.renderer == Renderer::Path { 256 } else { 4 }).max(1)
    }

    /// The lighting model in force for an object that pins `pinned`.
    pub fn lighting_for(&self, pinned: Option<Lighting>) -> Lighting {
        let lighting = pinned.unwrap_or(self.lighting);
        if self.renderer == Renderer::Path && lighting.is_built_in() { Lighting::CookTorrance } else { lighting }
    }

    /// The shadow map that is in force: tracers and pictures of anything but colour have none.
    pub fn active_shadow_map(&self) -> Option<ShadowMap> {
        self.shadow_map.filter(|_| !self.renderer.traces() && self.channel == Channel::Color)
    }

    /// The view's label, or the name that a course would give its choices.
    pub fn title(&self) -> String {
        if !self.label.is_empty() {
            return self.label.clone();
        }
        let lighting = self.lighting.label();
        let model = match (self.shading, self.lighting) {
            _ if self.renderer.traces() => lighting.to_owned(),
            (Shading::Phong, _) => lighting.to_owned(),
            (shading, Lighting::Phong) => shading.label().to_owned(),
            (shading, _) => format!("{} {lighting}", shading.label()),
        };
        match self.renderer {
            Renderer::Gpu => model,
            Renderer::Path if self.lighting.is_built_in() => "Path traced".to_owned(),
            Renderer::Path => format!("Path traced {model}"),
            Renderer::Ray => format!("Ray traced {model}"),
            renderer => format!("{} {model}", renderer.label()),
        }
    }

    /// Every choice that shapes the picture, in a line.
    pub fn summary(&self) -> String {
        let lighting = self.lighting_for(None);
        let mut parts = vec![match lighting {
            Lighting::CookTorrance => {
                format!("{}, {}, {} F", self.distribution.label(), self.masking.label(), self.fresnel.label())
            }
            _ => format!("{} lighting", lighting.label()),
        }];
        parts.push(match self.shading {
            _ if self.renderer.traces() => format!("depth {}", self.depth),
            Shading::Phong => "per pixel".to_owned(),
            Shading::Gouraud => "per vertex".to_owned(),
            Shading::Flat => "per face".to_owned(),
        });
        let TermSet { emissive, ambient, diffuse, specular } = self.terms;
        let whitted = self.renderer == Renderer::Ray;
        let absences = [
            (!emissive, "emissive"),
            (!ambient, "ambient"),
            (!diffuse, "diffuse"),
            (!specular, "specular"),
            (!self.environment, "environment"),
            (whitted && !self.shadows, "shadows"),
            (whitted && !self.reflections, "reflections"),
            (whitted && !self.refractions, "refractions"),
        ];
        parts.extend(absences.iter().filter(|(absent, _)| *absent).map(|(_, what)| format!("no {what}")));
        if self.caustics && self.renderer == Renderer::Path {
            parts.push("photon caustics".to_owned());
        }
        if self.exponent_scale != 1.0 && lighting != Lighting::CookTorrance {
            parts.push(format!("exponent ×{}", self.exponent_scale));
        }
        if self.interpolation == Interpolation::Affine && !self.renderer.traces() {
            parts.push("affine".to_owned());
        }
        parts.extend(self.active_shadow_map().map(|map| format!("shadow map {}", map.size)));
        parts.extend(self.tone_map.pinned().map(|curve| format!("tone map {}", curve.label())));
        if !self.muted_lights.is_empty() {
            parts.push(format!("{} of the lights off", self.muted_lights.len()));
        }
        if self.channel != Channel::Color {
            parts.push(format!("showing {}", self.channel.label()));
        }
        parts.join(" · ")
    }
}

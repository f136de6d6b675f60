//! Everything that a sweep can vary.

use glam::{Vec2, Vec3};

use crate::brdf::ModelFiles;
use crate::optics::{Input, LightingModel, Model};
use crate::scene::{
    Channel, Choice, Color, Distribution, Fresnel, Interpolation, Light, LightKind, Lighting, Masking, Material,
    Renderer, Scene, Shading, ShadowMap, ToneMap, View, ViewToneMap, choice, limits,
};

/// Something that a sweep can vary.
#[derive(Debug)]
pub struct Parameter {
    /// Its spelling in an axis.
    pub name: &'static str,
    /// What a menu calls it.
    pub label: &'static str,
    pub(super) values: Values,
    pub(super) target: Target,
    pub(super) needs: Needs,
}

/// The values that a parameter takes.
#[derive(Debug)]
pub(super) enum Values {
    /// Numbers from `least` to `most`. A bare name stands for `usual`.
    Numbers { least: f32, most: f32, whole: bool, usual: &'static str },
    /// Each option's flag and label. A value is a place in this list.
    Options(fn() -> Vec<(String, &'static str)>),
}

/// Where a value goes.
#[derive(Debug)]
pub(super) enum Target {
    Material(fn(&mut Material, f32)),
    /// The lights that `has` it, which `kinds` names.
    Light {
        kinds: &'static str,
        has: fn(LightKind) -> bool,
        set: fn(&mut Light, f32),
    },
    /// One of a model file's own parameters, which the axis names.
    Own,
    /// One of the axis's models.
    Lighting,
    AmbientLight,
    Segments,
    View(fn(&mut View, f32)),
}

/// What a view must be for a parameter to show in it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Needs {
    Nothing,
    Reads(Input),
    Raster,
    Local,
    /// As `Local`, but a model from a file also shows in the path tracer.
    NotOnlyPath,
    Tracer,
    Only(Renderer),
}

impl Needs {
    /// What is missing from `view` of `scene`, if anything.
    pub(super) fn unmet(self, scene: &Scene, view: &View, files: &ModelFiles) -> Option<String> {
        let (met, what) = match self {
            Self::Nothing => return None,
            Self::Reads(input) => {
                let reads = |view, pinned| Model::new(view, pinned, &Material::DEFAULT, files).reads(input);
                let plain = View::default();
                let readers = Lighting::ALL.iter().filter(|&&it| reads(&plain, Some(it)));
                let flags: Vec<_> = readers.map(|lighting| lighting.flag()).collect();
                (scene.objects.iter().any(|it| reads(view, it.lighting)), format!("{} lighting", flags.join(" or ")))
            }
            Self::Raster => (!view.renderer.traces(), "a renderer other than ray and path".to_owned()),
            Self::NotOnlyPath if !view.lighting.is_built_in() => return None,
            Self::Local | Self::NotOnlyPath => {
                (view.renderer != Renderer::Path, "a renderer other than path".to_owned())
            }
            Self::Tracer => (view.renderer.traces(), "the ray or path renderer".to_owned()),
            Self::Only(renderer) => (view.renderer == renderer, format!("the {} renderer", renderer.flag())),
        };
        (!met).then_some(what)
    }
}

impl Parameter {
    /// The heading of its part of a menu.
    pub fn group(&self) -> &'static str {
        match self.target {
            Target::Material(_) | Target::Own => "Material",
            Target::Light { .. } | Target::AmbientLight => "Lights",
            Target::Segments => "Shapes",
            Target::View(_) | Target::Lighting => "View",
        }
    }

    /// The values that its bare name stands for, as they would be typed.
    pub fn usual_values(&self) -> String {
        match self.values {
            Values::Numbers { usual, .. } => usual.to_owned(),
            Values::Options(options) => options().into_iter().map(|(flag, _)| flag).collect::<Vec<_>>().join(","),
        }
    }

    const fn needing(self, needs: Needs) -> Self {
        Self { needs, ..self }
    }
}

choice! {
    /// A view's switch, as options.
    Switch {
        Off = "off": "Left out.",
        On = "on": "Included.",
    }
}

const fn numbers(least: f32, most: f32, usual: &'static str) -> Values {
    Values::Numbers { least, most, whole: false, usual }
}

const fn counts(most: u32, usual: &'static str) -> Values {
    Values::Numbers { least: 1.0, most: most as f32, whole: true, usual }
}

const fn any(usual: &'static str) -> Values {
    numbers(0.0, limits::MAGNITUDE, usual)
}

const SHARE: Values = numbers(0.0, 1.0, "0..1:5");

const SHADOW_MAP_SIDES: Values = Values::Numbers {
    least: limits::LEAST_SHADOW_MAP_SIDE as f32,
    most: limits::SHADOW_MAP_SIDE as f32,
    whole: true,
    usual: "32,128,512,2048",
};
const PCF_RADII: Values =
    Values::Numbers { least: 0.0, most: limits::PCF_RADIUS as f32, whole: true, usual: "0,1,2,4" };

/// That of `view`, which is given one if it has none.
fn shadow_map(view: &mut View) -> &mut ShadowMap {
    view.shadow_map.get_or_insert_default()
}

const fn options<C: Choice>() -> Values {
    Values::Options(|| C::ALL.iter().map(|option| (option.flag(), option.label())).collect())
}

fn pick<C: Choice>(place: f32) -> C {
    C::ALL[place as usize]
}

const fn parameter(name: &'static str, label: &'static str, values: Values, target: Target) -> Parameter {
    Parameter { name, label, values, target, needs: Needs::Nothing }
}

const fn material(name: &'static str, label: &'static str, values: Values, set: fn(&mut Material, f32)) -> Parameter {
    parameter(name, label, values, Target::Material(set))
}

const fn view(name: &'static str, label: &'static str, values: Values, set: fn(&mut View, f32)) -> Parameter {
    parameter(name, label, values, Target::View(set))
}

const fn attenuated(set: fn(&mut Light, f32)) -> Target {
    Target::Light {
        kinds: "point or spot light",
        has: |kind| matches!(kind, LightKind::Point | LightKind::Spot { .. }),
        set,
    }
}

const fn spots(set: fn(&mut Light, f32)) -> Target {
    Target::Light { kinds: "spot light", has: |kind| matches!(kind, LightKind::Spot { .. }), set }
}

/// Keeps the hue of `color`, and makes its strongest channel `level`. Black turns grey.
pub(super) fn set_level(color: &mut Color, level: f32) {
    *color = level * if color.max_element() > 0.0 { *color / color.max_element() } else { Vec3::ONE };
}

/// Stands for any of a model file's own parameters.
pub(super) static OWN: Parameter =
    parameter("parameters", "Parameter", numbers(-limits::MAGNITUDE, limits::MAGNITUDE, ""), Target::Own);

/// Every parameter, in the order of a menu.
#[rustfmt::skip]
pub static PARAMETERS: &[Parameter] = {
    use Input::{F0, MicrofacetOptions, Roughness, Shininess, Specular, SpecularWeight};
    use Needs::{Local, NotOnlyPath, Only, Raster, Reads, Tracer};
    &[
        material("shininess", "Shininess", any("2,8,32,128"), |it, x| it.shininess = x).needing(Reads(Shininess)),
        material("roughness", "Roughness", any("0.1,0.2,0.4,0.8"), |it, x| it.roughness = x).needing(Reads(Roughness)),
        material("specular_weight", "Specular weight", SHARE, |it, x| it.specular_weight = x).needing(Reads(SpecularWeight)),
        material("f0", "F0", numbers(0.0, 1.0, "0.04,0.16,0.5,1"), |it, x| set_level(&mut it.f0, x)).needing(Reads(F0)),
        material("ambient", "Ambient", any("0,0.03,0.1,0.3"), |it, x| set_level(&mut it.ambient, x)).needing(Local),
        material("diffuse", "Diffuse", any("0..1:5"), |it, x| set_level(&mut it.diffuse, x)),
        material("specular", "Specular", any("0..1:5"), |it, x| set_level(&mut it.specular, x)).needing(Reads(Specular)),
        material("emissive", "Emissive", any("0,0.1,0.3,1"), |it, x| set_level(&mut it.emissive, x)),
        material("reflection", "Reflection", SHARE, |it, x| it.reflection = x).needing(Tracer),
        material("transmission", "Transmission", SHARE, |it, x| it.transmission = x).needing(Tracer),
        material("ior", "Index of refraction", any("1,1.33,1.5,2.42"), |it, x| it.ior = x).needing(Tracer),
        material("abbe", "Abbe number", any("0,60,30,15"), |it, x| it.abbe = x).needing(Only(Renderer::Path)),
        material("absorption", "Absorption", any("0,0.5,2,8"), |it, x| set_level(&mut it.absorption, x)).needing(Tracer),
        material("scattering", "Scattering", any("0,1,4,16"), |it, x| set_level(&mut it.scattering, x))
            .needing(Only(Renderer::Path)),
        material("anisotropy", "Anisotropy", numbers(-0.999, 0.999, "-0.8,0,0.5,0.9"), |it, x| it.anisotropy = x)
            .needing(Only(Renderer::Path)),

        parameter("intensity", "Intensity", any("0.25,0.5,1,2"),
            Target::Light { kinds: "light", has: |_| true, set: |it, x| it.intensity = x }),
        parameter("c1", "Constant attenuation", any("1,2,4,8"), attenuated(|it, x| it.attenuation.x = x)),
        parameter("c2", "Linear attenuation", any("0,0.1,0.3,1"), attenuated(|it, x| it.attenuation.y = x)),
        parameter("c3", "Quadratic attenuation", any("0,0.02,0.1,0.5"), attenuated(|it, x| it.attenuation.z = x)),
        parameter("spot_angle", "Spot angle", numbers(0.0, 180.0, "10,20,30,45"),
            spots(|it, x| if let LightKind::Spot { angle, .. } = &mut it.kind { *angle = x })),
        parameter("spot_exponent", "Spot exponent", any("0,4,16,64"),
            spots(|it, x| if let LightKind::Spot { exponent, .. } = &mut it.kind { *exponent = x })),
        parameter("area_size", "Area light size", any("0.1,0.25,0.5,1"), Target::Light {
            kinds: "area light",
            has: |kind| matches!(kind, LightKind::Area { .. }),
            set: |it, x| it.kind = LightKind::Area { size: Vec2::splat(x) },
        }).needing(Only(Renderer::Path)),
        parameter("ambient_light", "Ambient light", any("0,0.5,1,2"), Target::AmbientLight).needing(Local),

        parameter("segments", "Segments", counts(limits::SEGMENTS, "6,12,24,48"), Target::Segments),

        parameter("lighting", "Lighting", options::<Lighting>(), Target::Lighting).needing(NotOnlyPath),
        view("shading", "Shading", options::<Shading>(), |it, x| it.shading = pick(x)).needing(Raster),
        view("renderer", "Renderer", options::<Renderer>(), |it, x| it.renderer = pick(x)),
        view("distribution", "Distribution", options::<Distribution>(), |it, x| it.distribution = pick(x))
            .needing(Reads(MicrofacetOptions)),
        view("masking", "Masking", options::<Masking>(), |it, x| it.masking = pick(x)).needing(Reads(MicrofacetOptions)),
        view("fresnel", "Fresnel", options::<Fresnel>(), |it, x| it.fresnel = pick(x)).needing(Reads(MicrofacetOptions)),
        view("interpolation", "Interpolation", options::<Interpolation>(), |it, x| it.interpolation = pick(x))
            .needing(Raster),
        view("channel", "Channel", options::<Channel>(), |it, x| it.channel = pick(x)),
        view("exponent_scale", "Exponent scale", any("0.25,1,4"), |it, x| it.exponent_scale = x).needing(Reads(Shininess)),
        view("samples", "Samples", counts(limits::SAMPLES, "1,4,16,64"), |it, x| it.samples = Some(x as u32)),
        view("depth", "Depth", counts(limits::DEPTH, "1,2,4,8"), |it, x| it.depth = x as u32).needing(Tracer),
        view("shadows", "Shadows", options::<Switch>(), |it, x| it.shadows = x > 0.0).needing(Only(Renderer::Ray)),
        view("tone_map", "Tone curve", options::<ToneMap>(), |it, x| it.tone_map = ViewToneMap::ALL[1 + x as usize]),
        view("shadow_map", "Shadow map size", SHADOW_MAP_SIDES, |it, x| shadow_map(it).size = x as u32).needing(Raster),
        view("bias", "Bias", any("0,1,8,32"), |it, x| shadow_map(it).bias = x).needing(Raster),
        view("slope_bias", "Slope bias", any("0,0.5,2,8"), |it, x| shadow_map(it).slope_bias = x).needing(Raster),
        view("pcf_radius", "PCF radius", PCF_RADII, |it, x| shadow_map(it).pcf_radius = x as u32).needing(Raster),
        view("reflections", "Reflections", options::<Switch>(), |it, x| it.reflections = x > 0.0)
            .needing(Only(Renderer::Ray)),
        view("refractions", "Refractions", options::<Switch>(), |it, x| it.refractions = x > 0.0)
            .needing(Only(Renderer::Ray)),
    ]
};

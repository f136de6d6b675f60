//! A stage made ready for rays: primitives in a BVH, and the lights to sample.

use std::collections::HashMap;
use std::f32::consts::PI;

use glam::{Affine3A, Mat3, Vec2, Vec3};

use super::bvh::{BuildItem, Bvh};
use super::crowd::Crowd;
use super::emitters::Emitters;
use super::light_tree::LightTree;
use super::material::{HitMaterial, MaterialRecord};
use super::media::Media;
use super::primitive::{GeometricPrimitive, Shape, ShapeRecord, traced_mesh};
use super::rays::TIE_BIAS;
use super::triangles::BvhCache;
use crate::environment::SpecularLobe;
use crate::optics::{Model, PosedLight, Surface};
use crate::picture::Progress;
use crate::scene::{BackFace, LightKind, View};
use crate::stage::{BaseMaterial, Instance, ShadingContext, Stage, SurfaceShader};

/// So few primitives are quicker to try in turn than to find in a BVH.
const FEW_PRIMITIVES: usize = 12;
/// So few lights are all sampled at each bounce.
const FEW_LIGHTS: usize = 4;

/// How light is carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The ray tracer.
    Whitted,
    /// The path tracer.
    Paths,
}

/// A stage under one view. Its points are measured from `local_origin`.
pub struct World<'a> {
    /// How it is traced.
    pub method: Method,
    /// The view's choices, in the stage's own coordinates.
    pub context: ShadingContext,
    /// A point of the stage near to what the camera looks at, where floats should be finest.
    pub local_origin: Vec3,
    /// The context's lights.
    pub lights: Vec<PosedLight>,
    /// Chooses among them, if the path tracer has too many to sample all.
    pub light_tree: Option<LightTree>,
    /// What rays can hit.
    pub primitives: Vec<GeometricPrimitive<'a>>,
    /// Each primitive's shape and place, for lanes to gather.
    pub shape_records: Vec<ShapeRecord>,
    /// The same for its material.
    pub material_records: Vec<MaterialRecord>,
    /// Each primitive's highlight, if the ray tracer has an environment to reflect in it.
    pub lobes: Vec<SpecularLobe>,
    /// What fills closed glass.
    pub media: Media,
    /// Whether any primitive is glass.
    pub has_glass: bool,
    /// Whether a ray can find light by itself, at a surface or in the sky.
    pub glows: bool,
    /// The emissive primitives that the path tracer aims at.
    pub emitters: Emitters,
    /// The lighting models of the primitives, each once.
    pub models: Vec<Model>,
    /// The BVH over the primitives.
    pub bvh: Bvh,
    /// The same for single rays, if there are many primitives.
    pub crowd: Option<Crowd>,
    /// The primitives in the BVH's order.
    pub order: Vec<u32>,
}

impl<'a> World<'a> {
    /// `stage` as `view` sees it, with its meshes' BVHs from `cache`; none if it was cancelled.
    pub fn new(
        stage: &'a Stage,
        view: &View,
        method: Method,
        cache: &mut BvhCache,
        progress: &Progress,
    ) -> Option<Self> {
        cache.update(stage.instances.iter().filter_map(traced_mesh), progress)?;
        let (context, local_origin) = (ShadingContext::new(stage, view), local_origin(stage));
        let shifted = |light: &PosedLight| PosedLight { position: light.position - local_origin, ..*light };
        let lights: Vec<_> = context.lights.iter().map(shifted).collect();
        let (mut primitives, mut items) = (Vec::with_capacity(stage.instances.len()), Vec::new());
        let (mut models, mut model_indices) = (Vec::new(), HashMap::new());
        let mut add = |primitive: Option<GeometricPrimitive<'a>>| {
            let Some(mut primitive) = primitive else { return };
            let model = &primitive.material.shader.model;
            primitive.material.model = *model_indices.entry(model.clone()).or_insert_with(|| {
                models.push(model.clone());
                models.len() as u32 - 1
            });
            items.push(BuildItem { min: primitive.bounds.min, id: primitives.len() as u32, max: primitive.bounds.max });
            primitives.push(primitive);
        };
        for instance in &stage.instances {
            let mut placement = instance.world_from_mesh;
            placement.translation -= glam::Vec3A::from(local_origin);
            let material = material(instance, &context, method);
            let is_glass = material.glass > 0.0;
            let lets_shadow_rays_by = is_glass && (method == Method::Whitted || material.is_thin);
            let primitive = GeometricPrimitive::new(Shape::of(instance, cache), &placement, material);
            let primitive = primitive.map(|primitive| GeometricPrimitive {
                distance_bias: if is_glass { 1.0 + TIE_BIAS } else { 1.0 },
                is_transmissive: instance.material.has_holes() || lets_shadow_rays_by,
                instance: Some(instance),
                ..primitive
            });
            add(primitive);
        }
        for light in lights.iter().filter(|_| method == Method::Paths) {
            if let LightKind::Area { size } = light.kind {
                let (placement, material) = area_light_rectangle(light, size, view);
                let primitive = GeometricPrimitive::new(Shape::Plane, &placement, material)
                    .map(|primitive| GeometricPrimitive { distance_bias: 1.0 - TIE_BIAS, ..primitive });
                add(primitive);
            }
        }
        let emitters = match method {
            Method::Whitted => Emitters::default(),
            Method::Paths if context.environment.is_some() => Emitters::new(&mut primitives, Vec3::ZERO, cache),
            Method::Paths => Emitters::new(&mut primitives, context.background, cache),
        };
        let media = Media::new(&mut primitives, &lights, method == Method::Paths, progress)?;
        let are_few = primitives.len() <= FEW_PRIMITIVES;
        let bvh = Bvh::new(&mut items, if are_few { FEW_PRIMITIVES } else { 1 }, progress)?;
        let mut order: Vec<_> = items.iter().map(|item| item.id).collect();
        if are_few {
            // Meshes cost most, so they come once the rest have shortened the rays.
            order.sort_by_key(|&id| matches!(primitives[id as usize].shape, Shape::Mesh(..)));
        }
        let is_emissive = |it: &GeometricPrimitive| it.material.shader.surface.emissive != Vec3::ZERO;
        let needs_lobes = method == Method::Whitted && context.environment.is_some();
        let lobe =
            |it: &GeometricPrimitive| SpecularLobe::measure(&it.material.shader.model, &it.material.shader.surface);
        Some(Self {
            method,
            local_origin,
            light_tree: (method == Method::Paths && lights.len() > FEW_LIGHTS).then(|| LightTree::new(&lights)),
            lights,
            shape_records: primitives.iter().map(GeometricPrimitive::record).collect(),
            material_records: primitives.iter().map(|primitive| primitive.material.record()).collect(),
            lobes: primitives.iter().filter(|_| needs_lobes).map(lobe).collect(),
            media,
            has_glass: primitives.iter().any(|primitive| primitive.material.glass > 0.0),
            glows: context.environment.is_some()
                || context.background != Vec3::ZERO
                || primitives.iter().any(is_emissive),
            crowd: (!are_few).then(|| Crowd::new(&bvh, &order, &primitives)),
            primitives,
            emitters,
            models,
            bvh,
            order,
            context,
        })
    }
}

/// The camera's target, brought within the objects; but the origin if that is near enough, which moves nothing.
fn local_origin(stage: &Stage) -> Vec3 {
    let (camera, bounds) = (&stage.viewpoint, stage.bounds());
    let local_origin = (camera.position + camera.distance * camera.forward).min(bounds.max).max(bounds.min);
    let is_far = local_origin.is_finite() && local_origin.length() > 2.0 * camera.distance.min(bounds.size().length());
    if is_far { local_origin } else { Vec3::ZERO }
}

fn material(instance: &Instance, context: &ShadingContext, method: Method) -> HitMaterial {
    let (parameters, mut shader) = (&instance.material.parameters, context.shader(instance));
    // Without refraction rays, glass is as solid as the raster renderers draw it.
    let glass = if method == Method::Paths || context.view.refractions { parameters.transmission } else { 0.0 };
    if method == Method::Whitted {
        for surface in [&mut shader.surface, &mut shader.base.surface] {
            surface.ambient *= 1.0 - glass;
            surface.diffuse *= 1.0 - glass;
        }
    }
    HitMaterial {
        mirror: parameters.reflection,
        glass,
        ior: parameters.ior,
        dispersion: if parameters.abbe > 0.0 && !parameters.thin_walled { parameters.abbe.recip() } else { 0.0 },
        opacity: parameters.opacity,
        is_thin: parameters.thin_walled,
        ..HitMaterial::plain(shader)
    }
}

/// The black rectangle of an area light, whose front glows.
fn area_light_rectangle(light: &PosedLight, size: Vec2, view: &View) -> (Affine3A, HitMaterial) {
    let ((width, height), pdf) = (light.axes(), size.element_product().recip());
    let axes = Mat3::from_cols(size.x * width, size.min_element() * light.direction, size.y * height);
    let surface = Surface { emissive: PI * pdf * light.color, ..Surface::BLACK };
    let shader = SurfaceShader {
        lighting: view.lighting_for(None),
        model: Model::CookTorrance(crate::optics::CookTorrance::new(view)),
        shading: view.shading,
        surface,
        base: BaseMaterial::plain(surface),
        needs_tangents: false,
        back_face: BackFace::Unlit,
    };
    (Affine3A::from_mat3_translation(axes, light.position), HitMaterial { pdf, ..HitMaterial::plain(shader) })
}

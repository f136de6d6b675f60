//! A stage made ready for rays: primitives in a BVH, and the lights to sample.

use std::collections::HashMap;
use std::f32::consts::PI;

use glam::{Affine3A, Mat3, Vec2, Vec3};

use super::bvh::{BuildItem, Bvh};
use super::emitters::Emitters;
use super::material::HitMaterial;
use super::primitive::{GeometricPrimitive, Shape, TIE_BIAS, traced_mesh};
use super::triangles::BvhCache;
use crate::geometry::{Bounds, Primitive};
use crate::optics::{Model, PosedLight, Surface};
use crate::picture::Progress;
use crate::scene::{BackFace, LightKind, View};
use crate::stage::{BaseMaterial, Instance, ShadingContext, Stage, SurfaceShader};

/// So few primitives are quicker to try in turn than to find in a BVH.
const FEW_PRIMITIVES: usize = 12;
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
    /// What rays can hit.
    pub primitives: Vec<GeometricPrimitive<'a>>,
    /// The emissive primitives that the path tracer aims at.
    pub emitters: Emitters,
    /// The lighting models of the primitives, each once.
    pub models: Vec<Model>,
    /// The BVH over the primitives.
    pub bvh: Bvh,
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
        let mut add = |primitive: Option<GeometricPrimitive<'a>>, Bounds { min, max }| {
            let Some(mut primitive) = primitive.filter(|_| min.is_finite() && max.is_finite()) else { return };
            let model = &primitive.material.shader.model;
            primitive.material.model = *model_indices.entry(model.clone()).or_insert_with(|| {
                models.push(model.clone());
                models.len() as u32 - 1
            });
            items.push(BuildItem { min, id: primitives.len() as u32, max });
            primitives.push(primitive);
        };
        for instance in &stage.instances {
            let mut placement = instance.world_from_mesh;
            placement.translation -= glam::Vec3A::from(local_origin);
            let material = material(instance, &context, method);
            let is_glass = material.glass > 0.0;
            let primitive = GeometricPrimitive::new(Shape::of(instance, cache), &placement, material);
            let primitive = primitive.map(|primitive| GeometricPrimitive {
                distance_bias: if is_glass { 1.0 + TIE_BIAS } else { 1.0 },
                is_transmissive: instance.material.has_holes() || (method == Method::Whitted && is_glass),
                instance: Some(instance),
                ..primitive
            });
            add(primitive, instance.geometry.bounds().transformed(&placement));
        }
        for light in lights.iter().filter(|_| method == Method::Paths) {
            if let LightKind::Area { size } = light.kind {
                let (placement, material) = area_light_rectangle(light, size, view);
                let primitive = GeometricPrimitive::new(Shape::Plane, &placement, material)
                    .map(|primitive| GeometricPrimitive { distance_bias: 1.0 - TIE_BIAS, ..primitive });
                add(primitive, Primitive::Plane(1).bounds().transformed(&placement));
            }
        }
        let emitters = match method {
            Method::Whitted => Emitters::default(),
            Method::Paths => Emitters::new(&mut primitives, context.background, cache),
        };
        let leaf_size = if primitives.len() <= FEW_PRIMITIVES { FEW_PRIMITIVES } else { 1 };
        let bvh = Bvh::new(&mut items, leaf_size, progress)?;
        let order = items.iter().map(|item| item.id).collect();
        Some(Self { method, context, local_origin, lights, primitives, emitters, models, bvh, order })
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
    let dispersion = if parameters.abbe > 0.0 { parameters.abbe.recip() } else { 0.0 };
    HitMaterial { mirror: parameters.reflection, glass, ior: parameters.ior, dispersion, ..HitMaterial::plain(shader) }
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

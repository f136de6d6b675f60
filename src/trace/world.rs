//! A stage made ready for rays, and the two questions that rays ask: what is nearest, and what is in the way.

use std::f32::consts::PI;

use glam::{Affine3A, Mat3, Vec2, Vec3};

use super::body::{Body, Form, TIE, traced_mesh};
use super::contact::Contact;
use super::emitters::Emitters;
use super::paint::Paint;
use super::rays::{Hits, ROUNDING, Rays};
use super::tree::{Item, Tree, Walk};
use super::triangles::Forest;
use crate::geometry::{Bounds, Primitive};
use crate::lanes::{Isa, Mask, Wide, Wide3, vectorized};
use crate::optics::{Lamp, Model, Real, Surface, Vector};
use crate::scene::{BackFace, LightKind, Material, View};
use crate::stage::{Finish, Instance, Rig, Stage};

/// So few bodies are quicker to try in turn than to find in a tree.
const FEW_BODIES: usize = 12;
/// The most holes and panes that a straight ray passes; rounding could otherwise hold it for ever.
const MOST_LAYERS: usize = 4096;

/// How light is carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// The ray tracer.
    Whitted,
    /// The path tracer.
    Paths,
}

/// A stage under one view. Its points are measured from `anchor`.
pub struct World<'a> {
    /// How it is traced.
    pub method: Method,
    /// The view's choices, in the stage's own coordinates.
    pub rig: Rig,
    /// A point of the stage near to what the camera looks at, where floats should be finest.
    pub anchor: Vec3,
    /// The rig's lamps.
    pub lamps: Vec<Lamp>,
    /// What rays can hit.
    pub bodies: Vec<Body<'a>>,
    /// The glowing bodies that the path tracer aims at.
    pub emitters: Emitters,
    tree: Tree,
    /// The bodies in the tree's order.
    order: Vec<u32>,
}

impl<'a> World<'a> {
    /// `stage` as `view` sees it. Trees of meshes come from `forest`.
    pub fn new(stage: &'a Stage, view: &View, method: Method, forest: &mut Forest) -> Self {
        forest.tend(stage.instances.iter().filter_map(traced_mesh));
        let (rig, anchor) = (Rig::new(stage, view), anchor(stage));
        let lamps: Vec<_> = rig.lamps.iter().map(|lamp| Lamp { position: lamp.position - anchor, ..*lamp }).collect();
        let (mut bodies, mut items) = (Vec::with_capacity(stage.instances.len()), Vec::new());
        let mut add = |body: Option<Body<'a>>, Bounds { min, max }| {
            if let Some(body) = body.filter(|_| min.is_finite() && max.is_finite()) {
                items.push(Item { min, id: bodies.len() as u32, max });
                bodies.push(body);
            }
        };
        for instance in &stage.instances {
            let mut placement = instance.world_from_mesh;
            placement.translation -= glam::Vec3A::from(anchor);
            let paint = paint(instance, &rig, method);
            let body = Body::new(Form::of(instance, forest), &placement, paint).map(|body| Body {
                handicap: if paint.glass > 0.0 { 1.0 + TIE } else { 1.0 },
                is_veil: instance.look.has_holes() || (method == Method::Whitted && paint.glass > 0.0),
                instance: Some(instance),
                ..body
            });
            add(body, instance.geometry.bounds().transformed(&placement));
        }
        for lamp in lamps.iter().filter(|_| method == Method::Paths) {
            if let LightKind::Area { size } = lamp.kind {
                let (placement, paint) = panel(lamp, size, view);
                let body = Body::new(Form::Plane, &placement, paint).map(|body| Body { handicap: 1.0 - TIE, ..body });
                add(body, Primitive::Plane(1).bounds().transformed(&placement));
            }
        }
        let emitters = match method {
            Method::Whitted => Emitters::default(),
            Method::Paths => Emitters::new(&mut bodies, rig.background, forest),
        };
        let tree = Tree::new(&mut items, if bodies.len() <= FEW_BODIES { FEW_BODIES } else { 1 });
        Self { method, rig, anchor, lamps, bodies, emitters, tree, order: items.iter().map(|item| item.id).collect() }
    }

    /// The first surface that each `active` ray meets, passing through holes. Eye rays get a pixel's footprint.
    #[inline(always)]
    pub fn meet<I: Isa>(&self, rays: &Rays<I>, active: Mask<I>, pixel: Pixel, contact: &mut Contact<I>) {
        let mut hits = Hits::within(Wide::from(f32::MAX), active);
        self.nearest(rays, &mut hits);
        contact.found = hits.found();
        if contact.found.any() {
            contact.examine(self, rays, &hits, pixel);
            if contact.in_hole.any() {
                self.pass_holes(*rays, active, pixel, contact);
            }
        }
    }

    #[inline(never)]
    fn pass_holes<I: Isa>(&self, mut rays: Rays<I>, active: Mask<I>, pixel: Pixel, contact: &mut Contact<I>) {
        vectorized!(I, {
            for _ in 0..MOST_LAYERS {
                rays.origin.set(contact.in_hole, contact.leaving(rays.direction));
                let mut hits = Hits::within(Wide::from(f32::MAX), active);
                self.nearest(&rays, &mut hits);
                contact.examine(self, &rays, &hits, pixel);
                if !contact.in_hole.any() {
                    break;
                }
            }
        })
    }

    /// Offers `hits` every body that `rays` meet.
    #[inline(never)]
    pub fn nearest<I: Isa>(&self, rays: &Rays<I>, hits: &mut Hits<I>) {
        vectorized!(I, {
            let (mut walk, mut best) = (Walk::new(&self.tree, rays), *hits);
            // A body with a head start may win from a little further away.
            while let Some(leaf) = walk.next(best.reach * (1.0 + 2.0 * TIE)) {
                for &id in &self.order[leaf] {
                    self.bodies[id as usize].intersect::<I, false>(id, rays, &mut best);
                }
            }
            *hits = best;
        })
    }

    /// The share of light that gets from `target` to `origin` in a straight line, for the `active` lanes.
    #[inline(always)]
    pub fn clearness_between<I: Isa>(&self, origin: Wide3<I>, target: Wide3<I>, active: Mask<I>) -> Wide<I> {
        let (rays, reach) = towards(origin, target);
        self.clearness(&rays, reach, active)
    }

    /// The share of light that gets along the first `reach` of each `active` ray.
    #[inline(never)]
    pub fn clearness<I: Isa>(&self, rays: &Rays<I>, reach: Wide<I>, active: Mask<I>) -> Wide<I> {
        vectorized!(I, {
            let (mut walk, mut open, mut veiled) = (Walk::new(&self.tree, rays), active, Mask::first(0));
            'walk: while let Some(leaf) = walk.next(reach.where_else(open, -1.0)) {
                for &id in &self.order[leaf] {
                    let (body, mut hits) = (&self.bodies[id as usize], Hits::within(reach, open));
                    body.intersect::<I, true>(id, rays, &mut hits);
                    if body.is_veil {
                        veiled = veiled | hits.found();
                    } else {
                        open = open & !hits.found();
                        if !open.any() {
                            break 'walk;
                        }
                    }
                }
            }
            let clearness = Wide::from(1.0).where_else(open, 0.0);
            if (veiled & open).any() { clearness * self.through_veils(*rays, reach, veiled & open) } else { clearness }
        })
    }

    /// Takes surfaces one after another, since a ray along an edge meets both of its triangles.
    #[inline(never)]
    fn through_veils<I: Isa>(&self, mut rays: Rays<I>, mut reach: Wide<I>, mut active: Mask<I>) -> Wide<I> {
        vectorized!(I, {
            let (mut clearness, mut contact) = (Wide::from(1.0), Contact::none());
            for _ in 0..MOST_LAYERS {
                let mut hits = Hits::within(reach, active);
                self.nearest(&rays, &mut hits);
                if !hits.found().any() {
                    break;
                }
                contact.examine(self, &rays, &hits, Pixel::NONE);
                let passed = if self.method == Method::Whitted { contact.paint.glass } else { Wide::from(0.0) };
                clearness.set(contact.found & !contact.in_hole, clearness * passed);
                let beyond = contact.leaving(rays.direction);
                (reach, rays.origin) = (reach - (beyond - rays.origin).dot(rays.direction), beyond);
                active = contact.found & clearness.above(0.0);
            }
            clearness
        })
    }
}

/// The height of the pixel that a ray stands for, measured as the viewpoint's `half_height` is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pixel(pub Option<f32>);

impl Pixel {
    /// For any ray but an eye ray.
    pub const NONE: Self = Self(None);
}

/// Rays from `origin`, and a reach that stops just short of any surface on which `target` lies.
#[inline(always)]
pub fn towards<I: Isa>(origin: Wide3<I>, target: Wide3<I>) -> (Rays<I>, Wide<I>) {
    let offset = target - origin;
    let distance = offset.dot(offset).sqrt();
    let reach = distance * (1.0 - 2.0 * TIE) - target.abs().greatest() * ROUNDING;
    (Rays { origin, direction: offset * distance.recip() }, reach)
}

/// The camera's target, brought within the objects; but the origin if that is near enough, which moves nothing.
fn anchor(stage: &Stage) -> Vec3 {
    let (camera, bounds) = (&stage.viewpoint, stage.bounds());
    let anchor = (camera.position + camera.distance * camera.forward).min(bounds.max).max(bounds.min);
    let is_far = anchor.is_finite() && anchor.length() > 2.0 * camera.distance.min(bounds.size().length());
    if is_far { anchor } else { Vec3::ZERO }
}

fn paint(instance: &Instance, rig: &Rig, method: Method) -> Paint {
    let (material, mut finish) = (&instance.look.material, rig.finish(instance));
    // Without refraction rays, glass is as solid as the raster renderers draw it.
    let glass = if method == Method::Paths || rig.view.refractions { material.transmission } else { 0.0 };
    if method == Method::Whitted {
        finish.surface.ambient *= 1.0 - glass;
        finish.surface.diffuse *= 1.0 - glass;
    }
    let dispersion = if material.abbe > 0.0 { material.abbe.recip() } else { 0.0 };
    Paint { mirror: material.reflection, glass, ior: material.ior, dispersion, ..Paint::plain(finish) }
}

/// The black rectangle of an area light, whose front glows.
fn panel(lamp: &Lamp, size: Vec2, view: &View) -> (Affine3A, Paint) {
    let ((width, height), density) = (lamp.axes(), size.element_product().recip());
    let axes = Mat3::from_cols(size.x * width, size.min_element() * lamp.direction, size.y * height);
    let (model, emissive) = (Model::new(view, None), PI * density * lamp.color);
    let black = Material { emissive, diffuse: Vec3::ZERO, specular_weight: 0.0, ..Material::DEFAULT };
    let surface = Surface::new(&black, model.lighting, Vec3::ZERO);
    let finish = Finish { model, shading: view.shading, surface, back_face: BackFace::Unlit };
    (Affine3A::from_mat3_translation(axes, lamp.position), Paint { density, ..Paint::plain(finish) })
}

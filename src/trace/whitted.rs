//! The ray tracer (Whitted 1980): local lighting with shadows, plus what mirrors and glass pass on.

use glam::Vec3;

use super::contact::Contact;
use super::ray_tree::{RayKind, Recorder};
use super::rays::Rays;
use super::world::{Pixel, World, towards};
use crate::lanes::{Isa, Mask, Wide, Wide3, vectorized};
use crate::optics::{Model, Real, Terms, Vector};
use crate::picture::Progress;
use crate::scene::{Channel, Choice, LightKind, Lighting};

/// A ray of less weight is not cast. Glass doubles the rays at each surface, so some limit is needed.
const LEAST_WEIGHT: f32 = 1.0 / 32_768.0;

/// Rays that have yet to be followed.
#[derive(Clone, Copy)]
pub struct Branch<I: Isa> {
    /// The rays.
    pub rays: Rays<I>,
    /// The share of their light that reaches the pixel; 0 where there is no ray.
    pub weight: Wide<I>,
    /// Why they were cast.
    pub kind: RayKind,
    /// The recorded ray that cast them.
    pub parent: Option<usize>,
    /// How many surfaces came before.
    depth: u32,
}

/// The ray tracer, with room for its work.
pub struct Whitted<'a, I: Isa> {
    world: &'a World<'a>,
    progress: &'a Progress,
    contact: Contact<I>,
    waiting: Vec<Branch<I>>,
    /// Takes down what happens in the first lane.
    pub recorder: Option<Recorder>,
}

impl<'a, I: Isa> Whitted<'a, I> {
    /// Ready to trace `world`.
    #[inline(always)]
    pub fn new(world: &'a World, progress: &'a Progress) -> Self {
        Self { world, progress, contact: Contact::none(), waiting: Vec::new(), recorder: None }
    }

    /// The colours that the `active` eye rays see.
    #[inline(never)]
    pub fn trace(&mut self, rays: &Rays<I>, active: Mask<I>, pixel: Pixel) -> Wide3<I> {
        vectorized!(I, {
            let (world, mut color) = (self.world, Wide3::zero());
            let weight = Wide::from(1.0).where_else(active, 0.0);
            let mut next = Some(Branch { rays: *rays, weight, kind: RayKind::Eye, parent: None, depth: 0 });
            while let Some(branch) = next.filter(|it| it.depth < world.rig.view.depth) {
                let active = branch.weight.above(0.0);
                world.meet(
                    &branch.rays,
                    active,
                    if branch.depth == 0 { pixel } else { Pixel::NONE },
                    &mut self.contact,
                );
                let parent = self.recorder.as_mut().map(|recorder| recorder.ray(world, &branch, &self.contact));
                let mut seen = Wide3::from(world.rig.background);
                next = None;
                if self.contact.found.any() {
                    let (n, v) = (self.contact.lit_normal(), -branch.rays.direction);
                    let terms = if world.rig.view.channel == Channel::Color {
                        next = self.branch_out(&branch, parent);
                        self.local_light(n, v)
                    } else {
                        self.channel(n, v)
                    };
                    if let Some(recorder) = &mut self.recorder {
                        recorder.shaded(world, &self.contact, n.lane(0), &terms);
                    }
                    seen.set(self.contact.found, terms.total(self.contact.tint));
                }
                color.set(active, color.moved(seen, branch.weight));
                if next.is_none() && !self.progress.is_cancelled() {
                    next = self.waiting.pop();
                }
            }
            color
        })
    }

    /// The reflected rays, if any. Refracted ones are left waiting.
    #[inline(always)]
    fn branch_out(&mut self, branch: &Branch<I>, parent: Option<usize>) -> Option<Branch<I>> {
        let (contact, view, depth) = (&self.contact, &self.world.rig.view, branch.depth + 1);
        let (mirror, glass) = (contact.paint.mirror, contact.paint.glass);
        if depth >= view.depth || !(contact.found & (mirror + glass).above(0.0)).any() {
            return None;
        }
        let split = contact.split(-branch.rays.direction, contact.paint.ior);
        let mut reflected = None;
        for (kind, direction, share) in [
            (RayKind::Reflected, split.reflected, glass.mul_add(split.fresnel, mirror)),
            (RayKind::Refracted, split.refracted, glass * split.fresnel.complement()),
        ] {
            let cast = contact.found & (branch.weight * share).above(LEAST_WEIGHT);
            if cast.any() {
                let rays = Rays { origin: contact.leaving(direction), direction };
                let branch =
                    Branch { rays, weight: (branch.weight * share).where_else(cast, 0.0), kind, parent, depth };
                if kind == RayKind::Refracted {
                    self.waiting.push(branch);
                } else if view.reflections {
                    reflected = Some(branch);
                }
            }
        }
        reflected
    }

    /// The lighting model, with each light dimmed by what stands in its way.
    #[inline(always)]
    fn local_light(&mut self, n: Wide3<I>, v: Wide3<I>) -> Terms<Wide3<I>> {
        let (world, contact) = (self.world, &self.contact);
        let (surface, origin, zero) = (&contact.paint.surface, contact.lit_origin(n), Wide3::zero());
        let mut terms = Terms { emissive: surface.emissive, ambient: surface.ambient, diffuse: zero, specular: zero };
        for (index, lamp) in world.lamps.iter().enumerate() {
            let incident = lamp.incident(contact.point);
            let mut lit = contact.found & n.dot(incident.to_light).above(0.0) & incident.falloff.above(0.0);
            let mut strength = incident.falloff;
            if world.rig.view.shadows && lit.any() {
                let (rays, reach) = match lamp.kind {
                    LightKind::Directional => (Rays { origin, direction: incident.to_light }, Wide::from(f32::MAX)),
                    _ => towards(origin, Wide3::from(lamp.position)),
                };
                let clearness = world.clearness(&rays, reach, lit);
                if let Some(recorder) = &mut self.recorder {
                    recorder.shadow(world, index, &rays, clearness[0]);
                }
                (lit, strength) = (lit & clearness.above(0.0), strength * clearness);
            }
            let light = Wide3::from(lamp.color) * strength;
            for &lighting in Lighting::ALL {
                let lit = lit & contact.paint.lit_by(lighting);
                if lit.any() {
                    let lobes = Model { lighting, ..Model::new(&world.rig.view, None) }.reflect(
                        surface,
                        n,
                        incident.to_light,
                        v,
                    );
                    terms.diffuse.set(lit, terms.diffuse + light * lobes.diffuse);
                    terms.specular.set(lit, terms.specular + light * lobes.specular);
                }
            }
        }
        terms
    }

    /// What the view pictures instead of colour, as the emissive term.
    #[inline(always)]
    fn channel(&self, n: Wide3<I>, v: Wide3<I>) -> Terms<Wide3<I>> {
        let (world, zero, mut emissive) = (self.world, Wide3::zero(), Wide3::zero());
        for lane in self.contact.found.lanes() {
            let ((_, finish), point) = (self.contact.finish(lane, world), self.contact.point.lane(lane) + world.anchor);
            emissive
                .set_lane(lane, world.rig.channel(&finish, point, n.lane(lane), v.lane(lane)).unwrap_or(Vec3::ZERO));
        }
        Terms { emissive, ambient: zero, diffuse: zero, specular: zero }
    }
}

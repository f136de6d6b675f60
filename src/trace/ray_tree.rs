//! The rays behind one pixel of the ray tracer, taken down as it casts them.

use glam::Vec3;

use super::branch::{Branch, RayKind};
use super::interaction::SurfaceInteraction;
use super::rays::{PixelSpread, Rays};
use super::world::World;
use crate::lanes::{Isa, Mask, Wide3};
use crate::optics::{PosedLight, ShadingGeometry, Terms};
use crate::scene::{Color, LightKind};
use crate::stage::{Side, SurfaceShader};

/// One ray of a tree.
#[derive(Clone, Debug, PartialEq)]
pub struct TracedRay {
    /// Why it was cast.
    pub kind: RayKind,
    /// The place in the tree of the ray whose hit cast it.
    pub parent: Option<usize>,
    /// Where it starts.
    pub start: Vec3,
    /// The way it goes, of length 1.
    pub direction: Vec3,
    /// Where it ends; nowhere if it leaves the scene. A shadow ray ends at its light unless it is wholly blocked.
    pub end: Option<Vec3>,
    /// The place in the scene's list of the object that it hits; for a shadow ray, the first in its way.
    pub object: Option<usize>,
    /// The share of its light that reaches the pixel; for a shadow ray, the share of the light that gets through.
    pub weight: f32,
    /// What it adds to the pixel: its weight times its hit's local colour, or the background. A shadow ray adds nothing.
    pub adds: Color,
    /// The shading at its end. Shadow rays and misses have none.
    pub hit: Option<Hit>,
}

/// The local lighting where a ray ends.
#[derive(Clone, Debug, PartialEq)]
pub struct Hit {
    /// The point.
    pub point: Vec3,
    /// The side that the ray met.
    pub side: Side,
    /// N as it takes light, and V back along the ray.
    pub geometry: ShadingGeometry,
    /// The share of rays that the surface stops there.
    pub opacity: f32,
    /// The colour of maps and vertices.
    pub tint: Color,
    /// The model and its parameters, after maps, with the ambient and diffuse colours times 1 − t.
    pub shader: SurfaceShader,
    /// The local colour, term by term, with shadows.
    pub terms: Terms,
    /// For each of the context's lights, the share that gets through; 1 where no shadow ray was needed.
    pub shadows: Vec<f32>,
}

/// Every ray cast for the centre of a pixel. The eye ray is first, and parents come before their children.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct RayTree {
    /// The rays.
    pub rays: Vec<TracedRay>,
    /// The pixel at one sample: the sum of what they add.
    pub color: Color,
}

/// Takes down the first lane of each packet.
#[derive(Default)]
pub struct Recorder {
    /// The rays so far.
    pub rays: Vec<TracedRay>,
    /// The ray that is being shaded, and what its shadow rays have found.
    current: usize,
    shadows: Vec<f32>,
}

impl Recorder {
    /// Notes a ray that has been followed to `interaction`, and gives its place.
    pub fn ray<I: Isa>(&mut self, world: &World, branch: &Branch<I>, interaction: &SurfaceInteraction<I>) -> usize {
        let (weight, (end, object)) = (branch.weight[0], ending(world, interaction).unzip());
        let (start, direction) = (branch.rays.origin.lane(0) + world.local_origin, branch.rays.direction.lane(0));
        let (kind, parent, adds) = (branch.kind, branch.parent, weight * world.context.background);
        (self.current, self.shadows) = (self.rays.len(), vec![1.0; world.lights.len()]);
        self.rays.push(TracedRay { kind, parent, start, direction, end, object, weight, adds, hit: None });
        self.current
    }

    /// Notes the current ray's shadow ray to `light`.
    pub fn shadow<I: Isa>(&mut self, world: &World, light: &PosedLight, rays: &Rays<I>, weight: f32) {
        let Some(place) = world.lights.iter().position(|other| other.index == light.index) else { return };
        self.shadows[place] = weight;
        let (light, mut interaction) = (&world.context.lights[place], SurfaceInteraction::none());
        if weight < 1.0 {
            world.intersect(rays, Mask::first(1), PixelSpread::NONE, &mut interaction);
        }
        let (obstacle, object) = ending(world, &interaction).unzip();
        self.rays.push(TracedRay {
            kind: RayKind::Shadow(light.index),
            parent: Some(self.current),
            start: rays.origin.lane(0) + world.local_origin,
            direction: rays.direction.lane(0),
            end: if weight > 0.0 { (light.kind != LightKind::Directional).then_some(light.position) } else { obstacle },
            object,
            weight,
            adds: Vec3::ZERO,
            hit: None,
        });
    }

    /// Notes the current ray's local lighting.
    pub fn shaded<I: Isa>(
        &mut self,
        world: &World,
        interaction: &SurfaceInteraction<I>,
        normal: Vec3,
        terms: &Terms<Wide3<I>>,
    ) {
        let [emissive, ambient, diffuse, specular] =
            [terms.emissive, terms.ambient, terms.diffuse, terms.specular].map(|term| term.lane(0));
        let (terms, tint) = (Terms { emissive, ambient, diffuse, specular }, interaction.tint.lane(0));
        let (ray, (side, shader)) = (&mut self.rays[self.current], interaction.shader(0, world));
        let (point, shadows) = (interaction.point.lane(0) + world.local_origin, std::mem::take(&mut self.shadows));
        ray.adds = ray.weight * terms.total();
        let bitangent = interaction.geometry(Wide3::zero()).bitangent.lane(0);
        let geometry = ShadingGeometry { n: normal, v: -ray.direction, bitangent };
        ray.hit = Some(Hit { point, side, geometry, opacity: interaction.coverage[0], tint, shader, terms, shadows });
    }
}

/// The point and the object that the first lane has hit.
fn ending<I: Isa>(world: &World, interaction: &SurfaceInteraction<I>) -> Option<(Vec3, usize)> {
    let instance = interaction.found.has(0).then(|| world.primitives[interaction.primitive[0] as usize].instance)??;
    Some((interaction.point.lane(0) + world.local_origin, instance.object))
}

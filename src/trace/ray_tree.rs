//! The rays behind one pixel of the ray tracer, taken down as it casts them.

use glam::Vec3;

use super::branch::{Branch, RayKind};
use super::interaction::SurfaceInteraction;
use super::queries::{MOST_LAYERS, Segments};
use super::world::World;
use crate::lanes::{Isa, Wide3};
use crate::optics::{Lobes, PosedLight, ShadingGeometry, Terms};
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
    /// The place in the scene's list of the object whose medium it starts in; none in air.
    pub medium: Option<usize>,
    /// The share of each colour that media let through along it. For a shadow ray, the greatest is in `weight`.
    pub transmittance: Color,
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
    /// The environment's part of those terms.
    pub environment: Lobes,
    /// For each of the context's lights, the share that gets through; 1 where no shadow ray was needed.
    pub shadows: Vec<f32>,
    /// For each, the colour that media give it on the way.
    pub light_tints: Vec<Color>,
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
    light_tints: Vec<Color>,
    /// The beginning of a ray that has met only holes so far.
    unfinished: Option<TracedRay>,
}

impl Recorder {
    /// Notes a ray that has been followed to `interaction`, and gives its place; none if it goes on through a hole.
    pub fn ray<I: Isa>(
        &mut self,
        world: &World,
        branch: &Branch<I>,
        interaction: &SurfaceInteraction<I>,
        transmittance: Color,
        coverage: f32,
        background: Color,
    ) -> Option<usize> {
        let (weight, rays) = (branch.weight.lane(0), &branch.rays);
        let mut ray = self.unfinished.take().unwrap_or_else(|| TracedRay {
            parent: branch.parent,
            weight: weight.max_element(),
            ..begin(world, branch.kind, rays.origin.lane(0), rays.direction.lane(0), interaction.crossed[0])
        });
        ray.transmittance *= transmittance;
        if interaction.found.has(0) && coverage == 0.0 {
            self.unfinished = Some(ray);
            return None;
        }
        ((ray.end, ray.object), ray.adds) = (ending(world, interaction).unzip(), weight * background);
        self.current = self.rays.len();
        (self.shadows, self.light_tints) = (vec![1.0; world.lights.len()], vec![Vec3::ONE; world.lights.len()]);
        self.rays.push(ray);
        Some(self.current)
    }

    /// Notes the current ray's shadow ray to `light`, of which `weight` times `tint` gets through.
    pub fn shadow<I: Isa>(
        &mut self,
        world: &World,
        light: &PosedLight,
        segments: &Segments<I>,
        weight: f32,
        tint: Color,
    ) {
        let Some(place) = world.lights.iter().position(|other| other.index == light.index) else { return };
        (self.shadows[place], self.light_tints[place]) = (weight, tint);
        let (light, rays) = (&world.context.lights[place], &segments.rays);
        let (obstacle, object) = (weight < 1.0).then(|| obstacle(world, *segments)).flatten().unzip();
        self.rays.push(TracedRay {
            parent: Some(self.current),
            end: if weight > 0.0 { (light.kind != LightKind::Directional).then_some(light.position) } else { obstacle },
            object,
            weight,
            transmittance: tint,
            ..begin(
                world,
                RayKind::Shadow(light.index),
                rays.origin.lane(0),
                rays.direction.lane(0),
                segments.medium[0],
            )
        });
    }

    /// Notes the current ray's local lighting, of which `weight` reaches the pixel.
    pub fn shaded<I: Isa>(
        &mut self,
        world: &World,
        interaction: &SurfaceInteraction<I>,
        weight: Color,
        terms: &Terms<Wide3<I>>,
        environment: &Lobes<Wide3<I>>,
    ) {
        let [emissive, ambient, diffuse, specular] =
            [terms.emissive, terms.ambient, terms.diffuse, terms.specular].map(|term| term.lane(0));
        let (terms, tint) = (Terms { emissive, ambient, diffuse, specular }, interaction.tint.lane(0));
        let (ray, (side, shader)) = (&mut self.rays[self.current], interaction.shader(0, world));
        let (point, shadows) = (interaction.point.lane(0) + world.local_origin, std::mem::take(&mut self.shadows));
        ray.adds = weight * terms.total();
        let at = interaction.geometry(Wide3::zero());
        let geometry = ShadingGeometry { n: at.n.lane(0), v: -ray.direction, bitangent: at.bitangent.lane(0) };
        let (opacity, light_tints) = (interaction.material.coverage[0], std::mem::take(&mut self.light_tints));
        let environment = Lobes { diffuse: environment.diffuse.lane(0), specular: environment.specular.lane(0) };
        ray.hit = Some(Hit { point, side, geometry, opacity, tint, shader, terms, environment, shadows, light_tints });
    }
}

/// A ray that has met nothing yet.
fn begin(world: &World, kind: RayKind, origin: Vec3, direction: Vec3, medium: f32) -> TracedRay {
    let enclosure = world.media.enclosure(medium).and_then(|primitive| world.primitives[primitive].instance);
    TracedRay {
        kind,
        parent: None,
        start: origin + world.local_origin,
        direction,
        end: None,
        object: None,
        weight: 1.0,
        medium: enclosure.map(|instance| instance.object),
        transmittance: Vec3::ONE,
        adds: Vec3::ZERO,
        hit: None,
    }
}

/// The first point and object that the first lane meets, past any holes.
fn obstacle<I: Isa>(world: &World, mut segments: Segments<I>) -> Option<(Vec3, usize)> {
    let mut interaction = SurfaceInteraction::none();
    for _ in 0..MOST_LAYERS {
        world.intersect(&segments, &mut interaction);
        if !interaction.found.has(0) || interaction.material.coverage[0] > 0.0 {
            break;
        }
        segments.t_max[0] -= interaction.distance(&segments.rays)[0];
        segments.rays.origin = interaction.spawn_origin(segments.rays.direction);
    }
    ending(world, &interaction)
}

/// The point and the object that the first lane has hit.
fn ending<I: Isa>(world: &World, interaction: &SurfaceInteraction<I>) -> Option<(Vec3, usize)> {
    let instance = interaction.found.has(0).then(|| world.primitives[interaction.primitive[0] as usize].instance)??;
    Some((interaction.point.lane(0) + world.local_origin, instance.object))
}

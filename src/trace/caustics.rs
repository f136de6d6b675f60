//! Light from point, spot and directional lights that mirrors and glass have turned.
//!
//! No path from the eye can hit a light with no size, so photons are sent from it, through mirrors and glass only, to
//! the first rough surface or into a medium. Every few samples get a new map with smaller radii, so the blur vanishes
//! in the limit: Knaus and Zwicker, "Progressive Photon Mapping: A Probabilistic Approach", 2011.

use std::f32::consts::{PI, TAU};
use std::ops::Range;

use glam::Vec3;
use rayon::prelude::*;

use super::interaction::SurfaceInteraction;
use super::photon_map::{Photon, PhotonMap};
use super::primitive::{GeometricPrimitive, Shape};
use super::queries::{MOST_LAYERS, Segments};
use super::queue::Paths;
use super::random_walk::{channel_mean, choose_channel};
use super::rays::{Coherence, Rays};
use super::sampler::{Purpose, Sampler};
use super::specular::{passing, sample_specular};
use super::world::{Method, World};
use crate::geometry::Bounds;
use crate::lanes::{InstructionSet, Ints, Isa, Kernel, LANES, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::optics::{PosedLight, attenuation};
use crate::picture::Progress;
use crate::scene::LightKind;

/// How many samples of each pixel share a map.
pub const SAMPLES_PER_MAP: u32 = 4;
/// The packets of photons that are sent for each map.
const PACKETS: usize = 2048;
/// How many of them a thread takes at a time.
const TASK: usize = 64;
/// About how many photons of the first map overlap on a surface, where nothing has focused them.
const OVERLAP_ON_SURFACES: f32 = 12.0;
/// The same in a medium.
const OVERLAP_IN_MEDIA: f32 = 4.0;
/// More mirrors and pieces of glass than this are aimed at as one.
const MOST_TARGETS: usize = 64;

/// Where photons are sent from, and to.
pub struct Caustics<'a> {
    world: &'a World<'a>,
    beams: Vec<Beam<'a>>,
}

/// A ball around what photons are aimed at.
#[derive(Clone, Copy)]
struct Target {
    /// The primitive that must be the first to turn them, so that beams that overlap count no light twice.
    primitive: Option<u32>,
    center: Vec3,
    radius: f32,
}

/// The photons from one light to one target.
struct Beam<'a> {
    light: &'a PosedLight,
    target: Target,
    axis: Vec3,
    /// Its solid angle; for a directional light, its cross-section.
    extent: f32,
    /// Its share of the photons, and that of it and all before it.
    share: f32,
    cdf: f64,
}

impl Target {
    fn around(index: usize, primitive: &GeometricPrimitive) -> Self {
        let (bounds, axes) = (primitive.bounds, primitive.world_from_local);
        let lengths = Vec3::new(axes.x_axis.length(), axes.y_axis.length(), axes.z_axis.length());
        let radius = match primitive.shape {
            Shape::Sphere { .. } => lengths.max_element(),
            Shape::Cube => 0.5 * lengths.length(),
            _ => 0.5 * bounds.size().length(),
        };
        Self { primitive: Some(index as u32), center: bounds.center(), radius: 1.001 * radius }
    }
}

impl<'a> Beam<'a> {
    /// None if the light has a size, or cannot reach the target.
    fn new(light: &'a PosedLight, target: Target) -> Option<Self> {
        let (offset, radius) = (target.center - light.position, target.radius);
        let (mut axis, distance) = (offset.normalize_or(Vec3::Y), offset.length());
        let mut angle = if distance > radius { (radius / distance).asin() } else { PI };
        if let LightKind::Spot { angle: own, .. } = light.kind {
            if axis.angle_between(light.direction) > angle + own.to_radians() {
                return None;
            } else if own.to_radians() < angle {
                (axis, angle) = (light.direction, own.to_radians());
            }
        }
        let (axis, extent, falloff) = match light.kind {
            LightKind::Area { .. } => return None,
            LightKind::Directional => (light.direction, PI * radius * radius, 1.0),
            _ => (axis, 4.0 * PI * (0.5 * angle).sin().powi(2), attenuation(light.attenuation, distance)),
        };
        // The target's size is left out, or a shiny floor would take every photon from the glass that stands on it.
        let share = (light.color.max_element() * falloff).sqrt();
        (share > 0.0 && share.is_finite() && extent > 0.0).then_some(Self {
            light,
            target,
            axis,
            extent,
            share,
            cdf: 0.0,
        })
    }
}

impl<'a> Caustics<'a> {
    /// None unless the view asks for caustics, and some light could make them.
    pub fn new(world: &'a World<'a>) -> Option<Self> {
        if world.method != Method::Paths || !world.context.view.caustics {
            return None;
        }
        let smooth =
            || world.primitives.iter().enumerate().filter(|(_, it)| it.material.mirror + it.material.glass > 0.0);
        let mut targets: Vec<_> = smooth().map(|(index, primitive)| Target::around(index, primitive)).collect();
        if targets.len() > MOST_TARGETS {
            let all = smooth().map(|(_, primitive)| primitive.bounds).fold(Bounds::EMPTY, Bounds::union);
            targets = vec![Target { primitive: None, center: all.center(), radius: 0.501 * all.size().length() }];
        }
        let beams_of = |light| targets.iter().filter_map(move |&target| Beam::new(light, target));
        let mut beams: Vec<_> = world.lights.iter().flat_map(beams_of).collect();
        let (total, mut cdf) = (beams.iter().map(|beam| f64::from(beam.share)).sum::<f64>(), 0.0);
        for beam in &mut beams {
            cdf += f64::from(beam.share) / total;
            (beam.share, beam.cdf) = ((f64::from(beam.share) / total) as f32, cdf);
        }
        (!beams.is_empty()).then_some(Self { world, beams })
    }

    /// Map number `index` of those that `seed` gives; none if it was cancelled.
    pub fn map(&self, set: InstructionSet, seed: u64, index: u32, progress: &Progress) -> Option<PhotonMap> {
        let tasks = (0..PACKETS / TASK).into_par_iter().flat_map_iter(|task| {
            set.run(Shower { caustics: self, seed, map: index, packets: task * TASK..(task + 1) * TASK, progress })
        });
        PhotonMap::new(&tasks.collect::<Vec<_>>(), progress)
    }
}

/// Some of a map's packets.
struct Shower<'a> {
    caustics: &'a Caustics<'a>,
    seed: u64,
    map: u32,
    packets: Range<usize>,
    progress: &'a Progress,
}

impl Kernel for Shower<'_> {
    type Output = Vec<Photon>;

    fn run<I: Isa>(self) -> Vec<Photon> {
        let (Caustics { world, beams }, mut photons) = (self.caustics, Vec::new());
        // The golden ratio moves the packets from map to map, so beams too faint for one of their own get their turn.
        let shift = (0.5 + f64::from(self.map) * 0.618_033_988_749_895).fract();
        let seed = self.seed ^ (u64::from(self.map) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        vectorized!(I, {
            let mut interaction = SurfaceInteraction::<I>::none();
            for packet in self.packets.take_while(|_| !self.progress.is_cancelled()) {
                let place = (packet as f64 + shift) / PACKETS as f64;
                let beam = &beams[beams.partition_point(|beam| beam.cdf <= place).min(beams.len() - 1)];
                let numbers = Ints::from(std::array::from_fn(|lane| (packet * LANES + lane) as u32));
                let sampler = Sampler::new(seed, Ints::from(0), Ints::from(0), numbers);
                Flight::new(world, beam, sampler, self.map).follow(&mut interaction, &mut photons);
            }
        });
        photons
    }
}

/// A packet of photons on its way. Their `travelled` is the whole way from the light.
struct Flight<'a, I: Isa> {
    world: &'a World<'a>,
    beam: &'a Beam<'a>,
    paths: Paths<I>,
    /// The rays by which they left the light.
    emitted: Rays<I>,
    /// One more than the map's number.
    age: f32,
}

impl<'a, I: Isa> Flight<'a, I> {
    #[inline(always)]
    fn new(world: &'a World<'a>, beam: &'a Beam<'a>, sampler: Sampler<I>, map: u32) -> Self {
        let ([u, turn], axis, all) = (sampler.pair(Purpose::LightPoint, 0), Wide3::from(beam.axis), Mask::first(LANES));
        let ((across, up), (cos, sin)) = (axis.orthonormal_basis(), turn.cos_sin_turns());
        let (sideways, Target { center, radius, .. }) = ((across * cos).add_scaled(up, sin), beam.target);
        let mut paths =
            Paths::new(Rays { origin: Wide3::from(beam.light.position), direction: axis }, sampler, Ints::from(0));
        if beam.light.kind == LightKind::Directional {
            paths.rays.origin = Wide3::from(center - radius * beam.axis).add_scaled(sideways, u.sqrt() * radius);
            paths.medium = world.medium_at(&paths.rays, all);
            let back = Rays { direction: -axis, ..paths.rays };
            paths.throughput = world.transmittance(&Segments::endless(back, all, paths.medium, Coherence::Incoherent));
        } else {
            let drop = u * (beam.extent / TAU);
            paths.rays.direction =
                (axis * drop.one_minus()).add_scaled(sideways, (drop * (-drop + 2.0)).max(0.0).sqrt());
            paths.medium = world.medium_at(&paths.rays, all);
        }
        Self { world, beam, emitted: paths.rays, paths, age: map as f32 + 1.0 }
    }

    #[inline(always)]
    fn follow(&mut self, interaction: &mut SurfaceInteraction<I>, photons: &mut Vec<Photon>) {
        let (world, most_depth) = (self.world, self.world.context.view.depth as f32);
        let (mut active, mut turned) = (self.paths.throughput.max_element().above(0.0), Mask::first(0));
        let mut last_cos = Wide::from(1.0);
        for step in 0..MOST_LAYERS {
            let rays = self.paths.rays;
            world.intersect(&Segments::endless(rays, active, self.paths.medium, Coherence::Incoherent), interaction);
            let (found, material) = (interaction.found, &interaction.material);
            if !found.any() {
                break;
            }
            let (distance, cos) = (interaction.distance(&rays), interaction.outward.dot(rays.direction));
            let is_inside = found & interaction.crossed.above(0.0);
            if world.media.participate && is_inside.any() {
                self.cross_medium(interaction, is_inside & turned, [last_cos, cos.abs()], step, photons);
            }
            self.paths.travelled = self.paths.travelled + distance;
            let is_there = material.coverage.above(0.0) & !interaction.false_boundary;
            self.land(interaction, found & turned & is_there & material.rough_share().above(0.0), cos, photons);

            let (passing, smooth_share) = (passing(&self.paths, interaction, step), material.mirror + material.glass);
            let (smooth, [lobe, _]) =
                (found & !passing & smooth_share.above(0.0), self.paths.sampler.pair(Purpose::Lobe, step));
            (self.paths.rays.origin, self.paths.medium) =
                (interaction.spawn_origin(rays.direction), interaction.media[1]);
            self.paths.throughput.set(smooth, self.paths.throughput * smooth_share);
            let turning =
                smooth & !sample_specular(&mut self.paths, interaction, -rays.direction, smooth, lobe * smooth_share);
            self.paths.depth.set(turning, self.paths.depth + 1.0);
            // A shadow ray stops at a false boundary too, so the light beyond one is the photons' to carry.
            let first_turn = (turning | interaction.false_boundary) & !turned;
            active = (passing | smooth)
                & self.paths.throughput.max_element().above(0.0)
                & !self.paths.depth.above(most_depth);
            if let Some(target) = self.beam.target.primitive {
                active = active & (!first_turn | interaction.primitive.equals(target));
            }
            (turned, last_cos) = (turned | first_turn, interaction.outward.dot(self.paths.rays.direction).abs());
        }
    }

    /// Each photon's power after `travelled`, and the area that it would have to itself had nothing turned it.
    #[inline(always)]
    fn power_and_area(&self, travelled: Wide<I>) -> (Wide3<I>, Wide<I>) {
        let (Beam { light, extent, share, .. }, paths) = (self.beam, &self.paths);
        // A light's falloff need not be physical, so it is taken over the whole length of the path.
        let (falloff, spread) = match light.kind {
            LightKind::Directional => (Wide::from(1.0), Wide::from(*extent)),
            _ => (light.incident(self.emitted.at(travelled)).falloff, travelled * travelled * *extent),
        };
        let count = share * (PACKETS * LANES) as f32;
        // Unlike radiance, power does not change with the index.
        let power = paths.throughput * Wide3::from(light.color * (PI / count)) * (paths.eta_scale * falloff * spread);
        (power, spread * count.max(LANES as f32).recip())
    }

    /// Leaves the photons of `mask` on the surface, which they meet at cosine `cos` to its outside.
    #[inline(always)]
    fn land(&self, interaction: &SurfaceInteraction<I>, mask: Mask<I>, cos: Wide<I>, photons: &mut Vec<Photon>) {
        if mask.any() {
            let (power, area) = self.power_and_area(self.paths.travelled);
            let disc = area * (OVERLAP_ON_SURFACES * self.age.powf(-1.0 / 3.0));
            let irradiance = power * (disc * cos.abs().max(0.01)).recip();
            let normal = interaction.outward * Wide::from(1.0).copysign(-cos);
            let place = [interaction.point, normal, irradiance];
            self.store(mask, place, (disc * PI.recip()).sqrt(), interaction.media[0], photons);
        }
    }

    /// Dims the photons by the medium that they cross, and leaves those of `mask` somewhere in it. The `cosines` are
    /// those with the boundaries at the two ends. They never scatter: the paths from the eye do that.
    #[inline(always)]
    fn cross_medium(
        &mut self,
        interaction: &SurfaceInteraction<I>,
        mask: Mask<I>,
        cosines: [Wide<I>; 2],
        step: u32,
        photons: &mut Vec<Photon>,
    ) {
        let (medium, rays) = (self.world.media.coefficients(interaction.crossed), self.paths.rays);
        let (length, mask) = (interaction.distance(&rays), mask & medium.scattering.max_element().above(0.0));
        if mask.any() {
            // An exponential that is cut off at the far end, and never so flat that it cancels.
            let [mut rates, mut totals] = [medium.absorption + medium.scattering; 2];
            for (rate, total) in rates.0.iter_mut().zip(&mut totals.0) {
                *rate = rate.max(length.recip() * 0.1);
                *total = (-*rate * length).exp().one_minus();
            }
            let ([u, channel], even) = (self.paths.sampler.pair(Purpose::Flight, step), Wide3::from(Vec3::ONE));
            let at =
                -(u * choose_channel(totals, even, channel)).one_minus().ln() / choose_channel(rates, even, channel);
            let mut pdfs = rates;
            for (pdf, total) in pdfs.0.iter_mut().zip(totals.0) {
                *pdf = *pdf * (-*pdf * at).exp() / total;
            }
            let (power, area) = self.power_and_area(self.paths.travelled + at);
            let free_path = rates.max_element().recip();
            let ball = area * free_path.min(length) * (OVERLAP_IN_MEDIA * 0.75 / PI);
            let radius = ball.powf(Wide::from(1.0 / 3.0)).min(free_path * 0.5) * self.age.powf(-1.0 / 9.0);
            // Nothing gathers the part of a ball that sticks out of the medium.
            let depth = ((at * cosines[0]).min((length - at) * cosines[1]) / radius).min(1.0);
            let volume = radius * radius * radius * (depth * (-depth * depth + 3.0) + 2.0) * (PI / 3.0);
            let irradiance = power * medium.transmittance(at) * (channel_mean(pdfs) * volume).recip();
            self.store(mask, [rays.at(at), Wide3::zero(), irradiance], radius, interaction.crossed, photons);
        }
        self.paths.throughput = self.paths.throughput * medium.transmittance(length);
    }

    #[inline(always)]
    fn store(&self, mask: Mask<I>, place: [Wide3<I>; 3], radius: Wide<I>, medium: Wide<I>, photons: &mut Vec<Photon>) {
        let [position, normal, irradiance] = place;
        let strength = channel_mean(irradiance);
        for lane in (mask & strength.above(0.0) & strength.below(f32::MAX) & radius.below(f32::MAX)).lanes() {
            photons.push(Photon {
                position: position.lane(lane),
                radius: radius[lane],
                to_light: -self.paths.rays.direction.lane(lane),
                normal: normal.lane(lane),
                irradiance: irradiance.lane(lane),
                medium: medium[lane],
                depth: self.paths.depth[lane],
            });
        }
    }
}

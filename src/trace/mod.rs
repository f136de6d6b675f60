//! The ray tracer and the path tracer.
//!
//! Both work on packets of sixteen rays (`lanes`). A `film` makes eye rays and adds up colours; `whitted` and `path`
//! find those colours; a `world` of primitives tells them what rays hit, and an `interaction` what the surface is like there.

mod analytic;
mod branch;
mod bsdf;
mod bvh;
mod caustics;
mod crowd;
mod detail;
mod emitters;
mod film;
mod footprint;
mod interaction;
mod light_tree;
mod material;
mod media;
mod path;
mod photon_map;
mod primitive;
mod queries;
mod queue;
mod random_walk;
mod ray_tree;
mod rays;
mod sampler;
mod sky;
mod specular;
mod stream;
mod terminator;
#[cfg(test)]
mod tests;
mod triangles;
mod vertex;
mod whitted;
mod wide_bvh;
mod wide_mesh;
mod world;

use std::time::{Duration, Instant};

use glam::{DVec3, UVec2};

use crate::lanes::InstructionSet;
pub use branch::RayKind;
use film::Film;
pub use ray_tree::{Hit, RayTree, TracedRay};
use triangles::BvhCache;
use world::{Method, World};

use crate::picture::{Picture, Progress, Request};
use crate::scene::{Channel, Color, Renderer, View};
use crate::stage::Stage;

/// The most pixels in the first coarse picture.
const COARSE_PIXELS: u32 = 128 * 128;
/// The least time between two pictures of the full size.
const SHOW_EVERY: Duration = Duration::from_millis(200);

/// Traces stages, keeping what it built for their meshes from one picture to the next.
#[derive(Default)]
pub struct Tracer {
    cache: BvhCache,
    set: InstructionSet,
}

impl Tracer {
    /// The finished picture; none if it was cancelled.
    pub fn render(&mut self, stage: &Stage, view: &View, request: &Request, progress: &Progress) -> Option<Picture> {
        let (world, samples) = (self.world(stage, view, progress)?, view.sample_count());
        let film = Film::new(&world, self.set, request, request.size, samples, progress);
        progress.begin(film.sum_count() as u64 * u64::from(samples));
        Some(film.render(samples)).filter(|_| !progress.is_cancelled())
    }

    /// Calls `show` with ever better pictures and their samples per pixel: first coarse, smaller ones with 0 samples,
    /// and last the one that [`Tracer::render`] gives. Returns early if cancelled.
    pub fn refine(
        &mut self,
        stage: &Stage,
        view: &View,
        request: &Request,
        progress: &Progress,
        show: &mut dyn FnMut(&Picture, u32),
    ) {
        let (Some(world), samples) = (self.world(stage, view, progress), view.sample_count()) else { return };
        let shrunk = |halvings: u32| request.size.map(|side| side.div_ceil(1 << halvings));
        let coarsest = (0..).find(|&halvings| shrunk(halvings).as_u64vec2().element_product() <= COARSE_PIXELS.into());
        progress.begin(u64::MAX);
        for size in (1..=coarsest.unwrap_or(0)).rev().map(shrunk) {
            let picture = Film::new(&world, self.set, request, size, 1, progress).render(1);
            if progress.is_cancelled() {
                return;
            }
            show(&picture, 0);
        }

        let film = Film::new(&world, self.set, request, request.size, samples, progress);
        let mut sums = vec![DVec3::ZERO; film.sum_count()];
        progress.begin(sums.len() as u64 * u64::from(samples));
        let (mut done, mut step, mut shown) = (0, 1, None::<Instant>);
        while done < samples {
            let (start, end) = (Instant::now(), samples.min(done + step));
            film.add(done..end, &mut sums);
            done = end;
            // Longer passes fill packets with the samples of fewer pixels, whose rays are more alike.
            if start.elapsed() < SHOW_EVERY / 2 {
                step = done;
            }
            let is_due = done == samples || shown.is_none_or(|shown| shown.elapsed() >= SHOW_EVERY);
            let picture = is_due.then(|| film.resolve(&sums, done));
            if progress.is_cancelled() {
                return;
            }
            if let Some(picture) = picture {
                show(&picture, done);
                shown = Some(Instant::now());
            }
        }
    }

    /// One pixel, exactly as [`Tracer::render`] gives it.
    pub fn pixel(&mut self, stage: &Stage, view: &View, request: &Request, pixel: UVec2) -> Color {
        let (progress, samples) = (&Progress::default(), view.sample_count());
        let Some(world) = self.world(stage, view, progress) else { return Color::ZERO };
        Film::new(&world, self.set, request, request.size, samples, progress).pixel(pixel, samples)
    }

    /// Every ray that the ray tracer casts for the centre of `pixel`, whichever renderer `view` names.
    pub fn ray_tree(&mut self, stage: &Stage, view: &View, size: UVec2, pixel: UVec2) -> RayTree {
        let progress = &Progress::default();
        let Some(world) = World::new(stage, view, Method::Whitted, &mut self.cache, progress) else {
            return RayTree::default();
        };
        Film::new(&world, self.set, &Request::new(size.x, size.y), size, 1, progress).ray_tree(pixel)
    }

    fn world<'a>(&mut self, stage: &'a Stage, view: &View, progress: &Progress) -> Option<World<'a>> {
        // Every other channel is of the first hit alone.
        let bounces = view.renderer == Renderer::Path && view.channel == Channel::Color;
        World::new(stage, view, if bounces { Method::Paths } else { Method::Whitted }, &mut self.cache, progress)
    }
}

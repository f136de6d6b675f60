//! Estimates what a draw costs, and cuts one that costs too much into pieces.
//!
//! Windows resets a device that spends two seconds on one submission, and other systems have longer limits. Costs are
//! in scalar operations, since nothing can be timed before it is too late.

use std::ops::Range;

use glam::UVec2;

use super::variant::{EnvironmentKind, Variant};
use crate::environment::{CELLS_PER_PASS, POINTS_PER_PASS};
use crate::optics::FileLighting;
use crate::scene::Shading;
use crate::stage::{Instance, ShadingContext, Viewpoint};

/// The most that one submission may cost: 0.4 seconds on a device that does 50 billion operations a second.
pub const BUDGET: f64 = 2e10;
/// How often one draw is taken to shade a pixel, at most. Its instances come nearest first, so the rest are hidden.
const LAYERS: f64 = 4.0;
/// The operations of the dearest built-in model, and of finding the direction and the light that a model is given.
const BUILT_IN: f64 = 100.0;
const DIRECTION: f64 = 40.0;
/// Those of placing a triangle, of writing a pixel, and of looking up a map and a shadow map.
const TRIANGLE: f64 = 100.0;
const PIXEL: f64 = 20.0;
const MAP: f64 = 300.0;
const SHADOW: f64 = 30.0;

/// The operations for each part of a draw.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rates {
    /// For a triangle or a line, with its share of the vertices.
    pub primitive: f64,
    /// For a pixel.
    pub pixel: f64,
}

impl Rates {
    /// Those of a draw that lights nothing.
    pub const UNLIT: Self = Self { primitive: TRIANGLE, pixel: PIXEL };

    /// Those of `variant`, whose panes have the models of `files` or else built-in ones.
    pub fn new(variant: &Variant, files: &[Option<FileLighting>], context: &ShadingContext) -> Self {
        let mut rates = Self::UNLIT;
        rates.pixel += MAP * variant.maps.iter().flatten().count() as f64;
        if variant.pass.depth_only {
            return rates;
        }
        if let Some((kind, map)) = variant.pass.shadows.zip(context.view.shadow_map) {
            rates.pixel += SHADOW * kind.lights as f64 * f64::from(2 * map.pcf_radius + 1).powi(2);
        }
        let directions = context.lights.len()
            + match variant.pass.environment {
                None => 0,
                Some(EnvironmentKind::Preview) => 2,
                Some(EnvironmentKind::Integral) => CELLS_PER_PASS + POINTS_PER_PASS,
            };
        for ((_, shading), file) in variant.panes.iter().zip(files) {
            // A file's model may be called twice, to tell its diffuse term from the rest.
            let model = file.as_ref().map_or(BUILT_IN, |it| 2.0 * it.file().work(it.values()) as f64);
            let point = directions as f64 * (DIRECTION + model);
            match shading {
                Shading::Phong => rates.pixel += point,
                // Three corners that it may share with no other, each lit from both sides.
                Shading::Gouraud | Shading::Flat => rates.primitive += 6.0 * point,
            }
        }
        rates
    }
}

/// A square that `instance` cannot outgrow on the picture, in squares of the picture's height.
pub fn coverage(instance: &Instance, viewpoint: &Viewpoint) -> f64 {
    let bounds = instance.bounds();
    let radius = 0.5 * bounds.size().length();
    let nearest = if viewpoint.orthographic { 1.0 } else { (viewpoint.depth(bounds.center()) - radius).max(1e-9) };
    (f64::from(radius) / f64::from(nearest * viewpoint.half_height)).powi(2)
}

/// One draw call's worth of work.
#[derive(Clone, Debug)]
pub struct Workload {
    /// What its parts cost.
    pub rates: Rates,
    /// Its places in the instance buffer.
    pub instances: Range<u32>,
    /// The triangles or lines in its mesh.
    pub primitives: u32,
    /// The pixels that its instances may cover, each counted by itself.
    pub pixels: f64,
}

/// A part of a [`Workload`].
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    /// The first pixel and the size of the rectangle that it keeps to; none for the whole target.
    pub scissor: Option<(UVec2, UVec2)>,
    /// Its instances.
    pub instances: Range<u32>,
    /// Its primitives, of each of those.
    pub primitives: Range<u32>,
    /// Its operations.
    pub cost: f64,
}

impl Workload {
    /// Its operations, on a target of `size`.
    pub fn cost(&self, size: UVec2) -> f64 {
        self.pixel_cost(size) + self.rates.primitive * f64::from(self.primitives) * self.instances.len() as f64
    }

    fn pixel_cost(&self, size: UVec2) -> f64 {
        // Front and back.
        self.rates.pixel * (2.0 * self.pixels).min(LAYERS * size.as_dvec2().element_product())
    }

    /// Its pieces, none of which costs more than `budget` unless a single pixel or primitive does. At any one pixel,
    /// they keep the order of the primitives.
    pub fn pieces(&self, size: UVec2, budget: f64) -> impl Iterator<Item = Piece> {
        let fits = self.cost(size) <= budget;
        let within_half = |cost: f64| if fits { u32::MAX } else { ((0.5 * budget / cost) as u32).max(1) };
        let most_pixels = within_half(LAYERS * self.rates.pixel);
        let tile = if fits || self.pixel_cost(size) <= 0.5 * budget {
            size
        } else {
            let width = most_pixels.isqrt().max(most_pixels / size.y).min(size.x);
            UVec2::new(width, most_pixels / width)
        };
        let most_primitives = within_half(self.rates.primitive);
        let most_instances = if fits { u32::MAX } else { (most_primitives / self.primitives.max(1)).max(1) };
        let tiles = cut(0..size.y, tile.y).flat_map(move |y| {
            cut(0..size.x, tile.x)
                .map(move |x| (UVec2::new(x.start, y.start), UVec2::new(x.end - x.start, y.end - y.start)))
        });
        tiles.flat_map(move |(corner, extent)| {
            cut(self.instances.clone(), most_instances).flat_map(move |instances| {
                cut(0..self.primitives, most_primitives).map(move |primitives| Piece {
                    scissor: (extent != size).then_some((corner, extent)),
                    cost: self.pixel_cost(extent)
                        + self.rates.primitive * instances.len() as f64 * primitives.len() as f64,
                    instances: instances.clone(),
                    primitives,
                })
            })
        })
    }
}

fn cut(range: Range<u32>, step: u32) -> impl Iterator<Item = Range<u32>> {
    let end = range.end;
    range.step_by(step as usize).map(move |start| start..start.saturating_add(step).min(end))
}

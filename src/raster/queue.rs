//! Per-pixel lighting, many samples side by side. It is most of the work under Phong shading.

use super::instance::ShadingPoint;
use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Mask, Vector, Wide, Wide3, vectorized};
use crate::optics::{ConstantVisibility, ShadingGeometry, Surface, Terms, direct_light};
use crate::scene::Color;
use crate::stage::{ShadingContext, SurfaceShader};

/// Samples of one instance that wait to be lit, component by component.
#[derive(Default)]
pub struct Queue {
    set: InstructionSet,
    count: usize,
    /// Each one's pixel, and the share of its colour that goes there.
    targets: [(usize, f32); LANES],
    points: [[f32; LANES]; 3],
    normals: [[f32; LANES]; 3],
    bitangents: [[f32; LANES]; 3],
    /// Each one's own surface; empty where they all have the instance's.
    surfaces: Vec<Surface>,
}

impl Queue {
    /// Adds a sample, whose normal may have any length, and says whether that fills the queue.
    #[inline]
    pub fn push(&mut self, pixel: usize, weight: f32, (at, surface): (ShadingPoint, Option<Surface>)) -> bool {
        let lane = self.count % LANES;
        for axis in 0..3 {
            (self.points[axis][lane], self.normals[axis][lane]) = (at.point[axis], at.normal[axis]);
            self.bitangents[axis][lane] = at.bitangent[axis];
        }
        self.targets[lane] = (pixel, weight);
        if let Some(surface) = surface {
            self.surfaces.push(surface);
        }
        self.count += 1;
        self.count == LANES
    }

    /// Lights the samples, adds them to their `pixels`, and forgets them.
    pub fn flush(&mut self, context: &ShadingContext, shader: &SurfaceShader, pixels: &mut [Color]) {
        if self.count > 0 {
            self.set.run(Lighting { queue: self, context, shader, pixels });
            self.count = 0;
            self.surfaces.clear();
        }
    }
}

/// [`ShadingContext::reflected`] for a queue.
struct Lighting<'a> {
    queue: &'a Queue,
    context: &'a ShadingContext,
    shader: &'a SurfaceShader,
    pixels: &'a mut [Color],
}

impl Kernel for Lighting<'_> {
    type Output = ();

    fn run<I: Isa>(self) {
        let Self { queue, context, shader: SurfaceShader { model, surface, .. }, pixels } = self;
        vectorized!(I, {
            let (point, n, eye) =
                (load::<I>(&queue.points), load(&queue.normals).normalize_or_zero(), &context.viewpoint);
            let v = if eye.orthographic {
                Wide3::from(-eye.forward)
            } else {
                (Wide3::from(eye.position) - point).normalize_or_zero()
            };
            let mut surface = surface.splat::<Wide3<I>>();
            for (lane, own) in queue.surfaces.iter().enumerate() {
                surface.set(Mask::from_bits(1 << lane), own);
            }
            let (at, active) = (ShadingGeometry { n, v, bitangent: load(&queue.bitangents) }, Mask::first(queue.count));
            let lobes =
                direct_light(model, &surface, &at, point, &context.lights, active, &mut ConstantVisibility(1.0));
            let color = Terms::new(&surface, lobes).total();
            for (lane, &(pixel, weight)) in queue.targets[..queue.count].iter().enumerate() {
                pixels[pixel] += weight * color.lane(lane);
            }
        })
    }
}

#[inline(always)]
fn load<I: Isa>(&[x, y, z]: &[[f32; LANES]; 3]) -> Wide3<I> {
    Wide3([Wide::from(x), Wide::from(y), Wide::from(z)])
}

//! Per-pixel lighting, many samples side by side. It is most of the work under Phong shading.

use glam::Vec3;

use super::front::Frame;
use super::instance::{DrawnInstance, ShadingPoint};
use super::shadows::ShadowLookup;
use crate::environment::Passes;
use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Mask, Vector, Wide, Wide3, vectorized};
use crate::optics::{ShadingGeometry, Surface, Terms, direct_light};
use crate::scene::Color;
use crate::stage::SurfaceShader;

/// Samples of one instance that wait to be lit, component by component.
#[derive(Default)]
pub struct Queue {
    /// Which of their pixels' samples they are.
    pub sample: u32,
    set: InstructionSet,
    count: usize,
    /// Each one's pixel, and the share of its colour that goes there.
    targets: [(usize, f32); LANES],
    points: [[f32; LANES]; 3],
    normals: [[f32; LANES]; 3],
    bitangents: [[f32; LANES]; 3],
    /// Their triangles' normals, for the shadow maps.
    plane_normals: [Vec3; LANES],
    /// Each one's own surface; empty where they all have the instance's.
    surfaces: Vec<Surface>,
}

impl Queue {
    /// Adds a sample, whose normal may have any length, and says whether that fills the queue.
    #[inline]
    pub fn push(
        &mut self,
        pixel: usize,
        weight: f32,
        (at, surface): (ShadingPoint, Option<Surface>),
        plane_normal: Vec3,
    ) -> bool {
        let lane = self.count % LANES;
        for axis in 0..3 {
            (self.points[axis][lane], self.normals[axis][lane]) = (at.point[axis], at.normal[axis]);
            self.bitangents[axis][lane] = at.bitangent[axis];
        }
        (self.targets[lane], self.plane_normals[lane]) = ((pixel, weight), plane_normal);
        if let Some(surface) = surface {
            self.surfaces.push(surface);
        }
        self.count += 1;
        self.count == LANES
    }

    /// Lights the samples, adds them to their `pixels`, and forgets them.
    pub fn flush(&mut self, frame: &Frame, drawn: &DrawnInstance, pixels: &mut [Color]) {
        if self.count > 0 {
            self.set.run(Lighting { queue: self, frame, drawn, pixels });
            self.count = 0;
            self.surfaces.clear();
        }
    }
}

/// The lights, their shadows and the environment, for a queue.
struct Lighting<'a> {
    queue: &'a Queue,
    frame: &'a Frame<'a>,
    drawn: &'a DrawnInstance<'a>,
    pixels: &'a mut [Color],
}

impl Kernel for Lighting<'_> {
    type Output = ();

    fn run<I: Isa>(self) {
        let Self { queue, frame: Frame { context, shadows, .. }, drawn, pixels } = self;
        let SurfaceShader { model, surface, .. } = &drawn.shader;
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
            let mut lookup = ShadowLookup { shadows, points: point, normals: &queue.plane_normals };
            let lobes = direct_light(model, &surface, &at, point, &context.lights, active, &mut lookup);
            let mut color = Terms::new(&surface, lobes).total();
            if let Some(environment) = &context.environment {
                let passes = Passes::of_sample(queue.sample, context.view.sample_count());
                color = color + environment.reflected((model, &drawn.lobe), &surface, &at, active, passes).sum();
            }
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

//! Per-pixel lighting, many samples side by side. It is most of the work under Phong shading.

use super::fragment::Unlit;
use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Mask, Vector, Wide, Wide3, vectorized};
use crate::optics::{ConstantVisibility, ShadingGeometry, Surface, Terms, direct_light};
use crate::scene::Color;
use crate::stage::{ShadingContext, SurfaceShader};

/// Samples of one instance that wait to be lit, component by component.
#[derive(Default)]
pub struct Queue {
    set: InstructionSet,
    count: usize,
    pixels: [usize; LANES],
    tints: [[f32; LANES]; 3],
    points: [[f32; LANES]; 3],
    normals: [[f32; LANES]; 3],
    shininess: [f32; LANES],
    roughness: [f32; LANES],
}

impl Queue {
    /// Adds a sample of pixel number `pixel`, and says whether that fills the queue.
    #[inline]
    pub fn push(&mut self, pixel: usize, sample: Unlit) -> bool {
        let lane = self.count % LANES;
        for axis in 0..3 {
            (self.points[axis][lane], self.normals[axis][lane]) = (sample.point[axis], sample.normal[axis]);
            self.tints[axis][lane] = sample.tint[axis];
        }
        self.pixels[lane] = pixel;
        (self.shininess[lane], self.roughness[lane]) = (sample.shininess, sample.roughness);
        self.count += 1;
        self.count == LANES
    }

    /// Lights the samples, adds them to their `pixels`, and forgets them.
    pub fn flush(&mut self, context: &ShadingContext, shader: &SurfaceShader, pixels: &mut [Color]) {
        if self.count > 0 {
            self.set.run(Lighting { queue: self, context, shader, pixels });
            self.count = 0;
        }
    }
}

/// [`ShadingContext::shade`] for a queue.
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
            let (shininess, roughness) = (Wide::from(queue.shininess), Wide::from(queue.roughness));
            let (surface, at) = (Surface { shininess, roughness, ..surface.splat() }, ShadingGeometry::new(n, v));
            let active = Mask::first(queue.count);
            let lobes =
                direct_light(model, &surface, &at, point, &context.lights, active, &mut ConstantVisibility(1.0));
            let color = Terms::new(&surface, lobes).total(load(&queue.tints));
            for (lane, &pixel) in queue.pixels[..queue.count].iter().enumerate() {
                pixels[pixel] += color.lane(lane);
            }
        })
    }
}

#[inline(always)]
fn load<I: Isa>(&[x, y, z]: &[[f32; LANES]; 3]) -> Wide3<I> {
    Wide3([Wide::from(x), Wide::from(y), Wide::from(z)])
}

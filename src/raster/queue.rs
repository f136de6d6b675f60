//! Per-pixel lighting, many samples side by side. It is most of the work under Phong shading.

use super::fragment::Unlit;
use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Wide, Wide3, vectorized};
use crate::optics::{Surface, Vector};
use crate::scene::Color;
use crate::stage::{Finish, Rig};

/// Samples of one body that wait to be lit, component by component.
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
    pub fn flush(&mut self, rig: &Rig, finish: &Finish, pixels: &mut [Color]) {
        if self.count > 0 {
            self.set.run(Lighting { queue: self, rig, finish, pixels });
            self.count = 0;
        }
    }
}

/// [`Rig::shade`] for a queue.
struct Lighting<'a> {
    queue: &'a Queue,
    rig: &'a Rig,
    finish: &'a Finish,
    pixels: &'a mut [Color],
}

impl Kernel for Lighting<'_> {
    type Output = ();

    fn run<I: Isa>(self) {
        let Self { queue, rig, finish: Finish { model, surface, .. }, pixels } = self;
        vectorized!(I, {
            let (point, n, eye) = (load::<I>(&queue.points), load(&queue.normals).unit(), &rig.viewpoint);
            let v =
                if eye.orthographic { Wide3::from(-eye.forward) } else { (Wide3::from(eye.position) - point).unit() };
            let surface = Surface {
                emissive: surface.emissive.into(),
                ambient: surface.ambient.into(),
                diffuse: surface.diffuse.into(),
                specular: surface.specular.into(),
                shininess: Wide::from(queue.shininess),
                roughness: Wide::from(queue.roughness),
                f0: surface.f0.into(),
                eta: surface.eta.into(),
            };
            let (mut tinted, mut plain): (Wide3<I>, Wide3<I>) = (surface.ambient, surface.emissive);
            for lamp in &rig.lamps {
                let incident = lamp.incident(point);
                let light = Wide3::from(lamp.color) * incident.falloff;
                let lobes = model.reflect(&surface, n, incident.to_light, v);
                (tinted, plain) = (tinted + light * lobes.diffuse, plain + light * lobes.specular);
            }
            let color = plain + load(&queue.tints) * tinted;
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

//! A few rows of the picture: who owns each sample, and then its colour.

use glam::{DVec2, IVec2, Vec3};

use super::fragment::{Fragment, Patch};
use super::front::Frame;
use super::queue::Queue;
use super::triangle::{Triangle, Window, snap_offset};
use super::{Counts, painter, scanline, zbuffer};
use crate::picture::sample_offset;
use crate::scene::{Channel, Color, Renderer};

/// The owner of a sample that no triangle covers.
pub const NOBODY: u32 = u32::MAX;

/// The buffers of one window, for one sample of each pixel at a time.
pub struct Band<'a> {
    /// The picture that it is part of.
    pub frame: &'a Frame<'a>,
    /// The triangles that may reach it, in the order of drawing. Owners are places in this list.
    pub triangles: &'a [&'a Triangle],
    /// Its pixels.
    pub window: Window,
    /// Where the current sample lies in each pixel, in subpixels.
    pub offset: IVec2,
    /// The triangle that shows at each sample.
    pub owners: Vec<u32>,
    /// The z-buffer's depths; empty for the other renderers.
    pub nearness: Vec<f32>,
    /// The work done so far.
    pub counts: Counts,
    exact_offset: DVec2,
    /// Each triangle's place in `patches`, which are made when first needed.
    places: Vec<u32>,
    patches: Vec<Patch<'a>>,
}

impl<'a> Band<'a> {
    /// An empty `window`, ready for its first sample.
    pub fn new(frame: &'a Frame<'a>, triangles: &'a [&'a Triangle], window: Window) -> Self {
        let mut band = Self {
            frame,
            triangles,
            window,
            offset: IVec2::ZERO,
            owners: vec![NOBODY; (window.max - window.min).element_product() as usize],
            nearness: Vec::new(),
            counts: Counts::default(),
            exact_offset: DVec2::ZERO,
            places: vec![NOBODY; triangles.len()],
            patches: Vec::new(),
        };
        band.aim(0);
        band
    }

    /// Makes each of `pixels` the mean of its samples; none if it was cancelled.
    pub fn draw(&mut self, pixels: &mut [Color]) -> Option<()> {
        let samples = self.frame.rig.view.sample_count();
        pixels.fill(Vec3::ZERO);
        for sample in 0..samples {
            self.aim(sample);
            self.owners.fill(NOBODY);
            match self.frame.rig.view.renderer {
                Renderer::Scanline => scanline::resolve(self),
                Renderer::Painter => painter::resolve(self),
                _ => zbuffer::resolve(self),
            }?;
            self.add_colors(pixels)?;
            self.frame.progress.advance((self.window.max.y - self.window.min.y) as u64);
        }
        if samples > 1 {
            pixels.iter_mut().for_each(|pixel| *pixel /= samples as f32);
        }
        Some(())
    }

    /// Whether the material of triangle `owner` has an alpha map.
    pub fn is_holed(&self, owner: u32) -> bool {
        self.frame.bodies[self.triangles[owner as usize].body as usize].holed
    }

    /// Whether that map leaves it in place in column `x` and row `y`.
    pub fn covers(&mut self, owner: u32, x: i32, y: i32) -> bool {
        let sample = self.sample(x, y);
        self.patch(owner).covers(sample)
    }

    /// How the last sample of `pixel` got its colour.
    pub fn fragment(&mut self, pixel: IVec2) -> Option<Fragment> {
        let (owner, sample) = (self.owners[self.window.index(pixel.x, pixel.y)], self.sample(pixel.x, pixel.y));
        (owner != NOBODY).then(|| self.patch(owner).fragment(sample))
    }

    fn aim(&mut self, sample: u32) {
        let offset = sample_offset(sample, self.frame.rig.view.sample_count());
        (self.offset, self.exact_offset) = (snap_offset(offset), offset.as_dvec2());
    }

    fn sample(&self, x: i32, y: i32) -> DVec2 {
        IVec2::new(x, y).as_dvec2() + self.exact_offset
    }

    fn patch(&mut self, owner: u32) -> &Patch<'a> {
        let place = &mut self.places[owner as usize];
        if *place == NOBODY {
            *place = self.patches.len() as u32;
            self.patches.push(Patch::new(self.frame, self.triangles[owner as usize]));
        }
        &self.patches[*place as usize]
    }

    /// Colours each sample once, now that its owner is known, so that hidden surfaces cost no lighting.
    fn add_colors(&mut self, pixels: &mut [Color]) -> Option<()> {
        let (Window { min, max }, frame, owners) = (self.window, self.frame, std::mem::take(&mut self.owners));
        let width = (max.x - min.x) as usize;
        let (rig, mut queue, mut queued, mut end) = (&frame.rig, Queue::default(), 0, 0);
        for (y, row) in (min.y..).zip(owners.chunks(width)) {
            let row_start = end;
            for run in row.chunk_by(|a, b| a == b) {
                frame.go_on()?;
                let (span, first) = (end..end + run.len(), self.sample(min.x + (end - row_start) as i32, y));
                end = span.end;
                if run[0] == NOBODY {
                    pixels[span].iter_mut().for_each(|pixel| *pixel += rig.background);
                    continue;
                }
                let (body, patch) = (self.triangles[run[0] as usize].body as usize, self.patch(run[0]));
                let samples = span.zip((0..).map(|step: i32| first + DVec2::new(step.into(), 0.0)));
                if patch.lights_samples() && rig.view.channel == Channel::Color {
                    if body != queued {
                        queue.flush(rig, &frame.bodies[queued].finish, pixels);
                        queued = body;
                    }
                    for (pixel, sample) in samples {
                        if queue.push(pixel, patch.unlit(sample)) {
                            queue.flush(rig, &frame.bodies[body].finish, pixels);
                        }
                    }
                } else {
                    samples.for_each(|(pixel, sample)| pixels[pixel] += patch.color(sample));
                }
                self.counts.lighting += u64::from(patch.lights_samples()) * run.len() as u64;
                self.counts.covered += run.len() as u64;
            }
        }
        if let Some(body) = frame.bodies.get(queued) {
            queue.flush(rig, &body.finish, pixels);
        }
        self.owners = owners;
        Some(())
    }
}

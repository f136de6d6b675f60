//! A few rows of the picture: who owns each sample, and then its colour.

use glam::{DVec2, IVec2, Vec3};

use super::counts::Counts;
use super::fragment::{Fragment, Interpolator};
use super::front::Frame;
use super::queue::Queue;
use super::triangle::{Triangle, Window, snap_offset};
use crate::picture::sample_offset;
use crate::scene::{Channel, Color};

/// The owner of a sample that no triangle covers.
pub const NO_TRIANGLE: u32 = u32::MAX;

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
    /// Each triangle's place in `interpolators`, which are made when first needed.
    places: Vec<u32>,
    interpolators: Vec<Interpolator<'a>>,
}

impl<'a> Band<'a> {
    /// An empty `window`, ready for its first sample.
    pub fn new(frame: &'a Frame<'a>, triangles: &'a [&'a Triangle], window: Window) -> Self {
        let mut band = Self {
            frame,
            triangles,
            window,
            offset: IVec2::ZERO,
            owners: vec![NO_TRIANGLE; (window.max - window.min).element_product() as usize],
            nearness: Vec::new(),
            counts: Counts::default(),
            exact_offset: DVec2::ZERO,
            places: vec![NO_TRIANGLE; triangles.len()],
            interpolators: Vec::new(),
        };
        band.select_sample(0);
        band
    }

    /// Makes each of `pixels` the mean of its samples, whose owners `resolve` finds; none if it was cancelled.
    pub fn draw(&mut self, pixels: &mut [Color], resolve: fn(&mut Self) -> Option<()>) -> Option<()> {
        let samples = self.frame.context.view.sample_count();
        pixels.fill(Vec3::ZERO);
        for sample in 0..samples {
            self.select_sample(sample);
            self.owners.fill(NO_TRIANGLE);
            resolve(self)?;
            self.add_colors(pixels)?;
            self.frame.progress.advance((self.window.max.y - self.window.min.y) as u64);
        }
        if samples > 1 {
            pixels.iter_mut().for_each(|pixel| *pixel /= samples as f32);
        }
        Some(())
    }

    /// Whether the material of triangle `owner` has an alpha map.
    pub fn is_alpha_tested(&self, owner: u32) -> bool {
        self.frame.instances[self.triangles[owner as usize].drawn as usize].alpha_tested
    }

    /// Whether that map leaves it in place in column `x` and row `y`.
    pub fn covers(&mut self, owner: u32, x: i32, y: i32) -> bool {
        let sample = self.sample(x, y);
        self.interpolator(owner).covers(sample)
    }

    /// How the last sample of `pixel` got its colour.
    pub fn fragment(&mut self, pixel: IVec2) -> Option<Fragment> {
        let (owner, sample) = (self.owners[self.window.index(pixel.x, pixel.y)], self.sample(pixel.x, pixel.y));
        (owner != NO_TRIANGLE).then(|| self.interpolator(owner).fragment(sample))
    }

    fn select_sample(&mut self, sample: u32) {
        let offset = sample_offset(sample, self.frame.context.view.sample_count());
        (self.offset, self.exact_offset) = (snap_offset(offset), offset.as_dvec2());
    }

    fn sample(&self, x: i32, y: i32) -> DVec2 {
        IVec2::new(x, y).as_dvec2() + self.exact_offset
    }

    fn interpolator(&mut self, owner: u32) -> &Interpolator<'a> {
        let place = &mut self.places[owner as usize];
        if *place == NO_TRIANGLE {
            *place = self.interpolators.len() as u32;
            self.interpolators.push(Interpolator::new(self.frame, self.triangles[owner as usize]));
        }
        &self.interpolators[*place as usize]
    }

    /// Colours each sample once, now that its owner is known, so that hidden surfaces cost no lighting.
    fn add_colors(&mut self, pixels: &mut [Color]) -> Option<()> {
        let (Window { min, max }, frame, owners) = (self.window, self.frame, std::mem::take(&mut self.owners));
        let width = (max.x - min.x) as usize;
        let (context, mut queue, mut queued, mut end) = (&frame.context, Queue::default(), 0, 0);
        for (y, row) in (min.y..).zip(owners.chunks(width)) {
            let row_start = end;
            for run in row.chunk_by(|a, b| a == b) {
                frame.check_cancelled()?;
                let (span, first) = (end..end + run.len(), self.sample(min.x + (end - row_start) as i32, y));
                end = span.end;
                if run[0] == NO_TRIANGLE {
                    pixels[span].iter_mut().for_each(|pixel| *pixel += context.background);
                    continue;
                }
                let (drawn, interpolator) = (self.triangles[run[0] as usize].drawn as usize, self.interpolator(run[0]));
                let samples = span.zip((0..).map(|step: i32| first + DVec2::new(step.into(), 0.0)));
                if interpolator.lights_samples() && context.view.channel == Channel::Color {
                    if drawn != queued {
                        queue.flush(context, &frame.instances[queued].shader, pixels);
                        queued = drawn;
                    }
                    for (pixel, sample) in samples {
                        if queue.push(pixel, interpolator.unlit(sample)) {
                            queue.flush(context, &frame.instances[drawn].shader, pixels);
                        }
                    }
                } else {
                    samples.for_each(|(pixel, sample)| pixels[pixel] += interpolator.color(sample));
                }
                self.counts.lighting += u64::from(interpolator.lights_samples()) * run.len() as u64;
                self.counts.covered += run.len() as u64;
            }
        }
        if let Some(drawn) = frame.instances.get(queued) {
            queue.flush(context, &drawn.shader, pixels);
        }
        self.owners = owners;
        Some(())
    }
}

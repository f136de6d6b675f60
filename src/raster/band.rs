//! A few rows of the picture: who owns each sample, and then its colour.

use std::ops::Range;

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
    /// The opaque triangles that may reach it, in the order of drawing. Owners are places in this list.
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
    /// Those, and after them the blended ones from back to front.
    all_triangles: &'a [&'a Triangle],
    /// The nearest blended triangle at each sample, and the share of what is opaque that shows through them all.
    blended: Vec<(u32, f32)>,
    queue: Queue,
    /// The instance whose samples are in the queue.
    queued: usize,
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
            triangles: &triangles[..triangles.partition_point(|it| !frame.instances[it.drawn as usize].blended)],
            all_triangles: triangles,
            blended: Vec::new(),
            queue: Queue::default(),
            queued: 0,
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
            self.add_blended(pixels)?;
            self.add_opaque(pixels)?;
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
        self.interpolator(owner).coverage(sample) > 0.0
    }

    /// How the nearest surface at the last sample of `pixel` got its colour.
    pub fn fragment(&mut self, pixel: IVec2) -> Option<Fragment> {
        let (index, sample) = (self.window.index(pixel.x, pixel.y), self.sample(pixel.x, pixel.y));
        let blended = self.blended.get(index).map(|&(nearest, _)| nearest).filter(|&nearest| nearest != NO_TRIANGLE);
        let owner = blended.unwrap_or(self.owners[index]);
        (owner != NO_TRIANGLE).then(|| self.interpolator(owner).fragment(sample))
    }

    fn select_sample(&mut self, sample: u32) {
        let offset = sample_offset(sample, self.frame.context.view.sample_count());
        (self.offset, self.exact_offset, self.queue.sample) = (snap_offset(offset), offset.as_dvec2(), sample);
    }

    fn sample(&self, x: i32, y: i32) -> DVec2 {
        IVec2::new(x, y).as_dvec2() + self.exact_offset
    }

    fn interpolator(&mut self, owner: u32) -> &Interpolator<'a> {
        let place = &mut self.places[owner as usize];
        if *place == NO_TRIANGLE {
            *place = self.interpolators.len() as u32;
            self.interpolators.push(Interpolator::new(self.frame, self.all_triangles[owner as usize]));
        }
        &self.interpolators[*place as usize]
    }

    /// Composites the blended triangles that lie before each sample's owner. Going from front to back, each adds its
    /// share to the pixel directly, and leaves less for the rest.
    fn add_blended(&mut self, pixels: &mut [Color]) -> Option<()> {
        self.blended.clear();
        if self.triangles.len() == self.all_triangles.len() {
            return Some(());
        }
        self.blended.resize(pixels.len(), (NO_TRIANGLE, 1.0));
        let planes: Vec<_> = self.all_triangles.iter().map(|triangle| triangle.plane(self.offset)).collect();
        for triangle in (self.triangles.len()..self.all_triangles.len()).rev() {
            self.frame.check_cancelled()?;
            for (y, columns) in self.all_triangles[triangle].spans(self.window, self.offset) {
                for (index, x) in (self.window.index(columns.start, y)..).zip(columns) {
                    let owner = planes.get(self.owners[index] as usize);
                    if owner.is_some_and(|owner| owner.at(x, y) >= planes[triangle].at(x, y)) {
                        continue;
                    }
                    let (sample, (nearest, left)) = (self.sample(x, y), self.blended[index]);
                    let coverage = self.interpolator(triangle as u32).coverage(sample);
                    if coverage > 0.0 && left > 0.0 {
                        let nearest = if nearest == NO_TRIANGLE { triangle as u32 } else { nearest };
                        self.blended[index] = (nearest, left * (1.0 - coverage));
                        self.counts.written += 1;
                        self.add_run(triangle as u32, index..index + 1, sample, Some(left * coverage), pixels);
                    }
                }
            }
        }
        Some(())
    }

    /// Colours each sample once, now that its owner is known, so that hidden surfaces cost no lighting.
    fn add_opaque(&mut self, pixels: &mut [Color]) -> Option<()> {
        let (Window { min, max }, frame, owners) = (self.window, self.frame, std::mem::take(&mut self.owners));
        let mut end = 0;
        for (y, row) in (min.y..).zip(owners.chunks((max.x - min.x) as usize)) {
            let row_start = end;
            for run in row.chunk_by(|a, b| a == b) {
                frame.check_cancelled()?;
                let (span, first) = (end..end + run.len(), self.sample(min.x + (end - row_start) as i32, y));
                end = span.end;
                if run[0] != NO_TRIANGLE {
                    self.counts.covered += run.len() as u64;
                    self.add_run(run[0], span, first, None, pixels);
                    continue;
                }
                for (pixel, step) in span.zip(0..) {
                    let (nearest, left) = self.blended.get(pixel).copied().unwrap_or((NO_TRIANGLE, 1.0));
                    self.counts.covered += u64::from(nearest != NO_TRIANGLE);
                    pixels[pixel] += left * frame.backdrop(first + DVec2::new(f64::from(step), 0.0));
                }
            }
        }
        if let Some(drawn) = frame.instances.get(self.queued) {
            self.queue.flush(frame, drawn, pixels);
        }
        self.owners = owners;
        Some(())
    }

    /// Adds the colours of `triangle` to a `span` of one row, whose first sample is at `first`. Without a `weight`,
    /// each has what the blended triangles have left.
    #[inline]
    fn add_run(&mut self, triangle: u32, span: Range<usize>, first: DVec2, weight: Option<f32>, pixels: &mut [Color]) {
        self.interpolator(triangle);
        let interpolator = &self.interpolators[self.places[triangle as usize] as usize];
        let (Frame { context, instances, .. }, drawn) =
            (self.frame, self.all_triangles[triangle as usize].drawn as usize);
        self.counts.lighting += u64::from(interpolator.lights_samples()) * span.len() as u64;
        let weight = |pixel: usize| weight.or(self.blended.get(pixel).map(|&(_, left)| left)).unwrap_or(1.0);
        let samples = span.zip((0..).map(|step: i32| first + DVec2::new(step.into(), 0.0)));
        if !interpolator.lights_samples() || context.view.channel != Channel::Color {
            return samples.for_each(|(pixel, sample)| pixels[pixel] += weight(pixel) * interpolator.color(sample));
        }
        if drawn != self.queued {
            self.queue.flush(self.frame, &instances[self.queued], pixels);
            self.queued = drawn;
        }
        let is_shadowed = context.view.active_shadow_map().is_some();
        for (pixel, sample) in samples {
            let sample = interpolator.sample(sample);
            let plane_normal = if is_shadowed { interpolator.plane_normal(sample.0.normal) } else { sample.0.normal };
            if self.queue.push(pixel, weight(pixel), sample, plane_normal) {
                self.queue.flush(self.frame, &instances[drawn], pixels);
            }
        }
    }
}

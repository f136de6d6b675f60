//! What a surface reflects of an environment when nothing casts shadows: (1/π) ∫ radiance · bracket dω.
//!
//! The map's cells serve broad lobes and small bright lights, and directions drawn from the highlight serve narrow
//! lobes. They are combined by the power heuristic of Veach and Guibas, "Optimally Combining Sampling Techniques for
//! Monte Carlo Rendering", 1995, section 3.4. Nothing is random, so the GPU's environment.wgsl gives the same picture.

use std::f32::consts::{FRAC_1_PI, LOG2_E, TAU};

use glam::{Vec3, vec3};

use super::light::EnvironmentLight;
use super::lobe::{GOLDEN, SpecularLobe, VisibleNormals};
use super::median_cut::{CELLS, Cell};
use super::panorama::brightness;
use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::optics::{LightingModel, Lobes, Model, ShadingGeometry, Surface};

/// The mean of so many passes is the whole integral.
const SLICES: u32 = 4;
/// The cells in one pass.
pub const CELLS_PER_PASS: usize = CELLS / SLICES as usize;
/// The directions that one pass draws from the highlight.
pub const POINTS_PER_PASS: usize = 32;
/// How many of those the heuristic counts. A cell is an exact sum, so it is worth several of them.
const COUNTED_POINTS: f32 = 32.0;
/// Wider highlights are left to the cells.
const WIDEST: f32 = 0.6;
/// The deviation, in radians, by which the map is blurred for a direction whose pdf is 1: Křivánek and Colbert,
/// "Real-time Shading with Filtered Importance Sampling", 2008.
const FILTER: f32 = 0.02;

/// Some of the passes that the integral is spread over, so that anti-aliasing need not multiply its cost.
#[derive(Clone, Copy, Debug)]
pub struct Passes {
    first: u32,
    step: u32,
}

impl Passes {
    /// Those that make the whole integral.
    pub const ALL: Self = Self::of_sample(0, 1);

    /// How many there are in a picture with so many `samples` for each pixel. Pass p is of sample p mod `samples`.
    pub fn count(samples: u32) -> u32 {
        samples * (SLICES >> samples.trailing_zeros().min(SLICES.ilog2()))
    }

    /// Those of one `sample` of so many.
    pub const fn of_sample(sample: u32, samples: u32) -> Self {
        Self { first: sample, step: samples }
    }
}

/// Where a `pass` draws from the highlight: the cosine and sine of an angle, and a number in 0..1.
///
/// Each round of passes covers a Fibonacci lattice, and the next round shifts it.
pub fn lobe_points(pass: u32) -> [Vec3; POINTS_PER_PASS] {
    let round = f64::from(pass / SLICES);
    let (lift, turn) = ((0.5 + round * 0.754_877_666).fract() as f32, (round * 0.569_840_291).fract() as f32);
    std::array::from_fn(|point| {
        let index = (point as u32 * SLICES + pass % SLICES) as f32;
        let (sin, cos) = (TAU * (index * GOLDEN + turn).fract()).sin_cos();
        vec3(cos, sin, (index + lift) / (POINTS_PER_PASS as u32 * SLICES) as f32)
    })
}

impl EnvironmentLight {
    /// The cells of one `pass`, in the world, each brightened to stand for those of the other passes.
    pub fn cells(&self, pass: u32) -> impl Iterator<Item = Cell> {
        // The offset varies, or a pass would always take the same corner of each block of four.
        let pick = move |(block, cells): (usize, &[Cell])| {
            let cell = self.place(&cells[((pass + (block as u32).count_ones()) % SLICES) as usize]);
            Cell { color: SLICES as f32 * cell.color, ..cell }
        };
        self.map.cells.list.chunks_exact(SLICES as usize).enumerate().map(pick)
    }

    /// The density of cells where the map has no brightness, and what each unit of its own brightness adds.
    pub fn cell_density(&self) -> [f32; 2] {
        [self.map.cells.density(0.0), self.map.cells.density_per_brightness]
    }

    /// The mean of `passes`, for the `active` lanes. The other lanes may hold anything.
    #[inline(never)]
    pub fn reflected<I: Isa>(
        &self,
        (model, lobe): (&Model, &SpecularLobe),
        surface: &Surface<Wide3<I>>,
        at: &ShadingGeometry<Wide3<I>>,
        active: Mask<I>,
        passes: Passes,
    ) -> Lobes<Wide3<I>> {
        vectorized!(I, {
            let (width, mut sum) = (lobe.width(surface), Lobes::<Wide3<I>>::zero());
            let has_lobe = if lobe.coefficients == Vec3::ZERO { Mask::first(0) } else { active };
            let (narrow, stand_in) =
                (has_lobe & width.below(WIDEST) & at.n.dot(at.v).above(1e-4), VisibleNormals::new(at, width));
            let count = Passes::count(passes.step);
            for pass in (passes.first..count).step_by(passes.step as usize) {
                for cell in self.cells(pass) {
                    let l = Wide3::from(cell.direction);
                    if !(active & at.n.dot(l).above(0.0)).any() {
                        continue;
                    }
                    let Lobes { diffuse, mut specular } = model.evaluate(surface, at, l);
                    if narrow.any() {
                        let ratio = stand_in.pdf(l) * (COUNTED_POINTS / cell.density);
                        specular = specular * (ratio * ratio + 1.0).recip().select(narrow, 1.0);
                    }
                    sum.diffuse = sum.diffuse + diffuse * Wide3::from(cell.color);
                    sum.specular = sum.specular + specular * Wide3::from(cell.color);
                }
                if !narrow.any() {
                    continue;
                }
                for point in lobe_points(pass) {
                    let l = stand_in.sample(point);
                    let (lit, pdf) = (narrow & at.n.dot(l).above(0.0), stand_in.pdf(l));
                    let radiance = self.filtered(l, pdf, lit);
                    let ratio = self.map.cells.density(brightness(radiance)) / (pdf * COUNTED_POINTS);
                    let scale = self.intensity * FRAC_1_PI / POINTS_PER_PASS as f32;
                    let weight = ((ratio * ratio + 1.0) * pdf).recip() * scale;
                    let specular = model.evaluate(surface, at, l).specular * radiance * weight;
                    sum.specular = sum.specular + specular.select(lit, Vec3::ZERO);
                }
            }
            let share = Wide::from(passes.step as f32 / count as f32);
            Lobes { diffuse: sum.diffuse * share, specular: sum.specular * share }
        })
    }

    /// The whole integral at each of `points`, with its diffuse and specular terms told apart.
    pub fn reflected_at(
        &self,
        model: (&Model, &SpecularLobe),
        surface: &Surface,
        points: &[ShadingGeometry],
    ) -> Vec<Lobes> {
        let all = |surface| InstructionSet::default().run(AtPoints { light: self, model, surface, points });
        let mut lobes = all(*surface);
        // A model from a file gives a packet one sum. Its diffuse term is whatever goes with the diffuse colour.
        if model.0.as_file().is_some() && surface.diffuse != Vec3::ZERO {
            for (lobes, rest) in lobes.iter_mut().zip(all(Surface { diffuse: Vec3::ZERO, ..*surface })) {
                *lobes = Lobes { diffuse: lobes.sum() - rest.sum(), specular: rest.sum() };
            }
        }
        lobes
    }

    /// The map's own radiance around `direction`, blurred over the gaps between directions of that `pdf`.
    #[inline(always)]
    fn filtered<I: Isa>(&self, direction: Wide3<I>, pdf: Wide<I>, active: Mask<I>) -> Wide3<I> {
        let ([u, v], mut radiance) = (self.coordinates(direction), Wide3::zero());
        let level = (pdf.sqrt().recip() * (FILTER / self.map.finest_blur())).ln() * LOG2_E;
        for lane in active.lanes() {
            radiance.set_lane(lane, self.map.levels()[self.nearest_level(level[lane])].bilinear(u[lane], v[lane]));
        }
        radiance
    }
}

struct AtPoints<'a> {
    light: &'a EnvironmentLight,
    model: (&'a Model, &'a SpecularLobe),
    surface: Surface,
    points: &'a [ShadingGeometry],
}

impl Kernel for AtPoints<'_> {
    type Output = Vec<Lobes>;

    fn run<I: Isa>(self) -> Vec<Lobes> {
        let (surface, mut all) = (self.surface.splat(), Vec::with_capacity(self.points.len()));
        for points in self.points.chunks(LANES) {
            let mut at = ShadingGeometry::new(Wide3::<I>::zero(), Wide3::zero());
            for (lane, point) in points.iter().enumerate() {
                at.n.set_lane(lane, point.n);
                at.v.set_lane(lane, point.v);
                at.bitangent.set_lane(lane, point.bitangent);
            }
            let Lobes { diffuse, specular } =
                self.light.reflected(self.model, &surface, &at, Mask::first(points.len()), Passes::ALL);
            all.extend(
                (0..points.len()).map(|lane| Lobes { diffuse: diffuse.lane(lane), specular: specular.lane(lane) }),
            );
        }
        all
    }
}

//! What fills closed glass, and which medium a point is in.
//!
//! Media are numbered from the largest to the smallest, after air at 0, so where several overlap the highest number
//! fills the overlap (after Schmidt and Budge, "Simple Nested Dielectrics in Ray Traced Images", 2002). A ray keeps no
//! list of what it has entered: each boundary asks what lies beyond it, so a missed or shared face spoils nothing.

use glam::Vec3;

use super::bvh::{BuildItem, Bvh, Traversal};
use super::primitive::GeometricPrimitive;
use super::rays::{ROUNDING_ERROR, Rays};
use crate::geometry::Bounds;
use crate::lanes::{Isa, Mask, Real, Row, Vector, Wide, Wide3, gather_vectors, look_up, row, vectorized};
use crate::optics::PosedLight;
use crate::picture::Progress;
use crate::scene::LightKind;

/// The media of a world.
pub struct Media {
    /// By number: the coefficients, then the box and the index.
    records: Vec<[Row; 2]>,
    /// The primitive that encloses each, from number 1 on.
    primitives: Vec<usize>,
    bvh: Bvh,
    /// The media's numbers, in the BVH's order.
    order: Vec<u32>,
    /// Whether any absorbs or scatters.
    pub participate: bool,
}

/// What each lane's medium does to light that crosses it.
pub struct Coefficients<I: Isa> {
    /// σa.
    pub absorption: Wide3<I>,
    /// σs; 0 for the ray tracer.
    pub scattering: Wide3<I>,
    /// g.
    pub anisotropy: Wide<I>,
    /// Where a light may be within it. Any other is hidden by its boundary.
    pub holds_light: Mask<I>,
}

/// A refractive index for each lane.
#[derive(Clone, Copy)]
pub struct Index<I: Isa> {
    /// At the d line.
    pub ior: Wide<I>,
    /// One over the Abbe number, or 0.
    pub dispersion: Wide<I>,
}

impl Media {
    /// The media that `primitives` enclose, whose numbers it gives them; none if it was cancelled.
    pub fn new(
        primitives: &mut [GeometricPrimitive],
        lights: &[PosedLight],
        can_scatter: bool,
        progress: &Progress,
    ) -> Option<Self> {
        let mut closed: Vec<_> = (primitives.iter().enumerate())
            .filter(|(_, it)| it.material.glass > 0.0 && !it.material.is_thin)
            .filter_map(|(index, it)| Some((index, it.instance.filter(|it| !it.material.has_holes())?, it.volume()?)))
            .collect();
        closed.sort_by(|a, b| b.2.total_cmp(&a.2));
        let is_local = |light: &&PosedLight| light.kind != LightKind::Directional;
        let glowing = primitives.iter().filter(|it| it.material.pdf != 0.0).map(|it| it.bounds);
        let sources: Vec<_> =
            lights.iter().filter(is_local).map(|it| Bounds::around([it.position])).chain(glowing).collect();

        let mut records = vec![[[0.0; 8], row(Vec3::ZERO, Vec3::ZERO, 1.0, 0.0)]];
        let (mut items, mut participate) = (Vec::new(), false);
        for &(index, instance, _) in &closed {
            let (GeometricPrimitive { material, bounds, .. }, it) =
                (&mut primitives[index], &instance.material.parameters);
            material.medium = records.len() as u32;
            items.push(BuildItem { min: bounds.min, id: material.medium, max: bounds.max });
            let margin =
                1e-3 * bounds.size() + 32.0 * ROUNDING_ERROR * bounds.min.abs().max(bounds.max.abs()).max_element();
            let (min, max) = (bounds.min - margin, bounds.max + margin);
            let scattering = if can_scatter { it.scattering } else { Vec3::ZERO };
            let overlaps = |source: &Bounds| source.min.cmple(max).all() && source.max.cmpge(min).all();
            let holds_light = scattering != Vec3::ZERO && sources.iter().any(overlaps);
            participate |= it.absorption + scattering != Vec3::ZERO;
            records.push([
                row(it.absorption, scattering, it.anisotropy.clamp(-0.999, 0.999), f32::from(holds_light)),
                row(min, max, material.ior, material.dispersion),
            ]);
        }
        let bvh = Bvh::new(&mut items, 1, progress)?;
        let (order, primitives) = (items.iter().map(|item| item.id).collect(), closed.iter().map(|it| it.0).collect());
        Some(Self { records, primitives, bvh, order, participate })
    }

    /// Whether all is air.
    pub fn is_empty(&self) -> bool {
        self.primitives.is_empty()
    }

    /// The primitive that encloses `medium`; none for air.
    pub fn enclosure(&self, medium: f32) -> Option<usize> {
        self.primitives.get((medium as usize).checked_sub(1)?).copied()
    }

    /// The medium in which each `active` ray starts, given that it is within the one numbered `known`.
    #[inline(never)]
    pub fn at<I: Isa>(
        &self,
        primitives: &[GeometricPrimitive],
        rays: &Rays<I>,
        active: Mask<I>,
        known: Wide<I>,
    ) -> Wide<I> {
        vectorized!(I, {
            let (mut traversal, mut medium) = (Traversal::new(&self.bvh, rays), known);
            while let Some(leaf) = traversal.next(Wide::from(0.0).select(active, -1.0)) {
                let number = self.order[leaf.start];
                let ([min @ .., _, _, _, _, _], [_, _, _, max @ .., _, _]) =
                    (self.records[number as usize][1], self.records[number as usize][1]);
                let is_near = is_within(rays.origin, Vec3::from(min).into(), Vec3::from(max).into());
                let unsure = active & is_near & medium.below(number as f32);
                if unsure.any() {
                    medium.set(primitives[self.primitives[number as usize - 1]].contains(rays, unsure), number as f32);
                }
            }
            medium
        })
    }

    /// Each ray's `medium`, or air if it ends outside that medium's box, having left by a hole in a mesh.
    #[inline(always)]
    pub fn confine<I: Isa>(&self, medium: Wide<I>, end: Wide3<I>) -> Wide<I> {
        let (min, max, ..) = gather_vectors(&look_up(&self.records, medium.to_ints()), 1);
        medium.select(is_within(end, min, max), 0.0)
    }

    /// The coefficients of each lane's `medium`.
    #[inline(always)]
    pub fn coefficients<I: Isa>(&self, medium: Wide<I>) -> Coefficients<I> {
        let (absorption, scattering, anisotropy, holds_light) =
            gather_vectors(&look_up(&self.records, medium.to_ints()), 0);
        Coefficients { absorption, scattering, anisotropy, holds_light: holds_light.above(0.0) }
    }

    /// The index of each lane's `medium`.
    #[inline(always)]
    pub fn index<I: Isa>(&self, medium: Wide<I>) -> Index<I> {
        let (.., ior, dispersion) = gather_vectors(&look_up(&self.records, medium.to_ints()), 1);
        Index { ior, dispersion }
    }
}

#[inline(always)]
fn is_within<I: Isa>(point: Wide3<I>, min: Wide3<I>, max: Wide3<I>) -> Mask<I> {
    let ([a, b, c], [d, e, f]) = ((point - min).0, (max - point).0);
    a.above(0.0) & b.above(0.0) & c.above(0.0) & d.above(0.0) & e.above(0.0) & f.above(0.0)
}

impl<I: Isa> Coefficients<I> {
    /// The share of light that crosses `distance` neither absorbed nor scattered.
    #[inline(always)]
    pub fn transmittance(&self, distance: Wide<I>) -> Wide3<I> {
        beer_lambert(self.absorption + self.scattering, distance)
    }
}

/// exp(−σ·d), for each colour channel.
#[inline(always)]
pub fn beer_lambert<I: Isa>(coefficient: Wide3<I>, distance: Wide<I>) -> Wide3<I> {
    let [red, green, blue] = (coefficient * -distance.max(0.0)).to_array();
    Wide3([red.exp(), green.exp(), blue.exp()])
}

impl<I: Isa> Index<I> {
    /// Itself where `mask` holds, and `other` elsewhere.
    #[inline(always)]
    pub fn select(self, mask: Mask<I>, other: Self) -> Self {
        Self { ior: self.ior.select(mask, other.ior), dispersion: self.dispersion.select(mask, other.dispersion) }
    }

    /// Cauchy's equation, fitted to the index at the d line and to the Abbe number, which spans the F and C lines.
    #[inline(always)]
    pub fn at(self, wavelength: Wide<I>) -> Wide<I> {
        let [d, f, c] = [0.5876_f32, 0.4861, 0.6563].map(|line| (line * line).recip());
        let shift = ((wavelength * wavelength).recip() - d) * (f - c).recip();
        // No Abbe number, however small, makes an index vanish.
        ((self.ior - 1.0) * self.dispersion).mul_add(shift, self.ior).max(self.ior * 0.1)
    }
}

//! The two questions that rays ask of a world: what is nearest, and how much light gets through.

use super::bvh::Traversal;
use super::crowd::Primitives;
use super::interaction::SurfaceInteraction;
use super::primitive::with_ties;
use super::rays::{Coherence, Hits, PixelSpread, ROUNDING_ERROR, Rays, TIE_BIAS};
use super::world::{Method, World};
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3, vectorized};

/// The most holes and panes that a straight ray passes; rounding could otherwise hold it for ever.
pub const MOST_LAYERS: u32 = 4096;
/// An eye ray is cast again from nearby if it is so many times longer than its hit's coordinates.
const FAR: f32 = 16.0;

/// Rays, and the stretch of each that matters.
#[derive(Clone, Copy)]
pub struct Segments<I: Isa> {
    /// The rays.
    pub rays: Rays<I>,
    /// Their lengths; negative where there is no ray.
    pub t_max: Wide<I>,
    /// The media in which they start.
    pub medium: Wide<I>,
    /// How alike they are.
    pub coherence: Coherence,
}

impl<I: Isa> Segments<I> {
    /// The whole of each `active` ray.
    #[inline(always)]
    pub fn endless(rays: Rays<I>, active: Mask<I>, medium: Wide<I>, coherence: Coherence) -> Self {
        Self { rays, t_max: Wide::from(f32::MAX).select(active, -1.0), medium, coherence }
    }

    /// Aims those of `mask` at `target`, stopping just short of any surface on which it lies.
    #[inline(always)]
    pub fn end_at(&mut self, target: Wide3<I>, mask: Mask<I>) {
        let offset = target - self.rays.origin;
        let distance = offset.dot(offset).sqrt();
        self.rays.direction.set(mask, offset * distance.recip());
        self.t_max.set(mask, distance * (1.0 - 2.0 * TIE_BIAS) - target.abs().max_element() * ROUNDING_ERROR);
    }
}

/// What stands in the way of shadow rays.
pub struct Occlusion<I: Isa> {
    /// The rays that meet nothing opaque.
    pub open: Mask<I>,
    /// Those of them that meet something else.
    pub veiled: Mask<I>,
}

/// The primitives that a whole packet is tested against.
#[expect(clippy::large_enum_variant, reason = "it lives on the stack for one query")]
enum Candidates<'a, I: Isa> {
    List(Option<&'a [u32]>),
    Tree(Traversal<'a, I>, &'a [u32]),
}

impl<'a, I: Isa> Candidates<'a, I> {
    /// Some more that rays may meet within `t_max`.
    #[inline(always)]
    fn next(&mut self, t_max: Wide<I>) -> Option<&'a [u32]> {
        match self {
            Self::List(list) => list.take(),
            Self::Tree(traversal, order) => Some(&order[traversal.next(t_max)?]),
        }
    }
}

impl World<'_> {
    /// The first surface within each segment, even where it is cut away.
    #[inline(always)]
    pub fn intersect<I: Isa>(&self, segments: &Segments<I>, interaction: &mut SurfaceInteraction<I>) {
        let hits = self.nearest(segments);
        interaction.compute(self, &segments.rays, segments.medium, &hits, PixelSpread::NONE);
    }

    /// The same for eye rays, which stand for a `pixel` and may come from very far away.
    #[inline(always)]
    pub fn intersect_from_eye<I: Isa>(
        &self,
        segments: &Segments<I>,
        pixel: PixelSpread,
        interaction: &mut SurfaceInteraction<I>,
    ) {
        let (mut segments, mut hits) = (*segments, self.nearest(segments));
        // Ties and rounding grow with a ray's length, and must not depend on where the camera stands.
        let size = segments.rays.at(hits.t_max).abs().max_element();
        let far = hits.found() & hits.t_max.above(size * FAR);
        if far.any() {
            let skipped = hits.t_max * (1.0 - 5.0 * TIE_BIAS) - size;
            segments.rays.origin.set(far, segments.rays.at(skipped));
            segments.t_max.set(far, segments.t_max - skipped);
            hits = self.nearest(&segments);
        }
        interaction.compute(self, &segments.rays, segments.medium, &hits, pixel);
    }

    /// The medium in which each `active` ray starts.
    #[inline(always)]
    pub fn medium_at<I: Isa>(&self, rays: &Rays<I>, active: Mask<I>) -> Wide<I> {
        let air = Wide::from(0.0);
        if self.media.is_empty() { air } else { self.media.at(&self.primitives, rays, active, air) }
    }

    /// Its primitives, for lanes that each take their own.
    #[inline(always)]
    pub fn each(&self) -> Primitives<'_> {
        Primitives { list: &self.primitives, records: &self.shape_records }
    }

    #[inline(never)]
    fn nearest<I: Isa>(&self, Segments { rays, t_max, coherence, .. }: &Segments<I>) -> Hits<I> {
        vectorized!(I, {
            let (mut hits, mut candidates) =
                (Hits::within(*t_max, t_max.above(0.0)), self.candidates(rays, *coherence));
            while let Some(ids) = candidates.next(with_ties(hits.t_max)) {
                for &id in ids {
                    self.primitives[id as usize].intersect(id, rays, *coherence, &mut hits);
                }
            }
            if let (Some(crowd), Coherence::Incoherent) = (&self.crowd, coherence) {
                crowd.intersect::<I, false>(&self.each(), rays, &mut hits);
            }
            hits
        })
    }

    /// What stands within each segment.
    #[inline(never)]
    pub fn occlusion<I: Isa>(&self, Segments { rays, t_max, coherence, .. }: &Segments<I>) -> Occlusion<I> {
        vectorized!(I, {
            let (mut open, mut veiled) = (t_max.above(0.0), Mask::first(0));
            let mut candidates = self.candidates(rays, *coherence);
            while let Some(ids) = candidates.next(t_max.select(open, -1.0)) {
                for &id in ids {
                    let primitive = &self.primitives[id as usize];
                    let met = primitive.occludes(rays, *coherence, t_max.select(open, -1.0));
                    if primitive.is_transmissive {
                        veiled = veiled | met;
                    } else {
                        open = open & !met;
                        if !open.any() {
                            return Occlusion { open, veiled: open };
                        }
                    }
                }
            }
            if let (Some(crowd), Coherence::Incoherent) = (&self.crowd, coherence) {
                let mut hits = Hits::within(*t_max, open);
                veiled = veiled | crowd.intersect::<I, true>(&self.each(), rays, &mut hits);
                open = hits.t_max.above(0.0);
            }
            Occlusion { open, veiled: veiled & open }
        })
    }

    #[inline(always)]
    fn candidates<I: Isa>(&self, rays: &Rays<I>, coherence: Coherence) -> Candidates<'_, I> {
        match (&self.crowd, coherence) {
            (None, _) => Candidates::List(Some(&self.order)),
            (Some(crowd), Coherence::Incoherent) => Candidates::List(Some(&crowd.large)),
            (Some(_), Coherence::Coherent) => Candidates::Tree(Traversal::new(&self.bvh, rays), &self.order),
        }
    }

    /// The share of light that gets straight along each segment; 0 where there is none.
    #[inline(always)]
    pub fn transmittance<I: Isa>(&self, segments: &Segments<I>) -> Wide3<I> {
        let Occlusion { open, mut veiled } = self.occlusion(segments);
        if self.media.participate {
            veiled = veiled | (open & segments.medium.above(0.0));
        }
        let mut transmittance = Wide3([Wide::from(1.0).select(open, 0.0); 3]);
        if veiled.any() {
            let segments = Segments { t_max: segments.t_max.select(veiled, -1.0), ..*segments };
            transmittance.set(veiled, self.transmittance_through(segments));
        }
        transmittance
    }

    /// Takes surfaces one after another, since a ray along an edge intersects both of its triangles.
    #[inline(never)]
    fn transmittance_through<I: Isa>(&self, mut segments: Segments<I>) -> Wide3<I> {
        vectorized!(I, {
            let (mut transmittance, mut interaction) = (Wide3([Wide::from(1.0); 3]), SurfaceInteraction::none());
            for _ in 0..MOST_LAYERS {
                self.intersect(&segments, &mut interaction);
                let (Segments { rays, t_max, .. }, found) = (segments, interaction.found);
                let is_inside = t_max.above(0.0) & interaction.crossed.above(0.0);
                if self.media.participate && is_inside.any() {
                    let distance = interaction.distance(&rays).select(found, t_max);
                    let share = self.media.coefficients(interaction.crossed).transmittance(distance);
                    transmittance.set(is_inside, transmittance * share);
                }
                if !found.any() {
                    break;
                }
                let material = &interaction.material;
                let mut glass = material.glass;
                if self.method == Method::Paths {
                    let fresnel = interaction.split(-rays.direction, interaction.eta()).fresnel;
                    glass = (glass * fresnel.one_minus()).select(material.is_thin, 0.0);
                }
                transmittance
                    .set(found, transmittance * glass.mul_add(material.coverage, material.coverage.one_minus()));
                (segments.rays.origin, segments.medium) =
                    (interaction.spawn_origin(rays.direction), interaction.media[1]);
                let left = t_max - (segments.rays.origin - rays.origin).dot(rays.direction);
                segments.t_max = left.select(found & transmittance.max_element().above(0.0), -1.0);
            }
            transmittance
        })
    }
}

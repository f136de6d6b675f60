//! A primitive's material, laid out so that each lane can take its own.

use crate::lanes::{Ints, Isa, LANES, Mask, Real, Row, Wide, Wide3, gather, gather_vectors, row};
use crate::optics::{Model, Surface};
use crate::stage::{SurfaceShader, back_sign};

/// Everything about a primitive that shading needs.
#[derive(Clone, Debug)]
pub struct HitMaterial {
    /// Its local lighting.
    pub shader: SurfaceShader,
    /// The place of its lighting model in the world's list.
    pub model: u32,
    /// r.
    pub mirror: f32,
    /// t.
    pub glass: f32,
    /// The glass's index.
    pub ior: f32,
    /// One over the glass's Abbe number, or 0.
    pub dispersion: f32,
    /// For an area light, one over its area; −1 for an object that is sampled as a light; otherwise 0.
    pub pdf: f32,
    /// The share of rays that it stops, before maps.
    pub opacity: f32,
    /// Whether its glass is a pane, which bends no ray.
    pub is_thin: bool,
    /// The number of the medium that it encloses, or 0.
    pub medium: u32,
}

/// A [`HitMaterial`], as [`HitMaterials::gather`] reads it.
pub type MaterialRecord = [Row; 4];

/// A [`HitMaterial`] for each lane.
#[derive(Clone, Copy)]
pub struct HitMaterials<I: Isa> {
    /// The parameters of its lighting model.
    pub surface: Surface<Wide3<I>>,
    /// See [`HitMaterial::model`].
    model: Ints<I>,
    /// What multiplies the normal when the back is seen.
    pub back: Wide<I>,
    /// See [`HitMaterial::mirror`].
    pub mirror: Wide<I>,
    /// See [`HitMaterial::glass`].
    pub glass: Wide<I>,
    /// See [`HitMaterial::ior`].
    pub ior: Wide<I>,
    /// See [`HitMaterial::dispersion`].
    pub dispersion: Wide<I>,
    /// See [`HitMaterial::pdf`].
    pub pdf: Wide<I>,
    /// The share of rays that the surface stops there.
    pub coverage: Wide<I>,
    /// See [`HitMaterial::is_thin`].
    pub is_thin: Mask<I>,
    /// See [`HitMaterial::medium`].
    pub medium: Wide<I>,
}

impl HitMaterial {
    /// Neither mirror nor glass.
    pub fn plain(shader: SurfaceShader) -> Self {
        Self {
            shader,
            model: 0,
            mirror: 0.0,
            glass: 0.0,
            ior: 1.0,
            dispersion: 0.0,
            pdf: 0.0,
            opacity: 1.0,
            is_thin: false,
            medium: 0,
        }
    }

    /// Its numbers.
    pub fn record(&self) -> MaterialRecord {
        let it = &self.shader.surface;
        let (model, is_thin, medium) = (f32::from_bits(self.model), f32::from(self.is_thin), self.medium as f32);
        [
            row(it.emissive, it.ambient, it.shininess, it.roughness),
            row(it.diffuse, it.specular, it.diffuse_weight, it.specular_weight),
            row(it.f0, it.eta, model, self.back()),
            [self.mirror, self.glass, self.ior, self.dispersion, self.pdf, self.opacity, is_thin, medium],
        ]
    }

    /// What multiplies the normal when the back is seen.
    pub fn back(&self) -> f32 {
        back_sign(self.shader.back_face)
    }
}

impl<I: Isa> HitMaterials<I> {
    /// Black in every lane.
    #[inline(always)]
    pub fn black() -> Self {
        let (surface, zero, one) = (Surface::BLACK.splat(), Wide::from(0.0), Wide::from(1.0));
        Self {
            surface,
            model: Ints::from(0),
            back: zero,
            mirror: zero,
            glass: zero,
            ior: one,
            dispersion: zero,
            pdf: zero,
            coverage: one,
            is_thin: Mask::first(0),
            medium: zero,
        }
    }

    /// Gives each lane the material of its record.
    #[inline(always)]
    pub fn gather(&mut self, records: &[&MaterialRecord; LANES]) {
        let it = &mut self.surface;
        (it.emissive, it.ambient, it.shininess, it.roughness) = gather_vectors(records, 0);
        (it.diffuse, it.specular, it.diffuse_weight, it.specular_weight) = gather_vectors(records, 1);
        let (model, is_thin);
        (it.f0, it.eta, model, self.back) = gather_vectors(records, 2);
        [self.mirror, self.glass, self.ior, self.dispersion, self.pdf, self.coverage, is_thin, self.medium] =
            gather(records, 3);
        (self.model, self.is_thin) = (model.bits(), is_thin.above(0.0));
    }

    /// Gives one lane the parameters that its maps make.
    #[inline(always)]
    pub fn set_surface(&mut self, lane: usize, surface: &Surface) {
        let it = &mut self.surface;
        it.emissive.set_lane(lane, surface.emissive);
        it.ambient.set_lane(lane, surface.ambient);
        it.diffuse.set_lane(lane, surface.diffuse);
        it.specular.set_lane(lane, surface.specular);
        it.f0.set_lane(lane, surface.f0);
        it.eta.set_lane(lane, surface.eta);
        (it.shininess[lane], it.roughness[lane]) = (surface.shininess, surface.roughness);
        (it.diffuse_weight[lane], it.specular_weight[lane]) = (surface.diffuse_weight, surface.specular_weight);
    }

    /// Those of `models` that the `active` lanes use.
    #[inline(always)]
    pub fn models<'a>(&self, models: &'a [Model], active: Mask<I>) -> ModelLanes<'a, I> {
        ModelLanes { models, indices: self.model, left: active }
    }

    /// The share that is neither mirror nor glass.
    #[inline(always)]
    pub fn rough_share(&self) -> Wide<I> {
        (self.mirror + self.glass).one_minus().max(0.0)
    }
}

/// Yields each lighting model of a packet once, with the lanes that use it.
#[derive(Clone, Copy)]
pub struct ModelLanes<'a, I: Isa> {
    models: &'a [Model],
    indices: Ints<I>,
    left: Mask<I>,
}

impl<'a, I: Isa> Iterator for ModelLanes<'a, I> {
    type Item = (&'a Model, Mask<I>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let index = self.indices[self.left.lanes().next()?];
        let lanes = self.left & self.indices.equals(index);
        self.left = self.left & !lanes;
        Some((&self.models[index as usize], lanes))
    }
}

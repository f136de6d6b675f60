//! A primitive's material, laid out so that each lane can take its own.

use crate::lanes::{Ints, Isa, Mask, Real, Wide, Wide3};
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
}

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
}

impl HitMaterial {
    /// Neither mirror nor glass.
    pub fn plain(shader: SurfaceShader) -> Self {
        Self { shader, model: 0, mirror: 0.0, glass: 0.0, ior: 1.0, dispersion: 0.0, pdf: 0.0 }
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
        }
    }

    /// Gives the lanes of `mask` this material.
    #[inline(always)]
    pub fn set(&mut self, mask: Mask<I>, material: &HitMaterial) {
        self.surface.set(mask, &material.shader.surface);
        self.model.set(mask, material.model);
        self.back.set(mask, material.back());
        self.mirror.set(mask, material.mirror);
        self.glass.set(mask, material.glass);
        self.ior.set(mask, material.ior);
        self.dispersion.set(mask, material.dispersion);
        self.pdf.set(mask, material.pdf);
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

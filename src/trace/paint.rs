//! How a body answers light, laid out so that each lane can take its own body's.

use glam::Vec3;

use crate::lanes::{Isa, Mask, Wide, Wide3};
use crate::optics::{Real, Surface};
use crate::scene::{BackFace, Lighting};
use crate::stage::Finish;

/// Everything about a body that shading needs.
#[derive(Clone, Copy, Debug)]
pub struct Paint {
    /// Its local lighting.
    pub finish: Finish,
    /// r.
    pub mirror: f32,
    /// t.
    pub glass: f32,
    /// The glass's index.
    pub ior: f32,
    /// One over the glass's Abbe number, or 0.
    pub dispersion: f32,
    /// For an area light, one over its area; −1 for an object that is sampled as a light; otherwise 0.
    pub density: f32,
}

/// A [`Paint`] for each lane.
#[derive(Clone, Copy)]
pub struct Paints<I: Isa> {
    /// The parameters of its lighting model.
    pub surface: Surface<Wide3<I>>,
    /// That model's place in the list of models.
    lighting: Wide<I>,
    /// What multiplies the normal when the back is seen.
    pub back: Wide<I>,
    /// See [`Paint::mirror`].
    pub mirror: Wide<I>,
    /// See [`Paint::glass`].
    pub glass: Wide<I>,
    /// See [`Paint::ior`].
    pub ior: Wide<I>,
    /// See [`Paint::dispersion`].
    pub dispersion: Wide<I>,
    /// See [`Paint::density`].
    pub density: Wide<I>,
}

impl Paint {
    /// Neither mirror nor glass.
    pub fn plain(finish: Finish) -> Self {
        Self { finish, mirror: 0.0, glass: 0.0, ior: 1.0, dispersion: 0.0, density: 0.0 }
    }

    /// What multiplies the normal when the back is seen.
    pub fn back(&self) -> f32 {
        match self.finish.back_face {
            BackFace::Flip => -1.0,
            BackFace::Lit => 1.0,
            BackFace::Unlit => 0.0,
        }
    }
}

impl<I: Isa> Paints<I> {
    /// Black in every lane.
    #[inline(always)]
    pub fn black() -> Self {
        let (black, zero, one) = (Wide3::zero(), Wide::from(0.0), Wide::from(1.0));
        let surface = Surface {
            emissive: black,
            ambient: black,
            diffuse: black,
            specular: black,
            shininess: zero,
            roughness: one,
            f0: black,
            eta: Wide3::from(Vec3::ONE),
        };
        Self {
            surface,
            lighting: zero,
            back: zero,
            mirror: zero,
            glass: zero,
            ior: one,
            dispersion: zero,
            density: zero,
        }
    }

    /// Gives the lanes of `mask` this paint.
    #[inline(always)]
    pub fn set(&mut self, mask: Mask<I>, paint: &Paint) {
        let (to, from) = (&mut self.surface, &paint.finish.surface);
        to.emissive.set(mask, from.emissive);
        to.ambient.set(mask, from.ambient);
        to.diffuse.set(mask, from.diffuse);
        to.specular.set(mask, from.specular);
        to.shininess.set(mask, from.shininess);
        to.roughness.set(mask, from.roughness);
        if paint.finish.model.lighting == Lighting::CookTorrance {
            to.f0.set(mask, from.f0);
            to.eta.set(mask, from.eta);
        }
        self.lighting.set(mask, paint.finish.model.lighting as u8 as f32);
        self.back.set(mask, paint.back());
        self.mirror.set(mask, paint.mirror);
        self.glass.set(mask, paint.glass);
        self.ior.set(mask, paint.ior);
        self.dispersion.set(mask, paint.dispersion);
        self.density.set(mask, paint.density);
    }

    /// The lanes that use `lighting`.
    #[inline(always)]
    pub fn lit_by(&self, lighting: Lighting) -> Mask<I> {
        self.lighting.equals(lighting as u8 as f32)
    }

    /// The share that is neither mirror nor glass.
    #[inline(always)]
    pub fn rough_share(&self) -> Wide<I> {
        (self.mirror + self.glass).complement().max(0.0)
    }
}

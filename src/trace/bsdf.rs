//! The rough part of the path tracer's BSDF: each lane's lighting model, on the scale of radiance.

use std::f32::consts::FRAC_1_PI;

use super::material::ModelLanes;
use crate::lanes::{Isa, Wide, Wide3};
use crate::optics::{LightingModel, ShadingGeometry, Surface};

/// A surface point as seen from one direction, for each lane.
pub struct Bsdf<'a, I: Isa> {
    /// Which lanes use which model.
    pub models: ModelLanes<'a, I>,
    /// Their parameters.
    pub surface: &'a Surface<Wide3<I>>,
    /// Their normals, and where they are seen from.
    pub at: ShadingGeometry<Wide3<I>>,
}

impl<I: Isa> Bsdf<'_, I> {
    /// The BRDF times N·L, and the pdf per solid angle with which [`Bsdf::sample`] gives `l`.
    #[inline(always)]
    pub fn evaluate(&self, l: Wide3<I>) -> (Wide3<I>, Wide<I>) {
        let (mut value, mut pdf) = (Wide3::zero(), Wide::from(0.0));
        for (model, lanes) in self.models {
            value.set(lanes, model.evaluate(self.surface, &self.at, l).sum());
            pdf.set(lanes, model.pdf(self.surface, &self.at, l));
        }
        (value * Wide::from(FRAC_1_PI), pdf)
    }

    /// A direction, from three numbers in 0..1. It may lie below the surface, where the BRDF is 0.
    #[inline(always)]
    pub fn sample(&self, lobe: Wide<I>, u: [Wide<I>; 2]) -> Wide3<I> {
        let mut direction = self.at.n;
        for (model, lanes) in self.models {
            direction.set(lanes, model.sample(self.surface, &self.at, lobe, u));
        }
        direction
    }
}

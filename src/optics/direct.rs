//! The sum over lights, which the rasterisers, the ray tracer and the probe all use.

use super::light::{Incident, PosedLight};
use super::models::{LightingModel, Model};
use super::surface::{Lobes, ShadingGeometry, Surface};
use crate::lanes::{Real, Vector};

/// Says how much of a light gets past whatever stands in its way.
pub trait Visibility<V: Vector> {
    /// The share of `light` that arrives, for the lanes of `facing`. The other lanes may hold anything.
    fn of(&mut self, light: &PosedLight, incident: &Incident<V>, facing: <V::Real as Real>::Mask) -> V::Real;
}

/// The same share of every light arrives: 1 where nothing casts shadows.
pub struct ConstantVisibility(pub f32);

impl<V: Vector> Visibility<V> for ConstantVisibility {
    #[inline(always)]
    fn of(&mut self, _: &PosedLight, _: &Incident<V>, _: <V::Real as Real>::Mask) -> V::Real {
        self.0.into()
    }
}

/// What `lights` add at `point`, for the `active` lanes. The other lanes get 0.
#[inline(always)]
pub fn direct_light<V: Vector>(
    model: &Model,
    surface: &Surface<V>,
    at: &ShadingGeometry<V>,
    point: V,
    lights: &[PosedLight],
    active: <V::Real as Real>::Mask,
    visibility: &mut impl Visibility<V>,
) -> Lobes<V> {
    let mut sum = Lobes::<V>::zero();
    for light in lights {
        let incident = light.incident(point);
        let facing = active & at.n.dot(incident.to_light).above(0.0) & incident.falloff.above(0.0);
        if !V::Real::any(facing) {
            continue;
        }
        let visible = visibility.of(light, &incident, facing);
        let lit = facing & visible.above(0.0);
        if V::Real::any(lit) {
            let intensity = V::from(light.color) * (incident.falloff * visible);
            let lobes = model.evaluate(surface, at, incident.to_light);
            sum.diffuse = (sum.diffuse + intensity * lobes.diffuse).select(lit, sum.diffuse);
            sum.specular = (sum.specular + intensity * lobes.specular).select(lit, sum.specular);
        }
    }
    sum
}

//! From a material's constants and a texel to the surface that is lit. `surface_at` in material.wgsl does the same.

use glam::Vec3;

use crate::optics::{Surface, eta_from_f0};
use crate::scene::{Channel, Color, Material, View};
use crate::texture::Texel;

/// A material as one view sees it, before its maps and its metal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BaseMaterial {
    /// The surface of the non-metal.
    pub surface: Surface,
    /// How far it is a metal.
    pub metallic: f32,
    /// The metal's reflectance.
    pub metal_color: Color,
    /// The metal's specular weight: 1, or 0 where the view mutes highlights.
    pub metal_weight: f32,
    /// What an unlit material shows.
    pub unlit_color: Color,
    /// The view's factor on the exponent.
    pub exponent_scale: f32,
}

impl BaseMaterial {
    /// A `surface` that nothing more is done to.
    pub fn plain(surface: Surface) -> Self {
        let (metal_color, unlit_color) = (Vec3::ZERO, Vec3::ZERO);
        Self { surface, metallic: 0.0, metal_color, metal_weight: 0.0, unlit_color, exponent_scale: 1.0 }
    }

    /// `material` under the scene's ambient light, with the terms that `view` mutes left out.
    pub fn new(material: &Material, ambient_light: Color, view: &View) -> Self {
        let mut terms = view.terms;
        if view.channel != Channel::Color {
            (terms.emissive, terms.ambient) = (false, false);
        }
        let surface = Surface::new(material, ambient_light).with_terms(terms);
        if material.unlit && view.channel == Channel::Color {
            let surface = Surface { emissive: surface.emissive, ..Surface::BLACK };
            return Self { unlit_color: f32::from(terms.emissive) * material.diffuse, ..Self::plain(surface) };
        }
        let metal_weight = f32::from(terms.specular);
        Self {
            metallic: material.metallic,
            metal_color: metal_weight * material.diffuse,
            metal_weight,
            exponent_scale: view.exponent_scale,
            ..Self::plain(surface)
        }
    }

    /// The surface where the maps say `texel`.
    #[inline]
    pub fn at(&self, texel: &Texel) -> Surface {
        let mut it = self.surface;
        it.emissive = it.emissive * texel.emissive + self.unlit_color * texel.tint;
        it.ambient *= texel.tint * texel.occlusion;
        it.diffuse *= texel.tint;
        it.shininess *= texel.shininess;
        it.roughness *= texel.roughness;
        if let Some(perceptual) = texel.perceptual_roughness {
            // Walter et al. 2007, section 5.2, match an exponent n to a slope m by n + 2 = 2/m².
            let slope = perceptual * perceptual;
            it.roughness *= slope;
            it.shininess = ((it.shininess + 2.0) / (slope * slope).max(1e-12) - 2.0).clamp(1.0, 1e4);
            it.specular *= (1.0 - it.roughness).max(0.0);
        }
        it.shininess *= self.exponent_scale;
        it.roughness = it.roughness.max(Surface::LEAST_ROUGHNESS);
        if texel.specular != Vec3::ONE {
            let strongest = texel.specular.max_element().clamp(1e-6, 1.0);
            it.specular *= texel.specular;
            it.specular_weight *= strongest;
            it.diffuse_weight = 1.0 - (1.0 - it.diffuse_weight) * strongest;
            it.f0 *= (texel.specular / strongest).min(Vec3::ONE);
        }
        let metallic = (self.metallic * texel.metallic).min(1.0);
        if metallic > 0.0 {
            let color = (self.metal_color * texel.tint).min(Vec3::ONE);
            let reflectance = (it.specular_weight * it.f0).lerp(color, metallic);
            it.diffuse *= 1.0 - metallic;
            it.specular = it.specular.lerp(color, metallic);
            it.specular_weight += (self.metal_weight - it.specular_weight) * metallic;
            it.f0 = (reflectance / it.specular_weight.max(1e-6)).min(Vec3::ONE);
        }
        if it.f0 != self.surface.f0 {
            it.eta = eta_from_f0(it.f0);
        }
        it
    }

    /// The one surface that stands for all of a material's texels, whose `mean` is given. It is not tinted.
    pub fn overall(&self, mean: &Texel) -> Surface {
        Self { metal_color: self.metal_color * mean.tint, ..*self }.at(&Texel { tint: Vec3::ONE, ..*mean })
    }
}

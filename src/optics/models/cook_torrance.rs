//! Cook and Torrance, "A Reflectance Model for Computer Graphics", 1982, normalised as in Walter, Marschner, Li and
//! Torrance, "Microfacet Models for Refraction through Rough Surfaces", 2007, equation 20.

use std::f32::consts::PI;

use glam::Vec3;

use super::interface::{Input, LightingModel, cosine_pdf, sample_azimuth, sample_cosine};
use crate::lanes::{Isa, Real, Vector, Wide, Wide3};
use crate::optics::explanation::{Explanation, Product, Term, Value};
use crate::optics::microfacet::{distribution, fresnel_exact, fresnel_schlick, masking};
use crate::optics::surface::{Lobes, ShadingGeometry, Surface, reflect_about};
use crate::scene::{Choice, Distribution, Fresnel, Masking, View};

/// (1 − s) kd (N·L) + s π F D G / (4 N·V).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct CookTorrance {
    /// D.
    pub distribution: Distribution,
    /// G.
    pub masking: Masking,
    /// F.
    pub fresnel: Fresnel,
}

/// The three factors of a microfacet BRDF.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Factors<V: Vector = Vec3> {
    /// The distribution.
    pub d: V::Real,
    /// Masking and shadowing.
    pub g: V::Real,
    /// Fresnel reflectance.
    pub f: V,
}

impl CookTorrance {
    /// The model with the options of `view`.
    pub fn new(&View { distribution, masking, fresnel, .. }: &View) -> Self {
        Self { distribution, masking, fresnel }
    }

    /// D, G and F; none where the light or the eye is behind the surface.
    pub fn factors(&self, surface: &Surface, at: &ShadingGeometry, l: Vec3) -> Option<Factors> {
        let (factors, defined) = self.masked_factors(surface, at, l);
        defined.then_some(factors)
    }

    /// F at cosine `cos`.
    #[inline(always)]
    pub fn fresnel<V: Vector>(&self, surface: &Surface<V>, cos: V::Real) -> V {
        V::from(match self.fresnel {
            Fresnel::Exact => {
                let [r, g, b] = surface.eta.to_array();
                [fresnel_exact(cos, r), fresnel_exact(cos, g), fresnel_exact(cos, b)]
            }
            Fresnel::Schlick => {
                let [r, g, b] = surface.f0.to_array();
                [fresnel_schlick(cos, r), fresnel_schlick(cos, g), fresnel_schlick(cos, b)]
            }
        })
    }

    /// These options as a WGSL `Microfacets`.
    pub fn wgsl_options(&self) -> String {
        let (ggx, smith) = (self.distribution == Distribution::Ggx, self.masking == Masking::Smith);
        format!("Microfacets({ggx}, {smith}, {})", self.fresnel == Fresnel::Schlick)
    }

    /// D, G and F, and where they are defined.
    #[inline(always)]
    fn masked_factors<V: Vector>(
        &self,
        surface: &Surface<V>,
        at: &ShadingGeometry<V>,
        l: V,
    ) -> (Factors<V>, <V::Real as Real>::Mask) {
        let (n, v, h) = (at.n, at.v, at.half_vector(l));
        let cosines @ [n_dot_l, n_dot_v, n_dot_h, v_dot_h] = [n.dot(l), n.dot(v), n.dot(h), v.dot(h)];
        let factors = Factors {
            d: distribution(self.distribution, n_dot_h, surface.roughness),
            g: masking(self.masking, self.distribution, cosines, surface.roughness),
            f: self.fresnel(surface, v_dot_h),
        };
        (factors, n_dot_l.above(0.0) & n_dot_v.above(0.0) & v_dot_h.above(0.0))
    }
}

/// The chance of sampling the specular lobe: roughly its share of the albedo.
#[inline(always)]
fn specular_probability<I: Isa>(surface: &Surface<Wide3<I>>, n_dot_v: Wide<I>) -> Wide<I> {
    // It is kept above 0, since F can be 0 head on and not elsewhere.
    let specular = surface.specular_weight * (fresnel_schlick(n_dot_v, surface.f0.max_element()) + 0.02);
    let diffuse = surface.diffuse_weight * surface.diffuse.max_element();
    (specular / (specular + diffuse)).select(specular.above(0.0) & n_dot_v.above(0.0), 0.0)
}

impl LightingModel for CookTorrance {
    #[inline(always)]
    fn evaluate<V: Vector>(&self, surface: &Surface<V>, at: &ShadingGeometry<V>, l: V) -> Lobes<V> {
        let diffuse = surface.diffuse * surface.diffuse_weight * at.n.dot(l);
        if !V::Real::any(surface.specular_weight.above(0.0)) {
            return Lobes { diffuse, ..Lobes::zero() };
        }
        let (Factors { d, g, f }, defined) = self.masked_factors(surface, at, l);
        let specular = f * (d * PI * g / (at.n.dot(at.v) * 4.0)) * surface.specular_weight;
        Lobes { diffuse, specular: specular.select(defined & surface.specular_weight.above(0.0), Vec3::ZERO) }
    }

    /// Samples the visible normals of V-cavities: Heitz and d'Eon, "Importance Sampling Microfacet-Based BSDFs using
    /// the Distribution of Visible Normals", 2014, section 3.
    #[inline(always)]
    fn sample<I: Isa>(
        &self,
        surface: &Surface<Wide3<I>>,
        at: &ShadingGeometry<Wide3<I>>,
        lobe: Wide<I>,
        [u, turn]: [Wide<I>; 2],
    ) -> Wide3<I> {
        let (n, v) = (at.n, at.v);
        let (probability, azimuth) = (specular_probability(surface, n.dot(v)), sample_azimuth(n, turn));
        let (diffuse, is_specular) = (sample_cosine(n, azimuth, u), lobe.below(probability));
        if !is_specular.any() {
            return diffuse;
        }
        let slope2 = match self.distribution {
            Distribution::Beckmann => -u.one_minus().ln(),
            Distribution::Ggx => u / u.one_minus(),
        };
        // A groove has two walls: take each as often as the eye sees it.
        let tilt = azimuth * (surface.roughness * slope2.max(0.0).sqrt());
        let (seen, other_seen) = ((n + tilt).dot(v).max(0.0), (n - tilt).dot(v).max(0.0));
        let h = (n + tilt).select((lobe * (seen + other_seen)).below(seen * probability), n - tilt);
        reflect_about(v, h.normalize_or_zero()).select(is_specular, diffuse)
    }

    #[inline(always)]
    fn pdf<I: Isa>(&self, surface: &Surface<Wide3<I>>, at: &ShadingGeometry<Wide3<I>>, l: Wide3<I>) -> Wide<I> {
        let n_dot_v = at.n.dot(at.v);
        let probability = specular_probability(surface, n_dot_v);
        let diffuse = probability.one_minus() * cosine_pdf(at.n, l);
        if !probability.above(0.0).any() {
            return diffuse;
        }
        let h = at.half_vector(l);
        let n_dot_h = at.n.dot(h);
        let cosines = [Wide::from(1.0), n_dot_v, n_dot_h, at.v.dot(h)];
        let visible = masking(Masking::VCavity, self.distribution, cosines, surface.roughness);
        let specular = distribution(self.distribution, n_dot_h, surface.roughness) * visible / (n_dot_v * 4.0);
        diffuse + (probability * specular).select(probability.above(0.0) & n_dot_h.above(0.0), 0.0)
    }

    fn explain(&self, surface: &Surface, at: &ShadingGeometry, l: Vec3) -> Explanation {
        let factors = vec![Value::Color(surface.diffuse_weight * surface.diffuse), Value::Number(at.n.dot(l))];
        let diffuse = Product { formula: "(1-s)·kd × N·L", latex: r"(1 - s) k_d (N \cdot L)", factors };
        let Some(Factors { d, g, f }) = self.factors(surface, at, l) else {
            return Explanation { diffuse, terms: Vec::new(), specular: Err("N·V is not above 0: no highlight.") };
        };
        let h = at.half_vector(l);
        let terms = vec![
            Term::new("H", Value::Vector(h)),
            Term::new("N·H", Value::Cosine(at.n.dot(h))),
            Term::new("V·H", Value::Number(at.v.dot(h))),
            Term::new("m", Value::Number(surface.roughness)),
            Term::new("D", Value::Number(d)).with_note(self.distribution.label()),
            Term::new("G", Value::Number(g)).with_note(self.masking.label()),
            Term::new("F", Value::Color(f)).with_note(self.fresnel.label()),
        ];
        let (s, rest) = (Value::Number(surface.specular_weight), Value::Quotient(g, [4.0, at.n.dot(at.v)]));
        let factors = vec![s, Value::Pi, Value::Color(f), Value::Number(d), rest];
        Explanation {
            diffuse,
            terms,
            specular: Ok(Product {
                formula: "s × π·F·D·G / (4 N·V)",
                latex: r"s \pi \frac{F D G}{4 (N \cdot V)}",
                factors,
            }),
        }
    }

    fn reads(&self, input: Input) -> bool {
        matches!(input, Input::SpecularWeight | Input::Roughness | Input::F0 | Input::MicrofacetOptions)
    }

    fn wgsl(&self) -> String {
        format!(
            "let dgf = factors({}, surface, at, l);
            let n_dot_v = dot(at.n, at.v);
            let highlight = select(vec3f(), dgf.f * (PI * dgf.d * dgf.g / (4.0 * n_dot_v)), n_dot_v > 0.0);
            return Lobes(surface.diffuse * surface.diffuse_weight * dot(at.n, l), surface.specular_weight * highlight);",
            self.wgsl_options()
        )
    }
}

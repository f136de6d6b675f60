//! Phong, "Illumination for Computer Generated Pictures", 1975, and its half-vector form by Blinn, "Models of Light
//! Reflection for Computer Synthesized Pictures", 1977.

use glam::Vec3;

use super::interface::{Input, LightingModel};
use crate::lanes::{Real, Vector};
use crate::optics::explanation::{Explanation, Product, Term, Value};
use crate::optics::surface::{Lobes, ShadingGeometry, Surface, power, reflect_about};

/// kd (N·L) + ks (R·V)ⁿ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phong;

/// kd (N·L) + ks (N·H)ⁿ.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BlinnPhong;

impl LightingModel for Phong {
    #[inline(always)]
    fn evaluate<V: Vector>(&self, surface: &Surface<V>, at: &ShadingGeometry<V>, l: V) -> Lobes<V> {
        lobes(surface, at.n.dot(l), reflect_about(l, at.n).dot(at.v))
    }

    fn explain(&self, surface: &Surface, at: &ShadingGeometry, l: Vec3) -> Explanation {
        let r = reflect_about(l, at.n);
        explain(surface, at.n.dot(l), ("R", r), ("R·V", r.dot(at.v)), ("ks × (R·V)^n", r"k_s (R \cdot V)^n"))
    }

    fn reads(&self, input: Input) -> bool {
        matches!(input, Input::Specular | Input::Shininess)
    }

    fn wgsl(&self) -> String {
        "let highlight = power(dot(reflect_about(l, at.n), at.v), surface.shininess);
        return Lobes(surface.diffuse * dot(at.n, l), surface.specular * highlight);"
            .to_owned()
    }
}

impl LightingModel for BlinnPhong {
    #[inline(always)]
    fn evaluate<V: Vector>(&self, surface: &Surface<V>, at: &ShadingGeometry<V>, l: V) -> Lobes<V> {
        lobes(surface, at.n.dot(l), at.n.dot(at.half_vector(l)))
    }

    fn explain(&self, surface: &Surface, at: &ShadingGeometry, l: Vec3) -> Explanation {
        let h = at.half_vector(l);
        explain(surface, at.n.dot(l), ("H", h), ("N·H", at.n.dot(h)), ("ks × (N·H)^n", r"k_s (N \cdot H)^n"))
    }

    fn reads(&self, input: Input) -> bool {
        Phong.reads(input)
    }

    fn wgsl(&self) -> String {
        "let highlight = power(dot(at.n, half_vector(at, l)), surface.shininess);
        return Lobes(surface.diffuse * dot(at.n, l), surface.specular * highlight);"
            .to_owned()
    }
}

#[inline(always)]
fn lobes<V: Vector>(surface: &Surface<V>, n_dot_l: V::Real, cos: V::Real) -> Lobes<V> {
    let diffuse = surface.diffuse * n_dot_l;
    // Matte surfaces are spared the power.
    if !V::Real::any(surface.specular.max_element().above(0.0)) {
        return Lobes { diffuse, ..Lobes::zero() };
    }
    Lobes { diffuse, specular: surface.specular * power(cos, surface.shininess) }
}

fn explain(
    surface: &Surface,
    n_dot_l: f32,
    direction: (&str, Vec3),
    cos: (&str, f32),
    (formula, latex): (&'static str, &'static str),
) -> Explanation {
    let highlight = if cos.1 > 0.0 { Value::Power(cos.1, surface.shininess) } else { Value::Number(0.0) };
    Explanation {
        diffuse: Product {
            formula: "kd × N·L",
            latex: r"k_d (N \cdot L)",
            factors: vec![Value::Color(surface.diffuse), Value::Number(n_dot_l)],
        },
        terms: vec![Term::new(direction.0, Value::Vector(direction.1)), Term::new(cos.0, Value::Cosine(cos.1))],
        specular: Ok(Product { formula, latex, factors: vec![Value::Color(surface.specular), highlight] }),
    }
}

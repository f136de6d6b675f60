//! A probe as the lighting equation, first in symbols and then in one pixel's numbers, in the lessons' notation.

use super::Probe;
use super::point::{LightTerms, LitPoint};
use super::text::{cosine, number};
use crate::optics::{Product, Value};
use crate::scene::Color;

impl Probe {
    /// The point that counts for most, with its place among [`Self::points`].
    pub fn main_point(&self) -> Option<(usize, &LitPoint)> {
        self.points.iter().enumerate().max_by(|a, b| a.1.weight.total_cmp(&b.1.weight))
    }

    /// How Gouraud shading blends its three vertices, in one `channel`; none under any other shading.
    pub fn blend(&self, channel: usize) -> Option<String> {
        let [a, b, c] = &self.points[..] else { return None };
        let part = |point: &LitPoint| format!(r"{} \times {}", digits(point.weight), digits(point.color[channel]));
        let sum: f32 = self.points.iter().map(|point| point.weight * point.color[channel]).sum();
        Some(format!("{} = {}", [a, b, c].map(part).join(" + "), digits(sum)))
    }
}

impl LitPoint {
    /// The light with the index `wanted`, if it is on, or else the one that adds most.
    pub fn main_light(&self, wanted: Option<usize>) -> Option<&LightTerms> {
        let adds = |light: &&LightTerms| (light.diffuse + light.specular).element_sum();
        let chosen = self.lights.iter().find(|light| Some(light.index) == wanted);
        chosen.or_else(|| self.lights.iter().max_by(|a, b| adds(a).total_cmp(&adds(b))))
    }

    /// The equation in one `channel`, on three lines: symbols, factors and terms. Only `light` is spelt out.
    pub fn equation(&self, light: Option<&LightTerms>, channel: usize) -> String {
        let value = |color: Color| digits(color[channel]);
        let plain = |symbols: &str, color| [symbols.to_owned(), value(color), value(color)];
        let mut terms = Vec::new();
        if self.emissive != Color::ZERO {
            terms.push((r"\emissive", plain("k_e", self.emissive)));
        }
        terms.push((r"\ambient", plain("k_a I_a", self.ambient)));
        if let Some(light) = light {
            let lobe = |product: &Product, adds: Color| {
                let factors = product.factors.iter().map(|factor| in_channel(factor, channel));
                let factors: Vec<_> = [value(light.intensity)].into_iter().chain(factors).collect();
                // A light behind the surface is left out of the sum, whatever its factors.
                let factors = if light.n_dot_l > 0.0 { factors.join(r" \times ") } else { "0".to_owned() };
                [format!("I {}", product.latex), factors, value(adds)]
            };
            terms.push((r"\diffuse", lobe(&light.explanation.diffuse, light.diffuse)));
            let specular = light.explanation.specular.as_ref();
            terms.extend(specular.map(|product| (r"\specular", lobe(product, light.specular))));
        }
        let others = self.lights.iter().filter(|other| light.is_none_or(|light| light.index != other.index));
        let others: Color = others.map(|other| other.diffuse + other.specular).sum();
        if self.lights.len() > 1 {
            terms.push(("", plain(r"\text{other lights}", others)));
        }
        let environment = self.environment.map(|terms| terms.diffuse + terms.specular);
        terms.extend(environment.map(|adds| (r"\environment", plain(r"\text{environment}", adds))));

        let line = |place: usize| {
            terms.iter().map(|(role, forms)| format!("{role}{{{}}}", forms[place])).collect::<Vec<_>>().join(" + ")
        };
        let lights: Color = self.lights.iter().map(|light| light.diffuse + light.specular).sum();
        let sum = self.emissive + self.ambient + lights + environment.unwrap_or_default();
        format!(r"C = {} \\ \quad = {} \\ \quad = {} = {}", line(0), line(1), line(2), value(sum))
    }
}

fn digits(value: f32) -> String {
    format!(r"\text{{{}}}", number(value))
}

fn in_channel(value: &Value, channel: usize) -> String {
    match *value {
        Value::Number(value) | Value::Cosine(value) => digits(value),
        Value::Vector(parts) | Value::Color(parts) => digits(parts[channel]),
        Value::Power(base, exponent) => format!(r"\text{{{}}}^{}", cosine(base), digits(exponent)),
        Value::Quotient(above, [a, b]) => format!(r"\frac{}{{{} \times {}}}", digits(above), digits(a), digits(b)),
        Value::Pi => r"\pi".to_owned(),
    }
}

//! A probe as the equation with its numbers filled in, in lines short enough for a narrow column.

use glam::Vec3;

use super::point::{LightTerms, LitPoint};
use super::{Hit, Probe, Purpose, TracedRay};
use crate::optics::{Explanation, Product, Value};
use crate::scene::{Choice, Color, LightKind, Renderer, Shading};

/// One line of an explanation.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    /// How many steps it is indented.
    pub indent: usize,
    /// Its text, with no control characters.
    pub text: String,
    /// Whether it opens a section.
    pub heading: bool,
    /// The linear colour that it arrives at, if any.
    pub swatch: Option<Color>,
}

impl Probe {
    /// The explanation for people: each sum first, then where its terms come from.
    pub fn lines(&self) -> Vec<Line> {
        let mut page = Page::default();
        page.summary(self);
        if !self.rays.is_empty() {
            page.section("Rays, and what each adds", None, |page| page.tree(&self.rays));
        }
        match self.hit.as_ref().and_then(|hit| hit.shading) {
            Some(Shading::Gouraud) => page.gouraud(self),
            _ => self.hit.iter().zip(&self.points).for_each(|(hit, point)| page.single(self.renderer, hit, point)),
        }
        page.lines
    }

    /// The part of [`Self::lines`] that is about the rays.
    pub fn ray_lines(&self) -> Vec<Line> {
        let mut page = Page::default();
        page.tree(&self.rays);
        page.lines
    }

    /// What shows at the pixel, and which pixel it is.
    pub fn title(&self) -> String {
        let shown = self.hit.as_ref().zip(self.object.as_ref());
        let name = shown.map_or("Background".to_owned(), |(hit, name)| named(name, "Object", hit.object_index));
        format!("{name}, at pixel {}, {}", self.pixel.x, self.pixel.y)
    }
}

#[derive(Default)]
struct Page {
    lines: Vec<Line>,
    indent: usize,
}

impl Page {
    fn push(&mut self, text: &str, heading: bool, swatch: Option<Color>) {
        let text = text.replace(char::is_control, " ");
        self.lines.push(Line { indent: self.indent, text, heading, swatch });
    }

    fn say(&mut self, text: impl AsRef<str>) {
        self.push(text.as_ref(), false, None);
    }

    fn result(&mut self, name: &str, value: Color) {
        self.push(format!("{name} = {}", color(value)).trim_start(), false, Some(value));
    }

    fn section(&mut self, title: &str, swatch: Option<Color>, body: impl FnOnce(&mut Self)) {
        self.push(title, true, swatch);
        self.indent += 1;
        body(self);
        self.indent -= 1;
    }

    /// A formula, then its factors in numbers, then its value.
    fn product(&mut self, formula: &str, factors: &[String], value: Color) {
        const WIDTH: usize = 32;
        self.say(formula);
        self.indent += 1;
        let mut line = String::new();
        for (index, factor) in factors.iter().enumerate() {
            if index > 0 && line.chars().count() + factor.chars().count() > WIDTH {
                self.say(std::mem::take(&mut line).trim_end());
            }
            line += &format!("{} {factor} ", if index == 0 { '=' } else { '×' });
        }
        self.say(line.trim_end());
        self.result("", value);
        self.indent -= 1;
    }

    fn summary(&mut self, probe: &Probe) {
        self.section(&probe.title(), None, |page| {
            page.result("colour", probe.color);
            if probe.samples > 1 {
                page.say(format!("(mean of {} samples; below, the centre)", probe.samples));
            }
            let Some(hit) = &probe.hit else { return };
            if hit.back_face {
                page.say("The face is seen from behind.");
            }
            if hit.tint != Vec3::ONE {
                page.result("tint, in ka and kd", hit.tint);
            }
            if hit.opacity < 1.0 {
                page.say(format!("opacity = {}; the rest is what lies behind", number(hit.opacity)));
            }
        });
    }

    fn single(&mut self, renderer: Renderer, hit: &Hit, point: &LitPoint) {
        let title = match (renderer, hit.shading) {
            (Renderer::Path, _) => "Unshadowed direct light at the first hit",
            (Renderer::Ray, _) => "Local light at the first hit",
            (_, Some(Shading::Flat)) => "Lit once, at the face's centre",
            _ => "Lit at this pixel",
        };
        self.section(title, None, |page| page.point(point));
    }

    fn gouraud(&mut self, probe: &Probe) {
        let vertices = || ['A', 'B', 'C'].into_iter().zip(&probe.points);
        self.section("Blended from three vertices", None, |page| {
            for (name, point) in vertices() {
                let term = format!("{name}: {} × {}", number(point.weight), color(point.color));
                page.push(&term, false, Some(point.color));
            }
            page.result("sum", probe.points.iter().map(|point| point.weight * point.color).sum());
        });
        for (name, point) in vertices() {
            self.section(&format!("Vertex {name}"), Some(point.color), |page| page.point(point));
        }
    }

    fn point(&mut self, point: &LitPoint) {
        if point.emissive != Vec3::ZERO {
            self.result("emissive", point.emissive);
        }
        self.result("ambient", point.ambient);
        self.result("diffuse", point.lights.iter().map(|light| light.diffuse).sum());
        self.result("specular", point.lights.iter().map(|light| light.specular).sum());
        point.environment.iter().for_each(|terms| self.result("environment", terms.diffuse + terms.specular));
        self.result(if point.is_sum { "sum" } else { "pictured instead" }, point.color);
        self.section(&format!("{} lighting", point.shader.lighting.label()), None, |page| {
            page.say(format!("P = {}", vector(point.position)));
            page.say(format!("N = {}", vector(point.n)));
            page.say(format!("V = {}", vector(point.v)));
            page.say(format!("N·V = {}", number(point.n_dot_v)));
        });
        for light in &point.lights {
            let title = named(&light.name, "Light", light.index);
            self.section(&title, Some(light.diffuse + light.specular), |page| page.light(light));
        }
        if let Some(terms) = point.environment {
            self.section("Environment", Some(terms.diffuse + terms.specular), |page| {
                page.say("Each term, over every L above the surface:");
                page.result("diffuse", terms.diffuse);
                page.result("specular", terms.specular);
            });
        }
    }

    fn light(&mut self, light: &LightTerms) {
        self.say(format!("L = {}", vector(light.l)));
        self.say(format!("N·L = {}", number(light.n_dot_l)));
        if light.n_dot_l <= 0.0 {
            return self.say("N·L is not above 0: no light.");
        }
        self.falloff(light);
        let (mut formula, mut factors) =
            ("I = light × falloff".to_owned(), vec![color(light.posed.color), factor(light.falloff)]);
        if light.visibility != 1.0 {
            formula += " × shadow";
            factors.push(number(light.visibility));
        }
        self.product(&formula, &factors, light.intensity);

        let Explanation { diffuse, terms, specular } = &light.explanation;
        self.lobe("diffuse", diffuse, light.intensity, light.diffuse);
        for term in terms {
            let note = if term.note.is_empty() { String::new() } else { format!(" ({})", term.note) };
            let swatch = if let Value::Color(color) = term.value { Some(color) } else { None };
            self.push(&format!("{} = {}{note}", term.symbol, spelt(&term.value)), false, swatch);
        }
        match specular {
            Ok(specular) => self.lobe("specular", specular, light.intensity, light.specular),
            Err(reason) => self.say(reason),
        }
    }

    fn lobe(&mut self, name: &str, lobe: &Product, intensity: Color, result: Color) {
        let factors: Vec<_> = [color(intensity)].into_iter().chain(lobe.factors.iter().map(spelt)).collect();
        self.product(&format!("{name} = I × {}", lobe.formula), &factors, result);
    }

    fn falloff(&mut self, light: &LightTerms) {
        let Some(distance) = light.distance else { return };
        let [c1, c2, c3] = light.posed.attenuation.to_array().map(number);
        let cos = -light.l.dot(light.posed.direction);
        let attenuation = factor(crate::optics::attenuation(light.posed.attenuation, distance));
        self.say(format!("d = {}", number(distance)));
        if !matches!(light.posed.kind, LightKind::Area { .. }) {
            self.say(format!("att = min(1, 1/({c1} + {c2}·d + {c3}·d^2))"));
        }
        let falloff = factor(light.falloff);
        let (formula, numbers) = match light.posed.kind {
            LightKind::Spot { .. } if cos < light.posed.cos_angle => return self.say("falloff = 0, outside the cone"),
            LightKind::Spot { exponent, .. } => {
                ("att × (cos θ)^e", format!("{attenuation} × {}^{}", number(cos.max(0.0)), number(exponent)))
            }
            LightKind::Area { .. } => ("cos θ / d^2", format!("{} / {}^2", number(cos.max(0.0)), number(distance))),
            _ => return self.say(format!("falloff = att = {falloff}")),
        };
        self.say(format!("falloff = {formula}"));
        self.indent += 1;
        self.say(format!("= {numbers} = {falloff}"));
        self.indent -= 1;
    }

    fn tree(&mut self, rays: &[TracedRay]) {
        const MOST_RAYS: usize = 200;
        rays.iter().take(MOST_RAYS).for_each(|ray| self.ray(ray));
        if let Some(rest) = rays.get(MOST_RAYS..).filter(|rest| !rest.is_empty()) {
            self.result(&format!("{} more rays", rest.len()), rest.iter().map(|ray| ray.adds).sum());
        }
        self.result("sum", rays.iter().map(|ray| ray.adds).sum());
    }

    fn ray(&mut self, ray: &TracedRay) {
        let object = ray.object.as_ref().zip(ray.object_index).map(|(name, index)| named(name, "Object", index));
        let outer = self.indent;
        // Deep trees would run out of a narrow column.
        self.indent += ray.depth.min(6);
        if ray.kind == Purpose::Shadow {
            let light = named(ray.light.as_deref().unwrap_or_default(), "Light", ray.light_index.unwrap_or_default());
            self.say(match object {
                None => format!("Shadow ray to {light}: clear"),
                Some(object) if ray.weight == 0.0 => format!("Shadow ray to {light}: blocked, {object}"),
                Some(object) => format!("Shadow ray to {light}: {}, {object}", number(ray.weight)),
            });
        } else {
            let title = format!("{:?} ray: {}", ray.kind, object.as_deref().unwrap_or("background"));
            self.section(&title, None, |page| {
                page.say(format!("weight = {}", number(ray.weight)));
                if let Some((name, index)) = ray.medium.as_ref().zip(ray.medium_index) {
                    page.say(format!("inside {}", named(name, "Object", index)));
                }
                if ray.transmittance != Color::ONE {
                    page.say(format!("exp(-absorption × d) = {}", color(ray.transmittance)));
                }
                page.result("adds", ray.adds);
            });
        }
        self.indent = outer;
    }
}

pub(super) fn named(name: &str, kind: &str, index: usize) -> String {
    if name.is_empty() { format!("{kind} {index}") } else { name.replace(char::is_control, " ") }
}

pub(super) fn spelt(value: &Value) -> String {
    match *value {
        Value::Number(value) => number(value),
        Value::Cosine(value) => cosine(value),
        Value::Vector(value) => vector(value),
        Value::Color(value) => color(value),
        Value::Power(base, exponent) => format!("{}^{}", cosine(base), number(exponent)),
        Value::Quotient(above, [a, b]) => format!("{} / ({} × {})", number(above), number(a), number(b)),
        Value::Pi => "π".to_owned(),
    }
}

/// Three significant digits, and at most four decimals, so that what no picture could show reads as 0.
pub fn number(value: f32) -> String {
    if value.abs() >= 1e5 {
        return format!("{value:.1e}");
    }
    decimals(value, (2.0 - value.abs().log10().floor()).clamp(0.0, 4.0) as usize)
}

/// A fall-off may be tiny and still matter, since a far light is made bright.
pub(super) fn factor(value: f32) -> String {
    if (1e-8..1e-3).contains(&value) { format!("{value:.1e}") } else { number(value) }
}

/// A cosine that is raised to a power needs more of them.
pub(super) fn cosine(value: f32) -> String {
    decimals(value, 4)
}

fn decimals(value: f32, places: usize) -> String {
    let text = format!("{value:.places$}");
    let short = if places > 0 { text.trim_end_matches('0').trim_end_matches('.') } else { &text };
    if short == "-0" { "0" } else { short }.to_owned()
}

fn vector(value: Vec3) -> String {
    format!("({})", value.to_array().map(|part| decimals(part, 3)).join(", "))
}

/// A grey is one number.
pub(super) fn color(value: Color) -> String {
    let parts = value.to_array().map(number);
    if parts.iter().all(|part| *part == parts[0]) { parts[0].clone() } else { format!("({})", parts.join(", ")) }
}

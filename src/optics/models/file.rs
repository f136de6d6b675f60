//! A model from a file or the library, behind the same interface as the built-in ones.
//!
//! Such a model gives one sum. Its diffuse term is taken to be whatever goes when `material.diffuse` is black.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use glam::{Vec3, Vec4};

use super::interface::{Input, LightingModel};
use crate::brdf::{Directions, Field, FileModel, Frame, Inputs, Local, ModelMaterial, Sampler, Values};
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::optics::explanation::{Explanation, Product, Term, Value};
use crate::optics::surface::{Lobes, ShadingGeometry, Surface};
use crate::scene::{Material, Renderer, View};

/// How bright a warning colour is: enough to outshine any light, and little enough to be squared.
pub const MARK: f32 = 1e12;

/// A model file with one material's values, in one view.
#[derive(Clone, Debug)]
pub struct FileLighting {
    file: Arc<FileModel>,
    options: Options,
    binding: Arc<Binding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Options {
    /// Whether the specular term is on.
    specular: bool,
    /// Whether negative results count as 0, as paths need.
    clamps: bool,
    /// Whether invalid results become warning colours.
    marks: bool,
}

struct Binding {
    /// The material's values without its maps.
    values: Values,
    /// Whether a map can narrow the lobe.
    varies: bool,
    sampler: OnceLock<Sampler>,
}

impl std::fmt::Debug for Binding {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.values.fmt(out)
    }
}

impl FileLighting {
    /// `file` on `material`, as `view` draws it.
    pub fn new(file: Arc<FileModel>, material: &Material, view: &View) -> Self {
        let values =
            Values { material: ModelMaterial::new(material), parameters: file.parameter_values(&material.parameters) };
        let maps = [&material.roughness_map, &material.perceptual_roughness_map, &material.shininess_map];
        let binding = Binding { values, varies: maps.iter().any(|map| map.is_some()), sampler: OnceLock::new() };
        let is_path = view.renderer == Renderer::Path;
        let options = Options {
            specular: view.terms.specular && !material.unlit,
            clamps: is_path,
            // A path would carry a warning colour all over the scene.
            marks: view.mark_invalid && !is_path,
        };
        Self { file, options, binding: Arc::new(binding) }
    }

    /// The model itself.
    pub fn file(&self) -> &Arc<FileModel> {
        &self.file
    }

    /// The material's values, without its maps.
    pub fn values(&self) -> &Values {
        &self.binding.values
    }

    /// It with no material's values, which is all that a shader depends on.
    pub fn without_values(&self) -> Self {
        let values = Values { material: ModelMaterial::new(&Material::DEFAULT), parameters: Vec::new() };
        Self { binding: Arc::new(Binding { values, varies: false, sampler: OnceLock::new() }), ..self.clone() }
    }

    /// The named variables of its function at one point, and its result as it came.
    pub fn locals(&self, surface: &Surface, at: &ShadingGeometry, l: Vec3) -> (Vec<Local>, Vec3) {
        let Frame { x, y, .. } = tangent_frame(at.n.widen(), at.bitangent.widen());
        let directions = Directions { l, v: at.v, n: at.n, x: x.lane(0), y: y.lane(0) };
        let values = Values { material: self.material(surface), parameters: self.values().parameters.clone() };
        (self.file.trace(&values, &directions), self.file.evaluate(&values, &directions))
    }

    #[inline(always)]
    fn material<V: Vector>(&self, surface: &Surface<V>) -> ModelMaterial<V> {
        let Surface { diffuse, specular, shininess, roughness, f0, .. } = *surface;
        // A muted highlight has no weight of its own, but still takes its share from the diffuse term.
        let specular_weight = surface.specular_weight.max(surface.diffuse_weight.one_minus());
        ModelMaterial {
            diffuse,
            specular,
            shininess,
            specular_weight,
            roughness,
            f0,
            ior: self.values().material.ior.into(),
        }
    }

    /// Not inlined, so that it adds nothing to the built-in models' loops.
    #[inline(never)]
    fn lobes<V: Vector>(&self, surface: &Surface<V>, at: &ShadingGeometry<V>, l: &V) -> Lobes<V> {
        vectorized!(V::Isa, {
            let (it, l, n) = (self.material(surface), l.widen(), at.n.widen());
            let material = ModelMaterial {
                diffuse: it.diffuse.widen(),
                specular: it.specular.widen(),
                shininess: widen_real::<V>(it.shininess),
                specular_weight: widen_real::<V>(it.specular_weight),
                roughness: widen_real::<V>(it.roughness),
                f0: it.f0.widen(),
                ior: widen_real::<V>(it.ior),
            };
            let Frame { x, y, .. } = self.frame(n, at.bitangent.widen());
            let mut inputs = Inputs { l, v: at.v.widen(), n, x, y, material, parameters: &self.values().parameters };
            let active = n.dot(l).above(0.0);
            let total = self.file.bracket(&inputs, active);
            let mut specular = self.checked(total);
            let sum = specular;
            // Only single points are ever tinted afterwards or shown term by term.
            if (V::IS_SCALAR || !self.options.specular) && self.file.reads(Field::Diffuse) {
                inputs.material.diffuse = Wide3::zero();
                specular = self.checked(self.file.bracket(&inputs, active));
            }
            let diffuse = sum - specular;
            if !self.options.specular {
                specular = Wide3::zero();
            }
            if self.options.marks {
                specular = specular + mark(total);
            }
            Lobes { diffuse: V::narrow(diffuse), specular: V::narrow(specular) }
        })
    }

    #[inline(always)]
    fn checked<I: Isa>(&self, Wide3(mut channels): Wide3<I>) -> Wide3<I> {
        let least = if self.options.clamps { 0.0 } else { f32::MIN };
        for value in &mut channels {
            *value = value.select(value.at_least(least) & value.below(f32::INFINITY), 0.0);
        }
        Wide3(channels)
    }

    #[inline(always)]
    fn frame<I: Isa>(&self, n: Wide3<I>, bitangent: Wide3<I>) -> Frame<I> {
        if self.file.uses_tangents() { tangent_frame(n, bitangent) } else { Frame { n, x: n, y: n } }
    }

    fn sampler(&self) -> &Sampler {
        self.binding.sampler.get_or_init(|| {
            let scales: &[f32] = if self.binding.varies { &[1.0, 0.3, 0.08] } else { &[1.0] };
            let scaled = |&scale: &f32| {
                let mut values = self.values().clone();
                values.material.roughness = (scale * values.material.roughness).max(Surface::LEAST_ROUGHNESS);
                values.material.shininess *= scale;
                values
            };
            Sampler::new(&self.file, &scales.iter().map(scaled).collect::<Vec<_>>())
        })
    }
}

#[inline(always)]
fn widen_real<V: Vector>(value: V::Real) -> Wide<V::Isa> {
    V::from([value; 3]).widen().0[0]
}

/// X, Y and N. Where there is no tangent, as at a sphere's pole, any will do.
#[inline(always)]
fn tangent_frame<I: Isa>(n: Wide3<I>, bitangent: Wide3<I>) -> Frame<I> {
    let along = cross(bitangent, n);
    let x = along.normalize_or_zero().select(along.dot(along).above(1e-12), n.orthonormal_basis().0);
    Frame { n, x, y: cross(n, x) }
}

#[inline(always)]
fn cross<I: Isa>(Wide3([a, b, c]): Wide3<I>, Wide3([x, y, z]): Wide3<I>) -> Wide3<I> {
    Wide3([b * z - c * y, c * x - a * z, a * y - b * x])
}

/// Magenta for NaN, yellow for an infinity, cyan for a negative result, and otherwise black.
#[inline(always)]
fn mark<I: Isa>(Wide3([r, g, b]): Wide3<I>) -> Wide3<I> {
    let is_nan: Mask<I> = !(r.equals(r) & g.equals(g) & b.equals(b));
    let mut color = Wide3::zero();
    // Rounding leaves many correct models a hair below 0.
    color.set(r.min(g).min(b).below(-1e-5), Vec3::new(0.0, MARK, MARK));
    color.set(r.abs().max(g.abs()).max(b.abs()).equals(f32::INFINITY), Vec3::new(MARK, MARK, 0.0));
    color.set(is_nan, Vec3::new(MARK, 0.0, MARK));
    color
}

impl LightingModel for FileLighting {
    #[inline(always)]
    fn evaluate<V: Vector>(&self, surface: &Surface<V>, at: &ShadingGeometry<V>, l: V) -> Lobes<V> {
        self.lobes(surface, at, &l)
    }

    #[inline(never)]
    fn sample<I: Isa>(
        &self,
        _: &Surface<Wide3<I>>,
        at: &ShadingGeometry<Wide3<I>>,
        lobe: Wide<I>,
        [u, w]: [Wide<I>; 2],
    ) -> Wide3<I> {
        vectorized!(I, { self.sampler().sample(&tangent_frame(at.n, at.bitangent), at.v, [lobe, u, w]) })
    }

    #[inline(never)]
    fn pdf<I: Isa>(&self, _: &Surface<Wide3<I>>, at: &ShadingGeometry<Wide3<I>>, l: Wide3<I>) -> Wide<I> {
        vectorized!(I, { self.sampler().pdf(&tangent_frame(at.n, at.bitangent), at.v, l) })
    }

    fn explain(&self, surface: &Surface, at: &ShadingGeometry, l: Vec3) -> Explanation {
        let (locals, result) = self.locals(surface, at, l);
        let mut terms: Vec<_> = locals.iter().flat_map(terms_of).collect();
        let note = match result {
            _ if !result.is_finite() => "not a finite number, so it counts as 0",
            _ if result.min_element() < -1e-5 => "negative, which no light can be",
            _ => "",
        };
        terms.push(Term::new("result", Value::Vector(result)).with_note(note));
        let Lobes { diffuse, specular } = self.evaluate(surface, at, l);
        let product = |formula, latex, color| Product { formula, latex, factors: vec![Value::Color(color)] };
        Explanation {
            diffuse: product("(the part from kd)", "f_d", diffuse),
            terms,
            specular: Ok(product("(the rest)", "f_s", specular)),
        }
    }

    fn reads(&self, input: Input) -> bool {
        match input {
            Input::Specular => self.file.reads(Field::Specular),
            Input::Shininess => self.file.reads(Field::Shininess),
            Input::SpecularWeight => self.file.reads(Field::SpecularWeight),
            Input::Roughness => self.file.reads(Field::Roughness),
            Input::F0 => self.file.reads(Field::F0),
            Input::Tangents => self.file.uses_tangents(),
            Input::MicrofacetOptions => false,
        }
    }

    /// It needs files.wgsl, and the model's own function under the prefix `file_ID_`.
    fn wgsl(&self) -> String {
        let Options { specular, marks, .. } = self.options;
        let table = if self.file.table().is_some() { ", measured_table" } else { "" };
        let call = format!(
            "file_{}_bracket(l, at.v, at.n, x, cross(at.n, x), material, bindings[pane].parameters{table})",
            self.file.id()
        );
        let splits = self.file.reads(Field::Diffuse);
        format!(
            "let x = tangent(at);
            var material = model_material(surface, bindings[pane].ior);
            let total = {call};
            var specular = finite_or_zero(total);
            if {splits} && (tinted_afterwards || !{specular}) {{
                material.diffuse = vec3f();
                specular = finite_or_zero({call});
            }}
            let diffuse = finite_or_zero(total) - specular;
            return Lobes(diffuse, select(vec3f(), specular, {specular}) + select(vec3f(), {MARK:e} * mark(total), {marks}));"
        )
    }
}

/// A variable as one term, or one for each component where no kind of value fits it.
fn terms_of(Local { name, numbers, is_bool }: &Local) -> Vec<Term> {
    let number = |symbol: &str, value: f32| {
        let truth = if value != 0.0 { "true" } else { "false" };
        Term::new(symbol, Value::Number(value)).with_note(if *is_bool { truth } else { "" })
    };
    match numbers[..] {
        [value] => vec![number(name, value)],
        [x, y, z] if !is_bool => vec![Term::new(name, Value::Vector(Vec3::new(x, y, z)))],
        _ => numbers.iter().enumerate().map(|(at, &value)| number(&format!("{name}[{at}]"), value)).collect(),
    }
}

impl PartialEq for FileLighting {
    fn eq(&self, other: &Self) -> bool {
        (&self.file, self.options, self.values(), self.binding.varies)
            == (&other.file, other.options, other.values(), other.binding.varies)
    }
}

/// A valid scene has no NaN.
impl Eq for FileLighting {}

impl Hash for FileLighting {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let Values { material, parameters } = self.values();
        (self.file.id(), self.options).hash(state);
        // Adding 0 gives both zeros the same bits.
        let numbers = parameters.iter().copied().chain([material.diffuse.extend(material.roughness)]);
        numbers.for_each(|value| (value + Vec4::ZERO).to_array().map(f32::to_bits).hash(state));
    }
}

//! What a model is given: five directions, the material, and its own parameters.

use std::ops::RangeInclusive;

use glam::{Vec3, Vec4};

use crate::lanes::{Isa, Vector, Wide, Wide3};
use crate::scene::{Material, ParameterValue};

/// One of the fields of `material`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    /// `material.diffuse`.
    Diffuse,
    /// `material.specular`.
    Specular,
    /// `material.shininess`.
    Shininess,
    /// `material.specular_weight`.
    SpecularWeight,
    /// `material.roughness`.
    Roughness,
    /// `material.f0`.
    F0,
    /// `material.ior`.
    Ior,
}

impl Field {
    /// In the order of the struct.
    pub const ALL: [Self; 7] =
        [Self::Diffuse, Self::Specular, Self::Shininess, Self::SpecularWeight, Self::Roughness, Self::F0, Self::Ior];

    /// Its name in code and in scene files.
    pub fn name(self) -> &'static str {
        ["diffuse", "specular", "shininess", "specular_weight", "roughness", "f0", "ior"][self as usize]
    }

    /// Whether it has three components rather than one.
    pub fn is_color(self) -> bool {
        matches!(self, Self::Diffuse | Self::Specular | Self::F0)
    }
}

/// One number that a program can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Input {
    /// A component of L, V, N, X or Y.
    Direction(u8, u8),
    /// A component of one of [`Field::ALL`].
    Material(u8, u8),
    /// A component of a parameter.
    Parameter(u8, u8),
    /// Whether the lane's result is wanted, so that loops need not wait for the others.
    Enabled,
}

/// The `material` that a model's code reads, after texture maps.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ModelMaterial<V: Vector = Vec3> {
    /// The matte colour.
    pub diffuse: V,
    /// The highlight's colour.
    pub specular: V,
    /// The highlight's exponent.
    pub shininess: V::Real,
    /// The specular share.
    pub specular_weight: V::Real,
    /// The microfacets' slope.
    pub roughness: V::Real,
    /// Reflectance at normal incidence.
    pub f0: V,
    /// The index of refraction.
    pub ior: V::Real,
}

impl ModelMaterial {
    /// `material` without its maps. As for the built-in models, a roughness below 0.01 counts as 0.01.
    pub fn new(material: &Material) -> Self {
        let Material { diffuse, specular, shininess, specular_weight, roughness, f0, ior, .. } = *material;
        Self { diffuse, specular, shininess, specular_weight, roughness: roughness.max(0.01), f0, ior }
    }

    /// The same in every lane.
    #[inline(always)]
    pub fn splat<I: Isa>(&self) -> ModelMaterial<Wide3<I>> {
        ModelMaterial {
            diffuse: self.diffuse.into(),
            specular: self.specular.into(),
            shininess: self.shininess.into(),
            specular_weight: self.specular_weight.into(),
            roughness: self.roughness.into(),
            f0: self.f0.into(),
            ior: self.ior.into(),
        }
    }

    /// It with one field taken from `other`.
    pub fn with(mut self, field: Field, other: &Self) -> Self {
        match field {
            Field::Diffuse => self.diffuse = other.diffuse,
            Field::Specular => self.specular = other.specular,
            Field::Shininess => self.shininess = other.shininess,
            Field::SpecularWeight => self.specular_weight = other.specular_weight,
            Field::Roughness => self.roughness = other.roughness,
            Field::F0 => self.f0 = other.f0,
            Field::Ior => self.ior = other.ior,
        }
        self
    }
}

/// Everything that a model reads, for sixteen points.
#[derive(Clone, Copy)]
pub struct Inputs<'a, I: Isa> {
    /// To the light.
    pub l: Wide3<I>,
    /// To the eye.
    pub v: Wide3<I>,
    /// The normal.
    pub n: Wide3<I>,
    /// The tangent. Anything will do for a model that uses no tangents.
    pub x: Wide3<I>,
    /// N × X.
    pub y: Wide3<I>,
    /// The material at each point.
    pub material: ModelMaterial<Wide3<I>>,
    /// One value for each of the model's parameters.
    pub parameters: &'a [Vec4],
}

impl<I: Isa> Inputs<'_, I> {
    #[inline(always)]
    pub(super) fn read(&self, input: Input, enabled: Wide<I>) -> Wide<I> {
        let material = &self.material;
        match input {
            Input::Direction(which, axis) => {
                [&self.l, &self.v, &self.n, &self.x, &self.y][usize::from(which)].0[usize::from(axis)]
            }
            Input::Material(field, channel) => match Field::ALL[usize::from(field)] {
                Field::Diffuse => material.diffuse.0[usize::from(channel)],
                Field::Specular => material.specular.0[usize::from(channel)],
                Field::Shininess => material.shininess,
                Field::SpecularWeight => material.specular_weight,
                Field::Roughness => material.roughness,
                Field::F0 => material.f0.0[usize::from(channel)],
                Field::Ior => material.ior,
            },
            Input::Parameter(index, part) => {
                Wide::from(self.parameters.get(usize::from(index)).map_or(0.0, |value| value[usize::from(part)]))
            }
            Input::Enabled => enabled,
        }
    }
}

/// The five unit vectors at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Directions {
    /// To the light.
    pub l: Vec3,
    /// To the eye.
    pub v: Vec3,
    /// The normal.
    pub n: Vec3,
    /// The tangent.
    pub x: Vec3,
    /// N × X.
    pub y: Vec3,
}

impl Directions {
    /// `l` and `v` on a surface whose X, Y and N are the x, y and z axes.
    pub fn local(l: Vec3, v: Vec3) -> Self {
        Self { l, v, n: Vec3::Z, x: Vec3::X, y: Vec3::Y }
    }
}

/// All that a model reads apart from directions.
#[derive(Clone, Debug, PartialEq)]
pub struct Values {
    /// The material's fields.
    pub material: ModelMaterial,
    /// One value for each of the model's parameters.
    pub parameters: Vec<Vec4>,
}

/// A parameter's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParameterKind {
    /// A number.
    Float,
    /// A whole number.
    Int,
    /// On or off.
    Bool,
    /// Three numbers, usually a colour.
    Triple,
}

/// One of a model's own parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    /// Its name in the code and in a material's `parameters`.
    pub name: String,
    /// Its type.
    pub kind: ParameterKind,
    /// Its value where a material gives none.
    pub default: ParameterValue,
    /// The slider's range: the file's, or else one that holds the default. Values outside it are allowed.
    pub range: RangeInclusive<f32>,
}

impl Parameter {
    /// `value` as the program reads it, or none if it is of the wrong type. One number serves for three equal ones.
    pub fn encode(&self, value: ParameterValue) -> Option<Vec4> {
        use ParameterKind::{Bool, Float, Int, Triple};
        let parts = match (self.kind, value) {
            (Float | Triple, ParameterValue::Number(number)) => Vec3::splat(number),
            (Int, ParameterValue::Number(number)) => Vec3::splat(number.round()),
            (Bool, ParameterValue::Number(number)) => Vec3::splat(f32::from(number != 0.0)),
            (Bool, ParameterValue::Bool(on)) => Vec3::splat(f32::from(on)),
            (Triple, ParameterValue::Triple(parts)) => parts,
            _ => return None,
        };
        Some(parts.extend(0.0))
    }
}

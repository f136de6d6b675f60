//! The materials and directions in which two models are compared.

use glam::{EulerRot, Quat, Vec3, Vec4};

use crate::analysis::directions::{sequence, spread};
use crate::analysis::rounded;
use crate::brdf::{Directions, FileModel, ModelMaterial, Parameter, ParameterKind, Values};
use crate::scene::{Material, ParameterValue};

/// Even and odd, since `pow` of a negative base differs between those, and one that is neither.
const SHININESS: [f32; MATERIALS] = [32.0, 2.0, 7.5, 120.0, 1.0, 16.0, 5.0, 64.0, 10.0, 250.0, 3.0, 45.0];
/// How many materials are tried.
pub const MATERIALS: usize = 12;
/// How many pairs of directions are tried with each.
pub const PAIRS: usize = 256;
/// Nearer the horizon than this cosine, correct models differ in how they avoid dividing by 0.
const LOWEST: f32 = 0.1;

/// Whether `value` is within 1% of `expected`, or too near to see. Values that are not finite agree with each other.
pub fn agrees(value: f32, expected: f32) -> bool {
    let is_close = expected.is_finite() && (value - expected).abs() <= 0.01 * expected.abs() + 0.001;
    is_close || !(value.is_finite() || expected.is_finite())
}

/// The same in all channels.
pub fn all_agree(value: Vec3, expected: Vec3) -> bool {
    (0..3).all(|channel| agrees(value[channel], expected[channel]))
}

/// [`PAIRS`] for each material, on surfaces that face every way.
pub fn directions() -> Vec<Directions> {
    let turned = |index: usize| {
        let [_, _, _, _, a, b, c] = sequence(index).map(|share| share * std::f32::consts::TAU);
        let (turn, Directions { l, v, n, x, y }) = (Quat::from_euler(EulerRot::ZYZ, a, b, c), spread(index, LOWEST));
        let [l, v, n, x, y] = [l, v, n, x, y].map(|it| (turn * it).normalize());
        Directions { l, v, n, x, y }
    };
    (0..MATERIALS * PAIRS).map(turned).collect()
}

/// Material `index`, in which no two fields are alike.
pub fn material(index: usize) -> ModelMaterial {
    let shares: [f32; 12] = sequence(7 * index);
    let between = |at: usize, least: f32, most: f32| rounded(least + (most - least) * shares[at], 2);
    let color = |at: usize, least, most| Vec3::from([0, 1, 2].map(|channel| between(at + channel, least, most)));
    ModelMaterial {
        diffuse: color(0, 0.1, 0.8),
        specular: color(3, 0.3, 0.9),
        shininess: SHININESS[index % MATERIALS],
        specular_weight: between(9, 0.15, 0.85),
        roughness: between(10, 0.12, 0.7),
        f0: color(6, 0.03, 0.9),
        ior: between(11, 1.2, 2.4),
    }
}

/// A value of `parameter` for material `index`. The first has the default; the others avoid the ends of the range.
fn parameter_value(parameter: &Parameter, position: usize, index: usize) -> ParameterValue {
    let [share, second, third] = sequence(index + 31 * position * (index + 1)).map(|it| 0.1 + 0.85 * it);
    let within = |share: f32| rounded(parameter.range.start() * (1.0 - share) + parameter.range.end() * share, 3);
    match parameter.kind {
        _ if index == 0 => parameter.default,
        ParameterKind::Bool => ParameterValue::Bool((index >> (position % 3)) % 2 == 1),
        ParameterKind::Triple => ParameterValue::Triple(Vec3::from([share, second, third].map(within))),
        ParameterKind::Float | ParameterKind::Int => ParameterValue::Number(within(share)),
    }
}

/// For each of the reference's parameters, the hand-in's: the one of its name, or else the only other one with its
/// default.
pub fn pair_parameters(yours: &FileModel, reference: &FileModel) -> Vec<Option<usize>> {
    let (own, wanted) = (yours.parameters(), reference.parameters());
    let named =
        |list: &[Parameter], it: &Parameter| list.iter().position(|other| other.name.eq_ignore_ascii_case(&it.name));
    let renamed = |list: &[Parameter], other: &[Parameter], it: &Parameter| -> Vec<usize> {
        let is_like = |at: &usize| (list[*at].kind, list[*at].default) == (it.kind, it.default);
        (0..list.len()).filter(is_like).filter(|at| named(other, &list[*at]).is_none()).collect()
    };
    let partner = |it: &Parameter| {
        let exact = own.iter().position(|other| other.name == it.name);
        exact.or(named(own, it)).or(match (&renamed(own, wanted, it)[..], renamed(wanted, own, it).len()) {
            (&[only], 1) if it.kind != ParameterKind::Bool => Some(only),
            _ => None,
        })
    };
    wanted.iter().map(partner).collect()
}

/// A model, with its values for each material.
#[derive(Clone)]
pub struct Subject<'a> {
    pub model: &'a FileModel,
    pub values: Vec<Values>,
}

/// A model's results in all cases: whole, and as the part that `material.diffuse` scales and the rest.
#[derive(Clone)]
pub struct Terms {
    pub whole: Vec<Vec3>,
    pub parts: [Vec<Vec3>; 2],
}

impl<'a> Subject<'a> {
    /// `model` with its parameters at their defaults.
    pub fn new(model: &'a FileModel) -> Self {
        let defaults = model.values(&Material::DEFAULT);
        Self { model, values: (0..MATERIALS).map(|it| Values { material: material(it), ..defaults.clone() }).collect() }
    }

    /// The two models, with the parameters that both have given the same, varying values.
    pub fn pair(yours: &'a FileModel, reference: &'a FileModel, partners: &[Option<usize>]) -> (Self, Self) {
        let (mut own, mut wanted) = (Self::new(yours), Self::new(reference));
        for (position, (parameter, partner)) in reference.parameters().iter().zip(partners).enumerate() {
            let Some(partner) = *partner else { continue };
            for index in 0..MATERIALS {
                let value = parameter.encode(parameter_value(parameter, position, index)).unwrap_or(Vec4::ZERO);
                wanted.values[index].parameters[position] = value;
                own.values[index].parameters[partner] = value;
            }
        }
        (own, wanted)
    }

    /// It with `change` made to the values for each material, whose index is given too.
    pub fn changed(&self, change: impl Fn(&mut Values, usize)) -> Self {
        let mut copy = self.clone();
        copy.values.iter_mut().enumerate().for_each(|(index, values)| change(values, index));
        copy
    }

    /// The bracket in each case.
    pub fn evaluate(&self, directions: &[Directions]) -> Vec<Vec3> {
        let cases = self.values.iter().zip(directions.chunks(PAIRS));
        cases.flat_map(|(values, pairs)| self.model.evaluate_all(values, pairs)).collect()
    }

    /// The same, split into terms.
    pub fn terms(&self, directions: &[Directions]) -> Terms {
        let whole = self.evaluate(directions);
        let highlight = self.changed(|values, _| values.material.diffuse = Vec3::ZERO).evaluate(directions);
        Terms { parts: [whole.iter().zip(&highlight).map(|(whole, part)| whole - part).collect(), highlight], whole }
    }
}

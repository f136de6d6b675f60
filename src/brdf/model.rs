//! A loaded model, and the ways to evaluate it.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{Vec3, Vec4};

use super::error::{Fault, ModelError};
use super::inputs::{Directions, Field, Input, Inputs, ModelMaterial, Parameter, Values};
use super::limits;
use super::lower::{Lowered, Variable};
use super::measured::Table;
use super::program::{Kind, Node, Op, Program, wgsl};
use crate::lanes::{InstructionSet, Isa, Kernel, LANES, Mask, Wide, Wide3, vectorized};
use crate::scene::{Material, ParameterValue};

/// A lighting model read from a file.
pub struct FileModel {
    id: u64,
    name: String,
    code: Option<String>,
    lowered: Lowered,
    table: Option<Table>,
    program: Program,
    /// Counts what its loops run, if it has any.
    counter: Option<Program>,
}

/// A named variable of the model's function, with its last value.
#[derive(Clone, Debug, PartialEq)]
pub struct Local {
    /// Its name.
    pub name: String,
    /// Its components; a matrix's by columns.
    pub numbers: Vec<f32>,
    /// Whether they are truth values, as 0 and 1.
    pub is_bool: bool,
}

/// One slip put into a correct model, so that a wrong one can be matched against it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mutation {
    /// `normalize(a)` as `a`.
    NotNormalized,
    /// `normalize(a)` as `a / 2`.
    Halved,
    /// `max(a, 0)` as `a`.
    NotClamped,
    /// `max(a, 0)` as `abs(a)`.
    AbsoluteValue,
}

impl FileModel {
    pub(super) fn new(name: &str, code: Option<String>, lowered: Lowered, table: Option<Table>) -> Result<Self, Fault> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let program = Program::new(&lowered.graph, &lowered.bracket)?;
        let counter = (!lowered.loops.is_empty()).then(|| Program::new(&lowered.graph, &[lowered.work])).transpose()?;
        Ok(Self {
            counter,
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            name: name.to_owned(),
            code,
            lowered,
            table,
            program,
        })
    }

    /// A number that no other model in this process has.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The name of its file, as it was given.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its text, unless it is a measured material.
    pub fn code(&self) -> Option<&str> {
        self.code.as_deref()
    }

    /// Its own parameters, in the file's order.
    pub fn parameters(&self) -> &[Parameter] {
        &self.lowered.parameters
    }

    /// Whether its result depends on a field of `material`.
    pub fn reads(&self, field: Field) -> bool {
        self.program.inputs().any(|input| matches!(input, Input::Material(it, _) if it == field as u8))
    }

    /// Whether its result depends on X or Y.
    pub fn uses_tangents(&self) -> bool {
        self.program.inputs().any(|input| matches!(input, Input::Direction(3.., _)))
    }

    /// Whether it is written as `brdf` rather than as `shade`.
    pub fn is_brdf(&self) -> bool {
        self.lowered.is_brdf
    }

    /// How many scalar operations it has, with each loop counted once.
    pub fn operations(&self) -> usize {
        self.program.length()
    }

    /// The most operations that one call with `values` takes, in any of a few directions.
    pub fn work(&self, values: &Values) -> usize {
        let loops = self.counter.iter().flat_map(|counter| self.run(counter, 1, values, &trial_directions()));
        self.operations() + loops.fold(0.0, f32::max) as usize
    }

    /// One value for each parameter: the one `given` under its name if that is of the right type, else the default.
    pub fn parameter_values(&self, given: &BTreeMap<String, ParameterValue>) -> Vec<Vec4> {
        let value = |it: &Parameter| given.get(&it.name).and_then(|value| it.encode(*value)).or(it.encode(it.default));
        self.parameters().iter().map(|it| value(it).unwrap_or_default()).collect()
    }

    /// What it reads from `material`, without the maps.
    pub fn values(&self, material: &Material) -> Values {
        Values { material: ModelMaterial::new(material), parameters: self.parameter_values(&BTreeMap::new()) }
    }

    /// What one white light of intensity 1 adds: π·brdf·(N·L), or `shade`. The caller tests N·L > 0, and deals with
    /// results that are not finite. Lanes outside `active` hold anything.
    #[inline(always)]
    pub fn bracket<I: Isa>(&self, inputs: &Inputs<I>, active: Mask<I>) -> Wide3<I> {
        let mut result = Wide3::zero();
        self.program.run(inputs, &active, self.numbers(), &mut result.0);
        result
    }

    /// The bracket at one point.
    pub fn evaluate(&self, values: &Values, directions: &Directions) -> Vec3 {
        self.evaluate_all(values, std::slice::from_ref(directions))[0]
    }

    /// The bracket at each of many points.
    pub fn evaluate_all(&self, values: &Values, directions: &[Directions]) -> Vec<Vec3> {
        self.run(&self.program, 3, values, directions).chunks(3).map(Vec3::from_slice).collect()
    }

    /// The variables that the model's function gave values to at one point, in the file's order.
    pub fn trace(&self, values: &Values, directions: &Directions) -> Vec<Local> {
        let variables = &self.lowered.variables[..if self.table.is_some() { 0 } else { self.lowered.variables.len() }];
        let outputs: Vec<_> = variables.iter().flat_map(|it| [&[it.reached], &it.numbers[..]].concat()).collect();
        // Variables that the result does not need can take a program past the limits; then there is no list.
        let Ok(program) = Program::new(&self.lowered.graph, &outputs) else { return Vec::new() };
        let mut results = self.run(&program, outputs.len(), values, &[*directions]).into_iter();
        let local = |it: &Variable| {
            let (reached, numbers) = (results.next()?, results.by_ref().take(it.numbers.len()).collect());
            (reached > 0.0).then(|| Local { name: it.name.clone(), numbers, is_bool: it.kind == Kind::Bool })
        };
        variables.iter().filter_map(local).collect()
    }

    /// Tries `values` in many directions, and names a loop that runs past the limit. Such a call gives NaN.
    pub fn try_values(&self, values: &Values) -> Result<(), ModelError> {
        if self.lowered.loops.is_empty() {
            return Ok(());
        }
        self.try_directions(values, &trial_directions())
    }

    /// The same, in given directions.
    pub fn try_directions(&self, values: &Values, directions: &[Directions]) -> Result<(), ModelError> {
        let located = |fault: Fault| fault.locate(&self.name, self.code().unwrap_or_default());
        let program = Program::new(&self.lowered.graph, &[self.lowered.culprit]).map_err(located)?;
        let overran = |some| self.run(&program, 1, values, some).into_iter().find(|it| *it > 0.0);
        let Some(number) = directions.chunks(LANES).find_map(overran) else { return Ok(()) };
        let message = format!("this loop does not end within the limit of {} operations a call", limits::LOOP_WORK);
        Err(located(Fault { span: self.lowered.loops[number as usize - 1].clone(), message }))
    }

    /// WGSL that defines `{prefix}bracket` and no other name, and needs [`WGSL_PRELUDE`](super::WGSL_PRELUDE):
    ///
    /// `fn bracket(l, v, n, x, y: vec3f, material: ModelMaterial, parameters: array<vec4f, 32>) -> vec3f`
    ///
    /// A model with a [`table`](Self::table) takes it as a last argument, a `texture_2d<f32>`.
    pub fn wgsl(&self, prefix: &str) -> String {
        wgsl::write(&self.lowered.graph, &self.lowered.bracket, prefix, self.table.is_some())
    }

    /// A measured material's data.
    pub fn table(&self) -> Option<&Table> {
        self.table.as_ref()
    }

    /// Copies of it with one slip each, at up to `most` of the places where one could be made.
    pub fn mutants(&self, most: usize) -> Vec<(Mutation, Self)> {
        let (graph, mut changes) = (&self.lowered.graph, Vec::new());
        for id in graph.live(&self.lowered.bracket).into_iter().filter(|_| self.table.is_none()) {
            match graph.nodes[id] {
                Node::Apply(Op::InverseSqrt, _) => changes.extend([
                    (Mutation::NotNormalized, id, Node::Constant(1_f32.to_bits())),
                    (Mutation::Halved, id, Node::Constant(0.5_f32.to_bits())),
                ]),
                Node::Apply(Op::Max, [a, zero, _] | [zero, a, _]) if graph.value(zero) == Some(0.0) => {
                    changes.extend([
                        (Mutation::NotClamped, id, Node::Apply(Op::Copy, [a; 3])),
                        (Mutation::AbsoluteValue, id, Node::Apply(Op::Abs, [a; 3])),
                    ])
                }
                _ => {}
            }
        }
        let mutant = |(mutation, id, node): (Mutation, usize, Node)| {
            let mut lowered = self.lowered.clone();
            lowered.graph.nodes[id] = node;
            Some((mutation, Self::new(&self.name, None, lowered, None).ok()?))
        };
        changes.into_iter().take(2 * most).filter_map(mutant).collect()
    }

    /// A copy that reads X wherever this one adds or subtracts L and V, so that other half vectors can be tried in it.
    pub fn with_x_for_half_vector(&self) -> Option<Self> {
        let nodes = &self.lowered.graph.nodes;
        let axis = |node: &Node| {
            let Node::Apply(Op::Add | Op::Sub, [a, b, _]) = *node else { return None };
            match (nodes[a], nodes[b]) {
                (Node::Input(Input::Direction(i, axis)), Node::Input(Input::Direction(j, other))) => {
                    (i + j == 1 && axis == other).then_some(axis)
                }
                _ => None,
            }
        };
        if self.uses_tangents() || self.table.is_some() || !nodes.iter().any(|node| axis(node).is_some()) {
            return None;
        }
        let mut lowered = self.lowered.clone();
        for node in &mut lowered.graph.nodes {
            *node = axis(node).map_or(*node, |axis| Node::Input(Input::Direction(3, axis)));
        }
        Self::new(&self.name, None, lowered, None).ok()
    }

    fn numbers(&self) -> &[f32] {
        self.table.as_ref().map_or(&[], Table::numbers)
    }

    /// `width` outputs for each of `directions`.
    fn run(&self, program: &Program, width: usize, values: &Values, directions: &[Directions]) -> Vec<f32> {
        InstructionSet::default().run(Batch { program, width, table: self.numbers(), values, directions })
    }
}

/// Pairs of L and V from all over the hemisphere, and a few with V below it.
fn trial_directions() -> Vec<Directions> {
    let direction =
        |height: f32, turn: f32| (glam::Vec2::from_angle(turn) * (1.0 - height * height).sqrt()).extend(height);
    let pair = |at: usize| {
        let (l, v) = ((at % 8) as f32 / 7.1 + 0.01, (at / 8) as f32 / 5.6 - 0.26);
        Directions::local(direction(l, 2.4 * at as f32), direction(v, 0.9 * at as f32))
    };
    (0..64).map(pair).collect()
}

impl PartialEq for FileModel {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl fmt::Debug for FileModel {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "FileModel({:?})", self.name)
    }
}

struct Batch<'a> {
    program: &'a Program,
    width: usize,
    table: &'a [f32],
    values: &'a Values,
    directions: &'a [Directions],
}

impl Kernel for Batch<'_> {
    type Output = Vec<f32>;

    fn run<I: Isa>(self) -> Vec<f32> {
        vectorized!(I, {
            let (zero, Values { material, parameters }) = (Wide3::<I>::zero(), self.values);
            let mut inputs =
                Inputs { l: zero, v: zero, n: zero, x: zero, y: zero, material: material.splat(), parameters };
            let (mut outputs, mut all) =
                (vec![Wide::from(0.0); self.width], Vec::with_capacity(self.width * self.directions.len()));
            for some in self.directions.chunks(LANES) {
                for (lane, directions) in some.iter().enumerate() {
                    inputs.l.set_lane(lane, directions.l);
                    inputs.v.set_lane(lane, directions.v);
                    inputs.n.set_lane(lane, directions.n);
                    inputs.x.set_lane(lane, directions.x);
                    inputs.y.set_lane(lane, directions.y);
                }
                self.program.run(&inputs, &Mask::first(some.len()), self.table, &mut outputs);
                for lane in 0..some.len() {
                    all.extend(outputs.iter().map(|output| output[lane]));
                }
            }
            all
        })
    }
}

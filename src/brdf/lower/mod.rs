//! From naga's IR to the scalar graph, by running the code on symbols: calls are inlined, vectors, matrices, arrays
//! and structs fall apart into their numbers, and variables vanish.

mod expression;
mod flow;
mod machine;
mod math;

use std::f32::consts::PI;
use std::ops::Range;

use glam::Vec3;
use naga::{Handle, ScalarKind, TypeInner};

use super::error::Fault;
use super::inputs::{Field, Input, Parameter, ParameterKind};
use super::limits;
use super::program::{Graph, Id, Kind, Op};
use super::source::{Declared, Parsed};
use crate::scene::ParameterValue;
pub use machine::Variable;
use machine::{CULPRIT, Machine, Value, WORK};

/// A model's code, lowered.
#[derive(Clone, Debug)]
pub struct Lowered {
    pub graph: Graph,
    /// The bracket of the lighting sum; NaN if the loops ran past their limit.
    pub bracket: [Id; 3],
    /// 0, or 1 more than the index in `loops` of the loop that ran past the limit.
    pub culprit: Id,
    /// The operations that its loops have run.
    pub work: Id,
    /// Whether the code gives a BRDF rather than the bracket.
    pub is_brdf: bool,
    /// Where each loop is in the text.
    pub loops: Vec<Option<Range<usize>>>,
    pub parameters: Vec<Parameter>,
    /// The named variables of the model's function.
    pub variables: Vec<Variable>,
}

/// Lowers the function that defines the model.
pub fn lower(parsed: &Parsed) -> Result<Lowered, Fault> {
    let mut machine = Machine::new(parsed);
    let parameters = declare_globals(&mut machine, parsed)?;
    let direction = |graph: &mut Graph, which| [0, 1, 2].map(|axis| graph.input(Input::Direction(which, axis)));
    let count = parsed.module.functions[parsed.entry].arguments.len() as u8;
    let arguments = (0..count).map(|which| Value::Numbers(direction(&mut machine.graph, which).into())).collect();
    let (color, variables) = machine.call(parsed.entry, arguments)?;

    let Machine { mut graph, flow, loops, .. } = machine;
    let (l, n) = (direction(&mut graph, 0), direction(&mut graph, 2));
    let cosine = graph.dot(&n, &l);
    let factor = if parsed.is_brdf { graph.with(Op::Mul, cosine, PI) } else { graph.float(1.0) };
    let (finished, nan) =
        (graph.with(Op::LessEqual, flow.memory[WORK], limits::LOOP_WORK as f32), graph.float(f32::NAN));
    let factor = graph.select(finished, factor, nan);
    let bracket = [0, 1, 2].map(|channel| graph.binary(Op::Mul, color[channel], factor));
    Ok(Lowered {
        graph,
        bracket,
        culprit: flow.memory[CULPRIT],
        work: flow.memory[WORK],
        is_brdf: parsed.is_brdf,
        loops,
        parameters,
        variables,
    })
}

/// Gives `material`, the parameters and the other globals their first values.
fn declare_globals(machine: &mut Machine, parsed: &Parsed) -> Result<Vec<Parameter>, Fault> {
    let (module, mut parameters) = (&parsed.module, Vec::new());
    // One default may be worked out from another, so all are found before any is replaced by its input.
    for (_, item) in module.overrides.iter() {
        let default = machine.initial(item.ty, item.init)?;
        machine.overrides.push(default);
    }
    let mut found = Vec::new();
    for (handle, item) in module.overrides.iter() {
        let span = module.overrides.get_span(handle);
        found.push((span, &item.name, item.ty, machine.overrides[handle.index()].clone(), None, handle.index()));
    }
    for (handle, global) in module.global_variables.iter() {
        let span = module.global_variables.get_span(handle);
        let numbers = if global.name.as_deref() == Some("material") {
            let parts = |field: Field| (0..if field.is_color() { 3 } else { 1 }).map(move |part| (field as u8, part));
            let inputs = Field::ALL.into_iter().flat_map(parts);
            inputs.map(|(field, part)| machine.graph.input(Input::Material(field, part))).collect()
        } else {
            machine.initial(global.ty, global.init)?
        };
        let address = machine.allocate(&numbers, span)?;
        machine.globals.push(address..address + numbers.len());
        found.push((span, &global.name, global.ty, numbers, Some(address), 0));
    }
    found.sort_by_key(|(span, ..)| span.to_range().map(|range| range.start));
    for (span, name, ty, default, address, index) in found {
        let name = name.clone().unwrap_or_default();
        let Some(declared) = parsed.parameters.iter().find(|it| it.name == name) else { continue };
        if parameters.len() == limits::PARAMETERS {
            return Err(Fault::at_span(span, format!("this is past the limit of {} parameters", limits::PARAMETERS)));
        }
        let parameter = describe(machine, declared, ty, &default).map_err(|message| Fault::at_span(span, message))?;
        let graph = &mut machine.graph;
        let read = |part| {
            let input = graph.input(Input::Parameter(parameters.len() as u8, part as u8));
            graph.convert(input, ScalarKind::Float, module.types[ty].inner.scalar_kind().unwrap_or(ScalarKind::Float))
        };
        let inputs: Vec<_> = (0..default.len()).map(read).collect();
        match address {
            Some(address) => machine.flow.memory[address..][..inputs.len()].copy_from_slice(&inputs),
            None => machine.overrides[index] = inputs,
        }
        parameters.push(parameter);
    }
    Ok(parameters)
}

fn describe(
    machine: &Machine,
    declared: &Declared,
    ty: Handle<naga::Type>,
    default: &[Id],
) -> Result<Parameter, String> {
    let (graph, name) = (&machine.graph, declared.name.clone());
    let number = |id: &Id| match graph.kinds[*id] {
        Kind::Int => graph.bits(*id).map(|bits| bits as i32 as f32),
        _ => graph.value(*id).filter(|value| value.is_finite()),
    };
    let numbers: Option<Vec<_>> = default.iter().map(number).collect();
    let numbers = numbers.ok_or_else(|| format!("the default of `{name}` must be a finite constant"))?;
    let (kind, default) = match (&machine.module.types[ty].inner, graph.kinds[default[0]], &numbers[..]) {
        (TypeInner::Scalar(_), Kind::Float, &[value]) => (ParameterKind::Float, ParameterValue::Number(value)),
        (TypeInner::Scalar(_), Kind::Int, &[value]) => (ParameterKind::Int, ParameterValue::Number(value)),
        (TypeInner::Scalar(_), Kind::Bool, &[value]) => (ParameterKind::Bool, ParameterValue::Bool(value != 0.0)),
        (TypeInner::Vector { .. }, Kind::Float, &[x, y, z]) => {
            (ParameterKind::Triple, ParameterValue::Triple(Vec3::new(x, y, z)))
        }
        _ => return Err(format!("the parameter `{name}` must be a float, an int, a bool or a vec3")),
    };
    let reach = numbers.iter().fold(0.0, |most: f32, value| most.max(value.abs()));
    let reach = if kind == ParameterKind::Int {
        (2.0 * reach).max(10.0)
    } else if reach > 1.0 {
        2.0 * reach
    } else {
        1.0
    };
    let least = if numbers.iter().any(|value| *value < 0.0) { -reach } else { 0.0 };
    Ok(Parameter { name, kind, default, range: declared.range.clone().unwrap_or(least..=reach) })
}

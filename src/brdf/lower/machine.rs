//! The state of the symbolic run: memory, pointers, and the frame of a call.

use std::ops::Range;

use naga::valid::{FunctionInfo, ModuleInfo};
use naga::{ArraySize, Expression, Function, Handle, Module, ScalarKind, Span, TypeInner};

use crate::brdf::error::Fault;
use crate::brdf::limits;
use crate::brdf::program::{Graph, Id, Kind, Op};
use crate::brdf::source::Parsed;

/// The address of the count of operations that loops have run.
pub const WORK: usize = 0;
/// The address of the number of the loop that ran past the limit.
pub const CULPRIT: usize = 1;

/// The value of an expression.
#[derive(Clone, Debug)]
pub enum Value {
    /// Its numbers in order; a matrix's by columns.
    Numbers(Vec<Id>),
    /// The addresses that it may point to, each with the condition under which it does.
    Pointer(Vec<(Id, usize)>),
}

/// Memory as it is for the lanes that have come one way through the code.
#[derive(Clone, Debug)]
pub struct Flow {
    /// Which lanes those are.
    pub active: Id,
    pub memory: Vec<Id>,
}

/// A named variable of the model's function, as the function left it.
#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// Whether the code got as far as giving it a value.
    pub reached: Id,
    /// As floats.
    pub numbers: Vec<Id>,
    /// Its own type.
    pub kind: Kind,
}

/// Where a [`Variable`] is kept while the function runs.
pub struct Watch {
    pub name: String,
    /// The pointer to a variable, or the value of a `let`.
    pub expression: Handle<Expression>,
    pub reached: usize,
    pub numbers: Range<usize>,
    pub scalar: ScalarKind,
}

/// One call.
pub struct Frame<'a> {
    pub function: &'a Function,
    pub info: &'a FunctionInfo,
    pub arguments: Vec<Value>,
    pub values: Vec<Option<Value>>,
    pub locals: Vec<usize>,
    pub result: Range<usize>,
    pub watches: Vec<Watch>,
    /// The lanes that have left by `return`, `break` and `continue`.
    pub returned: Flow,
    pub broken: Flow,
    pub continued: Flow,
}

/// The whole run.
pub struct Machine<'a> {
    pub module: &'a Module,
    pub info: &'a ModuleInfo,
    /// Whether `table` is the function that reads a measured material.
    pub has_table: bool,
    pub graph: Graph,
    pub flow: Flow,
    pub globals: Vec<Range<usize>>,
    pub overrides: Vec<Vec<Id>>,
    pub loops: Vec<Option<Range<usize>>>,
    /// How many calls are under way.
    pub depth: usize,
    effort: usize,
}

impl<'a> Machine<'a> {
    pub fn new(parsed: &'a Parsed) -> Self {
        let mut graph = Graph::default();
        let flow = Flow { active: graph.truth(true), memory: vec![graph.float(0.0); 2] };
        let Parsed { module, info, has_table, .. } = parsed;
        let (globals, overrides, loops) = Default::default();
        Self { module, info, has_table: *has_table, graph, flow, globals, overrides, loops, depth: 0, effort: 0 }
    }

    /// Counts work done here, so that code that grows without bound when inlined is refused quickly.
    pub fn spend(&mut self, effort: usize) -> Result<(), Fault> {
        self.effort += effort;
        if self.effort > 1000 * limits::OPERATIONS || self.graph.nodes.len() > 10 * limits::OPERATIONS {
            let most = limits::OPERATIONS;
            return Err(Fault::whole(format!(
                "with every call written out, it is past the limit of {most} operations"
            )));
        }
        Ok(())
    }

    /// Puts `numbers` in memory, and gives their address.
    pub fn allocate(&mut self, numbers: &[Id], span: Span) -> Result<usize, Fault> {
        let address = self.flow.memory.len();
        if address + numbers.len() > limits::NUMBERS {
            return Err(too_many_numbers(span));
        }
        self.flow.memory.extend(numbers);
        Ok(address)
    }

    /// How many numbers make a value of this type, or the value that it points to.
    pub fn size(&self, ty: &TypeInner) -> usize {
        let of = |ty: Handle<naga::Type>| self.size(&self.module.types[ty].inner);
        match *ty {
            TypeInner::Vector { size, .. } | TypeInner::ValuePointer { size: Some(size), .. } => size as usize,
            TypeInner::Matrix { columns, rows, .. } => columns as usize * rows as usize,
            TypeInner::Pointer { base, .. } => of(base),
            TypeInner::Array { base, size: ArraySize::Constant(count), .. } => {
                of(base).saturating_mul(count.get() as usize)
            }
            TypeInner::Struct { ref members, .. } => members.iter().map(|it| of(it.ty)).fold(0, usize::saturating_add),
            _ => 1,
        }
    }

    /// The zero of a type.
    pub fn zero(&mut self, ty: &TypeInner) -> Result<Vec<Id>, Fault> {
        let (size, types) = (self.size(ty), &self.module.types);
        if size > limits::NUMBERS {
            return Err(too_many_numbers(Span::UNDEFINED));
        }
        Ok(match *ty {
            TypeInner::Array { base, .. } => self.zero(&types[base].inner)?.into_iter().cycle().take(size).collect(),
            TypeInner::Struct { ref members, .. } => {
                members.iter().map(|it| self.zero(&types[it.ty].inner)).collect::<Result<Vec<_>, _>>()?.concat()
            }
            _ => vec![self.graph.constant(0, kind_of(ty.scalar_kind().unwrap_or(ScalarKind::Float))); size],
        })
    }

    /// The `size` numbers at a pointer.
    pub fn load(&mut self, targets: &[(Id, usize)], size: usize) -> Vec<Id> {
        let Self { graph, flow, .. } = self;
        let number = |offset: usize| {
            let first = flow.memory[targets[0].1 + offset];
            targets[1..].iter().fold(first, |so_far, (when, at)| graph.select(*when, flow.memory[at + offset], so_far))
        };
        (0..size).map(number).collect()
    }

    /// Writes through a pointer.
    pub fn store(&mut self, targets: &[(Id, usize)], numbers: &[Id]) {
        for &(when, address) in targets {
            for (old, new) in self.flow.memory[address..].iter_mut().zip(numbers) {
                *old = self.graph.select(when, *new, *old);
            }
        }
    }

    /// A flow of no lanes.
    pub fn nowhere(&mut self) -> Flow {
        Flow { active: self.graph.truth(false), memory: Vec::new() }
    }

    pub fn is_empty(&self, flow: &Flow) -> bool {
        self.graph.value(flow.active) == Some(0.0)
    }

    /// The lanes of both, each with its own memory.
    pub fn join(&mut self, first: Flow, second: Flow) -> Flow {
        if self.is_empty(&first) {
            return second;
        }
        if self.is_empty(&second) {
            return first;
        }
        let active = self.graph.binary(Op::Or, first.active, second.active);
        Flow { active, memory: self.choose(first.active, &first.memory, &second.memory) }
    }

    /// `yes` where `condition` holds, else `no`.
    pub fn choose(&mut self, condition: Id, yes: &[Id], no: &[Id]) -> Vec<Id> {
        yes.iter()
            .zip(no)
            .map(|(&yes, &no)| if yes == no { yes } else { self.graph.select(condition, yes, no) })
            .collect()
    }

    /// Takes the running lanes away.
    pub fn leave(&mut self) -> Flow {
        let nowhere = self.nowhere();
        std::mem::replace(&mut self.flow, nowhere)
    }
}

/// The graph's type for one of naga's.
pub fn kind_of(scalar: ScalarKind) -> Kind {
    match scalar {
        ScalarKind::Float | ScalarKind::AbstractFloat => Kind::Float,
        ScalarKind::Bool => Kind::Bool,
        ScalarKind::Sint | ScalarKind::Uint | ScalarKind::AbstractInt => Kind::Int,
    }
}

fn too_many_numbers(span: Span) -> Fault {
    Fault::at_span(span, format!("the variables are past the limit of {} numbers", limits::NUMBERS))
}

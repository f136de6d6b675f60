//! Expressions, other than the built-in functions.

use naga::{
    BinaryOperator, Expression, Handle, Literal, RelationalFunction, ScalarKind, Type, TypeInner, UnaryOperator,
};

use super::machine::{Frame, Machine, Value};
use crate::brdf::error::Fault;
use crate::brdf::program::{Graph, Id, Op};

const NOT_NUMBERS: &str = "a lighting model cannot use this: it may only compute with 32-bit numbers";

/// Gives the numbers of an expression's operands.
type Operands<'f, 'a> = dyn FnMut(&mut Machine<'a>, Handle<Expression>) -> Result<Vec<Id>, Fault> + 'f;

impl<'a> Machine<'a> {
    /// The value that `handle` had when it was emitted.
    pub fn value(&mut self, frame: &mut Frame<'a>, handle: Handle<Expression>) -> Result<Value, Fault> {
        match &frame.values[handle.index()] {
            Some(value) => Ok(value.clone()),
            None => self.evaluate(frame, handle),
        }
    }

    /// The same, for what is not a pointer.
    pub fn numbers(&mut self, frame: &mut Frame<'a>, handle: Handle<Expression>) -> Result<Vec<Id>, Fault> {
        match self.value(frame, handle)? {
            Value::Numbers(numbers) => Ok(numbers),
            Value::Pointer(_) => Err(Fault::at_span(frame.function.expressions.get_span(handle), NOT_NUMBERS)),
        }
    }

    /// The first value of a global.
    pub fn initial(&mut self, ty: Handle<Type>, init: Option<Handle<Expression>>) -> Result<Vec<Id>, Fault> {
        let zero = self.zero(&self.module.types[ty].inner)?;
        init.map_or(Ok(zero), |init| self.global(init))
    }

    fn global(&mut self, handle: Handle<Expression>) -> Result<Vec<Id>, Fault> {
        let (module, info) = (self.module, self.info);
        let (expression, span) = (&module.global_expressions[handle], module.global_expressions.get_span(handle));
        let numbers = self.compute(expression, span, &|it| info[it].inner_with(&module.types), &mut Self::global)?;
        self.spend(8 + numbers.len())?;
        Ok(numbers)
    }

    /// The value of `handle` now.
    pub fn evaluate(&mut self, frame: &mut Frame<'a>, handle: Handle<Expression>) -> Result<Value, Fault> {
        let (function, info, types) = (frame.function, frame.info, &self.module.types);
        let type_of = |it: Handle<Expression>| info[it].ty.inner_with(types);
        let (expression, span) = (&function.expressions[handle], function.expressions.get_span(handle));
        self.spend(self.size(type_of(handle)).min(1 << 30) + 4)?;
        let always = self.graph.truth(true);
        Ok(match *expression {
            Expression::FunctionArgument(index) => frame.arguments[index as usize].clone(),
            Expression::LocalVariable(local) => Value::Pointer(vec![(always, frame.locals[local.index()])]),
            Expression::GlobalVariable(global) => Value::Pointer(vec![(always, self.globals[global.index()].start)]),
            Expression::Load { pointer } => match self.value(frame, pointer)? {
                Value::Pointer(targets) => Value::Numbers(self.load(&targets, self.size(type_of(handle)))),
                Value::Numbers(_) => return Err(Fault::at_span(span, NOT_NUMBERS)),
            },
            Expression::AccessIndex { base, index } if type_of(base).pointer_space().is_some() => {
                let index = self.graph.int(index);
                let whole = self.value(frame, base)?;
                self.part(whole, type_of(base), index)
            }
            Expression::Access { base, index } if type_of(base).pointer_space().is_some() => {
                let (whole, index) = (self.value(frame, base)?, self.numbers(frame, index)?[0]);
                self.part(whole, type_of(base), index)
            }
            _ => Value::Numbers(self.compute(expression, span, &type_of, &mut |this, it| this.numbers(frame, it))?),
        })
    }

    /// An element, column, component or member. An index out of range gives the last.
    fn part(&mut self, whole: Value, ty: &TypeInner, index: Id) -> Value {
        let types = &self.module.types;
        let ty = if let TypeInner::Pointer { base, .. } = *ty { &types[base].inner } else { ty };
        let equal = |size: usize| vec![size; self.size(ty) / size];
        let sizes = match *ty {
            TypeInner::Struct { ref members, .. } => members.iter().map(|it| self.size(&types[it.ty].inner)).collect(),
            TypeInner::Array { base, .. } => equal(self.size(&types[base].inner)),
            TypeInner::Matrix { rows, .. } => equal(rows as usize),
            _ => equal(1),
        };
        let last = sizes.len() - 1;
        let (choices, size) = match self.graph.bits(index).map(|it| last.min(it as usize)) {
            Some(known) => (vec![(self.graph.truth(true), sizes[..known].iter().sum::<usize>())], sizes[known]),
            None => {
                let choice = |at: usize| {
                    let number = self.graph.int(at as u32);
                    let is_before = self.graph.binary(Op::UnsignedLess, index, number);
                    let when = if at == last {
                        self.graph.unary(Op::Not, is_before)
                    } else {
                        self.graph.binary(Op::IntEqual, index, number)
                    };
                    (when, at * sizes[0])
                };
                ((0..=last).map(choice).collect(), sizes[0])
            }
        };
        match whole {
            Value::Pointer(targets) => {
                let pairs = targets.iter().flat_map(|target| choices.iter().map(move |choice| (target, choice)));
                Value::Pointer(pairs.map(|(a, b)| (self.graph.binary(Op::And, a.0, b.0), a.1 + b.1)).collect())
            }
            Value::Numbers(numbers) => {
                let first = numbers[choices[0].1..][..size].to_vec();
                let choose =
                    |so_far: Vec<Id>, &(when, at): &(Id, usize)| self.choose(when, &numbers[at..][..size], &so_far);
                Value::Numbers(choices[1..].iter().fold(first, choose))
            }
        }
    }

    /// An expression that touches no memory, whether in a function or outside all.
    fn compute(
        &mut self,
        expression: &Expression,
        span: naga::Span,
        type_of: &dyn Fn(Handle<Expression>) -> &'a TypeInner,
        get: &mut Operands<'_, 'a>,
    ) -> Result<Vec<Id>, Fault> {
        let scalar = |it| type_of(it).scalar_kind().unwrap_or(ScalarKind::Float);
        let mut part = |this: &mut Self, base, index: Option<u32>, computed| {
            let index = match (index, computed) {
                (_, Some(computed)) => get(this, computed)?[0],
                (index, None) => this.graph.int(index.unwrap_or_default()),
            };
            let whole = Value::Numbers(get(this, base)?);
            match this.part(whole, type_of(base), index) {
                Value::Numbers(numbers) => Ok(numbers),
                Value::Pointer(_) => Err(Fault::at_span(span, NOT_NUMBERS)),
            }
        };
        Ok(match *expression {
            Expression::AccessIndex { base, index } => part(self, base, Some(index), None)?,
            Expression::Access { base, index } => part(self, base, None, Some(index))?,
            Expression::Literal(Literal::F32(value)) => vec![self.graph.float(value)],
            Expression::Literal(Literal::I32(value)) => vec![self.graph.int(value as u32)],
            Expression::Literal(Literal::U32(value)) => vec![self.graph.int(value)],
            Expression::Literal(Literal::Bool(value)) => vec![self.graph.truth(value)],
            Expression::Constant(constant) => self.global(self.module.constants[constant].init)?,
            Expression::Override(item) => self.overrides[item.index()].clone(),
            Expression::ZeroValue(ty) => self.zero(&self.module.types[ty].inner)?,
            Expression::Compose { ref components, .. } => {
                components.iter().map(|it| get(self, *it)).collect::<Result<Vec<_>, _>>()?.concat()
            }
            Expression::Splat { size, value } => get(self, value)?.repeat(size as usize),
            Expression::Swizzle { size, vector, pattern } => {
                let numbers = get(self, vector)?;
                pattern[..size as usize].iter().map(|it| numbers[*it as usize]).collect()
            }
            Expression::Unary { op, expr } => {
                get(self, expr)?.into_iter().map(|it| self.graph.negate(op, scalar(expr), it)).collect()
            }
            Expression::Binary { op, left, right } => {
                let (a, b) = (get(self, left)?, get(self, right)?);
                match (op, type_of(left), type_of(right)) {
                    (
                        BinaryOperator::Multiply,
                        TypeInner::Matrix { rows, .. },
                        TypeInner::Matrix { .. } | TypeInner::Vector { .. },
                    ) => self.graph.product(&a, *rows as usize, &b),
                    (BinaryOperator::Multiply, TypeInner::Vector { .. }, TypeInner::Matrix { .. }) => {
                        self.graph.product(&a, 1, &b)
                    }
                    _ => self.graph.each(&[a, b], |graph, [a, b, _]| graph.operate(op, scalar(left), a, b)),
                }
            }
            Expression::Select { condition, accept, reject } => {
                let operands = [get(self, condition)?, get(self, accept)?, get(self, reject)?];
                self.graph.each(&operands, |graph, operands| graph.apply(Op::Select, operands))
            }
            Expression::Relational { fun, argument } => {
                let numbers = get(self, argument)?;
                self.graph.relate(fun, numbers)
            }
            Expression::As { expr, kind, convert } => {
                let cast = |graph: &mut Graph, [a, ..]: [Id; 3]| match (convert, scalar(expr), kind) {
                    (Some(_), from, to) => graph.convert(a, from, to),
                    (None, ScalarKind::Float, ScalarKind::Sint | ScalarKind::Uint) => graph.unary(Op::FloatToBits, a),
                    (None, ScalarKind::Sint | ScalarKind::Uint, ScalarKind::Float) => graph.unary(Op::BitsToFloat, a),
                    (None, ..) => a,
                };
                let numbers = get(self, expr)?;
                self.graph.each(&[numbers], cast)
            }
            Expression::Math { fun, arg, arg1, arg2, .. } => {
                let operands = [Some(arg), arg1, arg2].into_iter().flatten().map(|it| get(self, it));
                let operands = operands.collect::<Result<Vec<_>, _>>()?;
                let unsupported = || Fault::at_span(span, format!("a lighting model cannot use the function {fun:?}"));
                self.graph.math(fun, type_of(arg), &operands).ok_or_else(unsupported)?
            }
            Expression::Derivative { .. } => {
                return Err(Fault::at_span(
                    span,
                    "a lighting model sees one point at a time, so it has no derivatives",
                ));
            }
            _ => return Err(Fault::at_span(span, NOT_NUMBERS)),
        })
    }
}

impl Graph {
    /// `work` on each component of up to three operands. A scalar goes with every component.
    pub(super) fn each(&mut self, operands: &[Vec<Id>], mut work: impl FnMut(&mut Self, [Id; 3]) -> Id) -> Vec<Id> {
        let size = operands.iter().map(Vec::len).max().unwrap_or(0);
        let at =
            |index: usize| [0, 1, 2].map(|it| &operands[it.min(operands.len() - 1)]).map(|it| it[index % it.len()]);
        (0..size).map(|index| work(self, at(index))).collect()
    }

    /// A number as another type.
    pub(super) fn convert(&mut self, a: Id, from: ScalarKind, to: ScalarKind) -> Id {
        use ScalarKind::{Bool, Float, Sint, Uint};
        let (zero, one) =
            if to == Float || from == Float { (self.float(0.0), self.float(1.0)) } else { (self.int(0), self.int(1)) };
        match (from, to) {
            (Float, Sint) => self.unary(Op::FloatToSigned, a),
            (Float, Uint) => self.unary(Op::FloatToUnsigned, a),
            (Sint, Float) => self.unary(Op::SignedToFloat, a),
            (Uint, Float) => self.unary(Op::UnsignedToFloat, a),
            (Bool, Float | Sint | Uint) => self.select(a, one, zero),
            (Float | Sint | Uint, Bool) => self.operate(BinaryOperator::NotEqual, from, a, zero),
            _ => a,
        }
    }

    fn negate(&mut self, op: UnaryOperator, scalar: ScalarKind, a: Id) -> Id {
        let (zero, ones) = (self.int(0), self.int(u32::MAX));
        match (op, scalar) {
            (_, ScalarKind::Float) => self.unary(Op::Neg, a),
            (_, ScalarKind::Bool) => self.unary(Op::Not, a),
            (UnaryOperator::Negate, _) => self.binary(Op::IntSub, zero, a),
            _ => self.binary(Op::BitXor, a, ones),
        }
    }

    /// An operator on two numbers of type `scalar`.
    pub(super) fn operate(&mut self, op: BinaryOperator, scalar: ScalarKind, a: Id, b: Id) -> Id {
        use BinaryOperator::*;
        let by_type = |float, signed, unsigned| match scalar {
            ScalarKind::Sint => signed,
            ScalarKind::Uint => unsigned,
            _ => float,
        };
        let op = match (op, scalar) {
            (Greater, _) => return self.operate(Less, scalar, b, a),
            (GreaterEqual, _) => return self.operate(LessEqual, scalar, b, a),
            (NotEqual, _) | (ExclusiveOr, ScalarKind::Bool) => {
                let equal = self.operate(Equal, scalar, a, b);
                return self.unary(Op::Not, equal);
            }
            (LessEqual, ScalarKind::Sint | ScalarKind::Uint) => {
                let greater = self.operate(Less, scalar, b, a);
                return self.unary(Op::Not, greater);
            }
            (Modulo, _) => {
                let quotient = self.operate(Divide, scalar, a, b);
                let whole = if scalar == ScalarKind::Float { self.unary(Op::Trunc, quotient) } else { quotient };
                let multiple = self.operate(Multiply, scalar, whole, b);
                let rest = self.operate(Subtract, scalar, a, multiple);
                if scalar == ScalarKind::Float {
                    return rest;
                }
                let zero = self.int(0);
                let by_zero = self.binary(Op::IntEqual, b, zero);
                return self.select(by_zero, zero, rest);
            }
            (Add, _) => by_type(Op::Add, Op::IntAdd, Op::IntAdd),
            (Subtract, _) => by_type(Op::Sub, Op::IntSub, Op::IntSub),
            (Multiply, _) => by_type(Op::Mul, Op::IntMul, Op::IntMul),
            (Divide, _) => by_type(Op::Div, Op::SignedDiv, Op::UnsignedDiv),
            (Equal, _) => by_type(Op::Equal, Op::IntEqual, Op::IntEqual),
            (Less, _) => by_type(Op::Less, Op::SignedLess, Op::UnsignedLess),
            (LessEqual, _) => Op::LessEqual,
            (And | LogicalAnd, _) => by_type(Op::And, Op::BitAnd, Op::BitAnd),
            (InclusiveOr | LogicalOr, _) => by_type(Op::Or, Op::BitOr, Op::BitOr),
            (ExclusiveOr, _) => Op::BitXor,
            (ShiftLeft, _) => Op::ShiftLeft,
            (ShiftRight, ScalarKind::Sint) => Op::SignedShiftRight,
            (ShiftRight, _) => Op::UnsignedShiftRight,
        };
        self.binary(op, a, b)
    }

    fn relate(&mut self, test: RelationalFunction, numbers: Vec<Id>) -> Vec<Id> {
        let op = match test {
            RelationalFunction::All => Op::And,
            RelationalFunction::Any => Op::Or,
            // By the bits, since a shader compiler may assume that floats are finite.
            RelationalFunction::IsNan | RelationalFunction::IsInf => {
                let op = if test == RelationalFunction::IsNan { Op::UnsignedLess } else { Op::IntEqual };
                let (unsigned, infinity) = (self.int(u32::MAX >> 1), self.int(f32::INFINITY.to_bits()));
                return self.each(&[numbers], |graph, [a, ..]| {
                    let bits = graph.unary(Op::FloatToBits, a);
                    let size = graph.binary(Op::BitAnd, bits, unsigned);
                    graph.binary(op, infinity, size)
                });
            }
        };
        numbers.into_iter().reduce(|a, b| self.binary(op, a, b)).into_iter().collect()
    }
}

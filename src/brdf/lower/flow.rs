//! Statements. Both sides of a branch are run and their memories joined by selects (if-conversion: Allen, Kennedy,
//! Porterfield and Warren, "Conversion of Control Dependence to Data Dependence", 1983).

use std::collections::BTreeSet;
use std::mem::replace;

use naga::{Block, Expression, Function, Handle, ScalarKind, Span, Statement, SwitchCase, SwitchValue};

use super::machine::{CULPRIT, Flow, Frame, Machine, Value, Variable, WORK, Watch, kind_of};
use crate::brdf::error::Fault;
use crate::brdf::inputs::Input;
use crate::brdf::limits;
use crate::brdf::program::{Id, Kind, Node, Op};
use crate::brdf::source::each_statement;

/// The probe lists no more variables than this.
const WATCHED: usize = 64;

impl<'a> Machine<'a> {
    /// Runs a function. Gives its result and, for the outermost call, its variables.
    pub fn call(&mut self, handle: Handle<Function>, arguments: Vec<Value>) -> Result<(Vec<Id>, Vec<Variable>), Fault> {
        let (module, span) = (self.module, self.module.functions.get_span(handle));
        let function = &module.functions[handle];
        let name = function.name.as_deref().unwrap_or_default();
        if let (true, "table", [Value::Numbers(index)]) = (self.has_table, name, &arguments[..]) {
            return Ok((vec![self.graph.unary(Op::Fetch, index[0])], Vec::new()));
        }
        if self.depth == limits::NESTING {
            return Err(Fault::at_span(span, format!("calls are nested past the limit of {}", limits::NESTING)));
        }
        let (active, base) = (self.flow.active, self.flow.memory.len());
        let result = function.result.as_ref().map_or(Ok(Vec::new()), |it| self.zero(&module.types[it.ty].inner))?;
        self.allocate(&result, span)?;
        let mut frame = Frame {
            function,
            info: &self.info[handle],
            arguments,
            values: vec![None; function.expressions.len()],
            locals: Vec::new(),
            result: base..base + result.len(),
            watches: Vec::new(),
            returned: self.nowhere(),
            broken: self.nowhere(),
            continued: self.nowhere(),
        };
        self.spend(frame.values.len() + 16)?;
        for (local, variable) in function.local_variables.iter() {
            let span = function.local_variables.get_span(local);
            let numbers = match variable.init {
                Some(init) => self.numbers(&mut frame, init)?,
                None => self.zero(&module.types[variable.ty].inner).map_err(|it| Fault::at_span(span, it.message))?,
            };
            frame.locals.push(self.allocate(&numbers, span)?);
        }
        if self.depth == 0 {
            self.watch_variables(&mut frame)?;
        }
        self.depth += 1;
        self.block(&mut frame, &function.body)?;
        self.depth -= 1;
        if !result.is_empty() && self.is_empty(&frame.returned) {
            let message =
                if function.body.is_empty() { "is declared, but never defined" } else { "never returns a value" };
            return Err(Fault::at_span(span, format!("`{name}` {message}")));
        }
        let rest = self.leave();
        let mut memory = self.join(frame.returned, rest).memory;
        let variable = |watch: Watch| {
            let float = |at: usize| self.graph.convert(memory[at], watch.scalar, ScalarKind::Float);
            let numbers = watch.numbers.map(float).collect();
            Variable { name: watch.name, reached: memory[watch.reached], numbers, kind: kind_of(watch.scalar) }
        };
        let (variables, result) = (frame.watches.into_iter().map(variable).collect(), memory[frame.result].to_vec());
        memory.truncate(base);
        self.flow = Flow { active, memory };
        Ok((result, variables))
    }

    /// Sets memory aside for the probe's list of the function's scalars, vectors and matrices.
    fn watch_variables(&mut self, frame: &mut Frame<'a>) -> Result<(), Fault> {
        let (function, types) = (frame.function, &self.module.types);
        let mut found = Vec::new();
        for (handle, expression) in function.expressions.iter() {
            if let Expression::LocalVariable(local) = *expression {
                let variable = &function.local_variables[local];
                let (ty, span) = (&types[variable.ty].inner, function.local_variables.get_span(local));
                found.extend(variable.name.as_ref().map(|name| (span, name, handle, ty, Some(local))));
            } else if let Some(name) = function.named_expressions.get(&handle) {
                let ty = frame.info[handle].ty.inner_with(types);
                found.push((function.expressions.get_span(handle), name, handle, ty, None));
            }
        }
        found.retain(|(_, name, ..)| function.arguments.iter().all(|it| it.name.as_ref() != Some(name)));
        found.sort_by_key(|(span, ..)| span.to_range().map(|range| range.end));
        for (span, name, expression, ty, local) in found.into_iter().take(WATCHED) {
            let Some(scalar) = ty.scalar_kind().filter(|_| ty.pointer_space().is_none()) else { continue };
            let is_fixed = local.is_none() && function.expressions[expression].needs_pre_emit();
            let address = match local {
                Some(local) => frame.locals[local.index()],
                None => {
                    let numbers = if is_fixed { self.numbers(frame, expression)? } else { self.zero(ty)? };
                    self.allocate(&numbers, span)?
                }
            };
            let reached =
                self.graph.truth(is_fixed || local.is_some_and(|it| function.local_variables[it].init.is_some()));
            let (reached, numbers) = (self.allocate(&[reached], span)?, address..address + self.size(ty));
            frame.watches.push(Watch { name: name.clone(), expression, reached, numbers, scalar });
        }
        Ok(())
    }

    fn block(&mut self, frame: &mut Frame<'a>, block: &'a Block) -> Result<(), Fault> {
        for (statement, span) in block.span_iter() {
            if self.is_empty(&self.flow) {
                break;
            }
            self.spend(1 + self.flow.memory.len() / 8)?;
            self.statement(frame, statement, *span)?;
        }
        Ok(())
    }

    fn statement(&mut self, frame: &mut Frame<'a>, statement: &'a Statement, span: Span) -> Result<(), Fault> {
        match *statement {
            Statement::Emit(ref range) => {
                for handle in range.clone() {
                    let value = self.evaluate(frame, handle)?;
                    self.define(frame, handle, value);
                }
            }
            Statement::Block(ref block) => self.block(frame, block)?,
            Statement::If { condition, ref accept, ref reject } => {
                let condition = self.numbers(frame, condition)?[0];
                self.branch(frame, condition, accept, reject)?;
            }
            Statement::Switch { selector, ref cases } => {
                let selector = self.numbers(frame, selector)?[0];
                self.switch(frame, selector, cases)?;
            }
            Statement::Loop { ref body, ref continuing, break_if } => {
                self.repeat(frame, body, continuing, break_if, span)?
            }
            Statement::Break => self.leave_for(&mut frame.broken),
            Statement::Continue => self.leave_for(&mut frame.continued),
            Statement::Return { value } => {
                if let Some(value) = value {
                    let numbers = self.numbers(frame, value)?;
                    self.flow.memory[frame.result.clone()].copy_from_slice(&numbers);
                }
                self.leave_for(&mut frame.returned);
            }
            Statement::Store { pointer, value } => {
                let numbers = self.numbers(frame, value)?;
                if let Value::Pointer(targets) = self.value(frame, pointer)? {
                    self.store(&targets, &numbers);
                }
                self.mark_reached(frame, pointer);
            }
            Statement::Call { function, ref arguments, result } => {
                let values = arguments.iter().map(|it| self.value(frame, *it)).collect::<Result<_, _>>()?;
                let (numbers, _) = self.call(function, values)?;
                arguments.iter().for_each(|argument| self.mark_reached(frame, *argument));
                if let Some(result) = result {
                    self.define(frame, result, Value::Numbers(numbers));
                }
            }
            Statement::Kill => {
                return Err(Fault::at_span(span, "a lighting model cannot `discard`; return black instead"));
            }
            _ => {
                return Err(Fault::at_span(span, "a lighting model cannot use this: it may only compute with numbers"));
            }
        }
        Ok(())
    }

    fn define(&mut self, frame: &mut Frame, handle: Handle<Expression>, value: Value) {
        if let (Some(watch), Value::Numbers(numbers)) =
            (frame.watches.iter().find(|it| it.expression == handle), &value)
        {
            self.flow.memory[watch.numbers.clone()].copy_from_slice(numbers);
            self.flow.memory[watch.reached] = self.graph.truth(true);
        }
        frame.values[handle.index()] = Some(value);
    }

    fn mark_reached(&mut self, frame: &Frame, pointer: Handle<Expression>) {
        let variable = root(frame.function, pointer);
        if let Some(watch) = frame.watches.iter().find(|it| it.expression == variable) {
            self.flow.memory[watch.reached] = self.graph.truth(true);
        }
    }

    /// Moves the running lanes to `exit`.
    fn leave_for(&mut self, exit: &mut Flow) {
        let (earlier, leaving) = (replace(exit, self.nowhere()), self.leave());
        *exit = self.join(earlier, leaving);
    }

    /// Lets the lanes of `flow` run again.
    fn resume(&mut self, flow: Flow) {
        let running = self.leave();
        self.flow = self.join(flow, running);
    }

    fn branch(
        &mut self,
        frame: &mut Frame<'a>,
        condition: Id,
        accept: &'a Block,
        reject: &'a Block,
    ) -> Result<(), Fault> {
        if let Some(known) = self.graph.value(condition) {
            return self.block(frame, if known > 0.0 { accept } else { reject });
        }
        let Flow { active, memory } = self.flow.clone();
        let (yes, no) = (self.graph.binary(Op::And, active, condition), self.graph.unless(active, condition));
        self.flow.active = yes;
        self.block(frame, accept)?;
        let accepted = replace(&mut self.flow, Flow { active: no, memory });
        self.block(frame, reject)?;
        if (accepted.active, self.flow.active) == (yes, no) && !self.is_empty(&accepted) && !self.is_empty(&self.flow) {
            let rejected = self.leave();
            self.flow = Flow { active, memory: self.choose(condition, &accepted.memory, &rejected.memory) };
        } else {
            self.resume(accepted);
        }
        Ok(())
    }

    fn switch(&mut self, frame: &mut Frame<'a>, selector: Id, cases: &'a [SwitchCase]) -> Result<(), Fault> {
        let (entry, outer) = (self.leave(), replace(&mut frame.broken, self.nowhere()));
        let mut matches = |case: &SwitchCase| {
            let value = match case.value {
                SwitchValue::I32(value) => self.graph.int(value as u32),
                SwitchValue::U32(value) => self.graph.int(value),
                SwitchValue::Default => return None,
            };
            Some(self.graph.binary(Op::IntEqual, selector, value))
        };
        let conditions: Vec<_> = cases.iter().map(&mut matches).collect();
        let unmatched = conditions.iter().flatten().fold(entry.active, |rest, taken| self.graph.unless(rest, *taken));
        for (case, condition) in cases.iter().zip(conditions) {
            self.spend(entry.memory.len())?;
            let active = condition.map_or(unmatched, |it| self.graph.binary(Op::And, entry.active, it));
            self.resume(Flow { active, memory: entry.memory.clone() });
            self.block(frame, &case.body)?;
            if !case.fall_through {
                self.leave_for(&mut frame.broken);
            }
        }
        self.resume(replace(&mut frame.broken, outer));
        Ok(())
    }

    /// A loop. A lane that has left it keeps its memory while the others go on, and every turn counts as work.
    fn repeat(
        &mut self,
        frame: &mut Frame<'a>,
        body: &'a Block,
        continuing: &'a Block,
        break_if: Option<Handle<Expression>>,
        span: Span,
    ) -> Result<(), Fault> {
        let (entry, written) = (self.flow.active, self.written(frame, [body, continuing]));
        let within_limit = |this: &mut Self, work| this.graph.with(Op::LessEqual, work, limits::LOOP_WORK as f32);
        let began_within_limit = within_limit(self, self.flow.memory[WORK]);
        let enabled = self.graph.input(Input::Enabled);
        let mut firsts = vec![self.graph.binary(Op::And, entry, enabled), self.graph.truth(false)];
        firsts.extend(written.iter().map(|at| self.flow.memory[*at]));
        // These are filled in once the body has been lowered.
        let carried: Vec<_> = firsts.iter().map(|it| self.graph.push(Node::LoopStart, self.graph.kinds[*it])).collect();
        let (running, has_returned, start) = (carried[0], carried[1], self.graph.push(Node::LoopStart, Kind::Bool));
        written.iter().zip(&carried[2..]).for_each(|(at, id)| self.flow.memory[*at] = *id);
        let memory = self.flow.memory.clone();
        self.flow.active = running;

        let outer =
            [&mut frame.returned, &mut frame.broken, &mut frame.continued].map(|it| replace(it, self.nowhere()));
        self.block(frame, body)?;
        let continued = replace(&mut frame.continued, self.nowhere());
        self.resume(continued);
        self.block(frame, continuing)?;
        let mut again = self.flow.active;
        if let Some(condition) = break_if.filter(|_| !self.is_empty(&self.flow)) {
            let condition = self.numbers(frame, condition)?[0];
            again = self.graph.unless(again, condition);
        }
        let [returned, broken, continued] = outer;
        let (returned, broken) = (replace(&mut frame.returned, returned), replace(&mut frame.broken, broken));
        frame.continued = continued;
        let returns = (!self.is_empty(&returned)).then_some(returned.active);
        let cost = self.graph.nodes.len() - start + 2 * carried.len();
        self.resume(broken);
        self.resume(returned);

        let mut after = self.leave().memory;
        after[WORK] = self.graph.with(Op::Add, after[WORK], cost as f32);
        let may_go_on = within_limit(self, after[WORK]);
        let mut nexts = vec![self.graph.binary(Op::And, again, may_go_on)];
        nexts.push(returns.map_or(has_returned, |now| self.graph.binary(Op::Or, has_returned, now)));
        nexts.extend(written.iter().map(|at| self.graph.select(running, after[*at], memory[*at])));
        let end = self.graph.push(Node::LoopEnd { carried: running, start }, Kind::Bool);
        for ((id, first), next) in carried.into_iter().zip(firsts).zip(nexts) {
            self.graph.nodes[id] = Node::Carried { first, next, end };
        }
        self.graph.close_scope(start);

        self.flow = Flow { active: entry, memory };
        self.loops.push(span.to_range());
        let ended_within_limit = within_limit(self, self.flow.memory[WORK]);
        let (overran, number) =
            (self.graph.unless(began_within_limit, ended_within_limit), self.graph.float(self.loops.len() as f32));
        self.flow.memory[CULPRIT] = self.graph.select(overran, number, self.flow.memory[CULPRIT]);
        if returns.is_some() {
            let staying = Flow { active: self.graph.unless(entry, has_returned), memory: self.flow.memory.clone() };
            self.flow.active = has_returned;
            self.leave_for(&mut frame.returned);
            self.flow = staying;
        }
        Ok(())
    }

    /// Every address that `blocks` might write to.
    fn written(&self, frame: &Frame, blocks: [&Block; 2]) -> Vec<usize> {
        let mut addresses = BTreeSet::from([WORK, CULPRIT]);
        addresses.extend(frame.result.clone());
        for watch in &frame.watches {
            let is_let = !matches!(frame.function.expressions[watch.expression], Expression::LocalVariable(_));
            addresses.extend(watch.numbers.clone().filter(|_| is_let).chain([watch.reached]));
        }
        let mut variables = BTreeSet::new();
        for block in blocks {
            each_statement(block, &mut |it| variables.extend(pointers(it).iter().map(|it| root(frame.function, *it))));
        }
        for variable in variables {
            let starts = match frame.function.expressions[variable] {
                Expression::LocalVariable(local) => vec![frame.locals[local.index()]],
                Expression::FunctionArgument(index) => match &frame.arguments[index as usize] {
                    Value::Pointer(targets) => targets.iter().map(|(_, address)| *address).collect(),
                    Value::Numbers(_) => continue,
                },
                _ => continue,
            };
            let size = self.size(frame.info[variable].ty.inner_with(&self.module.types));
            addresses.extend(starts.into_iter().flat_map(|start| start..start + size));
        }
        // The loop may call any function, so every global that any of them writes to counts.
        for (_, function) in self.module.functions.iter() {
            each_statement(&function.body, &mut |statement| {
                for pointer in pointers(statement) {
                    if let Expression::GlobalVariable(global) = function.expressions[root(function, *pointer)] {
                        addresses.extend(self.globals[global.index()].clone());
                    }
                }
            });
        }
        addresses.into_iter().collect()
    }
}

/// The expressions that `statement` might write through.
fn pointers(statement: &Statement) -> &[Handle<Expression>] {
    match statement {
        Statement::Store { pointer, .. } => std::slice::from_ref(pointer),
        Statement::Call { arguments, .. } => arguments,
        _ => &[],
    }
}

/// The whole of which `expression` is a part.
fn root(function: &Function, mut expression: Handle<Expression>) -> Handle<Expression> {
    while let Expression::Access { base, .. } | Expression::AccessIndex { base, .. } = function.expressions[expression]
    {
        expression = base;
    }
    expression
}

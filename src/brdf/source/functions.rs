//! A module's functions: their order, and which one is the model.

use naga::{Block, Expression, Function, Handle, Module, Scalar, Statement, TypeInner, VectorSize};

use crate::brdf::error::Fault;

/// Visits every statement, at any depth.
pub fn each_statement(block: &Block, visit: &mut dyn FnMut(&Statement)) {
    for statement in block {
        visit(statement);
        match statement {
            Statement::Block(inner) => each_statement(inner, visit),
            Statement::If { accept: a, reject: b, .. } | Statement::Loop { body: a, continuing: b, .. } => {
                each_statement(a, visit);
                each_statement(b, visit);
            }
            Statement::Switch { cases, .. } => cases.iter().for_each(|case| each_statement(&case.body, visit)),
            _ => {}
        }
    }
}

fn callees(function: &Function) -> Vec<usize> {
    let mut callees = Vec::new();
    each_statement(&function.body, &mut |statement| {
        if let Statement::Call { function, .. } = statement {
            callees.push(function.index());
        }
    });
    callees
}

/// Puts each function after those that it calls. naga requires that, but leaves GLSL in the order of its prototypes.
pub fn sort(module: &mut Module) -> Result<(), Fault> {
    let mut waiting: Vec<_> = module.functions.drain().map(|(old, it, span)| (old, callees(&it), it, span)).collect();
    let mut moved = vec![None; waiting.len()];
    while !waiting.is_empty() {
        let Some(ready) = waiting.iter().position(|(_, calls, ..)| calls.iter().all(|it| moved[*it].is_some())) else {
            let (_, _, function, span) = &waiting[0];
            let name = function.name.as_deref().unwrap_or_default();
            return Err(Fault::at_span(
                *span,
                format!("`{name}` leads to a function that calls itself; use a loop instead"),
            ));
        };
        let (old, _, mut function, span) = waiting.remove(ready);
        let renumber = |callee: &mut Handle<Function>| *callee = moved[callee.index()].unwrap_or(*callee);
        renumber_calls(&mut function.body, &renumber);
        for (_, expression) in function.expressions.iter_mut() {
            if let Expression::CallResult(callee) = expression {
                renumber(callee);
            }
        }
        moved[old.index()] = Some(module.functions.append(function, span));
    }
    Ok(())
}

fn renumber_calls(block: &mut Block, renumber: &dyn Fn(&mut Handle<Function>)) {
    for statement in block.iter_mut() {
        match statement {
            Statement::Call { function, .. } => renumber(function),
            Statement::Block(inner) => renumber_calls(inner, renumber),
            Statement::If { accept: a, reject: b, .. } | Statement::Loop { body: a, continuing: b, .. } => {
                renumber_calls(a, renumber);
                renumber_calls(b, renumber);
            }
            Statement::Switch { cases, .. } => cases.iter_mut().for_each(|it| renumber_calls(&mut it.body, renumber)),
            _ => {}
        }
    }
}

/// The function that defines the model, and whether it gives a BRDF. `example` shows how `shade` is declared.
pub fn find_entry(module: &Module, example: &str) -> Result<(Handle<Function>, bool), Fault> {
    let is_vec3 = |ty: Handle<naga::Type>| {
        module.types[ty].inner == TypeInner::Vector { size: VectorSize::Tri, scalar: Scalar::F32 }
    };
    let fits = |it: &Function| {
        matches!(it.arguments.len(), 3 | 5)
            && it.arguments.iter().all(|it| is_vec3(it.ty))
            && it.result.as_ref().is_some_and(|it| is_vec3(it.ty))
    };
    let named =
        || module.functions.iter().filter(|(_, it)| matches!(it.name.as_deref(), Some("brdf" | "BRDF" | "shade")));
    let helpers: Vec<_> = named().filter(|(_, it)| fits(it)).flat_map(|(_, it)| callees(it)).collect();
    let entries: Vec<_> = named().filter(|(handle, it)| fits(it) && !helpers.contains(&handle.index())).collect();
    let at = |handle, message: String| Err(Fault::at_span(module.functions.get_span(handle), message));
    match (&entries[..], named().next()) {
        ([(handle, function)], _) => Ok((*handle, function.name.as_deref() != Some("shade"))),
        ([_, (handle, _), ..], _) => at(*handle, "define one of `brdf` and `shade`, once".to_owned()),
        ([], Some((handle, function))) => {
            let example = example.replace("shade", function.name.as_deref().unwrap_or_default());
            at(handle, format!("declare this as `{example}`; it may also take X and Y"))
        }
        ([], None) => {
            Err(Fault::whole(format!("it defines no lighting model; write `{example}`, or the same called `brdf`")))
        }
    }
}

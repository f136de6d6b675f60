//! naga's errors in plain words.

use std::error::Error;

use naga::valid::{ExpressionError, FunctionError, ValidationError};
use naga::{BinaryOperator, Block, Expression, Handle, Module, ScalarKind, Span, Statement, TypeInner, WithSpan};

use super::tokens::{Token, Tokens};
use crate::brdf::error::Fault;
use crate::brdf::inputs::Field;
use crate::scene::validate::closest;

pub const NO_RESOURCES: &str = "a lighting model has no bindings, buffers or textures; maps reach it through `material`, and numbers through parameters";
pub const MATERIAL_IS_GIVEN: &str = "`material` is already there, so leave this declaration out";

/// "; did you mean …?", if one of `known` is spelt almost as `name` is.
pub fn spelling<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> String {
    let nearest = closest(name, known.filter(|it| *it != name));
    nearest.map(|meant| format!("; did you mean `{meant}`?")).unwrap_or_default()
}

pub fn unknown_name(name: &str, tokens: &Tokens) -> String {
    if Field::ALL.iter().any(|field| field.name() == name) {
        return format!("`{name}` is not declared; did you mean `material.{name}`?");
    }
    let known = tokens.code.iter().filter(|it| it.is_name()).map(|it| it.text).chain(["material", "PI"]);
    format!("`{name}` is not declared{}", spelling(name, known))
}

pub fn unknown_field(name: &str) -> String {
    let fields = Field::ALL.map(Field::name);
    match spelling(name, fields.into_iter()) {
        advice if advice.is_empty() => format!("there is no field `{name}` here; `material` has {}", fields.join(", ")),
        advice => format!("there is no field `{name}` here{advice}"),
    }
}

/// The parser wanted one of `expected` at byte `at`.
pub fn unexpected(at: usize, expected: &[&str], tokens: &Tokens) -> Fault {
    let index = tokens.code.partition_point(|token| token.start < at);
    let (before, found) = (tokens.code[..index].last(), tokens.code.get(index));
    let wants_semicolon = expected.iter().any(|it| it.contains(';'));
    let opens = |token: &Token| matches!(token.text, ";" | "{" | "}" | "(" | ",");
    let ends_a_factor = |token: &Token| token.text == ")" || token.text.starts_with(|it: char| it.is_ascii_digit());
    let begins_declaration = index < 2 || opens(&tokens.code[index - 2]);
    match (tokens.unmatched_bracket(), before, found) {
        (Some(fault), ..) => fault,
        (None, Some(before), Some(found)) if before.is_name() && found.is_name() && begins_declaration => {
            before.fault(format!("`{}` is not a type or a keyword here", before.text))
        }
        (None, Some(before), _) if wants_semicolon && found.is_none_or(|it| it.is_name() || it.text == "}") => {
            before.fault(format!("a `;` is missing after `{}`", before.text))
        }
        (None, Some(before), Some(found)) if ends_a_factor(before) && found.text == "(" => {
            found.fault("a `*` is missing before `(`; code has to spell out every product")
        }
        (None, _, Some(found)) if expected.is_empty() => found.fault(format!("`{}` makes no sense here", found.text)),
        (None, _, Some(found)) => {
            found.fault(format!("expected {}, but found `{}`", expected.join(" or "), found.text))
        }
        (None, Some(before), None) => before.fault("the code ends too early"),
        (None, None, None) => Fault::whole("it holds no code"),
    }
}

/// A name in camel case, as words.
pub fn words_of(name: &str) -> String {
    let spaced = |letter: char| letter.is_uppercase().then_some(' ').into_iter().chain(letter.to_lowercase());
    name.chars().take_while(char::is_ascii_alphabetic).flat_map(spaced).collect::<String>().trim().to_owned()
}

/// One of naga's messages, without the numbers that it gives to expressions.
pub fn plain(message: &str) -> String {
    let known = [
        ("Float literal is", "this constant is infinite or not a number"),
        (
            "Ambiguous best function",
            "it is not clear which function is meant; write whole numbers as floats, such as 1.0",
        ),
        ("Invalid swizzle", "this vector has no such component; a dot product is written dot(N, L)"),
        ("Can't lookup field", "this is not a vector or a struct, so it has no parts"),
        ("Function already defined", "this function is already defined"),
        ("cannot be used in LHS position", "this cannot be assigned to"),
        ("Unexpected runtime-expression", "only a constant will do here"),
    ];
    if let Some((_, words)) = known.iter().find(|(part, _)| message.contains(part)) {
        return (*words).to_owned();
    }
    let is_handle = |word: &&str| word.strip_prefix('[').is_some_and(|it| it.starts_with(char::is_numeric));
    let mut text = message.split(' ').filter(|word| !is_handle(word)).collect::<Vec<_>>().join(" ");
    text.get_mut(..1).into_iter().for_each(str::make_ascii_lowercase);
    text
}

/// A type error, placed in the text that naga read.
pub fn invalid(error: &WithSpan<ValidationError>, module: &Module) -> Fault {
    let mut span = error.spans().filter_map(|(span, _)| span.to_range()).last();
    let message = match error.as_inner() {
        ValidationError::Function { handle, name, source } => match source {
            FunctionError::InvalidReturnType { expression: None, .. } => {
                Some(format!("`{name}` can end without returning a value"))
            }
            FunctionError::InvalidReturnType { expression: Some(value), .. } => {
                span = return_of(&module.functions[*handle].body, *value).and_then(|it| it.to_range()).or(span);
                Some(format!("this is not of the type that `{name}` returns; vec3(x) makes a colour of a number"))
            }
            FunctionError::InvalidStoreTypes { .. } | FunctionError::LocalVariable { .. } => Some(
                "this value's type is not the variable's: a float cannot hold a vector, nor a vec3 one number"
                    .to_owned(),
            ),
            FunctionError::InvalidIfType(_) => Some("a condition must be true or false, as `x > 0.0` is".to_owned()),
            FunctionError::Expression {
                source: ExpressionError::InvalidBinaryOperandTypes { op: BinaryOperator::ExclusiveOr, .. },
                ..
            } => Some("`^` does not raise to a power; write pow(x, y)".to_owned()),
            FunctionError::Expression {
                source: ExpressionError::InvalidBinaryOperandTypes { lhs_type, rhs_type, .. },
                ..
            } => Some(format!("this operator does not work on {} and {}", type_name(lhs_type), type_name(rhs_type))),
            FunctionError::Expression { source: ExpressionError::Compose(_), .. } => {
                Some("this has the wrong number or kind of components".to_owned())
            }
            _ => None,
        },
        _ => None,
    };
    let causes = std::iter::successors(Some(error.as_inner() as &dyn Error), |it| (*it).source());
    Fault {
        span,
        message: message.unwrap_or_else(|| plain(&causes.last().map(ToString::to_string).unwrap_or_default())),
    }
}

/// The statement that returns `value`. naga gives no place to the result of a built-in function.
fn return_of(block: &Block, value: Handle<Expression>) -> Option<Span> {
    block.span_iter().find_map(|(statement, span)| match statement {
        Statement::Return { value: returned } => (*returned == Some(value)).then_some(*span),
        Statement::Block(inner) | Statement::Loop { body: inner, .. } => return_of(inner, value),
        Statement::If { accept, reject, .. } => return_of(accept, value).or_else(|| return_of(reject, value)),
        _ => None,
    })
}

fn type_name(ty: &TypeInner) -> String {
    let scalar = match ty.scalar_kind() {
        Some(ScalarKind::Float) => "float",
        Some(ScalarKind::Bool) => "bool",
        _ => "whole number",
    };
    match *ty {
        TypeInner::Scalar(_) => format!("a {scalar}"),
        TypeInner::Vector { size, .. } => format!("a vector of {} {scalar}s", size as u8),
        TypeInner::Matrix { columns, rows, .. } => format!("a {}×{} matrix", columns as u8, rows as u8),
        _ => "an array or struct".to_owned(),
    }
}

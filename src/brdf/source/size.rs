//! Refuses text that is too large or too deep before naga sees it, since naga sets itself no limits.

use std::collections::HashMap;

use super::tokens::{Token, Tokens};
use crate::brdf::error::Fault;
use crate::brdf::limits;

/// Checks nesting, the lengths of arrays, and the number of tokens once macros are expanded.
pub fn check(tokens: &Tokens) -> Result<(), Fault> {
    for list in tokens.directives.iter().chain([&tokens.code]) {
        let mut depth = 0;
        for (index, token) in list.iter().enumerate() {
            depth = (depth + token.nesting()).max(0);
            if depth > limits::NESTING as isize {
                return Err(token.fault(format!("brackets are nested past the limit of {}", limits::NESTING)));
            }
            if let [before, number, after, ..] = &list[index..]
                && matches!((before.text, after.text), ("[", "]") | (",", ">"))
                && number.text.trim_end_matches(['u', 'i']).parse().is_ok_and(|it: f64| it > limits::NUMBERS as f64)
            {
                return Err(number.fault(format!("this array is past the limit of {} numbers", limits::NUMBERS)));
            }
        }
    }
    let mut counter = Counter { macros: HashMap::new(), expanding: Vec::new(), steps: 0 };
    for directive in &tokens.directives {
        if let [_, Token { text: "define", .. }, name, rest @ ..] = &directive[..] {
            counter.macros.entry(name.text).or_default().push(Macro::new(name, rest)?);
        }
    }
    let conditions = tokens.directives.iter().filter(|it| it.get(1).is_some_and(|it| matches!(it.text, "if" | "elif")));
    conditions.chain([&tokens.code]).try_for_each(|list| counter.count(list, &[], 0).map(drop))
}

#[derive(Clone, Copy)]
struct Macro<'a> {
    /// The names and commas between its brackets, if it has any.
    parameters: Option<&'a [Token<'a>]>,
    body: &'a [Token<'a>],
}

impl<'a> Macro<'a> {
    fn new(name: &Token, rest: &'a [Token<'a>]) -> Result<Self, Fault> {
        let is_called = rest.first().is_some_and(|it| it.text == "(" && it.start == name.end());
        let close = rest.iter().position(|it| it.text == ")").filter(|_| is_called);
        let body = &rest[close.map_or(0, |at| at + 1)..];
        let deeper = |depth: isize, token: &Token| Some(depth + token.nesting()).filter(|depth| *depth >= 0);
        if body.iter().try_fold(0, deeper) != Some(0) {
            return Err(name.fault(format!("the brackets in the macro `{}` must match", name.text)));
        }
        Ok(Self { parameters: close.map(|at| &rest[1..at]), body })
    }
}

/// Finds an upper bound on an expansion's length without making it. Every definition counts, whatever `#if` says.
struct Counter<'a> {
    macros: HashMap<&'a str, Vec<Macro<'a>>>,
    expanding: Vec<&'a str>,
    steps: usize,
}

impl<'a> Counter<'a> {
    /// `arguments` gives the length that each of a macro's parameters stands for.
    fn count(&mut self, list: &'a [Token<'a>], arguments: &[(&str, usize)], depth: usize) -> Result<usize, Fault> {
        let (mut total, mut at) = (0, 0);
        while let Some(token) = list.get(at) {
            at += 1;
            self.steps += 1;
            let is_tested = list[..at - 1].iter().rev().take(2).any(|it| it.text == "defined");
            let definitions =
                self.macros.get(token.text).filter(|_| !is_tested && !self.expanding.contains(&token.text));
            total += match (arguments.iter().find(|(name, _)| *name == token.text), definitions.cloned()) {
                (Some((_, length)), _) => *length,
                (None, None) => 1,
                (None, Some(_)) if depth == limits::NESTING => {
                    return Err(token.fault(format!("macros are nested past the limit of {}", limits::NESTING)));
                }
                (None, Some(definitions)) => {
                    let mut lengths = Vec::new();
                    if definitions.iter().any(|it| it.parameters.is_some()) {
                        // Passed by name, it could be called where this count does not see it.
                        let (given, length) = split_arguments(&list[at..]).ok_or_else(|| {
                            token.fault(format!("the macro `{}` needs its arguments here", token.text))
                        })?;
                        lengths = given
                            .into_iter()
                            .map(|it| self.count(it, arguments, depth + 1))
                            .collect::<Result<_, _>>()?;
                        at += length;
                    }
                    self.expanding.push(token.text);
                    let mut longest = 0;
                    for Macro { parameters, body } in definitions {
                        let names = parameters.unwrap_or_default().iter().step_by(2).map(|it| it.text);
                        let bound: Vec<_> = names.zip(lengths.iter().copied()).collect();
                        longest = longest.max(self.count(body, &bound, depth + 1)?);
                    }
                    self.expanding.pop();
                    longest + lengths.iter().sum::<usize>()
                }
            };
            if total > limits::TOKENS || self.steps > 4 * limits::TOKENS {
                return Err(
                    token.fault(format!("the code is past the limit of {} names, numbers and signs", limits::TOKENS))
                );
            }
        }
        Ok(total)
    }
}

/// The arguments in the brackets that `list` starts with, and how many tokens those take.
fn split_arguments<'a>(list: &'a [Token<'a>]) -> Option<(Vec<&'a [Token<'a>]>, usize)> {
    list.first().filter(|it| it.text == "(")?;
    let (mut arguments, mut start, mut depth) = (Vec::new(), 1, 0);
    for (at, token) in list.iter().enumerate() {
        depth += isize::from(token.text == "(") - isize::from(token.text == ")");
        if depth == 0 || (depth == 1 && token.text == ",") {
            arguments.push(&list[start..at]);
            start = at + 1;
        }
        if depth == 0 {
            return Some((arguments, start));
        }
    }
    None
}

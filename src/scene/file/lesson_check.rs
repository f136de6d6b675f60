//! Warnings of a lesson whose steps name something that does not exist, or ask for what cannot be done.

use super::diagnostic::Diagnostics;
use super::outline::Outline;
use super::values::{Refusal, Value, Values};
use crate::scene::validate::{self, Problem, Step, excerpt};
use crate::scene::{Condition, Control, LessonStep, Scene, notation};

/// The bytes of scene that checking one lesson may go through, since each trial of a value reads the scene again.
const BUDGET: usize = 40 << 20;

/// Warns of everything that would not work in the lesson of a valid `scene`, which was read from `text`.
pub fn report(scene: &Scene, text: &str, diagnostics: &mut Diagnostics) {
    let problems = warnings(scene);
    let outline = problems.first().and_then(|_| Outline::of(text, &mut Diagnostics::default()));
    let Some(outline) = outline else { return };
    for problem in problems {
        diagnostics.warning(outline.find(&problem.path).value_span(), || (problem.message, problem.help));
    }
}

fn warnings(scene: &Scene) -> Vec<Problem> {
    let Some(lesson) = &scene.lesson else { return Vec::new() };
    let mut check = Check { problems: Vec::new(), step: None };
    check.formula(&[Step::Field("equation")], &lesson.equation);
    for (index, (symbol, meaning)) in lesson.symbols.iter().enumerate() {
        let at = [Step::Field("symbols"), Step::Index(index)];
        check.formula(&at, symbol);
        check.prose(&at, meaning);
    }
    let values = Values::of(scene);
    let trials = |step: &LessonStep| {
        let choices: usize = step.controls.iter().map(|control| control.choices.len().max(2)).sum();
        1 + step.set.len() + choices + step.goal.len()
    };
    if values.size().saturating_mul(lesson.steps.iter().map(trials).sum()) > BUDGET {
        let help = "its steps will be slow too; use fewer objects or fewer steps";
        check.warn(&[], "the scene is too large for its steps to be checked", help);
        return check.problems;
    }
    for (index, step) in lesson.steps.iter().enumerate() {
        check.step = Some(index);
        check.one_step(step, values.clone());
    }
    check.problems
}

struct Check {
    problems: Vec<Problem>,
    step: Option<usize>,
}

impl Check {
    /// Records a warning about the value at `at`, within the step or else the lesson.
    fn warn(&mut self, at: &[Step<'static>], message: &str, help: &str) {
        let step = self.step.into_iter().flat_map(|index| [Step::Field("steps"), Step::Index(index)]);
        let path = [Step::Field("lesson")].into_iter().chain(step).chain(at.iter().cloned()).collect();
        let subject = self.step.map_or("lesson".to_owned(), |index| format!("step {}", index + 1));
        self.problems.push(Problem { message: format!("{subject}: {message}"), help: help.to_owned(), path });
    }

    fn accept<T>(&mut self, at: &[Step<'static>], address: &str, outcome: Result<T, Refusal>) -> Option<T> {
        outcome.map_err(|it| self.warn(at, &format!("`{}`: {}", excerpt(address), it.message), &it.help)).ok()
    }

    fn formula(&mut self, at: &[Step<'static>], source: &str) {
        if let Err(cause) = notation::parse(source) {
            let help = "mathematics is a subset of LaTeX, best written in a raw string: r\"k_d (N \\cdot L)\"";
            self.warn(at, &format!("`{}` cannot be set as mathematics: {cause}", excerpt(source)), help);
        }
    }

    fn prose(&mut self, at: &[Step<'static>], text: &str) {
        notation::runs(text).into_iter().filter(|run| run.1).for_each(|(source, _)| self.formula(at, source));
    }

    fn one_step(&mut self, step: &LessonStep, mut values: Values) {
        self.prose(&[Step::Field("text")], &step.text);
        self.prose(&[Step::Field("then")], &step.then);
        self.formula(&[Step::Field("equation")], &step.equation);
        for (address, spelling) in &step.set {
            let at = [Step::Field("set"), Step::Key(address.clone().into())];
            values = self.accept(&at, address, values.with(address, spelling)).unwrap_or(values);
        }
        if let Some(tool) = &step.tool {
            let scene = Scene { tools: vec![tool.clone()], ..values.scene().clone() };
            let problems = validate::errors(&scene).into_iter().chain(validate::warnings(&scene));
            for problem in problems.filter(|problem| problem.path.first() == Some(&Step::Field("tools"))) {
                self.warn(&[Step::Field("tool")], &problem.message.replacen("tool 0: ", "", 1), &problem.help);
            }
        }
        let at = [Step::Field("select")];
        match step.select.split_once('/') {
            Some(("objects" | "lights" | "materials", _)) => {
                _ = self.accept(&at, &step.select, values.get(&step.select))
            }
            _ if matches!(&*step.select, "" | "camera") => {}
            _ => self.warn(&at, "this cannot be selected", "write `objects/NAME`, `lights/NAME` or `materials/NAME`"),
        }
        for (index, control) in step.controls.iter().enumerate() {
            self.control(&[Step::Field("controls"), Step::Index(index)], control, &values);
        }
        for (index, condition) in step.goal.iter().enumerate() {
            self.condition(&[Step::Field("goal"), Step::Index(index)], step, condition, &values);
        }
        let is_met = |condition| step.meets(condition, &values, &values, &Default::default());
        if !step.goal.is_empty() && step.goal.iter().all(is_met) {
            self.warn(&[Step::Field("goal")], "its goal is met before it begins", "`set` another value to start from");
        }
    }

    fn control(&mut self, at: &[Step<'static>], control: &Control, values: &Values) -> Option<()> {
        let Control { of, range, choices, .. } = control;
        let options = self.accept(at, of, control.options(values))?;
        let trials = match values.get(of).ok()?[0] {
            _ if !choices.is_empty() => choices.iter().map(|choice| choice.1.clone()).collect(),
            Value::Number(_) | Value::Whole(_) if range.0 >= range.1 => {
                self.warn(at, "the slider's `range` does not rise", "write its least value first");
                return None;
            }
            Value::Number(_) | Value::Whole(_) => vec![range.0.to_string(), range.1.to_string()],
            Value::Other(_) if options.is_empty() => {
                self.warn(at, &format!("`{}` has no control", excerpt(of)), "name a part of it, or list `choices`");
                return None;
            }
            _ => Vec::new(),
        };
        trials.iter().try_for_each(|spelling| self.accept(at, of, values.with(of, spelling)).map(drop))
    }

    fn condition(&mut self, at: &[Step<'static>], step: &LessonStep, condition: &Condition, values: &Values) {
        let address = step.subject(condition).unwrap_or_default();
        let slider = step.controls.iter().find(|control| control.of == address && control.choices.is_empty());
        let (least, most) = slider.map_or((f32::MIN, f32::MAX), |control| control.range);
        match condition {
            Condition::AtLeast { value, .. } | Condition::AtMost { value, .. } => {
                let Some(found) = self.accept(at, address, values.get(address)) else { return };
                if found[0].numbers().is_empty() {
                    self.warn(at, &format!("`{}` is not a number", excerpt(address)), "use `Is` or `Changed`");
                } else if !(least..=most).contains(value) {
                    self.warn(at, &format!("the slider does not reach {value}"), "widen its `range`");
                }
            }
            Condition::Is { value, .. } => _ = self.accept(at, address, values.with(address, value)),
            Condition::Changed { .. } => _ = self.accept(at, address, values.get(address)),
            Condition::Probed { object, .. } if !object.is_empty() => {
                let address = format!("objects/{object}");
                self.accept(at, &address, values.get(&address));
            }
            Condition::Probed { .. } | Condition::Stepped | Condition::CodeMatches => {}
        }
    }
}

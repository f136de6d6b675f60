//! The kinds of check, and how a failed one is put into words.

use std::fmt::Write;

use glam::Vec3;

use super::problem::{MOST_PROBLEMS, Problem, Step};
use super::wording::{closest, excerpt};
use crate::scene::limits::{self, MAGNITUDE, SMALLEST};
use crate::scene::{Color, Scene};

/// The least and the greatest legal value, and the same in words.
#[derive(Clone, Copy)]
pub struct Range(pub f32, pub f32, pub &'static str);

/// Any number within the limit.
pub const ANY: Range = Range(-MAGNITUDE, MAGNITUDE, "a number");
/// Zero or more.
pub const NOT_NEGATIVE: Range = Range(0.0, MAGNITUDE, "0 or more");
/// A size.
pub const POSITIVE: Range = Range(SMALLEST, MAGNITUDE, "positive (at least 0.000001)");
/// A share of a whole.
pub const SHARE: Range = Range(0.0, 1.0, "from 0 to 1");
/// An angle up to a half turn.
pub const HALF_TURN: Range = Range(0.0, 180.0, "from 0 to 180 degrees");

/// Where a value is: a chain on the stack, so that a sound scene is checked without allocating.
pub struct At<'a>(Option<&'a At<'a>>, Step<'a>);

impl<'a> At<'a> {
    /// The scene itself.
    pub const SCENE: Self = Self(None, Step::Index(0));

    /// This value's field called `name`.
    pub fn field(&'a self, name: &'static str) -> Self {
        Self(Some(self), Step::Field(name))
    }

    /// This table's entry called `name`.
    pub fn key(&'a self, name: &'a str) -> Self {
        Self(Some(self), Step::Key(name.into()))
    }

    /// This list's entry at `index`.
    pub fn index(&'a self, index: usize) -> Self {
        Self(Some(self), Step::Index(index))
    }

    fn path(&self) -> Vec<Step<'static>> {
        let Some(mut path) = self.0.map(At::path) else { return Vec::new() };
        path.push(match &self.1 {
            Step::Field(name) => Step::Field(name),
            Step::Index(index) => Step::Index(*index),
            Step::Key(name) => Step::Key(name.to_string().into()),
        });
        path
    }
}

/// What is looked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    /// What stops a scene from loading.
    Errors,
    /// The same, but any material's name is accepted.
    ErrorsButReferences,
    /// What is merely doubtful too.
    Warnings,
}

/// Gathers the problems of one scene.
pub struct Checker<'a> {
    /// The scene.
    pub scene: &'a Scene,
    /// What stops it from loading.
    pub errors: Vec<Problem>,
    /// What is merely doubtful, if that was asked for.
    pub warnings: Vec<Problem>,
    scope: Scope,
}

impl<'a> Checker<'a> {
    /// Checks all of `scene`.
    pub fn run(scene: &'a Scene, scope: Scope) -> Self {
        let mut checker = Self { scene, errors: Vec::new(), warnings: Vec::new(), scope };
        checker.everything();
        checker
    }

    /// Records an error. `words` gives the rest of a sentence about the value, and the advice.
    #[cold]
    pub fn fail(&mut self, at: &At, words: impl FnOnce() -> (String, String)) {
        if self.errors.len() <= MOST_PROBLEMS {
            self.errors.push(self.problem(at, words()));
        }
    }

    /// Records a warning, worded as for [`Checker::fail`].
    #[cold]
    pub fn warn(&mut self, at: &At, words: impl FnOnce() -> (String, String)) {
        if self.scope == Scope::Warnings && self.warnings.len() <= MOST_PROBLEMS {
            self.warnings.push(self.problem(at, words()));
        }
    }

    fn problem(&self, at: &At, (complaint, help): (String, String)) -> Problem {
        let path = at.path();
        let named = |kind: &str, index: usize, name: &str| match name {
            "" => format!("{kind} {index}: "),
            _ => format!("{kind} {:?}: ", excerpt(name)),
        };
        let (mut message, rest) = match &path[..] {
            [Step::Field(list), Step::Index(index), rest @ ..] => match *list {
                "objects" => (named("object", *index, &self.scene.objects[*index].name), rest),
                "lights" => (named("light", *index, &self.scene.lights[*index].name), rest),
                "views" => (named("view", *index, &self.scene.views[*index].label), rest),
                _ => (named("tool", *index, ""), rest),
            },
            [Step::Field("materials"), Step::Key(name), rest @ ..] => (format!("material {:?}: ", excerpt(name)), rest),
            [Step::Field("camera"), rest @ ..] => ("camera: ".to_owned(), rest),
            rest => (String::new(), rest),
        };
        for (place, step) in rest.iter().enumerate() {
            // Writing to a string cannot fail.
            let _ = match step {
                Step::Field(name) => write!(message, "{}{name}", if place == 0 { "`" } else { "." }),
                Step::Index(index) => write!(message, "[{index}]"),
                Step::Key(name) => write!(message, "[{:?}]", excerpt(name)),
            };
        }
        Problem { message: format!("{message}` {complaint}"), help, path }
    }

    /// Checks that each of `values` is in `range`, and says whether all are.
    #[inline]
    pub fn numbers(&mut self, at: &At, values: &[f32], range: Range) -> bool {
        let Some(&value) = values.iter().find(|value| !(range.0..=range.1).contains(value)) else { return true };
        self.fail(at, || match value {
            _ if !value.is_finite() => (format!("must be a finite number, not {value}"), "write a number".into()),
            _ if value.abs() > MAGNITUDE => (
                format!("is {value:e}, past the limit on numbers of ±{MAGNITUDE:e}"),
                "use a smaller number, or larger units".into(),
            ),
            _ => (format!("must be {}, not {value:?}", range.2), format!("use a value that is {}", range.2)),
        });
        false
    }

    /// Checks one number.
    #[inline]
    pub fn number(&mut self, at: &At, value: f32, range: Range) -> bool {
        self.numbers(at, &[value], range)
    }

    /// Checks a point or an offset.
    #[inline]
    pub fn vector(&mut self, at: &At, value: Vec3) -> bool {
        self.numbers(at, &value.to_array(), ANY)
    }

    /// Checks factors, which may be negative but not zero.
    #[inline]
    pub fn factors(&mut self, at: &At, values: &[f32]) {
        if self.numbers(at, values, ANY) && values.iter().any(|value| value.abs() < SMALLEST) {
            self.fail(at, || ("must not be zero".into(), format!("use 1, or anything at least {SMALLEST} from zero")));
        }
    }

    /// Checks that a vector points somewhere.
    pub fn direction(&mut self, at: &At, value: Vec3) -> bool {
        let is_vector = self.vector(at, value);
        let is_zero = is_vector && value.as_dvec3().length() < f64::from(SMALLEST);
        if is_zero {
            self.fail(at, || ("must not be zero".into(), "give it a direction: (0, 1, 0) is up".into()));
        }
        is_vector && !is_zero
    }

    /// Checks a colour. One of whole numbers that reaches `suspect` was probably meant as bytes.
    pub fn color(&mut self, at: &At, color: Color, suspect: f32) {
        if self.numbers(at, &color.to_array(), NOT_NEGATIVE)
            && (suspect..=255.0).contains(&color.max_element())
            && color == color.round()
        {
            self.warn(at, || {
                let [red, green, blue] = color.to_array().map(|part| part as u8);
                let help = format!("colours run from 0 to 1; for sRGB bytes write \"#{red:02x}{green:02x}{blue:02x}\"");
                ("looks like a 0-255 colour".into(), help)
            });
        }
    }

    /// Checks a whole number, whose upper limit goes by the name of `what`.
    #[inline]
    pub fn count(&mut self, at: &At, value: u32, least: u32, most: u32, what: &str) {
        let help = || format!("use a whole number from {least} to {most}");
        if value < least {
            self.fail(at, || (format!("must be at least {least}, not {value}"), help()));
        } else if value > most {
            self.fail(at, || (format!("is {value}, past the limit on {what} of {most}"), help()));
        }
    }

    /// Checks the length of the list or table at `at`.
    #[inline]
    pub fn length(&mut self, at: &At, length: usize) {
        if let Step::Field(name) = at.1
            && length > limits::VIEWS
            && length > limits::entries(name)
        {
            let most = limits::entries(name);
            let complaint = || format!("has {length} entries, past the limit on {name} of {most}");
            self.fail(at, || (complaint(), "remove some".into()));
        }
    }

    /// Checks a list's length, and each of its entries with `check`.
    #[inline]
    pub fn list<T>(&mut self, at: &At, entries: &[T], check: impl Fn(&mut Self, &At, &T)) {
        self.length(at, entries.len());
        for (index, entry) in entries.iter().enumerate() {
            check(self, &at.index(index), entry);
        }
    }

    /// Checks the name of a mesh or texture file.
    pub fn file(&mut self, at: &At, path: &str) {
        if path.is_empty() || path.contains('\0') {
            self.fail(at, || ("must name a file".into(), "give its path from the scene's folder".into()));
        } else if path.contains(char::is_control) {
            let help = "a backslash starts an escape such as \\t; put / between folders";
            self.warn(at, || ("has a control character in it".into(), help.into()));
        }
    }

    /// The words for a reference to the material called `name`, if there is no such material.
    pub fn unknown_material(&self, name: &'a str) -> Option<impl FnOnce() -> (String, String) + use<'a>> {
        let materials = &self.scene.materials;
        (self.scope != Scope::ErrorsButReferences && !name.is_empty() && !materials.contains_key(name)).then_some(
            move || {
                let some: Vec<_> = materials.keys().take(8).map(|known| format!("{:?}", excerpt(known))).collect();
                let help = match closest(name, materials.keys().map(String::as_str)) {
                    Some(known) => format!("did you mean {:?}?", excerpt(known)),
                    None if some.is_empty() => "add it to `materials`".into(),
                    None => format!("add it to `materials`, or use one such as {}", some.join(", ")),
                };
                (format!("names an unknown material {:?}", excerpt(name)), help)
            },
        )
    }
}

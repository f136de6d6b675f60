//! What is wrong with a scene, and where.

use std::borrow::Cow;

/// One thing wrong with a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// What is wrong, and with which object, light or material.
    pub message: String,
    /// What to do about it.
    pub help: String,
    /// The way from the scene to the value.
    pub path: Vec<Step<'static>>,
}

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq)]
pub enum Step<'a> {
    /// A field, as a file spells it.
    Field(&'static str),
    /// A place in a list, from 0.
    Index(usize),
    /// A name in a table, such as the materials.
    Key(Cow<'a, str>),
}

/// A list of problems ends after this many, so that a hopeless scene is refused quickly.
pub const MOST_PROBLEMS: usize = 500;

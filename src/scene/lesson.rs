//! A lesson: the equation and the steps that lead a student through a scene. It changes no picture.
//!
//! Steps name the scene's values by address, as in `materials/clay/shininess`, and spell them as a file does.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Tool, defaults};

/// What makes a scene a lesson. Its title and introduction are the scene's own.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Lesson {
    /// The chapter that lists it.
    pub chapter: String,
    /// Its equation, in the subset of LaTeX that [`super::notation`] reads.
    pub equation: String,
    /// Symbols of the equation, each with its meaning.
    pub symbols: Vec<(String, String)>,
    /// What to read and to do, in order.
    pub steps: Vec<LessonStep>,
}

/// One thing to read or to try.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct LessonStep {
    /// What it says. Mathematics goes between dollar signs.
    pub text: String,
    /// Replaces the lesson's equation during this step.
    pub equation: String,
    /// The values that it starts with, by address.
    pub set: BTreeMap<String, String>,
    /// The tool that it opens in place of the scene's own.
    pub tool: Option<Tool>,
    /// The address of the object, light or material that it selects, or `camera`.
    pub select: String,
    /// Its own sliders, tick boxes and lists.
    pub controls: Vec<Control>,
    /// It is done once all of these hold. With none it is only to be read.
    pub goal: Vec<Condition>,
    /// What it says once it is done.
    pub then: String,
}

impl LessonStep {
    /// The address that `condition` is about, if it is about one. An empty one means the first control's.
    pub fn subject<'a>(&'a self, condition: &'a Condition) -> Option<&'a str> {
        use Condition::*;
        let (AtLeast { of, .. } | AtMost { of, .. } | Is { of, .. } | Changed { of, .. }) = condition else {
            return None;
        };
        Some(self.controls.first().filter(|_| of.is_empty()).map_or(of, |control| &control.of))
    }

    /// The address of every value that it sets, or asks the student to change.
    pub fn addresses(&self) -> impl Iterator<Item = &str> {
        let named = self.set.keys().chain(self.controls.iter().map(|control| &control.of)).map(String::as_str);
        named.chain(self.goal.iter().filter_map(|condition| self.subject(condition)))
    }
}

/// A control for one of the scene's values. The kind of the value decides which kind of control it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Control {
    /// Its name.
    pub label: String,
    /// The value's address.
    pub of: String,
    /// The ends of a slider.
    pub range: (f32, f32),
    /// A label and a value for each option, which makes it a row of buttons.
    pub choices: Vec<(String, String)>,
}

impl Default for Control {
    fn default() -> Self {
        Self { label: String::new(), of: String::new(), range: (0.0, 1.0), choices: Vec::new() }
    }
}

/// Something that shows that a step was done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Condition {
    /// A number has risen to a value.
    AtLeast {
        /// Its address.
        #[serde(default)]
        of: String,
        /// The least that counts.
        #[serde(default)]
        value: f32,
    },
    /// A number has fallen to a value.
    AtMost {
        /// Its address.
        #[serde(default)]
        of: String,
        /// The most that counts.
        #[serde(default)]
        value: f32,
    },
    /// Anything has a given value.
    Is {
        /// Its address.
        #[serde(default)]
        of: String,
        /// The value, as a file spells it.
        #[serde(default = "yes")]
        value: String,
    },
    /// Anything differs from what it was when the step began.
    Changed {
        /// Its address.
        #[serde(default)]
        of: String,
        /// A number or a vector must have moved farther than this.
        #[serde(default)]
        by: f32,
    },
    /// The student has clicked a pixel with the probe.
    Probed {
        /// The object that must show there. Empty means any.
        #[serde(default)]
        object: String,
        /// The least that the specular term must add there, in some pane.
        #[serde(default)]
        specular: f32,
    },
    /// The Pipeline tool shows the work unfinished.
    Stepped,
    /// The Code tool finds that the student's model matches its reference.
    CodeMatches,
}

defaults! {
    yes: String = "true".to_owned();
}

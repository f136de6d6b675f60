//! What a lesson's steps do to a scene, and whether their goals are met.

use super::values::{Refusal, Value, Values};
use crate::scene::{Condition, Control, Lesson, LessonStep};

/// What the editor's tools have seen, for the conditions that the scene cannot answer.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Observed {
    /// For each pane in which the probe was clicked on an object: its name, and the specular term's strongest channel.
    pub probed: Vec<(String, f32)>,
    /// Whether the Pipeline tool shows the work unfinished.
    pub stepped: bool,
    /// Whether the Code tool finds that the student's model matches its reference.
    pub code_matches: bool,
}

impl Lesson {
    /// `current`, with every value that a step names as it is in `original`. Other changes stay.
    pub fn rewound(&self, current: &Values, original: &Values) -> Values {
        let mut addresses: Vec<_> = self.steps.iter().flat_map(LessonStep::addresses).collect();
        if addresses.iter().any(|address| address.starts_with("camera/position")) {
            addresses.extend(["camera/target", "camera/up"]);
        }
        // A value is put back before its parts, which it may not have had.
        addresses.sort_unstable();
        addresses.dedup();
        current.restored(original, addresses.into_iter())
    }
}

impl LessonStep {
    /// `values` with all that the step sets. What cannot be set was warned of when the file was read.
    pub fn begun(&self, values: Values) -> Values {
        self.set.iter().fold(values, |values, (address, spelling)| values.with(address, spelling).unwrap_or(values))
    }

    /// Whether `condition` holds `now`, in a step that began at `start`.
    pub fn meets(&self, condition: &Condition, start: &Values, now: &Values, observed: &Observed) -> bool {
        let address = self.subject(condition).unwrap_or_default();
        let all = |holds: &dyn Fn(f32) -> bool| {
            let numbers: Vec<_> = now.get(address).iter().flatten().flat_map(Value::numbers).collect();
            !numbers.is_empty() && numbers.into_iter().all(holds)
        };
        match condition {
            Condition::AtLeast { value, .. } => all(&|number| number >= *value),
            Condition::AtMost { value, .. } => all(&|number| number <= *value),
            Condition::Is { value, .. } => now.is(address, value),
            Condition::Changed { by, .. } => {
                let (Ok(before), Ok(after)) = (start.get(address), now.get(address)) else { return false };
                before.iter().zip(&after).any(|(before, after)| distance(before, after) > *by)
            }
            Condition::Probed { object, specular } => {
                observed.probed.iter().any(|(name, level)| (object.is_empty() || name == object) && level >= specular)
            }
            Condition::Stepped => observed.stepped,
            Condition::CodeMatches => observed.code_matches,
        }
    }
}

/// Values that are not numbers are either the same or endlessly far apart.
fn distance(a: &Value, b: &Value) -> f32 {
    match (a.numbers(), b.numbers()) {
        (a, b) if !a.is_empty() && a.len() == b.len() => a.iter().zip(b).fold(0.0, |sum, (a, b)| sum.hypot(a - b)),
        _ if a == b => 0.0,
        _ => f32::INFINITY,
    }
}

impl Control {
    /// The label and spelling of each option: its own, or else those of an enum. None for any other value.
    pub fn options(&self, values: &Values) -> Result<Vec<(String, String)>, Refusal> {
        values.get(&self.of)?;
        if !self.choices.is_empty() {
            return Ok(self.choices.clone());
        }
        Ok(values.variants(&self.of).into_iter().map(|name| (name.to_owned(), name.to_owned())).collect())
    }
}

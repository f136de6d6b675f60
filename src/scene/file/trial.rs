//! Checks a scene of very many keys or materials piece by piece, so that a bad one is refused before it fills memory.
//!
//! A key or a material takes hundreds of times more memory than its text, `()`.

use super::outline::Node;
use crate::scene::{Scene, validate};

/// A scene with more than this many bytes of such values is tried first.
const MOST_UNTRIED_BYTES: usize = 30 << 20;
/// Once pieces of this many values have been found faulty, later ones are not reported.
const MOST_FAULTY_VALUES: usize = 200_000;

/// Whether the scene at `root` should be tried.
pub fn is_needed(root: Node) -> bool {
    let bytes = |node: Node| match node.key() {
        "keys" => node.children().count() * size_of::<crate::scene::Key>(),
        "animations" => node.children().count() * size_of::<crate::scene::Animation>(),
        "materials" => node.children().count() * 2 * size_of::<crate::scene::Material>(),
        _ => 0,
    };
    root.descendants().map(bytes).sum::<usize>() > MOST_UNTRIED_BYTES
}

/// Decides which pieces can be left out of a trial.
#[derive(Default)]
pub struct Trial {
    faulty_values: usize,
}

impl Trial {
    /// Whether the value at `node`, which is `standard` RON for the `field` or for one entry of it, can be left out:
    /// it is valid, or enough faults have been found.
    pub fn can_drop(&mut self, node: Node, field: &str, standard: &str) -> bool {
        let (before, after) = match field {
            "keys" => ("camera:(animations:[Keyframes(keys:", ")])"),
            "animations" => ("camera:(animations:", ")"),
            "materials" => ("materials:{\"\":", "}"),
            _ => return false,
        };
        let is_valid = || {
            ron::from_str::<Scene>(&format!("(version:1,{before}{standard}{after})"))
                .is_ok_and(|piece| validate::errors(&piece).is_empty())
        };
        if self.faulty_values > MOST_FAULTY_VALUES || is_valid() {
            return true;
        }
        self.faulty_values += node.ids().len() * if field == "materials" { 20 } else { 1 };
        false
    }
}

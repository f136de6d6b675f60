//! What a scene must satisfy beyond its syntax.

mod checker;
mod problem;
mod rules;
#[cfg(test)]
mod tests;
mod wording;

use super::Scene;
use checker::{Checker, Scope};
pub use problem::{MOST_PROBLEMS, Problem, Step};
pub use wording::{closest, excerpt, folded};

/// Everything that would stop `scene` from loading.
pub fn errors(scene: &Scene) -> Vec<Problem> {
    Checker::run(scene, Scope::Errors).errors
}

/// The same, except for names of materials that `scene` lacks.
pub(super) fn errors_but_references(scene: &Scene) -> Vec<Problem> {
    Checker::run(scene, Scope::ErrorsButReferences).errors
}

/// Everything in `scene` that is legal but probably not meant.
pub fn warnings(scene: &Scene) -> Vec<Problem> {
    Checker::run(scene, Scope::Warnings).warnings
}

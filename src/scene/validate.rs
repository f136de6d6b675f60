//! What a scene must satisfy beyond its syntax.

use super::Scene;

/// One thing wrong with a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// What is wrong.
    pub message: String,
}

/// Everything that would stop `scene` from loading.
pub fn errors(scene: &Scene) -> Vec<Problem> {
    let unknown = scene.objects.iter().filter(|o| !o.material.is_empty() && !scene.materials.contains_key(&o.material));
    unknown.map(|object| Problem { message: format!("unknown material {:?}", object.material) }).collect()
}

//! The value that a material gives to one of a lighting model's own parameters.

use glam::Vec3;
use serde::{Deserialize, Serialize};

/// Written `0.3`, `true` or `(1, 0.5, 0.2)`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged, expecting = "a number, true, false, or three numbers such as (1, 0.5, 0.2)")]
pub enum ParameterValue {
    /// For a `float` or an `int`.
    Number(f32),
    /// For a `bool`.
    Bool(bool),
    /// For a `vec3`.
    Triple(Vec3),
}

//! Lighting models from files: GLSL, WGSL, BRDF Explorer's `.brdf`, and measured materials.
//!
//! Text is parsed by naga (`source`), lowered to scalar operations (`lower`), and from there both interpreted on the
//! CPU and written as WGSL (`program`). A measured material is a table with a lookup in WGSL, and takes the same road.

mod error;
mod inputs;
pub mod library;
pub mod limits;
mod load;
mod loaded;
mod lower;
mod measured;
mod model;
mod program;
mod sampler;
mod source;
#[cfg(test)]
pub mod tests;

pub use error::{ModelError, Place};
pub use inputs::{Directions, Field, Inputs, ModelMaterial, Parameter, ParameterKind, Values};
pub use load::{EXTENSIONS, is_measured_file, is_model_file, read_code};
pub use loaded::{ModelFiles, ModelSource, lighting_named};
pub use model::{FileModel, Local, Mutation};
pub use program::wgsl::PRELUDE as WGSL_PRELUDE;
pub use sampler::{Frame, Sampler};

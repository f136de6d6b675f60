//! The lighting equations. `assets/shaders/optics.wgsl` holds the same ones under the same names.
//!
//! N is the normal, L points to the light, V to the eye, and H is halfway between L and V. Results are on the
//! pixel's scale: π · BRDF · light · (N·L).

mod lamp;
mod lighting;
mod microfacet;
mod real;
#[cfg(test)]
mod tests;

pub use lamp::{Lamp, attenuation};
pub use lighting::{Model, Surface, Terms, mirrored, power};
pub use microfacet::{distribution, fresnel_exact, fresnel_schlick, masking};
pub use real::{Real, Vector};

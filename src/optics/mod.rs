//! The lighting equations. `assets/shaders/optics.wgsl` holds the GPU's side of what the models share.
//!
//! N is the normal, L points to the light, V to the eye, and H is halfway between L and V. Results are on the
//! pixel's scale: π · BRDF · light · (N·L).

mod direct;
mod explanation;
mod light;
mod microfacet;
mod models;
mod surface;
#[cfg(test)]
mod tests;

pub use direct::{ConstantVisibility, Visibility, direct_light};
pub use explanation::{Explanation, Product, Value};
pub use light::{Incident, PosedLight, attenuation};
pub use microfacet::{distribution, fresnel_exact};
pub use models::{CookTorrance, FileLighting, Input, LightingModel, MARK, Model};
pub use surface::{Lobes, ShadingGeometry, Surface, Terms, eta_from_f0, power, reflect_about};

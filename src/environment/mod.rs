//! Light from a panorama: looking it up, sampling it, and integrating it against a lighting model.
//!
//! An [`EnvironmentMap`] is built once for a file. An [`EnvironmentLight`] turns and scales it, which costs nothing.

mod builtin;
mod harmonics;
mod integral;
mod light;
mod lobe;
mod map;
mod median_cut;
mod panorama;
mod sampling;
#[cfg(test)]
mod tests;

pub use builtin::Builtin;
pub use integral::{CELLS_PER_PASS, POINTS_PER_PASS, Passes, lobe_points};
pub use light::EnvironmentLight;
pub use lobe::SpecularLobe;
pub use map::EnvironmentMap;

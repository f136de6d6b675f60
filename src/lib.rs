//! Shadelab: see, compare and understand lighting and shading models.
//!
//! The stable interfaces are the command line and the scene file. The library offers only [`run`].

mod analysis;
#[cfg(feature = "benchmarks")]
mod benchmarks;
mod brdf;
mod cli;
mod disk;
mod editor;
#[allow(dead_code, reason = "the tracers are yet to call all of it")]
mod environment;
mod examples;
mod geometry;
mod gpu;
mod lanes;
mod optics;
mod picture;
mod raster;
mod recovery;
mod render;
mod scene;
mod stage;
mod texture;
mod trace;
mod viewport;

#[cfg(feature = "benchmarks")]
#[doc(hidden)]
pub use benchmarks::run_benchmark;
pub use cli::run;

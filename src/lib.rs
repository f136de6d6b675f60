//! Shadelab: see, compare and understand lighting and shading models.
//!
//! The stable interfaces are the command line and the scene file. The library offers only [`run`].

mod analysis;
mod cli;
mod disk;
mod editor;
mod examples;
mod geometry;
mod gpu;
mod optics;
mod picture;
mod raster;
mod render;
mod scene;
mod stage;
mod texture;
mod trace;
mod viewport;

pub use cli::run;

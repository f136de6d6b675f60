//! The GPU renderer: one pass that draws a stage with the WGSL material, into a pane or into memory.

mod adapter;
mod advice;
mod batch;
mod capture;
mod device;
mod draws;
mod environment;
mod file_models;
mod fixtures;
mod frame;
mod job;
#[cfg(test)]
mod layout_tests;
mod layouts;
mod maps;
mod meshes;
#[cfg(test)]
mod model_tests;
mod overlay;
mod pane;
#[cfg(test)]
mod pane_tests;
mod pipeline_cache;
mod pipelines;
#[cfg(test)]
mod portability_tests;
mod resources;
mod shader;
mod shadow_atlas;
mod shadows;
mod sharing;
mod submissions;
mod targets;
#[cfg(test)]
mod tests;
mod uniforms;
mod variant;
mod workload;
#[cfg(test)]
mod workload_tests;

pub use adapter::{NoAdapter, adapter, best_of, open};
pub use advice::driver_advice;
pub use job::{Line, Overlay, PaneJob};
pub use pane::PaneOutcome;
pub use resources::Gpu;
pub use targets::PANE_FORMAT;

//! Benchmarks of raster.

/// Prints the figures.
pub fn run() {}

//! Benchmarks of tracers.

/// Prints the figures.
pub fn run() {}

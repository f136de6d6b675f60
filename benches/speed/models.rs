//! Benchmarks of models.

/// Prints the figures.
pub fn run() {}

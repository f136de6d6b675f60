//! Benchmarks of files.

/// Prints the figures.
pub fn run() {}

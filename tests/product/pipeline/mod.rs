//! The CPU's raster renderers, films and the probe, from the command line.

mod fallback;
mod film;
mod probe;

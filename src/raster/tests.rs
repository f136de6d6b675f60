//! The three renderers against each other, against rays, and against the GPU.

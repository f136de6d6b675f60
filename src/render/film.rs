//! Frames of an animation.

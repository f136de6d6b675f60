//! The lab's presets.

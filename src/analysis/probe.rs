//! The lab's probe.

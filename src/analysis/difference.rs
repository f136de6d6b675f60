//! The lab's difference.

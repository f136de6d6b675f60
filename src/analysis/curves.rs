//! The lab's curves.

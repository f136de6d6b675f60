//! The lab's sweep.

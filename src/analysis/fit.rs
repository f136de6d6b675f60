//! The lab's fit.

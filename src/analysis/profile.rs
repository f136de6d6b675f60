//! The lab's profile.

//! The scenes that come with Shadelab, embedded so that it runs from any folder.

mod course;
mod embedded;
#[cfg(test)]
mod tests;

pub use course::{COURSE, chapter, place_in_course};
pub use embedded::{Example, LESSONS, NEW, SHOWCASE, WELCOME};

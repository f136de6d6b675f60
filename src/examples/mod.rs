//! The scenes that come with Shadelab, embedded so that it runs from any folder.

use crate::scene::file::{self, Loaded, Report};

/// A scene file inside the binary.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Example {
    /// Its path below `scenes/`, without the extension.
    pub name: &'static str,
    /// The file's text.
    pub text: &'static str,
}

impl Example {
    /// Reads it.
    pub fn load(&self) -> Result<Loaded, Report> {
        file::parse(self.text.as_bytes(), self.name)
    }
}

macro_rules! example {
    ($name:literal) => {
        Example { name: $name, text: include_str!(concat!("../../scenes/", $name, ".ron")) }
    };
}

/// What the editor opens with.
pub const WELCOME: Example = example!("welcome");
/// What File → New opens.
pub const NEW: Example = example!("new");
/// Scenes to look at and take apart.
pub const SHOWCASE: &[Example] = &[WELCOME];
/// The lessons, in the order of a course.
pub const LESSONS: &[Example] = &[];

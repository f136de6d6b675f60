//! The scene files inside the binary.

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
        file::parse_built_in(self.text, self.name)
    }
}

macro_rules! example {
    ($name:literal) => {
        Example { name: $name, text: include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/", $name, ".ron")) }
    };
}

/// What the editor opens with.
pub const WELCOME: Example = example!("welcome");
/// What File → New opens.
pub const NEW: Example = example!("new");
/// Scenes to look at and take apart.
pub const SHOWCASE: &[Example] = &[
    WELCOME,
    example!("three-spheres"),
    example!("mirror-spheres"),
    example!("glass"),
    example!("cornell"),
    example!("depth-of-field"),
];
/// Every file in `scenes/lessons`, in the order of their names.
pub const LESSONS: &[Example] = include!(concat!(env!("OUT_DIR"), "/lessons.rs"));

//! The scenes that come with Shadelab, embedded so that it runs from any folder.

#[cfg(test)]
mod tests;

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
pub const SHOWCASE: &[Example] = &[
    WELCOME,
    example!("three-spheres"),
    example!("mirror-spheres"),
    example!("glass"),
    example!("cornell"),
    example!("depth-of-field"),
];
/// The lessons, in the order of a course.
pub const LESSONS: &[Example] = &[
    example!("lessons/01-terms"),
    example!("lessons/02-matlab"),
    example!("lessons/03-shading"),
    example!("lessons/04-mach-bands"),
    example!("lessons/05-flicker"),
    example!("lessons/06-spotlight"),
    example!("lessons/07-grazing"),
    example!("lessons/08-copper"),
    example!("lessons/09-lights"),
    example!("lessons/10-ground-truth"),
    example!("lessons/11-normals"),
    example!("lessons/12-maps"),
    example!("lessons/13-projections"),
    example!("lessons/14-affine"),
    example!("lessons/15-filtering"),
    example!("lessons/16-visibility"),
    example!("lessons/17-clipping"),
    example!("lessons/18-shading-cost"),
];

//! How a scene names a lighting model.

use serde::{Deserialize, Serialize};

use super::choice::{Choice, kebab_case};
use super::library::{self, LIBRARY};
use super::name::Name;

/// What is computed at a surface point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Lighting {
    /// A highlight from the mirror direction.
    #[default]
    Phong,
    /// A highlight from the half vector.
    BlinnPhong,
    /// A highlight from microfacets.
    CookTorrance,
    /// The user's own code, or a measured material.
    File {
        /// From the scene's folder.
        path: Name,
    },
    /// One of the model files that come with the program.
    Library {
        /// Its file's name, without the ending.
        #[serde(default)]
        name: Name,
    },
}

impl Lighting {
    /// The model in the file at `path`.
    pub fn file(path: &str) -> Self {
        Self::File { path: Name::new(path) }
    }

    /// The library's model called `name`.
    pub fn library(name: &str) -> Self {
        Self::Library { name: Name::new(name) }
    }

    /// Every model that needs no file: the built-in ones, then the library's.
    pub fn named() -> impl Iterator<Item = Self> {
        Self::ALL.iter().copied().chain(LIBRARY.iter().map(|entry| Self::library(entry.name())))
    }

    /// Its file's path, if it is the user's own.
    pub fn path(self) -> Option<&'static String> {
        if let Self::File { path } = self { Some(path.text()) } else { None }
    }

    /// Whether it is written in Rust, rather than read from a file or the library.
    pub fn is_built_in(self) -> bool {
        !matches!(self, Self::File { .. } | Self::Library { .. })
    }

    /// Its spelling in a file, its label and its help.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Phong => ["Phong", "Phong", "A highlight from the mirror direction: (R·V)ⁿ."],
            Self::BlinnPhong => ["BlinnPhong", "Blinn-Phong", "A highlight from the half vector: (N·H)ⁿ."],
            Self::CookTorrance => ["CookTorrance", "Cook-Torrance", "A highlight from microfacets: F·D·G."],
            Self::File { path } => ["File", path.text().rsplit(['/', '\\']).next().unwrap_or_default(), path.text()],
            Self::Library { name } => match library::find(name.text()) {
                Some(entry) => ["Library", entry.title(), entry.summary()],
                None => ["Library", name.text(), "The library has no such model."],
            },
        }
    }
}

impl Choice for Lighting {
    /// The built-in models. [`Lighting::named`] has the library's too.
    const ALL: &'static [Self] = &[Self::Phong, Self::BlinnPhong, Self::CookTorrance];

    fn name(self) -> &'static str {
        self.words()[0]
    }

    fn label(self) -> &'static str {
        self.words()[1]
    }

    fn help(self) -> &'static str {
        self.words()[2]
    }

    fn flag(self) -> String {
        match self {
            Self::File { path: text } | Self::Library { name: text } => text.text().clone(),
            _ => kebab_case(self.name()),
        }
    }
}

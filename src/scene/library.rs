//! The models that come with the program. Each is one file in `assets/lighting`, which `build.rs` lists.

/// A model that comes with the program. Its file starts with `// Title: summary`.
pub struct Entry {
    /// Its file's name.
    pub file: &'static str,
    /// Its code.
    pub source: &'static str,
}

include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// Phong, Blinn-Phong and Cook-Torrance, spelt as files.
pub static CLASSIC: [Entry; 3] = [
    Entry::new("phong.glsl", include_str!("../../assets/lighting/classic/phong.glsl")),
    Entry::new("blinn-phong.glsl", include_str!("../../assets/lighting/classic/blinn-phong.glsl")),
    Entry::new("cook-torrance.glsl", include_str!("../../assets/lighting/classic/cook-torrance.glsl")),
];

/// What a new model starts as, in GLSL.
pub const TEMPLATE: &str = include_str!("../../assets/lighting/classic/template.glsl");

/// The library's or classic model of that name. Case, and `_` or a space for `-`, make no difference.
pub fn find(name: &str) -> Option<&'static Entry> {
    CLASSIC.iter().chain(&LIBRARY).find(|entry| entry.is_called(name))
}

impl Entry {
    const fn new(file: &'static str, source: &'static str) -> Self {
        Self { file, source }
    }

    /// Its name in scenes and on the command line: its file's, without the ending.
    pub fn name(&self) -> &'static str {
        self.file.rsplit_once('.').map_or(self.file, |(stem, _)| stem)
    }

    /// Its name for people.
    pub fn title(&self) -> &'static str {
        self.heading().0
    }

    /// What it is for, in a line.
    pub fn summary(&self) -> &'static str {
        self.heading().1
    }

    fn heading(&self) -> (&'static str, &'static str) {
        let comment = self.source.lines().find_map(|line| line.strip_prefix("// ").or(line.strip_prefix("# ")));
        comment.and_then(|line| line.split_once(": ")).unwrap_or((self.name(), ""))
    }

    fn is_called(&self, name: &str) -> bool {
        let letters = |text: &str| text.replace(['-', '_', ' '], "").to_lowercase();
        letters(self.name()) == letters(name)
    }
}

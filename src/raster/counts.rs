//! The work that a picture took.

/// What became of the faces, and how much was filled and lit. A face is one as authored: a quad counts once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Faces culled because they are on the far side of a closed shape.
    pub facing_away: u64,
    /// Faces culled because they lie outside the view or before the near plane.
    pub outside: u64,
    /// Faces culled because they fall between the samples.
    pub too_small: u64,
    /// Faces that were not culled.
    pub drawn: u64,
    /// Those of the drawn faces that the near plane or the picture's border cut.
    pub clipped: u64,
    /// Samples that show a face.
    pub covered: u64,
    /// Times that a face took a sample, whether or not it kept it.
    pub written: u64,
    /// Points at which the lighting equation was evaluated, each for all lights.
    pub lighting: u64,
}

impl Counts {
    /// Faces culled for any reason.
    pub fn culled(&self) -> u64 {
        self.facing_away + self.outside + self.too_small
    }

    /// How often a covered sample was written, on average. 1 wastes nothing.
    pub fn overdraw(&self) -> f32 {
        self.written as f32 / self.covered.max(1) as f32
    }
}

impl std::ops::Add for Counts {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            facing_away: self.facing_away + other.facing_away,
            outside: self.outside + other.outside,
            too_small: self.too_small + other.too_small,
            drawn: self.drawn + other.drawn,
            clipped: self.clipped + other.clipped,
            covered: self.covered + other.covered,
            written: self.written + other.written,
            lighting: self.lighting + other.lighting,
        }
    }
}

//! Texture maps: what is looked up, and where.

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{Color, choice, defaults, one, ones};

/// One texture on one material parameter.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Map {
    /// The picture or pattern.
    pub source: Source,
    /// How a surface point finds its place in the source.
    #[serde(default)]
    pub coordinates: Coordinates,
    /// Which of a mesh's two sets of texture coordinates is read: 0 or 1.
    #[serde(default)]
    pub uv_set: u32,
    /// What projected and solid coordinates are fixed to.
    #[serde(default)]
    pub space: Space,
    /// Multiplies the coordinates: 2 repeats the source twice. Only solid sources use the third.
    #[serde(default = "ones")]
    pub scale: Vec3,
    /// Turns the coordinates counter-clockwise after `scale`, in degrees.
    #[serde(default)]
    pub rotation: f32,
    /// Added to the coordinates after `scale` and `rotation`.
    #[serde(default)]
    pub offset: Vec3,
    /// What lies outside 0..1.
    #[serde(default)]
    pub wrap: Wrap,
    /// The same along V, where that differs.
    #[serde(default)]
    pub wrap_v: Option<Wrap>,
    /// How texels are blended.
    #[serde(default)]
    pub filter: Filter,
    /// The part of a texel that a one-number map reads.
    #[serde(default)]
    pub component: Component,
    /// Whether a one-number map reads 1 − value, as glossiness needs.
    #[serde(default)]
    pub invert: bool,
    /// How strongly a normal, bump, occlusion or perceptual roughness map acts.
    #[serde(default = "one")]
    pub strength: f32,
}

impl Map {
    /// A map of `source` with every other field at its default.
    pub fn new(source: Source) -> Self {
        Self {
            source,
            coordinates: Coordinates::default(),
            uv_set: 0,
            space: Space::default(),
            scale: Vec3::ONE,
            rotation: 0.0,
            offset: Vec3::ZERO,
            wrap: Wrap::default(),
            wrap_v: None,
            filter: Filter::default(),
            component: Component::default(),
            invert: false,
            strength: 1.0,
        }
    }
}

/// What a map shows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Source {
    /// A picture on disk.
    Image {
        /// A picture file, relative to the scene's file.
        path: String,
    },
    /// A chessboard.
    Checker {
        /// The colours of its squares.
        #[serde(default = "checker_colors")]
        colors: (Color, Color),
        /// Squares along each side.
        #[serde(default = "squares")]
        squares: u32,
    },
    /// A coloured test grid that shows stretching, mirroring and seams.
    UvGrid,
    /// A 1D gradient along the first coordinate.
    Ramp {
        /// Evenly spaced colours.
        #[serde(default = "ramp_colors")]
        colors: Vec<Color>,
    },
    /// Solid growth rings about the Y axis.
    Wood {
        /// Early and late wood.
        #[serde(default = "wood_colors")]
        colors: (Color, Color),
    },
    /// Solid, turbulent veins.
    Marble {
        /// Stone and veins.
        #[serde(default = "marble_colors")]
        colors: (Color, Color),
    },
}

impl Source {
    /// Whether it fills space, and so needs no coordinates on the surface.
    pub fn is_solid(&self) -> bool {
        matches!(self, Self::Wood { .. } | Self::Marble { .. })
    }

    /// Each source that needs no file, at its defaults.
    pub fn patterns() -> [Self; 5] {
        [
            Self::Checker { colors: checker_colors(), squares: squares() },
            Self::UvGrid,
            Self::Ramp { colors: ramp_colors() },
            Self::Wood { colors: wood_colors() },
            Self::Marble { colors: marble_colors() },
        ]
    }

    /// The kind, for people.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Image { .. } => "Image file",
            Self::Checker { .. } => "Checker",
            Self::UvGrid => "UV test grid",
            Self::Ramp { .. } => "Ramp (1D)",
            Self::Wood { .. } => "Wood (solid)",
            Self::Marble { .. } => "Marble (solid)",
        }
    }
}

defaults! {
    squares: u32 = 8;
    checker_colors: (Color, Color) = (Vec3::ONE, Vec3::splat(0.05));
    ramp_colors: Vec<Color> = vec![Vec3::ZERO, Vec3::ONE];
    wood_colors: (Color, Color) = (Vec3::new(0.75, 0.45, 0.2), Vec3::new(0.3, 0.12, 0.04));
    marble_colors: (Color, Color) = (Vec3::new(0.95, 0.93, 0.9), Vec3::new(0.12, 0.14, 0.2));
}

choice! {
    /// How a surface point finds its place in a flat source.
    Coordinates {
        Uv = "Mesh UVs": "The coordinates stored in the mesh.",
        Planar = "Planar": "Projected straight along Z.",
        Cylindrical = "Cylindrical": "Wrapped around the Y axis.",
        Spherical = "Spherical": "Longitude and latitude about the origin.",
        Perspective = "Perspective": "Thrown along Z as by a slide projector.",
    }
}

choice! {
    /// What projected and solid coordinates are fixed to.
    Space {
        Object = "Object": "The texture moves with the object.",
        View = "View": "The texture moves with the camera.",
    }
}

choice! {
    /// What lies outside 0..1.
    Wrap {
        Repeat = "Repeat": "The source is tiled.",
        Mirror = "Mirror": "The source is tiled, every other copy mirrored.",
        Clamp = "Clamp": "The edge texels go on for ever.",
    }
}

choice! {
    /// How texels are blended.
    Filter {
        Mipmap = "Mipmapped": "Bilinear, blended between the two reduced copies nearest to the pixel's size.",
        Bilinear = "Bilinear": "The four nearest texels, blended.",
        Nearest = "Nearest": "The one nearest texel.",
    }
}

choice! {
    /// The part of a texel that a one-number map reads.
    Component {
        Gray = "Grey": "The mean of red, green and blue.",
        Red = "Red": "The red channel.",
        Green = "Green": "The green channel, where glTF keeps roughness.",
        Blue = "Blue": "The blue channel.",
        Alpha = "Alpha": "The alpha channel.",
    }
}

//! Light from all around, and how the result is brought into a screen's range.

use serde::{Deserialize, Serialize};

use super::{choice, one};

/// A latitude-longitude picture of radiance that surrounds the scene.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Environment {
    /// The picture's file, from the scene's folder, or a `builtin:` name.
    pub path: String,
    /// Multiplies its radiance.
    #[serde(default = "one")]
    pub intensity: f32,
    /// Turns it about +Y, in degrees.
    #[serde(default)]
    pub rotation: f32,
    /// What the camera sees of it. Lighting and reflections are the same whichever it is.
    #[serde(default)]
    pub backdrop: Backdrop,
}

impl Environment {
    /// The picture at `path`, with every other field at its default.
    pub fn new(path: impl Into<String>) -> Self {
        Self { path: path.into(), intensity: one(), rotation: 0.0, backdrop: Backdrop::default() }
    }
}

choice! {
    /// What shows behind the objects when there is an environment.
    Backdrop {
        Sharp = "Sharp": "The environment as it is.",
        Blurred = "Blurred": "The environment out of focus.",
        Hidden = "Hidden": "The scene's background colour.",
    }
}

choice! {
    /// The curve that brings bright light into a screen's range.
    ToneMap {
        None = "None": "No curve: whatever is above 1 clips.",
        Reinhard = "Reinhard": "c / (1 + c): it never clips, but it dulls everything.",
        Aces = "ACES": "Narkowicz's fit of the film curve: more contrast, and bright colours shift.",
        Neutral = "Neutral": "Khronos PBR Neutral: it keeps colours as they are, and rolls off only highlights.",
    }
}

choice! {
    /// A view's tone curve, so that curves can be compared side by side.
    ViewToneMap {
        Scene = "As the scene": "The scene's own curve.",
        None = "None": "No curve: whatever is above 1 clips.",
        Reinhard = "Reinhard": "c / (1 + c).",
        Aces = "ACES": "Narkowicz's fit of the film curve.",
        Neutral = "Neutral": "Khronos PBR Neutral.",
    }
}

impl ViewToneMap {
    /// The curve that it puts in place of the scene's.
    pub fn pinned(self) -> Option<ToneMap> {
        match self {
            Self::Scene => None,
            Self::None => Some(ToneMap::None),
            Self::Reinhard => Some(ToneMap::Reinhard),
            Self::Aces => Some(ToneMap::Aces),
            Self::Neutral => Some(ToneMap::Neutral),
        }
    }
}

/// How a raster view draws and reads its shadow maps. Lengths are in texels of the map, so they suit any scale.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ShadowMap {
    /// Texels along a map's side.
    pub size: u32,
    /// How far a point is moved towards the light before its depth is compared.
    pub bias: f32,
    /// How far it is lifted off a surface that the light grazes, for each texel of `pcf_radius`.
    pub slope_bias: f32,
    /// How far around it comparisons are averaged. At 0 there is just one.
    pub pcf_radius: u32,
}

impl Default for ShadowMap {
    fn default() -> Self {
        Self { size: 2048, bias: 1.0, slope_bias: 2.0, pcf_radius: 1 }
    }
}

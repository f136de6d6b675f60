//! From a linear pixel to what a screen shows: exposure, a tone curve, the clamp and the encoding.
//!
//! `assets/shaders/display.wgsl` holds the same curves for the editor's panes.

use glam::Vec3;

use super::encode::Levels;
use crate::scene::{Channel, Color, Encoding, Scene, ToneMap, View};

/// How a picture is shown.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Display {
    /// Stops: each doubles the light.
    pub exposure: f32,
    /// The curve that follows.
    pub tone_map: ToneMap,
    /// How the result becomes bytes.
    pub encoding: Encoding,
}

impl From<Encoding> for Display {
    fn from(encoding: Encoding) -> Self {
        Self { exposure: 0.0, tone_map: ToneMap::None, encoding }
    }
}

impl Display {
    /// How pictures of `scene` in `view` are shown.
    pub fn new(&Scene { exposure, tone_map, encoding, .. }: &Scene, view: &View) -> Self {
        Self { exposure, tone_map, encoding }.for_view(view)
    }

    /// A scene's display, as `view` changes it. Only colour is exposed and tone mapped.
    pub fn for_view(self, view: &View) -> Self {
        match view.channel {
            Channel::Color => Self { tone_map: view.tone_map.pinned().unwrap_or(self.tone_map), ..self },
            _ => self.encoding.into(),
        }
    }

    /// Whether [`Display::tone_mapped`] changes anything.
    pub fn has_tone_mapping(&self) -> bool {
        *self != self.encoding.into()
    }

    /// Fills `bytes` with three for each of `pixels`.
    pub(super) fn encode(&self, pixels: &[Color], bytes: &mut [u8]) {
        let levels = Levels::of(self.encoding);
        if !self.has_tone_mapping() {
            return levels.encode(pixels, bytes);
        }
        levels.encode(&pixels.iter().map(|&pixel| self.tone_mapped(pixel)).collect::<Vec<_>>(), bytes);
    }

    /// `color` after the exposure and the curve, still linear and not yet clamped.
    #[inline]
    pub fn tone_mapped(&self, color: Color) -> Color {
        let exposed = color * self.exposure.exp2();
        // The curves have poles below 0, and infinity would make them NaN.
        let c = exposed.map(|value| if value > 0.0 { value.min(1e9) } else { 0.0 });
        match self.tone_map {
            ToneMap::None => exposed,
            // Reinhard, Stark, Shirley and Ferwerda, "Photographic Tone Reproduction for Digital Images", 2002,
            // equation 3.
            ToneMap::Reinhard => c / (1.0 + c),
            // Narkowicz, "ACES Filmic Tone Mapping Curve", 2016.
            ToneMap::Aces => c * (2.51 * c + 0.03) / (c * (2.43 * c + 0.59) + 0.14),
            ToneMap::Neutral => neutral(c),
        }
    }
}

/// Khronos, "PBR Neutral Tone Mapper", 2024.
fn neutral(color: Color) -> Color {
    const KNEE: f32 = 0.76;
    const DESATURATION: f32 = 0.15;
    let least = color.min_element();
    let color = color - if least < 0.08 { least - 6.25 * least * least } else { 0.04 };
    let peak = color.max_element();
    if peak < KNEE {
        return color;
    }
    let new_peak = 1.0 - (1.0 - KNEE) * (1.0 - KNEE) / (peak + 1.0 - 2.0 * KNEE);
    Vec3::splat(new_peak).lerp(color * (new_peak / peak), 1.0 / (DESATURATION * (peak - new_peak) + 1.0))
}

#[cfg(test)]
mod tests {
    use glam::vec3;

    use super::*;
    use crate::scene::Choice;

    #[test]
    fn curves_give_the_values_of_their_formulas() {
        let shown = |tone_map, color| Display { exposure: 1.0, tone_map, encoding: Encoding::Srgb }.tone_mapped(color);
        for (curve, color, want) in [
            (ToneMap::None, vec3(0.25, 2.0, 0.0), vec3(0.5, 4.0, 0.0)),
            (ToneMap::Reinhard, vec3(0.5, 1.5, 0.0), vec3(0.5, 0.75, 0.0)),
            (ToneMap::Aces, vec3(0.5, 1.0, 0.0), vec3(2.54 / 3.16, 10.1 / 11.04, 0.0)),
            (ToneMap::Neutral, vec3(0.25, 0.1, 0.05), vec3(0.46, 0.16, 0.06)),
            (ToneMap::Neutral, vec3(0.76, 0.0, 0.0), vec3(0.9424, 0.075_14, 0.075_14)),
        ] {
            assert!(shown(curve, color).abs_diff_eq(want, 1e-4), "{curve:?}: {}", shown(curve, color));
        }
        for &curve in &ToneMap::ALL[1..] {
            let extreme = shown(curve, vec3(f32::INFINITY, f32::NAN, -0.5));
            assert!(extreme.is_finite() && extreme.x > 0.999, "{curve:?}");
        }
    }
}

//! Brightness along a line over the picture, and its slope: where the slope jumps, the eye sees a Mach band.

use glam::{FloatExt, Vec2, vec2};

use super::luminance;
use super::plot::{Axis, Plot};
use crate::picture::{Picture, encode};
use crate::scene::{Encoding, limits};

/// One series for each pane, in two plots.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    /// Brightness as shown, from 0 to 1.
    pub brightness: Plot,
    /// Its change from one pixel to the next.
    pub slope: Plot,
}

impl Profile {
    /// Along a line over named pictures, with its ends measured as in [`crate::scene::Tool`].
    ///
    /// Distances are in pixels of the largest picture. Beyond a picture, its edge goes on.
    pub fn new(panes: &[(String, &Picture)], encoding: Encoding, from: Vec2, to: Vec2) -> Self {
        let side = panes.iter().map(|(_, picture)| picture.size.min_element()).max().unwrap_or(0);
        let length = (0.5 * side as f32 * from.distance(to)).max(1e-6);
        let xs = (0..=(length as u32).min(2 * limits::PICTURE_SIDE)).map(|step| step as f32).collect();
        let distance = Axis { label: "Distance along the line", unit: "pixels" };
        let mut brightness = Plot::new(distance, Axis { label: "Brightness", unit: "" }, xs);
        let mut slope = Plot { y: Axis { label: "Slope", unit: "per pixel" }, ..brightness.clone() };
        for (name, picture) in panes.iter().filter(|(_, picture)| !picture.pixels.is_empty()) {
            let values = &brightness.add(name, |x| brightness_at(picture, encoding, from.lerp(to, x / length))).values;
            slope.add(name, |x| {
                let (before, after) = ((x as usize).saturating_sub(1), (x as usize + 1).min(values.len() - 1));
                (values[after] - values[before]) / (after - before).max(1) as f32
            });
        }
        Self { brightness, slope }
    }
}

/// Blended from the four nearest pixels, and not rounded to bytes, whose steps would drown the slope.
fn brightness_at(picture: &Picture, encoding: Encoding, point: Vec2) -> f32 {
    let size = picture.size.as_vec2();
    let place = (0.5 * (size + size.min_element() * vec2(point.x, -point.y)) - 0.5).max(Vec2::ZERO).min(size - 1.0);
    let (low, high, blend) = (place.as_uvec2(), place.ceil().as_uvec2(), place.fract());
    let shown = |x, y| luminance(picture.at(x, y).map(|value| encode(value, encoding)));
    let row = |y| shown(low.x, y).lerp(shown(high.x, y), blend.x);
    row(low.y).lerp(row(high.y), blend.y)
}

#[cfg(test)]
mod tests {
    use glam::{UVec2, Vec3};

    use super::*;

    /// Rises by 0.02 a pixel from the left to the middle, and the bottom half is black.
    fn shoulder() -> Picture {
        let level = |index: u32| if index < 400 { 0.02 * (index % 40).min(20) as f32 } else { 0.0 };
        Picture { size: UVec2::new(40, 20), pixels: (0..800).map(|index| Vec3::splat(level(index))).collect() }
    }

    #[test]
    fn the_slope_jumps_where_a_ramp_ends() {
        let profile = Profile::new(&[("A".into(), &shoulder())], Encoding::Linear, vec2(-1.0, 0.5), vec2(1.0, 0.5));
        let (brightness, slope) = (&profile.brightness.series[0].values, &profile.slope.series[0].values);
        assert_eq!(brightness.len(), 21);
        assert!((brightness[0] - 0.19).abs() < 1e-5 && (brightness[20] - 0.4).abs() < 1e-5);
        assert!(slope[..10].iter().all(|slope| (slope - 0.02).abs() < 1e-5));
        assert!(slope[12..].iter().all(|slope| slope.abs() < 1e-5));
    }

    #[test]
    fn any_line_has_a_profile() {
        for (to, count) in [(Vec2::ZERO, 1), (Vec2::splat(-1e9), 32_769), (Vec2::NAN, 1)] {
            let profile = Profile::new(&[("A".into(), &shoulder())], Encoding::Srgb, Vec2::ZERO, to);
            assert_eq!(profile.slope.series[0].values.len(), count);
        }
    }
}

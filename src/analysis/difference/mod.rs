//! How two pictures differ: in five numbers, and as a false-colour map.

mod files;
mod flip;
#[cfg(test)]
mod tests;

use anyhow::ensure;
use glam::{UVec2, Vec3};
use image::{Rgb, RgbImage};

pub use files::between_files;

use super::rounded;
use crate::picture::{Picture, decode};
use crate::scene::{Encoding, choice};

choice! {
    /// The error that a map shows.
    Metric {
        Absolute = "Absolute": "The largest difference among a pixel's red, green and blue.",
        Flip = "FLIP": "How much a pixel seems to change when the pictures are shown in turn.",
    }
}

choice! {
    /// The values that were compared.
    Scale {
        Encoded = "encoded values": "As a screen is given them, from 0 to 1.",
        Linear = "linear values": "Unclamped light, where 1 is white.",
    }
}

/// How a picture differs from its reference. Every error is on a scale where 1 is white.
#[derive(Clone, Debug, PartialEq)]
pub struct Difference {
    /// The pictures' width and height.
    pub size: UVec2,
    /// The values that were compared.
    pub scale: Scale,
    /// The mean absolute error of red, green and blue.
    pub mae: f64,
    /// Their root mean square error.
    pub rmse: f64,
    /// Their largest error.
    pub max: f64,
    /// The mean FLIP error, from 0 to 1.
    pub flip: f64,
    absolute_errors: Vec<f32>,
    flip_errors: Vec<f32>,
}

impl Difference {
    /// Between two pictures as they are shown, which is also what their PNG files would give.
    pub fn between(reference: &Picture, other: &Picture, encoding: Encoding) -> anyhow::Result<Self> {
        let (a, b) = (reference.size, other.size);
        ensure!(a == b, "the sizes differ: {}x{} and {}x{}", a.x, a.y, b.x, b.y);
        ensure!(a.min_element() > 0, "the pictures are empty");
        let shown = |picture: &Picture| {
            let color = |pixel: &Rgb<u8>| Vec3::from(pixel.0.map(f32::from)) / 255.0;
            Picture { size: a, pixels: picture.encoded(encoding).pixels().map(color).collect() }
        };
        let (reference, other) = rayon::join(|| shown(reference), || shown(other));
        Ok(Self::new([&reference, &other], Scale::Encoded))
    }

    /// Between two pictures of one size, whose finite values are on `scale`.
    fn new(pictures: [&Picture; 2], scale: Scale) -> Self {
        let (mut sum, mut squares, mut max) = (0.0, 0.0, 0.0_f64);
        let measure = |(a, b): (&Vec3, &Vec3)| {
            let error = (a.as_dvec3() - b.as_dvec3()).abs();
            sum += error.element_sum();
            squares += error.length_squared();
            max = max.max(error.max_element());
            error.max_element() as f32
        };
        let absolute_errors: Vec<_> = pictures[0].pixels.iter().zip(&pictures[1].pixels).map(measure).collect();
        let flip_errors = match scale {
            _ if max == 0.0 => absolute_errors.clone(),
            // A screen takes its values for sRGB, however they were encoded.
            Scale::Encoded => flip::errors(pictures, |color| color.map(|value| decode(value, Encoding::Srgb))),
            Scale::Linear => flip::errors_over_exposures(pictures),
        };
        let count = absolute_errors.len() as f64;
        let (mae, rmse) = (sum / (3.0 * count), (squares / (3.0 * count)).sqrt());
        let flip = flip_errors.iter().copied().map(f64::from).sum::<f64>() / count;
        Self { size: pictures[0].size, scale, mae, rmse, max, flip, absolute_errors, flip_errors }
    }

    /// The peak signal-to-noise ratio in decibels; none for identical pictures, where it is infinite.
    pub fn psnr(&self) -> Option<f64> {
        (self.rmse > 0.0).then(|| 20.0 * self.rmse.recip().log10())
    }

    /// The five measures for people: name, value, and what it means.
    pub fn rows(&self) -> [(&'static str, String, &'static str); 5] {
        let figure = |value: f64| rounded(value as f32, 4).to_string();
        let psnr = self.psnr().map_or("infinite".to_owned(), |psnr| format!("{psnr:.2} dB"));
        [
            ("MAE", figure(self.mae), "mean absolute error"),
            ("RMSE", figure(self.rmse), "root mean square error"),
            ("Maximum", figure(self.max), "largest error in any channel"),
            ("PSNR", psnr, "peak signal-to-noise ratio; higher is closer"),
            ("FLIP", figure(self.flip), "mean perceived error, from 0 to 1"),
        ]
    }

    /// Each pixel's error, times `gain`, in the colours of [`ramp`].
    pub fn map(&self, metric: Metric, gain: f32) -> RgbImage {
        let errors = match metric {
            Metric::Absolute => &self.absolute_errors,
            Metric::Flip => &self.flip_errors,
        };
        let mut map = RgbImage::new(self.size.x, self.size.y);
        map.pixels_mut().zip(errors).for_each(|(pixel, error)| *pixel = Rgb(ramp(gain * error)));
        map
    }
}

/// The map's sRGB colour at `place`, from 0 to 1: black through purple and orange to pale yellow, ever lighter.
pub fn ramp(place: f32) -> [u8; 3] {
    const STOPS: [[f32; 3]; 6] =
        [[0., 0., 0.], [60., 16., 112.], [140., 40., 128.], [222., 74., 104.], [254., 160., 110.], [252., 252., 190.]];
    let along = place.clamp(0.0, 1.0) * (STOPS.len() - 1) as f32;
    let stop = (along as usize).min(STOPS.len() - 2);
    let color = Vec3::from(STOPS[stop]).lerp(STOPS[stop + 1].into(), along - stop as f32);
    color.round().to_array().map(|value| value as u8)
}

/// A legend's marks at `gain`: each one's place on the [`ramp`], and the error that it stands for.
pub fn legend(gain: f32) -> [(f32, String); 5] {
    [0.0, 0.25, 0.5, 0.75, 1.0].map(|place| (place, rounded(place / gain, 3).to_string()))
}

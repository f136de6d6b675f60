//! The difference between two image files.

use std::path::Path;

use anyhow::{Context, ensure};
use glam::{UVec2, Vec3};

use super::{Difference, Scale};
use crate::picture::{Picture, encode, read};
use crate::scene::{Encoding, limits};

/// Two of the largest files take about 2 GB to compare.
const OPTIONS: read::Options =
    read::Options { limit: "picture size", side: limits::PICTURE_SIDE, pixels: 8192 * 8192, upright: false };

/// How the file `other` differs from the file `reference`, and warnings about what was left out of that.
///
/// Two EXR files are compared as linear light. One beside a PNG is first clamped and encoded as sRGB.
pub fn between_files(reference: &Path, other: &Path) -> anyhow::Result<(Difference, Vec<String>)> {
    let read = |path: &Path| Stored::read(path).with_context(|| format!("cannot read {}", path.display()));
    let (first, second) = rayon::join(|| read(reference), || read(other));
    let mut files = [first?, second?];
    let ([a, b], names) = (files.each_ref().map(|file| file.picture.size), [reference.display(), other.display()]);
    ensure!(a == b, "the sizes differ: {} is {}x{}, but {} is {}x{}", names[0], a.x, a.y, names[1], b.x, b.y);

    let mut warnings = Vec::new();
    if files[0].alpha != files[1].alpha {
        warnings.push(format!("{} and {} differ in alpha, which is not measured", names[0], names[1]));
    }
    let scale = if files.iter().all(|file| file.is_linear) { Scale::Linear } else { Scale::Encoded };
    for (file, name) in files.iter_mut().zip(names) {
        let mut broken = 0;
        for pixel in &mut file.picture.pixels {
            if !pixel.is_finite() {
                broken += 1;
                *pixel = pixel.map(|value| if value.is_finite() { value } else { f32::from(value > 0.0) });
            }
            if file.is_linear && scale == Scale::Encoded {
                *pixel = pixel.map(|value| encode(value, Encoding::Srgb));
            }
        }
        if broken > 0 {
            warnings
                .push(format!("{name}: NaN or infinity in {broken} of its pixels; +inf counts as 1, the rest as 0"));
        }
    }
    Ok((Difference::new(files.each_ref().map(|file| &file.picture), scale), warnings))
}

/// An image file's values as they are stored, with 1 for white.
struct Stored {
    picture: Picture,
    /// Empty if every pixel is opaque.
    alpha: Vec<u8>,
    is_linear: bool,
}

impl Stored {
    fn read(path: &Path) -> anyhow::Result<Self> {
        let bytes = crate::disk::read(path, 2 * limits::ASSET_BYTES)?;
        ensure!(!read::is_jpeg_cut_short(&bytes), "it is cut short");
        let image = read::decode(&bytes, OPTIONS)?;
        drop(bytes);
        let (size, is_linear) = (UVec2::new(image.width(), image.height()), read::is_float(&image));
        let mut alpha = Vec::new();
        if image.color().has_alpha() {
            alpha.extend(image::GenericImageView::pixels(&image).map(|(_, _, pixel)| pixel[3]));
        }
        if alpha.iter().all(|&alpha| alpha == u8::MAX) {
            alpha.clear();
        }
        let pixels = image.into_rgb32f().chunks_exact(3).map(Vec3::from_slice).collect();
        Ok(Self { picture: Picture { size, pixels }, alpha, is_linear })
    }
}
